"""The rows that a pay regression is fitted to: a table's, or the careers' on some days."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from analytics.arrays import Floats, Integers
from analytics.claim.rows import RowChoice, Rows
from analytics.claim.rules import Categories
from analytics.errors import InputError
from analytics.records.flow import Flow
from analytics.records.table import Table
from analytics.stats.design import Explanation


@dataclass(frozen=True, eq=False)
class Payroll:
    """A table with a row for each employee, or for each on each date. Arrays have shape (rows,)."""

    table: Table
    date: Integers | None = None  # a place in `dates`; -1 where the row's date is unknown
    dates: tuple[str, ...] = ()  # in order
    person: Integers | None = None  # these three come from the careers
    age: Integers | None = None
    tenure: Floats | None = None  # completed years
    year_of_hire: Integers | None = None  # where the rows are hires
    positions: Integers | None = None  # in the file's table, where these are some of its rows

    @property
    def digest(self) -> str:
        """The table's digest, which also says how the rows were chosen."""
        return self.table.digest


def employed_on(flow: Flow, dates: Sequence[date]) -> Payroll:
    """Those employed on each date, with their values then. Nobody is, on a date outside the window."""
    days = np.array([flow.window.day(when) for when in dates])
    place, spell = np.nonzero((flow.entry < days[:, None]) & (days[:, None] <= flow.exit))
    payroll = _on_days(flow, spell, days[place], f"on {dates}")
    return replace(payroll, date=place, dates=tuple(when.isoformat() for when in dates))


def hired(flow: Flow, first: int, last: int) -> Payroll:
    """Those hired from the first to the last of two days, with their values on the day of hire."""
    spell = np.flatnonzero((first <= flow.hire) & (flow.hire <= last))
    years = flow.window.dates(flow.hire[spell]).astype("datetime64[Y]").astype(np.int64)
    payroll = _on_days(flow, spell, flow.hire[spell], f"hired from {first} to {last}")
    return replace(payroll, year_of_hire=years - years.min(initial=0))


def _on_days(flow: Flow, spell: Integers, day: Integers, how_chosen: str) -> Payroll:
    part = flow.parts(spell, day, day)
    table = replace(part.table, digest=f"{flow.digest} {how_chosen}")
    return Payroll(table, person=part.person, age=part.age_on(day), tenure=part.tenure_on(day).astype(float))


def with_tenure(table: Table, flow: Flow) -> Payroll:
    """A plain roster's rows, each with its tenure on its last day in the window; NaN if it has none."""
    tenure = np.full(len(table.lines), np.nan)
    is_listed = np.isin(flow.lines, table.lines)
    tenure[np.searchsorted(table.lines, flow.lines[is_listed])] = flow.tenure_on(flow.exit)[is_listed]
    return Payroll(replace(table, digest=f"{table.digest} {flow.digest}"), tenure=tenure)


def stacked(payroll: Payroll, column: str) -> Payroll:
    """A table with a row for each employee in each year, or on each date, which `column` gives."""
    rows = Rows(payroll.table, RowChoice())
    values = Explanation.read(rows, column).values
    times = values.codes if isinstance(values, Categories) else values
    _, first, places = np.unique(times[rows.kept], return_index=True, return_inverse=True)
    if len(first) > len(places) / 3:
        raise InputError(
            f"“{column}” has {len(first):,} different values in {len(places):,} rows, so it does not say "
            "which year's payroll a row is from.",
            "Choose another column for `date_column`.",
        )
    place = np.full(len(times), -1)
    place[rows.kept] = places
    labels = payroll.table.column(column)[rows.kept].iloc[first]
    table = replace(payroll.table, digest=f"{payroll.digest} by {column}")
    return replace(payroll, table=table, date=place, dates=tuple(labels))


def of_date(payroll: Payroll, place: int) -> Payroll:
    """A stacked table's rows of one of its dates."""
    table, rows = payroll.table, np.flatnonzero(payroll.date == place)
    frame = table.frame.take(rows).reset_index(drop=True)
    table = replace(table, frame=frame, lines=table.lines[rows], digest=f"{table.digest} of date {place}")
    return Payroll(table, tenure=None if payroll.tenure is None else payroll.tenure[rows], positions=rows)
