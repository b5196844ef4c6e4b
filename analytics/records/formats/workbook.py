"""Excel and OpenDocument workbooks."""

import unicodedata
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path

import python_calamine as calamine

from analytics.errors import InputError
from analytics.progress import report
from analytics.records.formats.limits import check_raw_shape
from analytics.records.formats.raw_cells import BATCH_ROWS, Batch, RawCells, cell_text
from analytics.records.formats.sheets import Book, Sheet, sheets_to_read
from analytics.records.formats.workbook_parts import WorkbookParts, inspect_xls, inspect_zipped
from analytics.records.places import on_lines
from analytics.records.words import counted

OLE_MARK = bytes.fromhex("d0cf11e0a1b11ae1")
LOCKED = "The workbook is protected by a password. Open it, save a copy without one, and upload the copy."
DAMAGED = (
    "The file cannot be read as a workbook. It may be damaged, cut short, or another kind of document: "
    "ask for it again, or save it as CSV."
)


def read_workbook(path: Path, is_zip: bool, wanted: str | None) -> Book:
    """The wanted sheet of a workbook, or else every sheet. A locked or damaged workbook is an error."""
    try:
        parts = inspect_zipped(path) if is_zip else inspect_xls(path)
        with path.open("rb") as stream, calamine.CalamineWorkbook.from_filelike(stream) as book:
            is_visible = {
                sheet.name: sheet.visible == calamine.SheetVisibleEnum.Visible
                for sheet in book.sheets_metadata
                if sheet.typ == calamine.SheetTypeEnum.WorkSheet
            }
            sheets = [
                Sheet(name, hidden) if hidden else _sheet(book, parts, name)
                for name, hidden in sheets_to_read(is_visible, wanted).items()
            ]
            return Book(tuple(is_visible), sheets, parts.counts_from_1904)
    except (calamine.CalamineError, zipfile.BadZipFile, zlib.error, KeyError, RuntimeError, ValueError):
        raise InputError(LOCKED if _is_locked(path, is_zip) else DAMAGED) from None


def _is_locked(path: Path, is_zip: bool) -> bool:
    content = path.read_bytes()
    if not is_zip:
        password_record = (
            b"\x2f\x00" in content[(start := content.find(b"\x09\x08\x10\x00")) + 20 : start + 28]
        )
        return "EncryptedPackage".encode("utf-16-le") in content or (start >= 0 and password_record)
    if not zipfile.is_zipfile(path):
        return False
    with zipfile.ZipFile(path) as archive:
        if any(member.flag_bits & 1 for member in archive.infolist()):
            return True
        manifest = "META-INF/manifest.xml"
        return manifest in archive.namelist() and b"encryption-data" in archive.open(manifest).read(100_000)


def _sheet(book: calamine.CalamineWorkbook, parts: WorkbookParts, name: str) -> Sheet:
    warnings = []
    faults = parts.faults.get(name, {})
    if faults:
        warnings.append(
            f"{counted(len(faults), 'cell')} held an error or a formula with no saved result "
            f"({on_lines(sorted({row + 1 for row, _ in faults}))}). Recalculate and save the workbook."
        )
    if parts.has_lost_errors:
        warnings.append(
            "The workbook has error cells such as #N/A, read as blank. Save it as xlsx to see them."
        )
    try:
        return Sheet(name, RawCells.of(_batches(_load(book, parts, name), faults)), tuple(warnings))
    except InputError as error:
        return Sheet(name, error)


def _load(book: calamine.CalamineWorkbook, parts: WorkbookParts, name: str) -> calamine.CalamineSheet:
    if name in parts.refusals:
        raise parts.refusals[name]
    sheet = book.get_sheet_by_name(name)
    check_raw_shape(sheet.height, sheet.width)
    return sheet


def _batches(sheet: calamine.CalamineSheet, faults: dict[tuple[int, int], str]) -> Iterator[Batch]:
    rows = sheet.to_python(skip_empty_area=False) if sheet.height else []
    for (row, column), text in faults.items():
        rows.extend([] for _ in range(row + 1 - len(rows)))
        rows[row].extend([""] * (column + 1 - len(rows[row])))
        rows[row][column] = text
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        # A value merged down one column belongs to each of its rows, unless it is a two-row header's name.
        if (
            left == right
            and top < len(rows)
            and left < len(rows[top])
            and not _is_heading(rows[top : top + 2])
        ):
            for cells in rows[top + 1 : bottom + 1]:
                cells[left : left + 1] = [rows[top][left]]
    width = max(map(len, rows), default=0)
    for start in range(0, len(rows), BATCH_ROWS):
        texts = [
            [_text(cell) for cell in row] + [""] * (width - len(row))
            for row in rows[start : start + BATCH_ROWS]
        ]
        yield texts, range(start + 1, start + 1 + len(texts))
        report(start / len(rows))


def _is_heading(rows: list[list]) -> bool:
    return all(isinstance(cell, str) and not any(map(str.isdigit, cell[:1])) for row in rows for cell in row)


def _text(cell: object) -> str:
    return unicodedata.normalize("NFC", cell) if isinstance(cell, str) else cell_text(cell)
