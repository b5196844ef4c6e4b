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
from analytics.methods.selection.exact import ExactTest, stratified_test
from analytics.methods.selection.periods import flow_strata
from analytics.methods.selection.settings import Inference, Sweep
from analytics.methods.selection.strata import read_decisions
from analytics.methods.selection.stratified import CommonOddsRatio, mantel_haenszel
from analytics.methods.selection.tables import FourCounts
from analytics.records.table import Table
from analytics.stats.risk_sets import RiskSets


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
    cells_at = (
        _flow_cells(data, settings)
        if isinstance(data, RiskSets)
        else _table_cells(data, settings, comparison)
    )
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
