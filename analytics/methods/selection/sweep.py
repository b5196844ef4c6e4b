"""The stratified comparison repeated at each age cut-off."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from analytics import progress
from analytics.claim.comparison import Comparison
from analytics.claim.groups import Groups
from analytics.claim.rules import Threshold, measure
from analytics.methods.selection import tables
from analytics.methods.selection.exact import TIE, ExactTest, outcomes, stratified_test
from analytics.methods.selection.periods import flow_strata
from analytics.methods.selection.settings import MOST_PEOPLE, Inference, Sweep
from analytics.methods.selection.strata import read_decisions
from analytics.methods.selection.stratified import CommonOddsRatio, mantel_haenszel
from analytics.methods.selection.tables import FourCounts
from analytics.records.table import Table
from analytics.stats.lots import tally
from analytics.stats.risk_sets import RiskSets

REPLAYS = 2000


@dataclass(frozen=True)
class Cutoff:
    age: int
    estimate: CommonOddsRatio  # Mantel-Haenszel, with the Robins-Breslow-Greenland interval
    standard_deviations: float
    exact: ExactTest | None


def sweep_cutoffs(
    data: Table | RiskSets, settings: Sweep, comparison: Comparison, level: float
) -> tuple[Cutoff, ...]:
    """The comparison at each informative cut-off; none unless the protected group is all from an age up."""
    cells_at = _cells_by_age(data, settings, comparison)
    if cells_at is None:
        return ()
    lowest, highest = sorted((settings.sweep_from, settings.sweep_to))
    cutoffs = []
    for age in range(lowest, highest + 1):
        progress.report((age - lowest) / (highest + 1 - lowest))
        cells = cells_at(age)
        if len(cells := cells[tables.informative(cells)]):
            common = mantel_haenszel(cells, Inference(level=level))
            cutoffs.append(Cutoff(age, common.estimate, common.standard_deviations, stratified_test(cells)))
    return tuple(cutoffs)


def best_by_lot(
    data: Table | RiskSets,
    settings: Sweep,
    comparison: Comparison,
    ages: tuple[int, ...],
    sides: str,
    seed: int,
) -> float | None:
    """The share of replays by lot in which the best of some cut-offs has as small an exact p-value.

    None unless every cut-off divides the same people, as it does not where ages between are left out.
    """
    cells_at = _cells_by_age(data, settings, comparison)
    assert cells_at
    each = [cells_at(age) for age in ages]
    margins = [cells[:, :2] + cells[:, 2:] for cells in each]  # (strata, 2): those chosen, and those kept
    if not all(np.array_equal(other, margins[0]) for other in margins) or margins[0].sum() >= MOST_PEOPLE:
        return None
    # Class k holds those who are protected at the first k cut-offs, and at no later one.
    older = np.column_stack([margins[0].sum(axis=1), *(cells[:, :2].sum(axis=1) for cells in each)])
    sizes = -np.diff(older, axis=1, append=0)
    random, dealt = np.random.default_rng(seed), np.zeros((REPLAYS, len(ages) + 1), np.int64)
    for stratum, chosen in enumerate(margins[0][:, 0].tolist()):
        progress.report(stratum / len(sizes))
        dealt += tally(sizes[stratum], chosen, REPLAYS, random)
    protected = dealt[:, ::-1].cumsum(axis=1)[:, -2::-1]
    smallest = np.ones(1 + REPLAYS)  # the real records first
    for cells, totals in zip(each, protected.T, strict=True):
        useful = tables.informative(cells)
        possible, fixed = outcomes(cells[useful], sides == "one"), cells[~useful, 0].sum()
        places = np.append(cells[:, 0].sum(), totals) - fixed - possible.totals[0]
        smallest = np.minimum(smallest, possible.p.take(places, mode="clip"))
    return float(np.mean(smallest <= smallest[0] * (1 + TIE)))


def _cells_by_age(
    data: Table | RiskSets, settings: Sweep, comparison: Comparison
) -> Callable[[int], FourCounts] | None:
    return (
        _flow_cells(data, settings)
        if isinstance(data, RiskSets)
        else _table_cells(data, settings, comparison)
    )


def _flow_cells(sets: RiskSets, settings: Sweep) -> Callable[[int], FourCounts] | None:
    comparison = sets.comparison
    if not comparison.is_by_age:
        return None

    def cells_at(age: int) -> FourCounts:
        has_gap = comparison.reference_age < comparison.cutoff
        moved = comparison.by_age(age, min(comparison.reference_age, age) if has_gap else None)
        return flow_strata(sets, settings, Groups.of(sets.flow, moved, sets.rows)).cells

    return cells_at


def _table_cells(table: Table, settings: Sweep, comparison: Comparison) -> Callable[[int], FourCounts] | None:
    lower_limits = {
        name: rule
        for name, rule in comparison.protected.items()
        if isinstance(rule, Threshold) and _is_age_limit(rule)
    }
    if len(lower_limits) != 1:
        return None
    ((name, rule),) = lower_limits.items()
    decisions = read_decisions(table, settings, comparison.by_rules(comparison.protected))
    youngest, oldest, _ = measure(decisions.rows.table, name, rule)
    rest = decisions.rows.match_all({other: r for other, r in comparison.protected.items() if other != name})
    reference = decisions.rows.match_all(comparison.reference, rest_is_used=False)  # everyone, without rules

    def cells_at(age: int) -> FourCounts:
        if (decisions.rows.kept & (youngest < age) & (oldest >= age)).any():
            return np.zeros((0, 4), np.int64)  # a band such as "60+" cannot be cut at 62
        protected = rest & (youngest >= age)
        return decisions.cells(reference & ~protected, protected)

    return cells_at


def _is_age_limit(rule: Threshold) -> bool:
    lower = rule.limits.get("at_least", rule.limits.get("above", math.nan))
    return len(rule.limits) == 1 and 16 <= lower <= 90
