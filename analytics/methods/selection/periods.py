"""Cutting flow data into strata: by date of termination, calendar quarter, or unit."""

from dataclasses import dataclass

import numpy as np

from analytics.claim.groups import Groups
from analytics.claim.outcome import Outcome
from analytics.decisions.pools import Pools
from analytics.methods.selection.settings import Tabulation
from analytics.methods.selection.strata import Strata, check_strata
from analytics.notices import Notice, Seriousness
from analytics.records.words import capitalised, with_article


def how_counted(cut: str, words: Outcome) -> tuple[Notice, ...]:
    """The note on who counts in a stratum, where that is more than one day's pool."""
    facts = {
        "quarter": f"A quarter counts everyone {words.in_pool} on any of its days, at the age on its first.",
        "unit": f"Each unit sums its dates of {words.noun}. {with_article(words.person).capitalize()} is "
        f"compared on each of them while {words.in_pool}, at the age then, and counts once in the rates.",
    }
    return (Notice(f"counted-by-{cut}", facts[cut], seriousness=Seriousness.NOTE),) if cut in facts else ()


@dataclass(frozen=True)
class Period:
    """A named run of days, from the first day number to the last."""

    name: str
    first: int
    last: int


def days_counted(pools: Pools, settings: Tabulation) -> tuple[int, int]:
    """The first and the last day number of the period at issue, or of the settings' own."""
    return pools.comparison.between(settings.since, settings.until).days_at_issue(pools.records.window)


def quarters(pools: Pools, settings: Tabulation) -> list[Period]:
    """The calendar quarters, cut to the days counted."""
    window, (first, last) = pools.records.window, days_counted(pools, settings)
    months = window.dates([first, last]).astype("datetime64[M]").astype(np.int64)
    starts = np.arange(months[0] // 3, months[1] // 3 + 2) * 3
    days = window.day_numbers(starts.astype("datetime64[M]")).tolist()
    return [
        Period(f"{1970 + month // 12} Q{month % 12 // 3 + 1}", max(day, first), min(end - 1, last))
        for month, day, end in zip(starts.tolist(), days, days[1:], strict=False)
    ]


def flow_strata(pools: Pools, settings: Tabulation, groups: Groups | None = None) -> Strata:
    """The strata of the settings' cut. `groups` stands in for the comparison's, as in a sweep of ages."""
    window, units, stratum = pools.flow.window, pools.units.names, None

    def named(period: str, unit: str) -> str:
        return f"{period}, {unit}" if len(units) > 1 else period

    cut = "date" if pools.records.is_of_applications else settings.cut  # each pool has a day of its own
    if cut == "quarter":
        periods, sides = quarters(pools, settings), groups or pools.groups
        check_strata(len(periods) * len(units))
        cells = np.concatenate(
            [pools.in_period(each.first, each.last, *sides.on(each.first)) for each in periods]
        )
        names = [named(period.name, unit) for period in periods for unit in units]
    else:
        dated = pools.by_date(*days_counted(pools, settings), groups)
        cells = dated.counts
        check_strata(len(units if cut == "unit" else cells))
        if cut == "unit":
            names, stratum = units, dated.unit
        elif pools.records.is_of_applications:
            order = np.argsort(dated.unit, kind="stable")
            names, cells = [units[unit] for unit in dated.unit[order]], cells[order]
        else:
            dates = map(window.date, dated.day.tolist())
            names = [
                named(f"{day.day} {day:%b %Y}", units[unit])
                for day, unit in zip(dates, dated.unit, strict=True)
            ]

    comparison, rows, (reference, protected) = pools.comparison, pools.rows, pools.groups.names
    who = f"Age {comparison.cutoff} or more" if comparison.is_by_age else protected.label
    warnings = rows.account + how_counted(cut, pools.outcome)
    labels = who, capitalised(pools.outcome.full_noun), reference.in_brief
    return Strata(names, cells, *labels, tuple(rows.set_aside), warnings, stratum, tuple(rows.notes))
