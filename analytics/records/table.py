"""A file's rows and columns, before any column has a meaning."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import wraps
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analytics.arrays import Integers, Mask
from analytics.errors import InputError, NoData
from analytics.lazy import cached_property
from analytics.notices import Notice, Seriousness
from analytics.records.places import Origin, line_of, on_lines, table_of
from analytics.records.source import ColumnSettings, ReadSettings, StatedColumns
from analytics.records.words import folded, quoted

ABOVE, BELOW = "Text above the table", "Text below the table"

Reading = TypeVar("Reading")


@dataclass(frozen=True)
class SkippedLine:
    """A line that has text but is neither the header nor a row."""

    line: int
    cause: str
    text: str
    is_record: bool = False  # a damaged row of data, as opposed to a title or a total


@dataclass(frozen=True, eq=False)
class Table:
    """One table of a file as text, with an account of how it was read."""

    frame: pd.DataFrame  # trimmed text, "" where blank; column names are unique
    lines: NDArray[np.int64]  # each row's line in the file, from 1
    digest: str  # of the bytes and the read settings
    notes: tuple[Notice, ...] = ()  # what the reader assumed or skipped
    warnings: tuple[Notice, ...] = ()  # those notes that put the results in doubt
    skipped: tuple[SkippedLine, ...] = ()
    sheets: tuple[str, ...] = ()
    settings: ReadSettings = field(default_factory=ReadSettings)  # as given or detected
    labels: Mapping[str, str] = field(default_factory=dict)  # what the file says a column means
    value_labels: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # by column, then code
    counts_from_1904: bool = False  # the date system of an old Mac workbook
    origin: Origin = field(default_factory=Origin)
    made_from: tuple[str, ...] = ()  # the names of several tables, if so; `lines` are then places in them
    stated: StatedColumns = field(default_factory=StatedColumns)

    def where(self, rows: Mask | Integers | list[int]) -> str:
        """Where some rows stand, as a phrase such as "lines 4 and 9"."""
        return on_lines(pd.unique(self.lines[rows]), self.made_from)

    @cached_property
    def readings(self) -> dict[tuple[str, str], Any]:
        """Where `once_per_column` keeps what has been worked out, by function and column."""
        return {}

    @property
    def prose(self) -> str:
        """The text above and below the table."""
        return "\n".join(line.text for line in self.skipped if line.cause in (ABOVE, BELOW))

    def read_with(self, settings: ColumnSettings) -> "Table":
        """The table with its columns meaning what the settings say."""
        if settings == ColumnSettings():
            return self
        stated = self.stated.replace(**settings.model_dump())
        return replace(self, stated=stated, digest=f"{self.digest} {settings.digest}")

    def name(self, name: str) -> str:
        """The file's own spelling of a column's name."""
        return name if name in self.frame.columns else column_name(self.frame.columns, name)

    def has(self, name: str) -> bool:
        """Whether there is such a column, ignoring case and stray spaces."""
        return folded(name) in map(folded, self.frame.columns)

    def column(self, name: str) -> pd.Series:
        """A column by name, ignoring case and stray spaces. Its `name` is the file's own spelling."""
        return self.frame[self.name(name)]


def once_per_column(read: Callable[[Table, str], Reading]) -> Callable[[Table, str], Reading]:
    """Keeps a reading of a column with its table, since every test and challenge asks for it again.

    `read` gets the file's own spelling of the name. What it returns must never be changed.
    """

    @wraps(read)
    def remembered(table: Table, name: str) -> Reading:
        key = read.__qualname__, table.name(name)
        if key not in table.readings:
            table.readings[key] = read(table, key[1])
        return table.readings[key]

    return remembered


@once_per_column
def distinct_texts(table: Table, name: str) -> tuple[Integers, pd.Index]:
    """Each row's position among a column's distinct texts, and those texts in order of appearance."""
    return pd.factorize(table.frame[name])


def rows_with(table: Table, name: str, texts: Iterable[str]) -> Mask:
    """The rows in which a column holds one of some texts."""
    codes, distinct = distinct_texts(table, name)
    return distinct.isin(texts)[codes]


@dataclass(frozen=True, eq=False)
class Contents:
    """What one or more files hold."""

    tables: tuple[Table, ...]  # in the order found
    passed_over: tuple[tuple[Origin, InputError], ...] = ()  # each sheet or member that is no table, and why

    @classmethod
    def of(cls, files: Sequence["Contents"]) -> "Contents":
        """What several files hold together. Like-named members of two ZIPs get their ZIP's name too."""
        tables = [table for one in files for table in one.tables]
        names = Counter(table.origin.name for table in tables)
        for at, table in enumerate(tables):
            origin = table.origin
            if origin.member and names[origin.name] > 1:
                tables[at] = replace(table, origin=replace(origin, member=f"{origin.file}/{origin.member}"))
        return cls(tuple(tables), tuple(passed for one in files for passed in one.passed_over))

    def unread(self, matters: bool) -> list[Notice]:
        """A notice on each part that was not read: those that may hold records, or else the others."""
        return [
            not_read(origin, why) for origin, why in self.passed_over if isinstance(why, NoData) != matters
        ]

    @property
    def digest(self) -> str:
        """The tables' names and digests together, for a cache key."""
        return repr(([(table.origin, table.digest) for table in self.tables], self.passed_over))


def not_read(origin: Origin, why: InputError) -> Notice:
    """The notice that a sheet or a member of a ZIP was passed over."""
    seriousness = Seriousness.NOTE if isinstance(why, NoData) else Seriousness.CAUTION
    return Notice("part-not-read", f"“{origin.name}” was not read. {why.cause}", why.remedy, seriousness)


def cells_at(tables: Sequence[Table], places: Integers) -> pd.DataFrame:
    """The tables' own cells at some places, under all their columns; blank where a place is no row."""
    found: list[pd.DataFrame] = []
    for number, table in enumerate(tables):
        wanted = np.flatnonzero(table_of(places) == number)
        rows = np.minimum(np.searchsorted(table.lines, line_of(places[wanted])), len(table.lines) - 1)
        is_row = table.lines[rows] == line_of(places[wanted])
        if is_row.any() or not found:
            found.append(table.frame.take(rows[is_row]).set_axis(wanted[is_row]))
    return pd.concat(found).reindex(range(len(places))).fillna("")


def column_name(columns: Iterable[str], name: str) -> str:
    """The columns' own spelling of a name, ignoring case and stray spaces. It is an error if none fits."""
    names = list(columns)
    if name in names:
        return name
    for candidate in names:
        if folded(candidate) == folded(name):
            return candidate
    raise InputError(f"The file has no column “{name}”. Its columns are {quoted(names, most=40)}.")
