"""Finds the row that names the columns, and makes the names unique."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from statistics import median_low

import numpy as np

from analytics.errors import NoData, Unsettled
from analytics.records.formats.cells.raw_cells import DATE, RawCells, is_value
from analytics.records.words import NO_VALUE, STILL_EMPLOYED, folded, name_words

SAMPLE_ROWS = 400
RULE = re.compile(r"[-=_+:|* ]*[-=_*]{3}[-=_+:|* ]*")
MEANINGLESS_ALONE = frozenset(("date", "day", "month", "mo", "year", "yr", "dd", "mm", "yy", "yyyy"))
UNIT = re.compile(r"[(\[].*|[^A-Za-z0-9]+|[a-z].{0,11}|[A-Z]{3}|.*YY.*")
INSTEAD_OF_A_VALUE = NO_VALUE | STILL_EMPLOYED | {"unknown", "redacted", "missing", "tbd", "?", "#n/a"}
NAMES_A_DATE = re.compile(r"\b(date|dt|dob|doh|born|hired)\b|date$")
NAMES_AN_ID = re.compile(r"\b(id|no|nr|number|num|row|n)\b|id$")
RowTexts = tuple[str, ...]


@dataclass(frozen=True)
class Header:
    """The rows that name a table's columns, and the names that they give."""

    rows: tuple[int, ...]  # none, one or two rows of the cells
    first_record: int  # the row at which the records start
    names: list[str]  # "" for a column without one
    labels: list[str]  # the fuller name that an upper row gives
    value_columns: list[int]  # those that hold numbers or dates
    is_moved: bool = False  # the names stand one cell to the left of their columns


class _Sample:
    """The first rows with text, and how much each resembles a record."""

    def __init__(self, raw: RawCells, start: int) -> None:
        rows = start + np.flatnonzero(raw.filled[start:])[:SAMPLE_ROWS]
        pairs = zip(rows.tolist(), raw.cells(rows), strict=True)
        self.cells = {row: cells for row, cells in pairs if not RULE.fullmatch("".join(cells))}
        self.filled = {row: int(raw.filled[row]) for row in self.cells}
        self.width = max(self.filled.values(), default=0)
        several = {cells for row, cells in self.cells.items() if self.filled[row] >= min(2, self.width)}
        self.seen = [Counter(filter(None, column)) for column in zip(*several, strict=True)]
        self.value_columns = [
            at
            for at, seen in enumerate(self.seen)
            if seen and sum(count for text, count in seen.items() if is_value(text)) >= seen.total() / 2
        ]
        self._holds_values = set(self.value_columns)

    def likeness(self, row: int) -> float:
        """The share of a row's cells that are values among values, or recur in their column."""
        alike = sum(
            self.seen[at][text] > 1
            or (at in self._holds_values and (is_value(text) or folded(text) in INSTEAD_OF_A_VALUE))
            for at, text in enumerate(self.cells[row])
            if text
        )
        return alike / self.filled[row]

    def gives_units(self, row: int) -> bool:
        """Whether a row holds only units, such as “(years)” or “USD”, in columns of values."""
        return all(
            at in self._holds_values and UNIT.fullmatch(text) and not is_value(text) and len(text) < 15
            for at, text in enumerate(self.cells[row])
            if text
        )

    def names_the_values(self, row: int) -> bool:
        """Whether a row has a word above every column of values."""
        texts = [self.cells[row][at] for at in self.value_columns]
        return not any(is_value(text) or folded(text) in INSTEAD_OF_A_VALUE for text in texts)

    def is_second_header(self, row: int) -> bool:
        """Whether a row has words where the records have values, such as “Date” under “Birth”."""
        words = sum(bool(self.cells[row][at]) for at in self.value_columns)
        return self.likeness(row) == 0 and words >= 2


def find_header(raw: RawCells, header_line: int | None) -> Header:
    """The header on `header_line`, or else the likeliest one. Line 0 means that there is none."""
    if header_line:
        return _given_header(raw, header_line)
    sample = _Sample(raw, 0)
    if not sample.cells:
        raise NoData("The file is empty.", "Ask for it again, or choose another file.")
    row, first_record = _likeliest_header(sample) if header_line is None else (None, 0)
    if row is None:
        blank = [""] * len(raw.columns)
        return Header((), first_record, blank, blank, sample.value_columns)
    if row + 1 in sample.cells and sample.gives_units(row + 1):
        return replace(_header_at(row, sample), first_record=row + 2)
    if row + 1 in sample.cells and sample.is_second_header(row + 1):
        row += 1
    return _header_at(row, sample)


def _given_header(raw: RawCells, line: int) -> Header:
    row = int(np.searchsorted(raw.lines, line))
    sample = _Sample(raw, max(row - 1, 0))
    if row not in sample.cells or raw.lines[row] != line:
        raise Unsettled(f"Line {line} holds no column names.", "Change `header_line`, or leave it out.")
    return _header_at(row, sample)


def _likeliest_header(sample: _Sample) -> tuple[int | None, int]:
    """The fullest row of words above the records (None if they have no header), and the first record."""
    rows = list(sample.cells)
    wide = [row for row in rows if sample.filled[row] >= min(2, sample.width)]
    likeness = {row: sample.likeness(row) for row in wide}
    records = [row for row in wide if likeness[row] > 0]
    if not records:
        return max(wide, key=sample.filled.__getitem__), 0
    usual = median_low(sample.filled[row] for row in records)
    full = [row for row in records if sample.filled[row] >= usual]
    typical = median_low(likeness[row] for row in full)
    first = next(row for row in full if likeness[row] >= 0.6 * typical)
    above = [row for row in wide if row < first and likeness[row] <= 0.3 * typical]
    above = [row for row in above if sample.filled[row] > usual / 2]
    if not above:
        if sample.value_columns and sample.names_the_values(records[0]):
            return records[0], first  # a name that recurs, as “Selected” does, made it look like a record
        return (None if sample.value_columns else first), records[0]
    if not sample.value_columns:  # among words alone, a record with unique values looks like a header
        return next(row for row in above if sample.filled[row] >= min(usual, _most(sample, above))), first
    return max(reversed(above), key=sample.filled.__getitem__), first


def _most(sample: _Sample, rows: list[int]) -> int:
    return max(sample.filled[row] for row in rows)


def _header_at(row: int, sample: _Sample) -> Header:
    lower = [" ".join(text.split()) for text in sample.cells[row]]
    upper = [" ".join(text.split()) for text in sample.cells.get(row - 1, ())]
    if not _names_groups(upper, lower):
        return Header((row,), row + 1, lower, [""] * len(lower), sample.value_columns)
    repeats = Counter(map(folded, lower))
    is_stacked = sample.filled[row - 1] > sample.filled[row]
    names, labels, group = [], [], ""
    for over, name in zip(upper, lower, strict=True):
        group = over or group
        needs_group = repeats[folded(name)] > 1 or folded(name) in MEANINGLESS_ALONE
        full_name = f"{group if name and needs_group else over} {name}".strip()
        names.append(full_name if needs_group or is_stacked or not name else name)
        labels.append(full_name)
    return Header((row - 1, row), row + 1, names, labels, sample.value_columns)


def _names_groups(upper: list[str], lower: list[str]) -> bool:
    """Whether the row above the header belongs to it, and is no title or “Run by: …” line."""
    first_column = next(at for at, name in enumerate(lower) if name)
    texts = [text for text in upper if text]
    if not any(upper[first_column + 1 :]) or any(text.endswith(":") for text in texts):
        return False
    return not any(is_value(text) and len(text) > 4 for text in texts)


def unique_names(names: list[str], positions: list[int]) -> list[str]:
    """The names made unique: blank ones become “Column 3”, and a repeated one becomes “Name (2)”."""
    taken: dict[str, str] = {}
    for name, position in zip(names, positions, strict=True):
        base = candidate = name or f"Column {position + 1}"
        repeat = 1
        while folded(candidate) in taken:
            repeat += 1
            candidate = f"{base} ({repeat})"
        taken[folded(candidate)] = candidate
    return list(taken.values())


def with_row_names(raw: RawCells, header: Header) -> Header:
    """The header moved one column to the right, if each row starts with a label that has no heading.

    R writes such files. Longer rows alone do not show it, since the unnamed column could be the last.
    """
    rows = header.first_record + np.flatnonzero(raw.filled[header.first_record :])[:SAMPLE_ROWS]
    if len(header.rows) != 1 or len(rows) < 2:
        return header
    width = int(raw.widths[header.rows[0]])
    if (raw.widths[rows] != width + 1).any():
        return header
    names, columns = list(map(name_words, header.names[:width])), list(zip(*raw.cells(rows), strict=True))
    if not _is_key(columns[0]):
        return header
    dated = [at for at, name in enumerate(names) if NAMES_A_DATE.search(name)]
    as_is, moved = (sum(_holds_dates(columns[at + shift]) for at in dated) for shift in (0, 1))
    counts_rows = columns[0] == tuple(str(number + 1) for number in range(len(rows)))
    is_likely = (
        counts_rows and any(columns[width]) and (not NAMES_AN_ID.search(names[0]) or _is_id(columns[1]))
    )
    if moved > as_is or (is_likely and not as_is):
        return replace(
            header, names=["", *header.names[:-1]], labels=["", *header.labels[:-1]], is_moved=True
        )
    return header


def _is_key(texts: tuple[str, ...]) -> bool:
    return all(texts) and len(set(texts)) == len(texts)


def _is_id(texts: tuple[str, ...]) -> bool:
    """Whether the texts are distinct codes in rising order, as ages and salaries are not."""
    return (
        _is_key(texts) and list(texts) == sorted(texts, key=lambda text: (len(text), text)) and len(texts) > 9
    )


def _holds_dates(texts: tuple[str, ...]) -> bool:
    values = [text for text in texts if folded(text) not in NO_VALUE]
    return sum(bool(DATE.fullmatch(text)) for text in values) > len(values) / 2
