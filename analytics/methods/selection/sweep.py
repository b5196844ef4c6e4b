"""The stratified comparison repeated at each age cut-off."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from analytics import progress
from analytics.claim.rules import Threshold, measure
from analytics.methods.selection import tables
from analytics.methods.selection.exact import ExactTest, stratified_test
from analytics.methods.selection.periods import read_workforce
from analytics.methods.selection.settings import Inference, Sweep
from analytics.methods.selection.strata import read_decisions
from analytics.methods.selection.stratified import CommonOddsRatio, mantel_haenszel
from analytics.methods.selection.tables import FourCounts
from analytics.records.flow import Flow
from analytics.records.table import Table


@dataclass(frozen=True)
class Cutoff:
    age: int
    estimate: CommonOddsRatio  # Mantel-Haenszel, with the Robins-Breslow-Greenland interval
    standard_deviations: float
    exact: ExactTest | None


def sweep_cutoffs(data: Table | Flow, settings: Sweep, level: float) -> tuple[Cutoff, ...]:
    """Empty unless the protected group is everyone from some age up. Uninformative cut-offs are skipped."""
    cells_at = _flow_cells(data, settings) if isinstance(data, Flow) else _table_cells(data, settings)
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


def _flow_cells(flow: Flow, settings: Sweep) -> Callable[[int], FourCounts] | None:
    if settings.protected:
        return None
    workforce = read_workforce(flow, settings)[0]
    return lambda age: workforce.tabulate(settings.cut, flow.birthday(age))[1]


def _table_cells(table: Table, settings: Sweep) -> Callable[[int], FourCounts] | None:
    lower_limits = {
        name: rule
        for name, rule in settings.protected.items()
        if isinstance(rule, Threshold) and _is_age_limit(rule)
    }
    if len(lower_limits) != 1:
        return None
    ((name, rule),) = lower_limits.items()
    decisions = read_decisions(table, settings)[0]
    ages = measure(table, name, rule)[0]
    rest = decisions.rows.match_all({other: r for other, r in settings.protected.items() if other != name})
    return lambda age: decisions.cells(rest & (ages >= age))


def _is_age_limit(rule: Threshold) -> bool:
    lower = rule.limits.get("at_least", rule.limits.get("above", math.nan))
    return len(rule.limits) == 1 and 16 <= lower <= 90
