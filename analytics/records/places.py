"""Where a row stands: its line and, among several tables, which one.

A place is one number, so that it travels with its row like any other column. In a single table it is the
line itself.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analytics.arrays import Integers
from analytics.records.words import listed, with_more

STRIDE = 10**9  # more lines than any file within the limits can have


@dataclass(frozen=True)
class Origin:
    """Where a table was found."""

    file: str = ""  # as the case names it
    member: str = ""  # within a ZIP
    sheet: str = ""
    block: int = 0  # from 1, where several tables stand one under the other

    @property
    def name(self) -> str:
        """The table's name in messages and settings, such as "staff.xlsx, sheet Leavers"."""
        parts = (self.member or self.file, self.sheet and f"sheet {self.sheet}")
        return ", ".join(filter(None, (*parts, f"table {self.block}" if self.block else "")))


def places_in(table: int, lines: ArrayLike) -> Integers:
    """The places of some lines of one of several tables, which are counted from 0."""
    return (table + 1) * STRIDE + np.asarray(lines, np.int64)


def table_of(places: ArrayLike) -> Integers:
    """The position of each place's table; 0 where there is only one."""
    return np.maximum(np.asarray(places, np.int64) // STRIDE - 1, 0)


def line_of(places: ArrayLike) -> Integers:
    """Each place's line in its own file or sheet."""
    return np.asarray(places, np.int64) % STRIDE


def on_lines(places: Sequence[int] | Integers, tables: Sequence[str] = (), most: int = 5) -> str:
    """Places as a phrase: "lines 4 and 9", or "line 4 of “a.csv” and line 9 of “b.csv”".

    `tables` are the tables' names. Those beyond `most` places are only counted.
    """
    shown = np.asarray(places[:most], np.int64)
    more = len(places) - len(shown)
    if not (shown >= STRIDE).any():
        return ("line " if len(places) == 1 else "lines ") + with_more(list(map(str, shown)), more)
    parts = []
    for table in dict.fromkeys(table_of(shown).tolist()):
        lines = line_of(shown[table_of(shown) == table])
        parts.append(f"{on_lines(lines)} of {f'“{tables[table]}”' if tables else f'table {table + 1}'}")
    return with_more(parts, more) if more else listed(parts)


def place_columns(places: ArrayLike, tables: Sequence[str]) -> dict[str, np.ndarray]:
    """The columns of a listing that say where its rows stand: the line, after the table if need be."""
    table = {"Table": np.array(tables, object)[table_of(places)]} if tables else {}
    return table | {"Line": line_of(places)}
