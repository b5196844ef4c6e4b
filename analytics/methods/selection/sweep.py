"""The stratified comparison repeated at each age cut-off."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from analytics import progress
from analytics.arrays import Floats, Integers
from analytics.claim.comparison import Comparison
from analytics.claim.groups import Groups
from analytics.claim.rules import Threshold, measure
from analytics.decisions.plain_list import MOST_PEOPLE, read_list
from analytics.decisions.terminations import Terminations
from analytics.methods.selection import tables
from analytics.methods.selection.exact import TIE, ExactTest, outcomes, stratified_test
from analytics.methods.selection.periods import flow_strata
from analytics.methods.selection.settings import CutoffSweepSettings, Inference
from analytics.methods.selection.stratified import CommonOddsRatio, mantel_haenszel
from analytics.methods.selection.tables import FourCounts
from analytics.records.table import Table
from analytics.stats.permutation import draw_counts

REPLAYS = 2000


@dataclass(frozen=True)
class Cutoff:
    age: int
    estimate: CommonOddsRatio  # Mantel-Haenszel, with the Robins-Breslow-Greenland interval
    standard_deviations: float
    exact: ExactTest | None


def sweep_cutoffs(
    data: Table | Terminations, settings: CutoffSweepSettings, comparison: Comparison, level: float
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
    data: Table | Terminations,
    settings: CutoffSweepSettings,
    comparison: Comparison,
    ages: tuple[int, ...],
    sides: str,
    seed: int,
) -> float | None:
    """The share of replays by lot in which the best of some cut-offs does as well as the records' best.

    None where there are too many people to deal among.
    """
    cells_at = _cells_by_age(data, settings, comparison)
    assert cells_at
    each = np.array([cells_at(age) for age in ages])
    margins = each[..., :2] + each[..., 2:]  # (cut-offs, strata, 2): those chosen, and those kept
    if margins[0].sum() >= MOST_PEOPLE:
        return None
    random, is_one_sided = np.random.default_rng(seed), sides == "one"
    if (margins == margins[0]).all():
        smallest = _smallest_p(each, is_one_sided, random)
        return float(np.mean(smallest <= smallest[0] * (1 + TIE)))
    largest = _largest_deviation(each, is_one_sided, random)
    return float(np.mean(largest >= largest[0] - TIE))


def _smallest_p(each: Integers, is_one_sided: bool, random: np.random.Generator) -> Floats:
    """The smallest exact p-value of the records and then of each replay, where no ages are left out."""
    margins = each[0, :, :2] + each[0, :, 2:]
    # Class k holds those who are protected at the first k cut-offs, and at no later one.
    older = np.column_stack([margins.sum(axis=1), *(cells[:, :2].sum(axis=1) for cells in each)])
    sizes = -np.diff(older, axis=1, append=0)
    dealt = np.zeros((REPLAYS, len(each) + 1), np.int64)
    for stratum, chosen in enumerate(margins[:, 0].tolist()):
        progress.report(stratum / len(sizes))
        dealt += draw_counts(sizes[stratum], chosen, REPLAYS, random)
    protected = dealt[:, ::-1].cumsum(axis=1)[:, -2::-1]
    smallest = np.ones(1 + REPLAYS)
    for cells, totals in zip(each, protected.T, strict=True):
        useful = tables.informative(cells)
        possible, fixed = outcomes(cells[useful], is_one_sided), cells[~useful, 0].sum()
        places = np.append(cells[:, 0].sum(), totals) - fixed - possible.totals[0]
        smallest = np.minimum(smallest, possible.p.take(places, mode="clip"))
    return smallest


def _largest_deviation(each: Integers, is_one_sided: bool, random: np.random.Generator) -> Floats:
    """The largest Mantel-Haenszel deviate, corrected for continuity, of the records and of each replay.

    With ages left out, each replay has margins of its own, and exact p-values would take too long.
    """
    excess, variance = np.zeros((2, 1 + REPLAYS, len(each)))
    for stratum, cells in enumerate(each.swapaxes(0, 1)):
        progress.report(stratum / each.shape[1])
        ours, theirs = cells[:, :2].sum(axis=1), cells[:, 2:].sum(axis=1)
        # After each cut-off some stop being protected: they join the reference group, or are left out.
        joining = np.diff(theirs, prepend=0)
        left_out = -np.diff(ours, append=0) - np.append(joining[1:], 0)
        dealt = draw_counts(np.append(joining, left_out), int(cells[0, 0] + cells[0, 2]), REPLAYS, random)
        joined, gone = (part.cumsum(axis=1) for part in np.hsplit(dealt, 2))
        protected = dealt.sum(axis=1, keepdims=True) - joined - gone + dealt[:, len(each) :]
        protected, reference = np.vstack([cells[:, 0], protected]), np.vstack([cells[:, 2], joined])
        chosen, people = protected + reference, np.maximum(ours + theirs, 2.0)
        excess += protected - chosen * ours / people
        variance += chosen * (people - chosen) * (ours / people) * (theirs / people) / (people - 1)
    excess = excess if is_one_sided else np.abs(excess)
    return ((excess - 0.5) / np.sqrt(np.maximum(variance, TIE))).max(axis=1)


def _cells_by_age(
    data: Table | Terminations, settings: CutoffSweepSettings, comparison: Comparison
) -> Callable[[int], FourCounts] | None:
    return (
        _flow_cells(data, settings)
        if isinstance(data, Terminations)
        else _table_cells(data, settings, comparison)
    )


def _flow_cells(sets: Terminations, settings: CutoffSweepSettings) -> Callable[[int], FourCounts] | None:
    comparison = sets.comparison
    if not comparison.is_by_age:
        return None

    @cache
    def split_at(age: int) -> FourCounts:
        """Everyone is on one side, so every age gives the same strata."""
        return flow_strata(sets, settings, Groups.of(sets.flow, comparison.by_age(age), sets.rows)).cells

    def cells_at(age: int) -> FourCounts:
        has_gap = comparison.reference_age < comparison.cutoff
        younger = min(comparison.reference_age, age) if has_gap else age
        return np.hstack([split_at(age)[:, :2], split_at(younger)[:, 2:]])

    return cells_at


def _table_cells(
    table: Table, settings: CutoffSweepSettings, comparison: Comparison
) -> Callable[[int], FourCounts] | None:
    lower_limits = {
        name: rule
        for name, rule in comparison.protected.items()
        if isinstance(rule, Threshold) and _is_age_limit(rule)
    }
    if len(lower_limits) != 1:
        return None
    ((name, rule),) = lower_limits.items()
    decisions = read_list(table, settings, comparison.by_rules(comparison.protected))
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
