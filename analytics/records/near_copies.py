"""Tells a corrected copy of a table from more rows of the same kind. Used together, copies count twice."""

import re

import numpy as np
import pandas as pd

from analytics.records.table import Contents, Table
from analytics.records.words import folded

ROWS_ALIKE = 0.8  # of the longer table
COLUMNS_ALIKE = 0.75  # of the wider; the others may be new, or written another way
VALUES_ALIKE = 0.5  # in a column that counts as the same
YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")


def holds_near_copy(one: Contents, other: Contents) -> bool:
    """Whether some table of the one has nearly the rows of some table of the other, in any order."""
    return any(_is_near_copy(first, second) for first in one.tables for second in other.tables)


def _is_near_copy(one: Table, other: Table) -> bool:
    lengths = len(one.frame), len(other.frame)
    if not min(lengths) or min(lengths) < ROWS_ALIKE * max(lengths) or _are_of_different_years(one, other):
        return False
    alike = []
    for first, second in _paired_columns(one.frame, other.frame):
        codes, values = pd.factorize(pd.concat([first, second]).str.casefold())
        if _shared(codes, len(first)) >= VALUES_ALIKE:
            alike.append(codes)
        elif len(values) == 2 and first.nunique() == second.nunique() == 1:
            return False  # the column says which year, unit or outcome each table is of
    if len(alike) < COLUMNS_ALIKE * max(one.frame.shape[1], other.frame.shape[1]):
        return False
    rows = np.unique(np.column_stack(alike), axis=0, return_inverse=True)[1].ravel()
    return _shared(rows, len(one.frame)) >= ROWS_ALIKE


def _are_of_different_years(one: Table, other: Table) -> bool:
    """One year's roster is much like the next one's."""
    first, second = (set(YEAR.findall(table.origin.name)) for table in (one, other))
    return bool(first and second) and first.isdisjoint(second)


def _paired_columns(one: pd.DataFrame, other: pd.DataFrame) -> list[tuple[pd.Series, pd.Series]]:
    """By name, and those left by their order, since a correction may reword a heading."""
    theirs = {folded(name): name for name in other}
    pairs = {name: theirs.pop(folded(name)) for name in one if folded(name) in theirs}
    pairs |= dict(zip([name for name in one if name not in pairs], theirs.values(), strict=False))
    return [(one[ours], other[its]) for ours, its in pairs.items()]


def _shared(codes: np.ndarray, first_length: int) -> float:
    """The share of the longer part that has a match in the other, where `codes` has the two end to end."""
    parts = codes[:first_length], codes[first_length:]
    first, second = (np.bincount(part, minlength=codes.max() + 1) for part in parts)
    return float(np.minimum(first, second).sum() / max(map(len, parts)))
