"""Excel and OpenDocument workbooks."""

import zipfile
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from analytics.errors import InputError
from analytics.notices import Notice
from analytics.progress import report
from analytics.records.formats.archive import ZIP_FAULTS
from analytics.records.formats.cells.raw_cells import RawCells
from analytics.records.formats.cells.sheets import Book, Sheet, sheets_to_read
from analytics.records.formats.cells.sparse import Batch
from analytics.records.formats.isolation import isolated
from analytics.records.formats.limits import check_total
from analytics.records.formats.workbooks.workbook_cells import DAMAGED, workbook_cells
from analytics.records.formats.workbooks.workbook_parts import WorkbookParts, copy_xls, copy_zipped
from analytics.records.places import on_lines
from analytics.records.words import counted

OLE_MARK = bytes.fromhex("d0cf11e0a1b11ae1")


def read_workbook(path: Path, is_zip: bool, wanted: str | None) -> Book:
    """The wanted sheet of a workbook, or else every sheet. A locked or damaged workbook is an error."""
    try:
        if _is_locked(path, is_zip):
            raise InputError(
                "The workbook is protected by a password.",
                "Open it, save a copy without one, and upload the copy.",
            )
        with TemporaryDirectory() as folder:
            copy = Path(folder) / "workbook"
            return _book(copy, (copy_zipped if is_zip else copy_xls)(path, copy), wanted)
    except (*ZIP_FAULTS, KeyError, ValueError, IndexError, OverflowError):
        raise InputError(*DAMAGED) from None


def _is_locked(path: Path, is_zip: bool) -> bool:
    if not is_zip:
        content = path.read_bytes()
        start = content.find(b"\x09\x08\x10\x00")  # a password's record would follow this first one
        has_password = start >= 0 and b"\x2f\x00" in content[start + 20 : start + 28]
        return has_password or "EncryptedPackage".encode("utf-16-le") in content
    with zipfile.ZipFile(path) as archive:
        if any(member.flag_bits & 1 for member in archive.infolist()):
            return True
        manifest = "META-INF/manifest.xml"
        return manifest in archive.namelist() and b"encryption-data" in archive.open(manifest).read(100_000)


def _book(path: Path, parts: WorkbookParts, wanted: str | None) -> Book:
    sheets: list[Sheet] = []
    size = 0
    while True:  # a sheet on which the library fails ends its process, so the rest need another
        with closing(isolated(workbook_cells, path, wanted, parts.sheets, len(sheets))) as stream:
            is_visible = next(stream)
            names = list(sheets_to_read(is_visible, wanted))
            for name in names[len(sheets) :]:
                try:
                    cells = _cells(stream, len(sheets) / len(names))
                except InputError as fault:
                    sheets.append(Sheet(name, fault))
                    break
                sheets.append(Sheet(name, cells, tuple(_warnings(parts, name))))
                check_total(size := size + sheets[-1].size)
        if len(sheets) == len(names):
            return Book(tuple(is_visible), sheets, parts.counts_from_1904)


def _cells(stream: Iterator[Any], share_done: float) -> RawCells | InputError:
    ending = None

    def batches() -> Iterator[Batch]:
        nonlocal ending
        while isinstance(ending := next(stream), tuple):
            report(share_done)
            yield ending

    cells = RawCells.of(batches())
    return ending or cells


def _warnings(parts: WorkbookParts, name: str) -> Iterator[Notice]:
    if name in parts.sheets and (faults := parts.sheets[name].faults):
        yield Notice(
            "error-cells",
            f"{counted(len(faults), 'cell')} held an error or a formula with no saved result "
            f"({on_lines(sorted({row + 1 for row, _ in faults}))}).",
            "Recalculate and save the workbook.",
        )
    if parts.has_lost_errors:
        fact = "The workbook has error cells such as #N/A, read as blank."
        yield Notice("error-cells-blank", fact, "Save it as xlsx to see them.")
