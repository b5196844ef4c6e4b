"""Cutting flow data into strata: by date of termination, calendar quarter, or unit."""

from dataclasses import dataclass
from datetime import date

import numpy as np
from numpy.typing import NDArray

from analytics.claim.rows import Rows
from analytics.claim.rules import Mask
from analytics.errors import InputError
from analytics.methods.selection.settings import Tabulation
from analytics.methods.selection.strata import Strata, check_strata, describe_all, number_strata
from analytics.methods.selection.tables import FourCounts
from analytics.records.flow import INVOLUNTARY, Flow
from analytics.records.table import Table

Days = NDArray[np.int64]

ALWAYS, NEVER = -(10**7), 10**7  # days on which protection by something other than age begins
NOTES = {
    "quarter": "A quarter counts everyone employed on any of its days, at the age on its first.",
    "unit": "Each employee counts once in a unit, at the age on the first day, however long the employment "
    "lasted. Cutting by date allows for time at risk, and for employees who grow into the protected group.",
}


@dataclass(frozen=True)
class Period:
    name: str
    first: int
    last: int


@dataclass(frozen=True, eq=False)
class Workforce:
    """The spells used. Arrays that are passed in span the whole flow."""

    flow: Flow
    rows: Rows
    units: list[str]
    unit: NDArray[np.int64]  # of each spell used
    first: int  # the days counted
    last: int

    def quarters(self) -> list[Period]:
        window = self.flow.window
        months = window.dates([self.first, self.last]).astype("datetime64[M]").astype(np.int64)
        starts = np.arange(months[0] // 3, months[1] // 3 + 2) * 3
        days = window.day_numbers(starts.astype("datetime64[M]")).tolist()
        return [
            Period(
                f"{1970 + month // 12} Q{month % 12 // 3 + 1}", max(day, self.first), min(end - 1, self.last)
            )
            for month, day, end in zip(starts.tolist(), days, days[1:], strict=False)
        ]

    def period_cells(self, period: Period, protected: Mask, others: Mask) -> FourCounts:
        """Shape (units, 4). Someone with two spells in the period counts once."""
        flow, kept = self.flow, self.rows.kept
        present = ((flow.entry < period.last) & (flow.exit >= period.first) & (protected | others))[kept]
        fired = ((flow.cause == INVOLUNTARY) & (flow.exit <= period.last))[kept][present]
        side = (2 * self.unit + ~protected[kept])[present]
        person, size = flow.person[kept][present], 2 * len(self.units)
        everyone, adverse = _head_counts(side, person, size), _head_counts(side[fired], person[fired], size)
        return np.column_stack([adverse, everyone - adverse]).reshape(-1, 4)

    def tabulate(self, cut: str, protected_from: Days) -> tuple[list[str], FourCounts]:
        if cut == "date":
            return self._by_date(protected_from[self.rows.kept])
        periods = self.quarters() if cut == "quarter" else [Period("", self.first, self.last)]
        check_strata(len(periods) * len(self.units))
        cells = np.concatenate(
            [self.period_cells(p, protected_from <= p.first, protected_from > p.first) for p in periods]
        )
        return [self._name(period.name, unit) for period in periods for unit in self.units], cells

    def _by_date(self, protected_from: Days) -> tuple[list[str], FourCounts]:
        """A stratum for each unit and day with a termination; the units' time lines are laid end to end."""
        flow, kept = self.flow, self.rows.kept
        span, entry, exit_day = flow.window.days + 1, flow.entry[kept], flow.exit[kept]
        fired = (flow.cause[kept] == INVOLUNTARY) & (self.first <= exit_day) & (exit_day <= self.last)
        offset = self.unit * span
        moments, stratum = np.unique((offset + exit_day)[fired], return_inverse=True)
        check_strata(len(moments))
        a = np.bincount(stratum[(protected_from <= exit_day)[fired]], minlength=len(moments))
        c = np.bincount(stratum, minlength=len(moments)) - a
        left = np.searchsorted(np.sort(offset + exit_day), moments)
        everyone = np.searchsorted(np.sort(offset + entry), moments) - left
        protected = (
            np.searchsorted(np.sort(offset + np.clip(protected_from - 1, entry, exit_day)), moments) - left
        )
        order = np.argsort(moments % span, kind="stable")
        names = [
            self._name(_date_name(flow.window.date(moment % span)), self.units[moment // span])
            for moment in moments[order].tolist()
        ]
        return names, np.column_stack([a, protected - a, c, everyone - protected - c])[order]

    def _name(self, period: str, unit: str) -> str:
        return f"{period}, {unit}" if period and len(self.units) > 1 else period or unit


def read_workforce(flow: Flow, settings: Tabulation) -> tuple[Workforce, Days]:
    """Also gives the day on which each spell's employee becomes protected."""
    window = flow.window
    first = max(window.day(settings.since or window.start), 1)
    last = min(window.day(settings.until or window.end), window.days)
    if first > last:
        raise InputError(f"“since” and “until” leave none of the window, {window.start} to {window.end}.")
    frame = flow.columns.reset_index(drop=True).reindex(range(len(flow.lines)))
    table = Table(frame, flow.lines, "", settings=flow.read_settings, counts_from_1904=flow.counts_from_1904)
    rows = Rows(table, settings)
    if settings.protected:
        protected_from = np.where(rows.match_all(settings.protected), ALWAYS, NEVER)
    else:
        protected_from = flow.birthday(settings.cutoff)
    return Workforce(flow, rows, *number_strata(rows, settings.strata), first, last), protected_from


def flow_strata(workforce: Workforce, protected_from: Days, settings: Tabulation) -> Strata:
    names, cells = workforce.tabulate(settings.cut, protected_from)
    if not cells[:, [0, 2]].any():
        raise InputError("Nobody counted was terminated involuntarily. Check the reasons and the dates.")
    rows, notes = workforce.rows, [NOTES[settings.cut]] if settings.cut in NOTES else []
    protected = describe_all(rows.table, settings.protected) or f"Age {settings.cutoff} or more"
    warnings = (*rows.account, *notes)
    return Strata(names, cells, protected, "Involuntary termination", tuple(rows.set_aside), warnings)


def _head_counts(side: NDArray[np.int64], person: NDArray[np.int64], sides: int) -> NDArray[np.int64]:
    rehired = np.bincount(person)[person] > 1
    once = np.unique(person[rehired] * sides + side[rehired]) % sides
    return np.bincount(np.concatenate([side[~rehired], once]), minlength=sides)


def _date_name(day: date) -> str:
    return f"{day.day} {day:%b %Y}"
