"""A table whose columns have their roles, and whose rows have their employees."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from analytics.arrays import Integers, Mask
from analytics.errors import InputError
from analytics.notices import Notice
from analytics.records.careers.row_dates import BAD, MISSING, stop_if_unreadable
from analytics.records.careers.settings import FlowSettings, Part
from analytics.records.table import Table
from analytics.records.values.dates import (
    YEARS_PAST_THE_READING,
    YEARS_PAST_THE_WINDOW,
    DateColumn,
    as_dates,
    date_column,
    latest_year,
    other_date_columns,
    settled_order,
)
from analytics.records.values.spelling import LAST_YEAR, MONTH_NAMES, NO_DATE, UNREADABLE
from analytics.records.words import folded

DATE_ROLES = ("birth", "hire", "rehire", "exit", "decision", "snapshot", "effective")
BIRTHS_BEFORE_THE_END = 10  # years; settles the century of a birth that is not yet beside its hire


@dataclass(frozen=True, eq=False)
class MappedTable:
    """A table with the role of each column and the employee of each row."""

    table: Table
    roles: Mapping[str, str]  # the column of each role that the table has
    person: Integers  # the same number in every table; NOBODY without an id
    row: Integers  # the position among the rows of all the tables, by which the ledger knows it
    part: Part = "people"

    @property
    def is_history(self) -> bool:
        """Whether its rows are dated actions, from which hires and exits follow."""
        return self.part == "dated" and "action" in self.roles

    @property
    def name(self) -> str:
        """The table's name in messages and settings."""
        return self.table.origin.name

    @property
    def frame(self) -> pd.DataFrame:
        """The table's cells."""
        return self.table.frame

    @property
    def other_columns(self) -> list[str]:
        """The columns that have no role."""
        taken = {part for name in self.roles.values() for part in (name, *name.split(" + "))}
        return [name for name in self.frame if name not in taken]

    def cells(self, role: str) -> pd.Series:
        """The column that has a role; blanks if there is none."""
        return self.table.column(self.roles[role]) if role in self.roles else blanks(len(self.row))

    def take(self, rows: Integers | Mask) -> Self:
        """Some of the rows, or a row several times."""
        at = np.flatnonzero(rows) if rows.dtype == bool else rows
        table = replace(
            self.table, frame=self.frame.take(at).reset_index(drop=True), lines=self.table.lines[at]
        )
        return replace(self, table=table, person=self.person[at], row=self.row[at])

    def with_frame(self, frame: pd.DataFrame, **roles: str) -> Self:
        """The same rows with other cells, and with some roles changed; "" removes one."""
        kept = {role: name for role, name in {**self.roles, **roles}.items() if name}
        return replace(self, table=replace(self.table, frame=frame), roles=kept)

    def with_cells(self, role: str, cells: pd.Series, name: str) -> Self:
        """The table with these cells in a role's column, which is called `name` if it is new."""
        name = self.roles.get(role) or free_name(name, self.frame)
        return self.with_frame(self.frame.assign(**{name: cells.array}), **{role: name})


def blanks(rows: int) -> pd.Series:
    """A column of empty cells."""
    return repeated("", rows)


def repeated(text: str, rows: int) -> pd.Series:
    """A column with the same text in every cell."""
    return pd.Series(pd.array([text], dtype="str").take(np.zeros(rows, np.int64)))


def free_name(name: str, frame: pd.DataFrame) -> str:
    """The name, numbered if the frame already has such a column."""
    taken, numbered = set(map(folded, frame)), (f"{name} ({n})" for n in range(2, frame.shape[1] + 3))
    return next(one for one in (name, *numbered) if folded(one) not in taken)


def iso(days: Integers) -> pd.Series:
    """Days as texts such as 2020-03-12; blank where there is none."""
    codes, distinct = pd.factorize(days)
    texts = np.where(np.abs(distinct) < -MISSING, distinct.astype("datetime64[D]").astype(str), "")
    return pd.Series(pd.array(texts, dtype="str").take(codes))


@dataclass(frozen=True, eq=False)
class Calendar:
    """Reads each table's dates by its own conventions, so that tables from different systems can meet."""

    settings: FlowSettings
    tables: Sequence[Table]

    def days(self, table: Table, name: str, period_ends: bool = False) -> Integers:
        """Each row's day, MISSING or BAD. A bare month or year stands for its middle, or else its end."""
        readings = self._readings(date_column(table, name), table)[1]
        codes, distinct = pd.factorize(readings)
        dates = as_dates(distinct, latest_year(self.settings.end, self.settings.read_on))
        for unit, size in (("M", 100), ("Y", 10_000)) if period_ends else ():
            end = (dates.astype(f"datetime64[{unit}]") + 1).astype("datetime64[D]") - 1
            dates = np.where(distinct % size == 0, end, dates)
        is_absent = (distinct == NO_DATE) | (dates > np.datetime64(f"{LAST_YEAR}-12-31"))
        return np.where(is_absent, MISSING, np.where(distinct < 0, BAD, dates.astype(np.int64)))[codes]

    def plain(self, mapped: MappedTable) -> MappedTable:
        """The table with the dates of every role written year first, and a split date in one column."""
        cells = {
            name: self.plain_cells(mapped.table, name, role)
            for role, name in mapped.roles.items()
            if role in DATE_ROLES
        }
        return self.with_formats(mapped.with_frame(mapped.frame.assign(**cells)), mapped.other_columns)

    def with_formats(self, mapped: MappedTable, names: Sequence[str]) -> MappedTable:
        """The table with `date_format` holding for these columns alone, since the rest were rewritten."""
        formats = {name: written for name in names if (written := self.settings.date_format_of(name))}
        reading = mapped.table.settings.replace(date_format=formats)
        return replace(mapped, table=replace(mapped.table, settings=reading))

    def plain_cells(self, table: Table, name: str, role: str = "exit") -> pd.Series:
        """A column's dates in a spelling that has one meaning. What is no date stays as it is."""
        column, readings = self._readings(date_column(table, name), table)
        codes, texts = pd.factorize(column.texts)
        marks = set(map(folded, self.settings.still_employed))
        if (
            role not in ("exit", "decision") or column.other_formats
        ):  # words among the exits may mean still employed
            with _about(table):
                stop_if_unreadable(role, column, readings)
        first = np.zeros(len(texts), np.int64)
        first[codes] = np.arange(len(codes))
        readings, could_be_date = readings[first], column.readings[column.codes[first]].max(axis=1) >= 0
        end = self.settings.end
        latest = latest_year(end, self.settings.read_on)
        if role == "birth":
            latest -= BIRTHS_BEFORE_THE_END + (YEARS_PAST_THE_WINDOW if end else YEARS_PAST_THE_READING)
        written = [
            text if marks and folded(text) in marks else _spelled(text, reading, date, is_misfit)
            for text, reading, date, is_misfit in zip(
                texts.tolist(),
                readings.tolist(),
                as_dates(readings, latest).astype(str).tolist(),
                (could_be_date & (readings == UNREADABLE)).tolist(),
                strict=True,
            )
        ]
        return pd.Series(pd.array(written, dtype="str").take(codes))

    def _readings(self, column: DateColumn, table: Table) -> tuple[DateColumn, Integers]:
        chosen = self.settings.date_order
        try:
            order = settled_order(column, table.frame, (), chosen)
        except InputError:
            others = [one for other in self.tables for one in other_date_columns(other.frame, other.lines)]
            with _about(table):
                order = settled_order(column, table.frame, others, chosen)
        return column, column.read(order)


@contextmanager
def _about(table: Table) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        notice = about(table, error.notice)
        raise InputError(notice.fact, notice.remedy) from None


def about(table: Table, notice: Notice) -> Notice:
    """A notice about one table, which names it if there are several."""
    return notice.about(f"In “{table.origin.name}”: ") if table.made_from else notice


def _spelled(text: str, reading: int, date: str, is_misfit: bool) -> str:
    if reading < 0:
        return f"{text} (in another order)" if is_misfit else text
    if reading % 100:
        return date
    month = reading // 100 % 100
    return f"{MONTH_NAMES[month - 1][:3].title()} {date[:4]}" if month else date[:4]
