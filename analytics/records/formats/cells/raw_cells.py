"""Every cell of a file as text, before the header is known."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from analytics.lazy import cached_property
from analytics.records.formats.cells.sparse import Batch
from analytics.records.formats.limits import check_raw_shape

_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
VALUE = (
    r"[-+($€£ ]*\.?\d[\d\s.,:/'+TZ-]*([ap]m|[%)€])?|\d(\.\d+)?e[-+]\d\d"
    rf"|[\d ./-]*{_MONTH}[ .,/-]*\d[\d .,:/-]*([ap]m)?|/Date\(.*"
)
DATE = re.compile(r"\d+[-/. ]\w+[-/. ]\d+.*")
_VALUE = re.compile(VALUE, re.I)


def is_value(text: str) -> bool:
    """Whether a cell looks like a number or a date."""
    return len(text) < 40 and _VALUE.fullmatch(text) is not None


@dataclass(frozen=True, eq=False)
class RawCells:
    """A grid of text by columns, with each row's line in the file."""

    columns: list[pa.ChunkedArray]  # trimmed text
    lines: NDArray[np.int64]
    widths: NDArray[np.int64]  # cells on each line, blank ones included

    @classmethod
    def of(cls, batches: Iterable[Batch]) -> Self:
        """The trimmed cells of batches of rows, short rows padded with blanks. Too many are an error."""
        return cls.joined(cls._of_batch(*batch) for batch in batches)

    @classmethod
    def _of_batch(cls, rows: Sequence[Sequence[str]], lines: Sequence[int]) -> Self:
        cells = pa.array(rows, pa.list_(pa.large_string()))
        starts = cells.offsets.to_numpy()
        widths = np.diff(starts).astype(np.int64)
        check_raw_shape(0, width := widths.max(initial=1))
        texts = pa.concat_arrays([pc.utf8_trim_whitespace(cells.values), _blanks(1)])
        columns = [texts.take(np.where(widths > at, starts[:-1] + at, starts[-1])) for at in range(width)]
        return cls([pa.chunked_array([column]) for column in columns], np.asarray(lines, np.int64), widths)

    @classmethod
    def joined(cls, parts: Iterable[Self]) -> Self:
        """The parts one under the other, narrow ones padded with blanks. Too many cells are an error."""
        pieces, row_count, width = [cls([], np.empty(0, np.int64), np.empty(0, np.int64))], 0, 0
        for part in parts:
            row_count, width = row_count + len(part.lines), max(width, len(part.columns))
            check_raw_shape(row_count, width)
            pieces.append(part)
        columns = [
            pa.chunked_array([chunk for piece in pieces[1:] for chunk in piece._chunks(at)])
            for at in range(width)
        ]
        lines, widths = zip(*((piece.lines, piece.widths) for piece in pieces), strict=True)
        return cls(columns, np.concatenate(lines), np.concatenate(widths))

    def _chunks(self, at: int) -> list[pa.Array]:
        return self.columns[at].chunks if at < len(self.columns) else [_blanks(len(self.lines))]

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

    def columns_at(self, rows: NDArray[np.bool_]) -> list[pa.ChunkedArray]:
        """Each column's cells on the marked rows, without a copy where those follow one another."""
        first, count = int(rows.argmax()), int(rows.sum())
        if rows[first : first + count].all():
            return [column[first : first + count] for column in self.columns]
        return [column.filter(rows) for column in self.columns]

    def rows(self, start: int, stop: int) -> list[tuple[str, ...]]:
        """The texts of the rows from `start` up to `stop`, a tuple a row."""
        return list(zip(*(column[start:stop].to_pylist() for column in self.columns), strict=True))

    def cells(self, rows: NDArray[np.int64]) -> list[tuple[str, ...]]:
        """The texts of the given rows, a tuple a row."""
        end = rows.max(initial=0) + 1  # taking from a whole column would first join its pieces
        return list(zip(*(column[:end].take(rows).to_pylist() for column in self.columns), strict=True))


def _blanks(count: int) -> pa.Array:
    return pa.repeat(pa.scalar("", pa.large_string()), count)
