"""A sheet held as its filled rows alone, so that a far cell costs no more than a near one."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from analytics.records.formats.limits import check_raw_shape

BATCH_ROWS = 5_000  # few enough that the Python strings of one batch stay in the processor's cache
Batch = tuple[Sequence[Sequence[str]], Sequence[int]]  # rows of cells, and the line of each
SparseRows = dict[int, list[str]]  # by position, from 0
Merge = tuple[int, int, int]  # the top and bottom rows of cells merged down a column, and that column
WIDEST_GAP = 20  # blank columns; up to this many are kept, so that a column without a name keeps its number
EVERY = range(2**31)


@dataclass
class Closing:
    """The true positions of the rows and columns that remain when a sheet's empty stretches are closed up."""

    rows: Sequence[int] = field(default=EVERY)
    columns: Sequence[int] = field(default=EVERY)

    def row(self, position: int) -> int:
        """Where a row stands after the closing."""
        return bisect_left(self.rows, position)

    def column(self, position: int) -> int:
        """Where a column stands after the closing."""
        return bisect_left(self.columns, position)


def without_wide_gaps(used: Iterable[int]) -> list[int]:
    """The used columns in order, with the blank ones before each unless they are many."""
    kept: list[int] = []
    for column in sorted(used):
        start = kept[-1] + 1 if kept else 0
        kept += range(start if column - start <= WIDEST_GAP else column, column + 1)
    return kept


def put(rows: SparseRows, row: int, column: int, text: str) -> None:
    """Writes one cell, lengthening its row if need be."""
    cells = rows.setdefault(row, [])
    cells.extend([""] * (column + 1 - len(cells)))
    cells[column] = text


def batches(rows: SparseRows, merges: Iterable[Merge]) -> Iterator[Batch]:
    """The rows at one width, with a single blank row for each gap. Too many cells are an error."""
    filled = sorted(row for row, cells in rows.items() if any(cells))
    for top, bottom, column in merges:
        # A value merged down one column belongs to each of its rows, unless it is a two-row header's name.
        if column < len(rows.get(top, ())) and not _is_heading(rows[top] + rows.get(top + 1, [])):
            for row in filled[bisect_right(filled, top) : bisect_right(filled, bottom)]:
                put(rows, row, column, rows[top][column])
    columns = without_wide_gaps({at for row in filled for at, text in enumerate(rows[row]) if text})
    check_raw_shape(len(filled), len(columns))
    positions = sorted({*filled, *(row + 1 for row in filled[:-1])})
    for start in range(0, len(positions), BATCH_ROWS):
        part = positions[start : start + BATCH_ROWS]
        yield [_picked(rows.pop(row, []), columns) for row in part], [row + 1 for row in part]


def _picked(cells: list[str], columns: list[int]) -> list[str]:
    if len(cells) == len(columns) == columns[-1] + 1:
        return cells
    return [cells[at] if at < len(cells) else "" for at in columns]


def _is_heading(cells: list[str]) -> bool:
    return not any(text.lstrip("-")[:1].isdigit() for text in cells)
