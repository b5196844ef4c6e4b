"""Every cell of a file as text, before the header is known."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time
from functools import cached_property
from typing import Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from analytics.records.formats.limits import check_raw_shape

BATCH_ROWS = 5_000  # few enough that the Python strings of one batch stay in the processor's cache
Batch = tuple[Sequence[Sequence[str]], Sequence[int]]  # rows of cells, and the line of each

_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
VALUE = rf"[-+($€£ ]*\.?\d[\d\s.,:/'+TZ-]*([ap]m|[%)€])?|[\d ./-]*{_MONTH}[ .,/-]*\d[\d ,:/-]*|/Date\(.*"
_VALUE = re.compile(VALUE, re.I)


def is_value(text: str) -> bool:
    """Whether a cell looks like a number or a date."""
    return len(text) < 40 and _VALUE.fullmatch(text) is not None


def cell_text(value: object) -> str:
    """A typed cell as text: whole numbers without a decimal point, dates in ISO form."""
    if isinstance(value, str):
        return value
    if isinstance(value, float):
        return "" if value != value else str(int(value)) if value.is_integer() else f"{value:.15g}"
    if isinstance(value, datetime):
        return value.date().isoformat() if value.time() == time() else value.isoformat(" ", "seconds")
    if isinstance(value, date):
        return value.isoformat()
    return "" if value is None else str(value)


@dataclass(frozen=True, eq=False)
class RawCells:
    columns: list[pa.ChunkedArray]  # trimmed text
    lines: NDArray[np.int64]
    widths: NDArray[np.int64]  # cells on each line, blank ones included

    @classmethod
    def of(cls, batches: Iterable[Batch]) -> Self:
        """The trimmed cells of batches of rows, short rows padded with blanks. Too many are an error."""
        pieces: list[list[pa.Array]] = []
        lines, widths, row_count, width = [np.empty(0, np.int64)], [np.empty(0, np.int64)], 0, 0
        for rows, batch_lines in batches:
            cells = pa.array(rows, pa.list_(pa.large_string()))
            starts = cells.offsets.to_numpy()
            widths.append(np.diff(starts))
            lines.append(np.asarray(batch_lines))
            row_count, width = row_count + len(rows), max(width, widths[-1].max(initial=1))
            check_raw_shape(row_count, width)
            texts = pa.concat_arrays([pc.utf8_trim_whitespace(cells.values), _blanks(1)])
            pieces.append(
                [texts.take(np.where(widths[-1] > at, starts[:-1] + at, starts[-1])) for at in range(width)]
            )
        columns = [
            pa.chunked_array([piece[at] if at < len(piece) else _blanks(len(piece[0])) for piece in pieces])
            for at in range(width)
        ]
        return cls(columns, np.concatenate(lines), np.concatenate(widths))

    @cached_property
    def filled(self) -> NDArray[np.int64]:
        """The number of cells with text on each row."""
        counts = np.zeros(len(self.lines), np.int64)
        for column in self.columns:
            counts += pc.binary_length(column).to_numpy() > 0
        return counts

    def part(self, start: int, stop: int) -> Self:
        """The rows from `start` up to `stop`, with their own lines."""
        rows = slice(start, stop)
        return type(self)([column[rows] for column in self.columns], self.lines[rows], self.widths[rows])

    def rows(self, start: int, stop: int) -> list[tuple[str, ...]]:
        """The texts of the rows from `start` up to `stop`, a tuple a row."""
        return list(zip(*(column[start:stop].to_pylist() for column in self.columns), strict=True))

    def cells(self, rows: NDArray[np.int64]) -> list[tuple[str, ...]]:
        """The texts of the given rows, a tuple a row."""
        end = rows.max(initial=0) + 1  # taking from a whole column would first join its pieces
        return list(zip(*(column[:end].take(rows).to_pylist() for column in self.columns), strict=True))


def _blanks(count: int) -> pa.Array:
    return pa.repeat(pa.scalar("", pa.large_string()), count)
