"""Columns in which a value is written only on the first row of its group, as in a printed report."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from analytics.arrays import Integers, Mask
from analytics.notices import Notice
from analytics.records.table import Table
from analytics.records.words import counted

LEAST_BLANK = 0.3  # with fewer blanks, they are likelier to be gaps in the records


def filled_down(table: Table, columns: Iterable[str], blank_means_no: Iterable[str] = ()) -> Table:
    """The table with each such column among `columns` filled in, and a warning for each."""
    spared = set(map(table.name, filter(table.has, blank_means_no)))
    names = dict.fromkeys(map(table.name, filter(table.has, columns)))
    frame, warnings = table.frame, []
    for name in names:
        if name in spared or not _is_written_once(table, name):
            continue
        is_blank = frame[name] == ""
        frame = frame.assign(**{name: frame[name].mask(is_blank).ffill()})
        fact = (
            f"“{name}” is written only on the first row of each group, so {counted(is_blank.sum(), 'blank')} "
            "took the value above. If the rows have been sorted since, that is wrong."
        )
        warnings.append(Notice("filled-down", fact))
    return replace(table, frame=frame, warnings=(*table.warnings, *warnings)) if warnings else table


def _is_written_once(table: Table, name: str) -> bool:
    """Whether a column's values head groups of rows. In one that is merely sparse, values soon repeat."""
    is_written = _written(table, name)
    if not _heads_groups(is_written):
        return False
    values, starts = table.frame[name].to_numpy()[is_written], np.flatnonzero(is_written)
    if 2 * sum(text[0].isdigit() and not text.isdecimal() for text in values) > len(values):
        return False  # dates and amounts are not headings
    outer = np.zeros(len(starts), bool)  # where a wider group begins, within which the values start afresh
    for other in table.frame.columns[: table.frame.columns.get_loc(name)]:
        its = _written(table, other)
        if _heads_groups(its) and not (its & ~is_written).any():
            outer |= its[starts] & (its.sum() < len(starts))
    pairs = set(zip(outer.cumsum().tolist(), values, strict=True))
    return len(pairs) == len(values) or _is_repeated_by_page(values, starts)


def _is_repeated_by_page(values: np.ndarray, starts: Integers) -> bool:
    """A page break writes the current value again, but no value comes back after another."""
    changes = values[1:] != values[:-1]
    return bool(1 + changes.sum() == len(set(values)) > 2 and (changes | (np.diff(starts) > 5)).all())


def _written(table: Table, name: str) -> Mask:
    return (table.frame[name] != "").to_numpy()


def _heads_groups(is_written: Mask) -> bool:
    """Whether values are followed by several runs of blanks. One run may only be the effect of sorting."""
    runs = (is_written[:-1] & ~is_written[1:]).sum()
    return bool(runs > 1 and is_written[0] and 1 - is_written.mean() >= LEAST_BLANK)
