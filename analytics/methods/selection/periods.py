"""Cutting flow data into strata: by date of termination, calendar quarter, or unit."""

from dataclasses import dataclass

import numpy as np

from analytics.claim.groups import Groups
from analytics.decisions.terminations import Terminations
from analytics.errors import InputError
from analytics.methods.selection.settings import Tabulation
from analytics.methods.selection.strata import Strata, check_strata
from analytics.notices import Notice, Seriousness
from analytics.records.flow import Window
from analytics.records.words import capitalised

HOW_COUNTED = {
    "quarter": Notice(
        "counted-by-quarter",
        "A quarter counts everyone employed on any of its days, at the age on its first.",
        seriousness=Seriousness.NOTE,
    ),
    "unit": Notice(
        "counted-by-unit",
        "Each unit sums its dates of termination. An employee counts once on each of those dates while "
        "employed, at the age on that date.",
        seriousness=Seriousness.NOTE,
    ),
}


@dataclass(frozen=True)
class Period:
    """A named run of days, from the first day number to the last."""

    name: str
    first: int
    last: int


def days_counted(window: Window, settings: Tabulation) -> tuple[int, int]:
    """The first and the last day number that `since` and `until` leave."""
    first = max(window.day(settings.since or window.start), 1)
    last = min(window.day(settings.until or window.end), window.days)
    if first > last:
        raise InputError(f"“since” and “until” leave none of the window, {window.start} to {window.end}.")
    return first, last


def quarters(window: Window, settings: Tabulation) -> list[Period]:
    """The calendar quarters, cut to the days counted."""
    first, last = days_counted(window, settings)
    months = window.dates([first, last]).astype("datetime64[M]").astype(np.int64)
    starts = np.arange(months[0] // 3, months[1] // 3 + 2) * 3
    days = window.day_numbers(starts.astype("datetime64[M]")).tolist()
    return [
        Period(f"{1970 + month // 12} Q{month % 12 // 3 + 1}", max(day, first), min(end - 1, last))
        for month, day, end in zip(starts.tolist(), days, days[1:], strict=False)
    ]


def flow_strata(sets: Terminations, settings: Tabulation, groups: Groups | None = None) -> Strata:
    """The strata of the settings' cut. `groups` stands in for the comparison's, as in a sweep of ages."""
    window, units, stratum = sets.flow.window, sets.units.names, None

    def named(period: str, unit: str) -> str:
        return f"{period}, {unit}" if len(units) > 1 else period

    if settings.cut == "quarter":
        periods, sides = quarters(window, settings), groups or sets.groups
        check_strata(len(periods) * len(units))
        cells = np.concatenate(
            [sets.in_period(each.first, each.last, *sides.on(each.first)) for each in periods]
        )
        names = [named(period.name, unit) for period in periods for unit in units]
    else:
        dated = sets.by_date(*days_counted(window, settings), groups)
        cells = dated.counts
        check_strata(len(units if settings.cut == "unit" else cells))
        if settings.cut == "unit":
            names, stratum = units, dated.unit
        else:
            dates = map(window.date, dated.day.tolist())
            names = [
                named(f"{day.day} {day:%b %Y}", units[unit])
                for day, unit in zip(dates, dated.unit, strict=True)
            ]

    comparison, rows, (reference, protected) = sets.comparison, sets.rows, sets.groups.names
    who = f"Age {comparison.cutoff} or more" if comparison.is_by_age else protected.label
    warnings = rows.account
    if settings.cut in HOW_COUNTED:
        warnings += (HOW_COUNTED[settings.cut],)
    labels = who, capitalised(sets.outcome.full_noun), reference.in_brief
    return Strata(names, cells, *labels, tuple(rows.set_aside), warnings, stratum, tuple(rows.notes))
