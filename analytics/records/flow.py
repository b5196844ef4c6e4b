"""Checked employment spells: what every flow analysis starts from.

Time is whole days, and day 1 is the window's first. A spell is at risk on day t when entry < t <= exit.
"""

import hashlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from analytics.arrays import from_moments, moments, ranges
from analytics.errors import InputError
from analytics.lazy import cached_property
from analytics.notices import Notice
from analytics.records.places import on_lines
from analytics.records.source import ReadSettings, StatedColumns
from analytics.records.table import Table
from analytics.records.words import folded

CENSORED, INVOLUNTARY, OTHER_EXIT = 0, 1, 2
YEAR = 365.25  # days
STATUTORY_AGE = 40
NOT_RECORDED = "(not recorded)"  # a dated column before the employee's first value


@dataclass(frozen=True)
class Window:
    """The days under study, both ends included."""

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
class DatedValues:
    """A column whose value changes: each value that is in force during a spell, by spell and then by day."""

    spell: NDArray[np.int64]
    day: NDArray[np.int64]  # the first on which it holds; each spell has a value by its first day at risk
    codes: NDArray[np.int64]  # into `texts`
    texts: pd.Index

    def on(self, spell: NDArray[np.int64], day: NDArray[np.int64]) -> pd.Series:
        """The text in force in some spells, each on its day."""
        at = np.searchsorted(moments(self.spell, self.day), moments(spell, day), "right") - 1
        return pd.Series(self.texts.array.take(self.codes[at]))

    def within(self, spell: NDArray[np.int64], first: NDArray[np.int64], last: NDArray[np.int64]) -> Self:
        """The values of some parts of spells, each from day `first` to day `last`, numbered afresh."""
        known = moments(self.spell, self.day)
        low, high = (np.searchsorted(known, moments(spell, day), "right") for day in (first, last))
        part, at = ranges(low - 1, high)
        return replace(self, spell=part, day=self.day[at], codes=self.codes[at])

    def until(self, spell: NDArray[np.int64], last: NDArray[np.int64]) -> Self:
        """The whole history of some spells, each up to day `last`, numbered afresh."""
        return self.within(spell, self.day[np.searchsorted(self.spell, spell)], last)

    def is_change(self, hire: NDArray[np.int64]) -> NDArray[np.bool_]:
        """Whether each value replaced another after its spell's hire. `hire` has a day for each spell."""
        return (np.diff(self.spell, prepend=-1) == 0) & (self.day > hire[self.spell])


@dataclass(frozen=True, eq=False)
class Flow:
    """One array element a spell, or an episode of one. Every spell overlaps the window."""

    window: Window
    person: NDArray[np.int64]  # 0, 1, ...; a rehired employee's spells share a number
    birth: NDArray[np.datetime64]
    hire: NDArray[np.int64]  # day number, below 1 for a hire before the window
    exit: NDArray[np.int64]  # day number of the last day at risk, at most the window's last
    cause: NDArray[np.int8]  # CENSORED, INVOLUNTARY or OTHER_EXIT
    lines: NDArray[np.int64]  # the spell's line in the file
    columns: pd.DataFrame = field(default_factory=pd.DataFrame)  # as text, as on each spell's last day
    assumptions: tuple[str, ...] = ()  # to be stated wherever results appear
    id_column: str = ""  # which of `columns` identifies the employee, if any does
    date_order: str | None = None  # how the file writes 01/02/2020, if its dates tell
    read_settings: ReadSettings = field(default_factory=ReadSettings)  # for reading numbers in `columns`
    stated: StatedColumns = field(default_factory=StatedColumns)  # what `columns` are said to mean
    counts_from_1904: bool = False  # the date system of an old Mac workbook
    later_exits: NDArray[np.float64] | None = None  # day number of an exit after the window, else infinite
    later_terminations: NDArray[np.bool_] | None = None  # whether that exit is involuntary
    decided: NDArray[np.float64] | None = None  # day number on which a termination was decided, else NaN
    start: NDArray[np.int64] | None = None  # the first day of each episode, where spells were cut
    dated: Mapping[str, DatedValues] = field(default_factory=dict)  # those of `columns` that change
    made_from: tuple[str, ...] = ()  # the names of several tables, if so; `lines` are then places in them
    actions: DatedValues | None = None  # every action of a job history; parts of spells have none
    warnings: tuple[Notice, ...] = ()  # of an adapter, for every result from its timeline
    is_of_applications: bool = False  # each spell is one, and `birth` is NaT where the age is unknown
    is_dated: bool = True  # False for applications without dates, which all stand on one nominal day

    @property
    def entry(self) -> NDArray[np.int64]:
        """The day number before each spell's first day at risk; 0 for a hire before the window."""
        return np.maximum((self.hire if self.start is None else self.start) - 1, 0)

    @property
    def real_exit(self) -> NDArray[np.int64]:
        """The day number of each spell's exit, even after the window. Without one it is the last at risk."""
        if self.later_exits is None:
            return self.exit
        return np.where(np.isfinite(self.later_exits), self.later_exits, self.exit).astype(np.int64)

    @property
    def ends_involuntarily(self) -> NDArray[np.bool_]:
        """Whether each spell ends in a termination, in the window or after it."""
        is_later = False if self.later_terminations is None else self.later_terminations
        return (self.cause == INVOLUNTARY) | is_later

    @property
    def decision_day(self) -> NDArray[np.int64]:
        """The day number on which each spell's termination was decided, or else its last day at risk."""
        if self.decided is None:
            return self.exit
        return np.where(np.isnan(self.decided), self.exit, self.decided).astype(np.int64)

    @property
    def has_decision_date(self) -> NDArray[np.bool_]:
        """Whether a column or a round says when each spell's termination was decided."""
        return np.zeros(len(self.exit), bool) if self.decided is None else ~np.isnan(self.decided)

    @property
    def is_judged_termination(self) -> NDArray[np.bool_]:
        """Whether each spell ends in a termination that was decided within the window."""
        day = np.where(self.has_decision_date, self.decision_day, self.real_exit)
        return self.ends_involuntarily & (self.entry < day) & (day <= self.exit)

    @property
    def goes_on(self) -> NDArray[np.bool_]:
        """Whether each row is an episode that the next row carries on."""
        is_same_spell = (np.diff(self.person) == 0) & (np.diff(self.hire) == 0)
        is_unbroken = (self.entry[1:] == self.exit[:-1]) & (self.cause[:-1] != INVOLUNTARY)
        return np.append(is_same_spell & is_unbroken, False)

    @property
    def employees(self) -> int:
        """The number of different people, a rehired one counting once."""
        return len(pd.unique(self.person))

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

    def tenure_on(self, day: ArrayLike) -> NDArray[np.int64]:
        """Completed years since the hire, on one day or on a day for each spell."""
        return replace(self, birth=self.window.dates(self.hire)).age_on(day)

    @property
    def table(self) -> Table:
        """The file's own columns as a table with a row for each spell."""
        frame = self.columns.reset_index(drop=True)
        if len(frame) != len(self.lines):  # there are no columns
            frame = frame.reindex(range(len(self.lines)))
        reading = {
            "settings": self.read_settings,
            "stated": self.stated,
            "counts_from_1904": self.counts_from_1904,
        }
        table = Table(frame, self.lines, "", made_from=self.made_from, **reading)  # type: ignore[arg-type]
        vars(table)["readings"] = self._readings
        return table

    @cached_property
    def _readings(self) -> dict[tuple[str, str], Any]:
        """What has been worked out about each column, kept so that no later `table` has to look again."""
        return {}

    def where(self, spells: NDArray[np.bool_] | NDArray[np.int64] | list[int]) -> str:
        """Where some spells stand in the files, as a phrase such as "lines 4 and 9"."""
        return on_lines(pd.unique(self.lines[spells]), self.made_from)

    def lagged(self, columns: Iterable[str], days: int) -> "Flow":
        """The flow in which each change in some dated columns takes effect so many days later."""
        wanted = set(map(folded, columns))
        later = {
            name: replace(one, day=one.day + days * one.is_change(self.hire))
            for name, one in self.dated.items()
            if days and folded(name) in wanted
        }
        if not later:
            return self
        at_exit = {name: one.on(np.arange(len(self.exit)), self.exit) for name, one in later.items()}
        return replace(self, columns=self.table.frame.assign(**at_exit), dated={**self.dated, **later})

    def in_force(self, columns: Iterable[str], tenures: Iterable[int] = ()) -> "Flow":
        """The spells cut into episodes, in each of which the named columns keep one value.

        They are also cut where each of `tenures` completed years begins. An episode that another follows is
        censored. With nothing to cut at, this is the flow itself.
        """
        wanted, spells = set(map(folded, columns)), np.arange(len(self.exit))
        cuts = [(one.spell, one.day) for name, one in self.dated.items() if folded(name) in wanted]
        for years in tenures:
            day = self.anniversary(years)
            is_due = (self.entry < day) & (day <= self.exit)
            cuts.append((spells[is_due], day[is_due]))
        if not cuts:
            return self
        first = self.entry + 1
        spell, day = map(np.concatenate, zip((spells, first), *cuts, strict=True))
        is_inside = (first[spell] <= day) & (day <= self.exit[spell])
        spell, day = from_moments(np.unique(moments(spell[is_inside], day[is_inside])))
        goes_on = np.append(spell[1:] == spell[:-1], False)
        return self.parts(spell, day, np.where(goes_on, np.roll(day, -1) - 1, self.exit[spell]))

    def parts(self, spell: NDArray[np.int64], first: NDArray[np.int64], last: NDArray[np.int64]) -> "Flow":
        """The flow of some parts of spells, each from day `first` to day `last`."""
        is_end = last == self.exit[spell]
        columns = self.table.frame.take(spell).reset_index(drop=True)

        def at_the_end(values: NDArray | None, elsewhere: float) -> NDArray | None:
            return None if values is None else np.where(is_end, values[spell], elsewhere)

        return replace(
            self,
            person=self.person[spell],
            birth=self.birth[spell],
            hire=self.hire[spell],
            start=first,
            exit=last,
            cause=np.where(is_end, self.cause[spell], np.int8(CENSORED)),
            lines=self.lines[spell],
            columns=columns.assign(**{name: one.on(spell, last) for name, one in self.dated.items()}),
            later_exits=at_the_end(self.later_exits, np.inf),
            later_terminations=at_the_end(self.later_terminations, False),
            decided=at_the_end(self.decided, np.nan),
            dated={name: one.within(spell, first, last) for name, one in self.dated.items()},
            actions=None,
        )

    def times_of(self, spells: NDArray[np.bool_] | NDArray[np.int64]) -> "Flow":
        """The dates and causes of some of the spells, without the file's columns."""
        arrays = (self.person, self.birth, self.hire, self.exit, self.cause, self.lines)
        start = None if self.start is None else self.start[spells]
        return Flow(self.window, *(array[spells] for array in arrays), start=start)  # type: ignore[arg-type, misc]

    @cached_property
    def digest(self) -> str:
        """A hash of the spells, the file's columns and how they were read, for a cache key."""
        content = hashlib.sha256(
            repr(
                (self.window, self.assumptions, self.id_column, self.date_order, list(self.columns))
            ).encode()
        )
        content.update(repr((self.read_settings.digest, self.counts_from_1904, self.made_from)).encode())
        content.update(repr((self.is_of_applications, self.is_dated)).encode())
        content.update(self.stated.digest.encode())
        actions = [] if self.actions is None else [("", self.actions)]
        content.update("".join(self.warnings).encode())
        for name, one in (*self.dated.items(), *actions):
            content.update(repr((name, one.texts.tolist())).encode())
            content.update(np.concatenate([one.spell, one.day, one.codes]).tobytes())
        for array in (self.person, self.birth, self.hire, self.entry, self.exit, self.cause, self.lines):
            content.update(np.ascontiguousarray(array).tobytes())
        for optional in (self.later_exits, self.later_terminations, self.decided):
            content.update(b"" if optional is None else optional.tobytes())
        if len(self.columns.columns):
            content.update(pd.util.hash_pandas_object(self.columns, index=False).to_numpy().tobytes())
        return content.hexdigest()


def table_on(flow: Flow, when: date | None) -> Table:
    """The table of those employed on a day, with the values then in force; without a day, of every spell."""
    if when is not None:
        if not flow.window.start <= when <= flow.window.end:
            raise InputError(
                f"`as_of` ({when}) must lie in the window, {flow.window.start} to {flow.window.end}."
            )
        day = flow.window.day(when)
        spells = np.flatnonzero((flow.entry < day) & (day <= flow.exit))
        if not len(spells):
            raise InputError(
                f"Nobody in the flow data was employed on {when}.", "Set `as_of` to another day."
            )
        flow = flow.parts(spells, np.full(len(spells), day), np.full(len(spells), day))
    return replace(flow.table, digest=f"{flow.digest} {when}")


def _years_after(dates: NDArray[np.datetime64], years: ArrayLike) -> NDArray[np.datetime64]:
    month = dates.astype("datetime64[M]")
    day_of_month = dates - month.astype("datetime64[D]")
    return (month + 12 * np.asarray(years)).astype("datetime64[D]") + day_of_month
