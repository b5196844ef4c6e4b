"""Checked employment spells: what every flow analysis starts from.

Time is whole days, and day 1 is the window's first. A spell is at risk on day t when entry < t <= exit.
"""

import hashlib
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from analytics.records.source import ReadSettings
from analytics.records.table import Table

CENSORED, INVOLUNTARY, OTHER_EXIT = 0, 1, 2
YEAR = 365.25  # days


@dataclass(frozen=True)
class Window:
    start: date
    end: date

    @property
    def days(self) -> int:
        """The number of days in the window, both ends included."""
        return self.day(self.end)

    def day(self, when: date) -> int:
        """The day number of a date, where the window's first day is 1."""
        return (when - self.start).days + 1

    def date(self, day: int) -> date:
        """The date of a day number."""
        return self.start + timedelta(days=int(day) - 1)

    def day_numbers(self, dates: NDArray[np.datetime64]) -> NDArray[np.int64]:
        """The day number of each date."""
        return (dates.astype("datetime64[D]") - np.datetime64(self.start)).astype(np.int64) + 1

    def dates(self, days: ArrayLike) -> NDArray[np.datetime64]:
        """The date of each day number."""
        return np.datetime64(self.start) + (np.asarray(days).astype(np.int64) - 1)


@dataclass(frozen=True, eq=False)
class Flow:
    """One array element a spell. Every spell overlaps the window."""

    window: Window
    person: NDArray[np.int64]  # 0, 1, ...; a rehired employee's spells share a number
    birth: NDArray[np.datetime64]
    hire: NDArray[np.int64]  # day number, below 1 for a hire before the window
    exit: NDArray[np.int64]  # day number of the last day at risk, at most the window's last
    cause: NDArray[np.int8]  # CENSORED, INVOLUNTARY or OTHER_EXIT
    lines: NDArray[np.int64]  # the spell's line in the file
    columns: pd.DataFrame = field(default_factory=pd.DataFrame)  # the file's columns as text, a row a spell
    assumptions: tuple[str, ...] = ()  # to be stated wherever results appear
    id_column: str = ""  # which of `columns` identifies the employee, if any does
    date_order: str | None = None  # how the file writes 01/02/2020, if its dates tell
    read_settings: ReadSettings = field(default_factory=ReadSettings)  # for reading numbers in `columns`
    counts_from_1904: bool = False  # the date system of an old Mac workbook
    later_exits: NDArray[np.float64] | None = None  # day number of an exit after the window, else infinite

    @property
    def entry(self) -> NDArray[np.int64]:
        """The day number before each spell's first day at risk; 0 for a hire before the window."""
        return np.maximum(self.hire - 1, 0)

    @property
    def employees(self) -> int:
        """The number of different people, a rehired one counting once."""
        return len(np.unique(self.person))

    @property
    def totals(self) -> dict[str, int]:
        """The counts of people, spells, exits and days at risk, by their JSON keys."""
        return {
            "employees": self.employees,
            "spells": len(self.exit),
            "involuntary": int((self.cause == INVOLUNTARY).sum()),
            "other_exits": int((self.cause == OTHER_EXIT).sum()),
            "person_days": int((self.exit - self.entry).sum()),
        }

    def birthday(self, age: ArrayLike) -> NDArray[np.int64]:
        """The day number on which each spell's employee turns `age`; 29 February falls on 1 March."""
        return self.window.day_numbers(_years_after(self.birth, age))

    def anniversary(self, years: ArrayLike) -> NDArray[np.int64]:
        """The day number on which each spell completes so many years since its hire."""
        return self.window.day_numbers(_years_after(self.window.dates(self.hire), years))

    def age_on(self, day: ArrayLike) -> NDArray[np.int64]:
        """Completed years on one day, or on a day for each spell."""
        years = self.window.dates(day).astype("datetime64[Y]") - self.birth.astype("datetime64[Y]")
        age = years.astype(np.int64)
        return age - (self.birthday(age) > np.asarray(day))

    @property
    def table(self) -> Table:
        """The file's own columns as a table with a row for each spell."""
        frame = self.columns.reset_index(drop=True).reindex(range(len(self.lines)))
        return Table(
            frame, self.lines, "", settings=self.read_settings, counts_from_1904=self.counts_from_1904
        )

    def times_of(self, spells: NDArray[np.bool_] | NDArray[np.int64]) -> "Flow":
        """The dates and causes of some of the spells, without the file's columns."""
        arrays = (self.person, self.birth, self.hire, self.exit, self.cause, self.lines)
        return Flow(self.window, *(array[spells] for array in arrays))  # type: ignore[arg-type]

    @cached_property
    def digest(self) -> str:
        """A hash of the spells, the file's columns and how they were read, for a cache key."""
        content = hashlib.sha256(
            repr(
                (self.window, self.assumptions, self.id_column, self.date_order, list(self.columns))
            ).encode()
        )
        content.update(self.read_settings.digest.encode())
        for array in (self.person, self.birth, self.hire, self.exit, self.cause, self.lines):
            content.update(np.ascontiguousarray(array).tobytes())
        if self.later_exits is not None:
            content.update(self.later_exits.tobytes())
        if len(self.columns.columns):
            content.update(pd.util.hash_pandas_object(self.columns, index=False).to_numpy().tobytes())
        return content.hexdigest()


def _years_after(dates: NDArray[np.datetime64], years: ArrayLike) -> NDArray[np.datetime64]:
    month = dates.astype("datetime64[M]")
    day_of_month = dates - month.astype("datetime64[D]")
    return (month + 12 * np.asarray(years)).astype("datetime64[D]") + day_of_month
