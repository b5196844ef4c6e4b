"""A record that follows the outcome: a column that is blank, or was just changed, mainly for those chosen.

Allowing for it then explains the decision by its own consequence.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import pandas as pd

from analytics.arrays import Integers, Mask, numbered
from analytics.claim.rules import Categories
from analytics.decisions.closures import is_unknown
from analytics.decisions.plain_list import PlainList
from analytics.decisions.pools import Pools
from analytics.decisions.risk_sets import RiskSets
from analytics.decisions.stretches import Stretches
from analytics.findings.flaws.flaw import Examined, Flaw
from analytics.notices import Remedy
from analytics.records.flow import INVOLUNTARY
from analytics.stats.significance import critical_value
from analytics.stats.two_by_two import FourCounts, hypergeometric_moments

BLANK, CHANGED = "blank-for-chosen", "changed-for-chosen"
CRITICAL = critical_value(0.999)
FEWEST_PEOPLE, LEAST_SHARE = 4, 0.05  # of those chosen, beyond the number expected
BLANK_ODDS, CHANGED_RATE = 3, 2  # how many times as often is far more often
DAYS_BEFORE = (0, 10, 30, 60, 91)  # each pair bounds a time before the decision in which changes are counted
SHORTEST_LAG = 30
NEW_HIRE_YEARS = (1, 2)  # new hires often lack a review, and so are compared only with each other


@dataclass(frozen=True)
class Marked:
    """How many of those chosen bear some mark, beside the number that their pools would give."""

    observed: int
    expected: float
    variance: float
    chosen: int

    @classmethod
    def of(cls, tables: FourCounts) -> "Marked":
        """From a 2×2 table for each risk set, with those marked in the protected group's place."""
        expected, variance = (float(moment.sum()) for moment in hypergeometric_moments(tables))
        return cls(int(tables[:, 0].sum()), expected, variance, int(tables[:, ::2].sum()))

    @property
    def is_beyond_chance(self) -> bool:
        """Whether the gap either way is both significant and large enough to matter."""
        least = max(CRITICAL * math.sqrt(self.variance), FEWEST_PEOPLE, LEAST_SHARE * self.chosen)
        return abs(self.observed - self.expected) >= least


def find(case: Examined) -> Iterator[Flaw]:
    """A flaw for the columns with such blanks, and one for those with such changes."""
    comparison = case.adapter.comparison
    columns = (*comparison.within, *comparison.adjust_for)
    blanks = {name: tables for name in columns if _differ(tables := _blanks(case, name))}
    if blanks:
        changes = {
            f"comparison.{setting}": [name for name in names if name not in blanks]
            for setting, names in (("within", comparison.within), ("adjust_for", comparison.adjust_for))
            if blanks.keys() & names
        }
        facts = (f"“{name}” is blank {_shares(case, tables)}." for name, tables in blanks.items())
        it = "it" if len(blanks) == 1 else "them"
        remedy = Remedy(f"Leave {it} out, or ask for the values as they stood.", changes)
        yield Flaw(BLANK, "Blank records", " ".join(facts), f"Without {it}", remedy, frozenset(blanks))
    if not isinstance(pools := case.adapter, Pools):
        return
    lags = {name: lag for name in columns if (lag := _lag_needed(pools, name))}
    if lags:
        facts = (
            f"“{name}” was changed in the last {lag} days {_shares(case, _changes(pools, name, 0, lag))}."
            for name, lag in lags.items()
        )
        lag = max(lags.values())
        remedy = Remedy("Take the values from before that.", {"comparison.lag_days": lag})
        yield Flaw(
            CHANGED,
            "Late changes",
            " ".join(facts),
            f"With the values of {lag} days earlier",
            remedy,
            frozenset(lags),
        )


def _shares(case: Examined, tables: FourCounts) -> str:
    chosen, passed_over = _marked_shares(tables)
    words = case.adapter.outcome
    return f"for {chosen:.0%} of those {words.chosen} and {passed_over:.0%} of those {words.passed_over}"


def _marked_shares(tables: FourCounts) -> tuple[float, float]:
    """The share marked among those chosen, and among those passed over in their pools."""
    chosen, passed_over = tables[:, ::2].sum(axis=1), tables[:, 1::2].sum(axis=1)
    weights = chosen * (passed_over > 0)
    others = weights @ (tables[:, 1] / np.maximum(passed_over, 1)) / max(weights.sum(), 1)
    return tables[:, 0].sum() / max(chosen.sum(), 1), float(others)


def _differ(tables: FourCounts) -> bool:
    """Whether blanks are far commoner on either side: a score may exist only for those who got an offer."""
    rarer, commoner = sorted(_marked_shares(tables))
    return Marked.of(tables).is_beyond_chance and commoner * (1 - rarer) >= BLANK_ODDS * rarer * (
        1 - commoner
    )


def _blanks(case: Examined, column: str) -> FourCounts:
    """Those with and without a value in each risk set, within the comparison's other units."""
    adapter, comparison = case.adapter, case.adapter.comparison
    others = tuple(name for name in comparison.within if name != column)
    if isinstance(adapter, PlainList):
        listed = replace(
            adapter, comparison=comparison.keeping().model_copy(update={"within": others})
        ).decisions
        is_blank = is_unknown(Categories.of(adapter.table, column))[listed.person]
        sets = RiskSets.of_units(listed.unit, len(listed.unit_names))
        return sets.two_by_two(is_blank, listed.size, listed.chosen)
    if not isinstance(adapter, Pools):
        return np.zeros((0, 4), np.int64)
    columns = (column, *others)
    flow = adapter.records.lagged(columns, comparison.lag_days).in_force(columns, NEW_HIRE_YEARS)
    table, spells = flow.table, np.arange(len(flow.exit))
    tenure = np.minimum(flow.tenure_on(flow.exit), NEW_HIRE_YEARS[-1]).clip(0)
    unit = numbered(tenure, *(pd.factorize(table.column(name))[0] for name in others))[0]
    stretches = Stretches.of(flow, spells, unit).between(*comparison.days_at_issue(flow.window))
    return _tables(stretches, stretches.value, is_unknown(Categories.of(table, column))[stretches.spell])


def _lag_needed(pools: Pools, column: str) -> int | None:
    """The lag that reaches past the earliest time at which those chosen had far more changes."""
    if pools.table.name(column) not in pools.records.dated:
        return None
    lag = pools.comparison.lag_days
    for nearest, farthest in reversed(list(pairwise(DAYS_BEFORE))):
        if farthest > lag:
            tables = _changes(pools, column, max(nearest, lag), farthest)
            chosen, passed_over = _marked_shares(tables)
            if Marked.of(tables).is_beyond_chance and chosen >= CHANGED_RATE * passed_over:
                return max(farthest, SHORTEST_LAG)
    return None


def _changes(pools: Pools, column: str, nearest: int, farthest: int) -> FourCounts:
    """Each risk set by whether its value was changed from `nearest` up to `farthest` days before."""
    flow = pools.records
    values = flow.dated[pools.table.name(column)]
    is_change = values.is_change(flow.hire)
    spell, day = values.spell[is_change], values.day[is_change]
    # A change marks its spell until that spell's next change takes over, so that nobody counts twice.
    following = np.where(np.diff(spell, append=-1) == 0, np.roll(day, -1), day + farthest)
    marked = Stretches.of(flow, spell, np.ones_like(spell))
    marked = marked.between(day + nearest, np.minimum(day + farthest, following + nearest) - 1)
    spells = np.arange(len(flow.exit))
    everyone = Stretches.of(flow, spells, spells).between(*pools.comparison.days_at_issue(flow.window))
    days = np.unique(everyone.last_day[everyone.cause == INVOLUNTARY])
    some, total = (_chosen_and_passed_over(stretches, days) for stretches in (marked, everyone))
    return np.hstack([some, total - some])


def _chosen_and_passed_over(stretches: Stretches, days: Integers) -> Integers:
    """Their numbers on each of some days, shape (days, 2)."""
    is_chosen = (stretches.cause == INVOLUNTARY) & np.isin(stretches.last_day, days)
    sets, everyone = RiskSets.at_times(stretches.entry, stretches.last_day, days), np.ones_like(is_chosen)
    return sets.two_by_two(everyone, everyone.astype(np.int64), is_chosen.astype(np.int64))[:, :2]


def _tables(stretches: Stretches, unit: Integers, is_marked: Mask) -> FourCounts:
    is_chosen = stretches.cause == INVOLUNTARY
    sets = RiskSets.of_choices(stretches.entry, stretches.last_day, unit, is_chosen)
    return sets.two_by_two(is_marked, np.ones_like(unit), is_chosen.astype(np.int64))
