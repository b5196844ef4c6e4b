"""What the workbook library does not tell about a workbook: its size, errors and empty formulas."""

import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from html import unescape
from pathlib import Path

from analytics.errors import InputError
from analytics.records.formats.limits import MEGABYTE, check_raw_shape, check_unpacked

NO_RESULT = "#UNCALCULATED"
CELL = rb'<(?:\w+:)?c\b[^>]*? r="([A-Z]+)(\d+)"'
FILLED_CELL = re.compile(CELL + rb"[^>/]*>")
ERROR_CELL = re.compile(CELL + rb'[^>/]* t="e"[^>/]*>(?:<f\b[^>]*>(?:[^<]*</f>)?)?<v>([^<]*)')
EMPTY_FORMULA = re.compile(CELL + rb'(?![^>]* t="str")[^>/]*><f\b[^>]*>(?:[^<]*</f>)?(?:<v ?/>|<v></v>)?</c>')
ODS_ERROR = b'calcext:value-type="error"'
# Records of the old binary format: DATEMODE before PRECISION; BOOLERR or FORMULA holding an error.
XLS_1904 = bytes.fromhex("2200 0200 0100 0e00 0200")
XLS_ERROR = re.compile(
    rb"\x05\x02\x08\x00.{6}[\x00\x07\x0f\x17\x1d\x24\x2a]\x01|\x06\x00.\x00.{6}\x02\x00.\x00{3}\xff\xff", re.S
)
ROWS_REPEATED = re.compile(rb"""number-rows-repeated=["'](\d+)""")
CELLS_REPEATED = re.compile(rb"""number-columns-repeated=["'](\d+)""")


@dataclass
class WorkbookParts:
    counts_from_1904: bool = False
    has_lost_errors: bool = False  # error cells whose place is not known, and which read as blank
    faults: dict[str, dict[tuple[int, int], str]] = field(default_factory=dict)  # by sheet, row and column
    refusals: dict[str, InputError] = field(default_factory=dict)  # sheets that are too large to load


def inspect_xls(path: Path) -> WorkbookParts:
    """The date system of an old binary workbook, and whether it holds error cells."""
    content = path.read_bytes()
    return WorkbookParts(XLS_1904 in content, has_lost_errors=XLS_ERROR.search(content) is not None)


def inspect_zipped(path: Path) -> WorkbookParts:
    """The hidden facts of a zipped workbook. Any other archive, or one too large unpacked, is an error."""
    with zipfile.ZipFile(path) as archive:
        names = set(archive.namelist())
        if not names & {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}:
            kind = "a Word document" if "word/document.xml" in names else "a zip archive"
            raise InputError(f"The file is {kind}, not a table. Upload the spreadsheet or CSV file itself.")
        check_unpacked(sum(member.file_size for member in archive.infolist()))
        for member in archive.infolist():
            with archive.open(member) as stream:  # a member longer than it declares fails its checksum
                while stream.read(MEGABYTE):
                    pass
        if "content.xml" in names:
            _check_ods_extent(_blocks(archive, "content.xml"))
            return WorkbookParts(
                has_lost_errors=any(ODS_ERROR in block for block in _blocks(archive, "content.xml"))
            )
        return _inspect_sheets(archive) if "xl/workbook.xml" in names else WorkbookParts()


def _inspect_sheets(archive: zipfile.ZipFile) -> WorkbookParts:
    book = archive.read("xl/workbook.xml").decode()
    links = _tags(archive.read("xl/_rels/workbook.xml.rels").decode(), "Relationship")
    targets = {link["Id"]: link["Target"] for link in links}
    parts = WorkbookParts(any(tag.get("date1904") in ("1", "true") for tag in _tags(book, "workbookPr")))
    for sheet in _tags(book, "sheet"):
        target = targets.get(sheet.get("id", ""), "")
        member = target[1:] if target.startswith("/") else f"xl/{target}"
        if member in archive.namelist():
            try:
                parts.faults[sheet["name"]] = _faults(_blocks(archive, member))
            except InputError as refusal:
                parts.refusals[sheet["name"]] = refusal
    return parts


def _tags(xml: str, name: str) -> list[dict[str, str]]:
    return [
        {key: unescape(value) for key, _, value in re.findall(r"""(\w+)=(["'])(.*?)\2""", attributes)}
        for attributes in re.findall(rf"<(?:\w+:)?{name}\s([^>]*)>", xml)
    ]


def _blocks(archive: zipfile.ZipFile, member: str) -> Iterator[bytes]:
    """A sheet's XML in pieces that end with a row."""
    with archive.open(member) as stream:
        rest = b""
        while more := stream.read(4 * MEGABYTE):
            rows, end, rest = (rest + more).rpartition(b"row>")
            yield rows + end
        yield rest


def _faults(blocks: Iterator[bytes]) -> dict[tuple[int, int], str]:
    """Cells that the library would give as blank. Also checks the extent, which it allocates in full."""
    faults, height, width = {}, 0, 0
    for block in blocks:
        if cells := FILLED_CELL.findall(block):
            height = max(height, *(int(row) for row in {row for _, row in cells}))
            width = max(width, *(_column(letters) + 1 for letters in {letters for letters, _ in cells}))
            check_raw_shape(height, width)
        if b't="e"' in block:
            for letters, row, error in ERROR_CELL.findall(block):
                faults[int(row) - 1, _column(letters)] = error.decode()
        if b"<f" in block:
            for letters, row in EMPTY_FORMULA.findall(block):
                faults[int(row) - 1, _column(letters)] = NO_RESULT
    return faults


def _check_ods_extent(blocks: Iterator[bytes]) -> None:
    """A few bytes can repeat a row or a cell millions of times."""
    height = width = 0
    for block in blocks:
        for row in block.split(b"<table:table-row")[1:]:
            repeats = ROWS_REPEATED.search(row)
            height += int(repeats[1]) if repeats else 1
            if (last_value := row.rfind(b"office:value-type")) >= 0:
                cells = row[: row.find(b">", last_value)]
                extra = sum(int(count) - 1 for count in CELLS_REPEATED.findall(cells))
                width = max(width, cells.count(b"<table:table-cell") + extra)
                check_raw_shape(height, width)
            if b"</table:table>" in row:
                height = width = 0


def _column(letters: bytes) -> int:
    return sum((letter - ord("@")) * 26**place for place, letter in enumerate(reversed(letters))) - 1
