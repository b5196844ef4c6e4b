"""A web page as one sheet: its tables one under the other, with the text between them. Nothing is fetched."""

import re
from dataclasses import dataclass, field
from html.parser import HTMLParser

from analytics.errors import InputError
from analytics.notices import Notice, Remedy
from analytics.progress import report
from analytics.records.formats.cells.raw_cells import RawCells
from analytics.records.formats.cells.sheets import Sheet
from analytics.records.formats.cells.sparse import Merge, SparseRows, batches, put
from analytics.records.formats.limits import MAX_COLUMNS, MEGABYTE, check_raw_shape

UNSEEN = {"script", "style", "title", "xml"}
BREAKS = {"br", "p", "div", "li", "caption", "h1", "h2", "h3", "h4", "h5", "h6"}
UNCLOSED = Notice(
    "file-cut-short",
    "The page ends in the middle of a table. It may be cut short.",
    Remedy("ask for it again.", joined_by=": "),
)


def html_sheet(name: str, text: str) -> Sheet:
    """The cells of a page. A row's line is its number as a spreadsheet would show it."""
    page = _Page()
    try:
        for start in range(0, len(text), MEGABYTE):
            page.feed(text[start : start + MEGABYTE])
            report(start / len(text))
        page.close()
        is_cut = bool(page.tables)
        if is_cut and page.tables[-1].in_row:
            page.rows.pop(page.tables[-1].rows[-1], None)  # its missing cells would read as blank
        page.end_text()
        return Sheet(name, RawCells.of(batches(page.rows, page.merges)), (UNCLOSED,) if is_cut else ())
    except InputError as fault:
        return Sheet(name, fault)
    except AssertionError:  # how the parser refuses a malformed declaration
        return Sheet(name, InputError("The web page is damaged.", "Ask for the data as Excel or CSV."))


@dataclass
class _OpenTable:
    """A table whose end tag has not yet been reached."""

    rows: list[int] = field(default_factory=list)  # the position of each on the sheet
    in_row: bool = False
    column: int | None = None  # of the open cell
    next_column: int = 0
    taken: dict[int, int] = field(default_factory=dict)  # the number of rows up to which a column is spanned
    text: list[str] = field(default_factory=list)


class _Page(HTMLParser):
    """A parser that gathers a page's tables, and the text between them, as rows."""

    def __init__(self) -> None:
        super().__init__()
        self.rows: SparseRows = {}
        self.merges: list[Merge] = []
        self.tables: list[_OpenTable] = []  # the innermost last
        self.loose: list[str] = []  # text outside any cell
        self.height = 0
        self.unseen = ""

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in UNSEEN:
            self.unseen = self.unseen or tag
        elif tag == "table":
            self.end_text()
            self.tables.append(_OpenTable())
        elif tag == "tr" and self.tables:
            self._start_row(self.tables[-1])
        elif tag in ("td", "th") and self.tables:
            self._start_cell(self.tables[-1], dict(attrs))
        elif tag in BREAKS:
            self._break()

    def handle_endtag(self, tag: str) -> None:
        if tag == self.unseen:
            self.unseen = ""
        elif tag in BREAKS:
            self._break()
        elif tag in ("td", "th", "tr", "thead", "tbody", "table") and self.tables:
            table = self.tables[-1]
            self._end_cell(table)
            table.in_row &= tag in ("td", "th")
            if tag == "table":
                self._end_table(self.tables.pop())

    def handle_data(self, data: str) -> None:
        if not self.unseen:
            (self.tables[-1].text if self._in_cell else self.loose).append(data)

    def end_text(self) -> None:
        if text := _plain(self.loose):
            self.rows[self.height] = [text]
            self.height += 1

    @property
    def _in_cell(self) -> bool:
        return bool(self.tables) and self.tables[-1].column is not None

    def _break(self) -> None:
        if self._in_cell:
            self.handle_data(" ")
        else:
            self.end_text()

    def _start_row(self, table: _OpenTable) -> None:
        self._end_cell(table)
        self.end_text()
        table.rows.append(self.height)
        table.in_row, table.next_column = True, 0
        self.height += 1

    def _start_cell(self, table: _OpenTable, attributes: dict[str, str | None]) -> None:
        self._end_cell(table)
        if not table.in_row:
            self._start_row(table)
        column = table.next_column
        while table.taken.get(column, 0) >= len(table.rows):
            column += 1
        across, down = _span(attributes.get("colspan")), _span(attributes.get("rowspan"))
        table.column, table.next_column = column, column + min(across, MAX_COLUMNS)
        if down > 1:
            table.taken |= dict.fromkeys(range(column, table.next_column), len(table.rows) + down - 1)
            if across == 1:
                self.merges.append((table.rows[-1], table.rows[-1] + down - 1, column))

    def _end_cell(self, table: _OpenTable) -> None:
        if table.column is not None and (text := _plain(table.text)):
            check_raw_shape(self.height, table.column + 1)
            put(self.rows, table.rows[-1], table.column, text)
        table.column = None

    def _end_table(self, table: _OpenTable) -> None:
        if self._in_cell and table.rows == [self.height - 1]:  # it only lays out the cell that it stands in
            self.handle_data(" ".join(self.rows.pop(table.rows[0], [])))
            self.height -= 1
        else:
            self.height += 1


def _plain(pieces: list[str]) -> str:
    """The pieces as one text with single spaces. The list is emptied."""
    text = " ".join("".join(pieces).split())
    pieces.clear()
    return text


def _span(value: str | None) -> int:
    digits = re.match(r"\s*(\d{1,6})", value) if value else None
    return max(int(digits[1]), 1) if digits else 1
