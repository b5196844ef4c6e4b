"""Takes a workbook's cells from the native library. This runs in a process of its own: see `isolation`."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path

import python_calamine as calamine

from analytics.errors import InputError
from analytics.notices import Remedy
from analytics.records.formats.cells.cell_text import cell_text
from analytics.records.formats.cells.sheets import sheets_to_read
from analytics.records.formats.cells.sparse import Batch, Closing, SparseRows, batches, put

DAMAGED = (  # the cause and the remedy
    "The file cannot be read as a workbook. It may be damaged, cut short, or another kind of document.",
    Remedy("ask for it again, or save it as CSV.", joined_by=": "),
)


@dataclass
class SheetFacts:
    """What the library does not tell about a sheet."""

    closing: Closing = field(default_factory=Closing)
    faults: dict[tuple[int, int], str] = field(default_factory=dict)  # by true row and column
    refusal: InputError | None = None  # if it is too large to load


def workbook_cells(
    path: Path, wanted: str | None, facts: Mapping[str, SheetFacts], done: int
) -> Iterator[dict[str, bool] | Batch | InputError | None]:
    """Whether each sheet is visible; then the batches of each sheet to read after the first `done`.

    A sheet ends with None, or with the reason why it was not read.
    """
    try:
        with path.open("rb") as stream, calamine.CalamineWorkbook.from_filelike(stream) as book:
            is_visible = {
                sheet.name: sheet.visible == calamine.SheetVisibleEnum.Visible
                for sheet in book.sheets_metadata
                if sheet.typ == calamine.SheetTypeEnum.WorkSheet
            }
            yield is_visible
            for name, hidden in list(sheets_to_read(is_visible, wanted).items())[done:]:
                known = facts.get(name, SheetFacts())
                try:
                    if reason := hidden or known.refusal:
                        raise reason
                    yield from _batches(book.get_sheet_by_name(name), known)
                    yield None
                except InputError as fault:
                    yield fault
    except calamine.CalamineError:
        raise InputError(*DAMAGED) from None


def _batches(sheet: calamine.CalamineSheet, facts: SheetFacts) -> Iterator[Batch]:
    closing, rows = facts.closing, SparseRows()
    if sheet.start:
        margin = [""] * sheet.start[1]  # the library gives the blank rows above, but not the columns before
        for row, cells in zip(closing.rows, sheet.iter_rows(), strict=False):
            if cells.count("") < len(cells):
                rows[row] = [*margin, *map(cell_text, cells)]
    for (row, column), text in facts.faults.items():
        put(rows, row, closing.column(column), text)
    merges = [
        (top, bottom, closing.column(left))
        for (top, left), (bottom, right) in sheet.merged_cell_ranges or ()
        if left == right and left in closing.columns
    ]
    return batches(rows, merges)
