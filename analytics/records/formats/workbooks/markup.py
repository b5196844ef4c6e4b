"""Web pages and XML that hold a table. Many systems export them under the name .xls."""

import email
import re
from contextlib import suppress
from datetime import datetime
from xml.parsers import expat

from analytics.errors import InputError
from analytics.records.formats.cells.cell_text import cell_text
from analytics.records.formats.cells.raw_cells import RawCells
from analytics.records.formats.cells.sheets import Book, Sheet, sheets_to_read
from analytics.records.formats.cells.sparse import Merge, SparseRows, batches, put
from analytics.records.formats.layout.header import unique_names
from analytics.records.formats.limits import MAX_CELLS, check_total
from analytics.records.formats.text.encoding import decode
from analytics.records.formats.workbooks.html_tables import html_sheet

MARKUP = re.compile(
    r"(?i)\s*<(!doctype|!--|\?xml|(html|head|body|meta|style|table|div|p|h\d|(\w+:)?workbook)[\s>])"
)
MIME = re.compile(r"(?im)\A\s*([\w-]+:.*\n([ \t].*\n)*){0,20}?MIME-Version:")
HTML_TABLE = re.compile(r"(?i)<table[\s>]")
XML_WORKBOOK = re.compile(r"<(\w+:)?Workbook[\s>]")
DECLARED = re.compile(
    rb"""(?i)\s*<.*?(?:charset|encoding)=["']?(windows-\d+|iso-8859-\d+|shift_jis|gbk)""", re.S
)
LAST_COLUMN = 16_384


def declared_encoding(content: bytes) -> str | None:
    """The code page that a web page or XML file names, unless its bytes are plainly UTF-8."""
    if not (declared := DECLARED.match(content[:2_000])):
        return None
    with suppress(UnicodeError):
        content.decode()
        return None
    name = declared[1].decode().lower()
    if name == "iso-8859-1":  # as browsers read it
        name = "cp1252"
    with suppress(LookupError, UnicodeError):
        content.decode(name)
        return name
    return None


def read_markup(text: str, wanted: str | None) -> Book | None:
    """The sheets of a web page, a web archive or an XML workbook; None for any other text."""
    start = text[:5_000]
    if MIME.match(start):
        return _web_archive(text, wanted)
    if not (MARKUP.match(start) or (start.lstrip().startswith("<") and HTML_TABLE.search(start))):
        return None
    if XML_WORKBOOK.search(start):
        return _XmlWorkbook().read(text, wanted)
    if not HTML_TABLE.search(text):
        raise InputError(
            "The file is a web page or XML with no table in it.", "Ask for the data as Excel or CSV."
        )
    return Book((), [html_sheet("", text)])


def _web_archive(text: str, wanted: str | None) -> Book:
    names, pages = [], []
    for part in email.message_from_bytes(text.encode()).walk():
        content = part.get_payload(decode=True) if part.get_content_type() == "text/html" else None
        if isinstance(content, bytes):
            page = decode(content, declared_encoding(content))[0]
            name = str(part.get("Content-Location", "")).rpartition("/")[2]
            if HTML_TABLE.search(page) and name != "tabstrip.htm" and "<frameset" not in page:
                names.append(name or "page")
                pages.append(page)
    if len(pages) == 1:
        return Book((), [html_sheet("", pages[0])])
    by_name = dict(zip(unique_names(names, list(range(len(names)))), pages, strict=True))
    chosen = sheets_to_read(dict.fromkeys(by_name, True), wanted)
    sheets, size = [], 0
    for name in chosen:
        sheets.append(html_sheet(name, by_name[name]))
        check_total(size := size + sheets[-1].size)
    return Book(tuple(by_name), sheets)


class _XmlWorkbook:
    """A parser of Excel's XML Spreadsheet 2003 format."""

    def __init__(self) -> None:
        self.sheets: dict[str, RawCells | InputError] = {}
        self.is_visible: dict[str, bool] = {}
        self.counts_from_1904 = False
        self.name, self.kind = "", ""
        self.rows: SparseRows = {}
        self.merges: list[Merge] = []
        self.row = self.column = self.next_row = self.next_column = 0
        self.cell_count = self.size = 0  # as written, and as held once the rows have one width
        self.text: list[str] = []
        self.in_comment = False

    def read(self, text: str, wanted: str | None) -> Book:
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = _refuse_entities
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self.text.append
        try:
            parser.Parse(text.lstrip(), True)
        except (expat.ExpatError, ValueError):
            raise InputError(
                f"The XML workbook is damaged or cut short at line {parser.CurrentLineNumber}.",
                "Ask for it again.",
            ) from None
        chosen = sheets_to_read(self.is_visible, wanted)
        sheets = [Sheet(name, hidden or self.sheets[name]) for name, hidden in chosen.items()]
        return Book(tuple(self.sheets), sheets, self.counts_from_1904)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        given = {name.rpartition(":")[2]: value for name, value in attributes.items()}
        match tag.rpartition(":")[2]:
            case "Cell":
                self.column = max(int(given.get("Index", 0)) - 1, self.next_column)
                across, down = int(given.get("MergeAcross", 0)), int(given.get("MergeDown", 0))
                self.next_column = self.column + 1 + max(across, 0)
                if down and not across:
                    self.merges.append((self.row, self.row + down, self.column))
            case "Data" | "Visible":
                self.kind = given.get("Type", "")
                self.text.clear()
            case "Row":
                self.row = max(int(given.get("Index", 0)) - 1, self.next_row)
                self.next_row, self.next_column = self.row + 1 + max(int(given.get("Span", 0)), 0), 0
            case "Worksheet":
                self.name = unique_names(
                    [*self.sheets, given.get("Name", "Sheet")], [0] * (len(self.sheets) + 1)
                )[-1]
                self.is_visible[self.name], self.rows, self.merges, self.next_row = True, {}, [], 0
            case "Comment":
                self.in_comment = True
            case "Date1904":
                self.counts_from_1904 = True

    def _end(self, tag: str) -> None:
        match tag.rpartition(":")[2]:
            case "Data" if not self.in_comment and (text := _typed("".join(self.text), self.kind)):
                self.cell_count += self.column + 1 - len(self.rows.get(self.row, ()))
                if self.column >= LAST_COLUMN or self.cell_count > MAX_CELLS or self.row >= 10**8:
                    raise InputError(
                        "The XML workbook has cells beyond the limits.", "Save it as xlsx or CSV."
                    )
                put(self.rows, self.row, self.column, text)
            case "Visible":
                self.is_visible[self.name] = "Hidden" not in "".join(self.text)
            case "Comment":
                self.in_comment = False
            case "Worksheet":
                try:
                    self.sheets[self.name] = RawCells.of(batches(self.rows, self.merges))
                except InputError as fault:
                    self.sheets[self.name] = fault
                self.size += Sheet(self.name, self.sheets[self.name]).size
                check_total(self.size)


def _refuse_entities(*_: object) -> None:
    raise InputError(
        "The XML workbook declares a document type, which no spreadsheet does.", "Save it as xlsx."
    )


def _typed(text: str, kind: str) -> str:
    with suppress(ValueError):
        if kind == "Number":
            return cell_text(float(text))
        if kind == "DateTime":
            return cell_text(datetime.fromisoformat(text))
    return cell_text({"0": "False", "1": "True"}.get(text, text) if kind == "Boolean" else text)
