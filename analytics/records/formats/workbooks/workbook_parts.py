"""What the workbook library does not tell about a workbook, and a copy that it can read cheaply."""

import posixpath
import re
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from html import unescape
from pathlib import Path

from analytics.errors import InputError
from analytics.records.formats.archive import check_packing
from analytics.records.formats.limits import MEGABYTE, check_unpacked
from analytics.records.formats.workbooks.closing_up import close_ods, close_xlsb, close_xlsx, xlsb_records
from analytics.records.formats.workbooks.old_excel import close_xls
from analytics.records.formats.workbooks.workbook_cells import SheetFacts

XLSB_SHEET, XLSB_PROPERTIES = 156, 153  # kinds of record
ODS_ERROR = b'calcext:value-type="error"'
# Records of the old binary format: DATEMODE before PRECISION; BOOLERR or FORMULA holding an error.
XLS_1904 = bytes.fromhex("2200 0200 0100 0e00 0200")
XLS_ERROR = re.compile(
    rb"\x05\x02\x08\x00.{6}[\x00\x07\x0f\x17\x1d\x24\x2a]\x01|\x06\x00.\x00.{6}\x02\x00.\x00{3}\xff\xff", re.S
)


@dataclass
class WorkbookParts:
    """What the library does not tell about a workbook and its sheets."""

    counts_from_1904: bool = False
    has_lost_errors: bool = False  # error cells whose place is not known, and which read as blank
    sheets: dict[str, SheetFacts] = field(default_factory=dict)


def copy_xls(path: Path, copy: Path) -> WorkbookParts:
    """The hidden facts of an old binary workbook, after writing it to `copy` with its sheets closed up."""
    sheets, content = close_xls(path.read_bytes())
    copy.write_bytes(content)
    return WorkbookParts(XLS_1904 in content, XLS_ERROR.search(content) is not None, sheets)


def copy_zipped(path: Path, copy: Path) -> WorkbookParts:
    """The hidden facts of a zipped workbook, after writing it to `copy` with its sheets closed up.

    The copy is a plain ZIP, for the library refuses oddities that spreadsheets accept. Any other document,
    or one too large unpacked, is an error.
    """
    with zipfile.ZipFile(path) as archive, zipfile.ZipFile(copy, "w") as target:
        check_unpacked(sum(member.file_size for member in archive.infolist()))
        package = _Package(archive)
        parts, closed = package.open_document() if "content.xml" in package.members else package.excel()
        for key, member in package.members.items():
            with target.open(member.filename.replace("\\", "/").lstrip("/"), "w") as stream:
                for block in closed.get(key) or package.blocks(key):
                    stream.write(block)
    return parts


class _Package:
    """The parts of a zipped workbook, by their normalised names."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.archive = archive
        self.members = {_key(member.filename): member for member in archive.infolist() if not member.is_dir()}

    def blocks(self, key: str) -> Iterator[bytes]:
        """A part's bytes in pieces that end with a row, if it has any."""
        check_packing(self.members[key])
        with self.archive.open(self.members[key]) as stream:
            rest = b""
            while more := stream.read(max(4 * MEGABYTE, len(rest))):
                rows, end, rest = (rest + more).rpartition(b"row>")
                yield rows + end
            yield rest

    def open_document(self) -> tuple[WorkbookParts, dict[str, Iterable[bytes]]]:
        content = partial(self.blocks, "content.xml")
        sheets, closed = close_ods(content)
        has_errors = any(ODS_ERROR in block for block in content())
        return WorkbookParts(has_lost_errors=has_errors, sheets=sheets), {"content.xml": closed}

    def excel(self) -> tuple[WorkbookParts, dict[str, Iterable[bytes]]]:
        if "word/document.xml" in self.members or "ppt/presentation.xml" in self.members:
            kind = "a Word document" if "word/document.xml" in self.members else "a presentation"
            raise InputError(
                f"The file is {kind}, not a table.", "Upload the spreadsheet or CSV file itself."
            )
        named = [
            target for link, target in self._links("") if link.get("Type", "").endswith("/officeDocument")
        ]
        book = next((key for key in (*named, "xl/workbook.bin") if key in self.members), "xl/workbook.xml")
        is_binary = book.endswith(".bin")
        content = b"".join(self.blocks(book))
        counts_from_1904, ids = _binary_sheets(content) if is_binary else _sheets(content)
        is_stale = not is_binary and any(
            tag.get("fullCalcOnLoad") in ("1", "true") for tag in _tags(content, "calcPr")
        )
        targets = {link["Id"]: target for link, target in self._links(book)}
        parts, closed = WorkbookParts(counts_from_1904), {}
        for name, link in ids.items():
            if (key := targets.get(link, "")) in closed:
                raise ValueError("Two sheets share one part.")
            if key in self.members:
                close = close_xlsb if is_binary else partial(close_xlsx, awaits_calculation=is_stale)
                parts.sheets[name], closed[key] = close(partial(self.blocks, key))
        return parts, closed

    def _links(self, part: str) -> list[tuple[dict[str, str], str]]:
        """Each relationship of a part, with the key of its target."""
        folder, name = posixpath.split(part)
        key = posixpath.join(folder, "_rels", f"{name}.rels")
        links = _tags(b"".join(self.blocks(key)), "Relationship") if key in self.members else []
        return [(link, _key(posixpath.join(folder, link["Target"]))) for link in links]


def _key(name: str) -> str:
    return posixpath.normpath(name.replace("\\", "/")).lstrip("/").lower()


def _sheets(book: bytes) -> tuple[bool, dict[str, str]]:
    """Whether the dates count from 1904, and each sheet's relationship."""
    counts_from_1904 = any(tag.get("date1904") in ("1", "true") for tag in _tags(book, "workbookPr"))
    return counts_from_1904, {sheet["name"]: sheet.get("id", "") for sheet in _tags(book, "sheet")}


def _binary_sheets(book: bytes) -> tuple[bool, dict[str, str]]:
    counts_from_1904, ids = False, {}
    for kind, at in xlsb_records(book):
        if kind == XLSB_PROPERTIES:
            counts_from_1904 = bool(book[at] & 1)
        elif kind == XLSB_SHEET:
            link, after = _wide_text(book, at + 8)
            ids[_wide_text(book, after)[0]] = link
    return counts_from_1904, ids


def _wide_text(content: bytes, at: int) -> tuple[str, int]:
    end = at + 4 + 2 * max(int.from_bytes(content[at : at + 4], "little", signed=True), 0)
    return content[at + 4 : end].decode("utf-16-le"), end


def _tags(xml: bytes, name: str) -> list[dict[str, str]]:
    text = xml.decode("utf-16" if xml.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8")
    return [
        {key: unescape(value) for key, _, value in re.findall(r"""\b(\w+)=(["'])(.*?)\2""", attributes)}
        for attributes in re.findall(rf"<(?:\w+:)?{name}\s([^<]*)>", text)
    ]
