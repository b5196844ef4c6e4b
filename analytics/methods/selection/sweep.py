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
from analytics.claim.outcome import TERMINATION, Outcome
from analytics.claim.rules import Threshold, measure
from analytics.decisions.plain_list import MOST_PEOPLE, read_list
from analytics.decisions.pools import Pools
from analytics.methods.selection.periods import flow_strata
from analytics.methods.selection.settings import CutoffSweepSettings, Inference
from analytics.methods.selection.stratified import CommonOddsRatio, mantel_haenszel
from analytics.records.table import Table
from analytics.stats import two_by_two
from analytics.stats.exact_counts import TIE, ExactTest, distribution_and_p_values, stratified_test
from analytics.stats.permutation import draw_counts
from analytics.stats.two_by_two import FourCounts

PERMUTATIONS = 2000


@dataclass(frozen=True)
class Cutoff:
    """The stratified result with the protected group beginning at one age."""

    age: int
    estimate: CommonOddsRatio  # Mantel-Haenszel, with the Robins-Breslow-Greenland interval
    standard_deviations: float
    exact: ExactTest | None


def sweep_cutoffs(
    data: Table | Pools, settings: CutoffSweepSettings, comparison: Comparison, level: float
) -> tuple[Cutoff, ...]:
    """The comparison at each informative cut-off; none unless the protected group is all from an age up."""
    cells_at = _cells_by_age(data, settings, comparison)
    if cells_at is None:
        return ()
    lowest, highest = sorted((settings.sweep_from, settings.sweep_to))
    cutoffs, outcome = [], _outcome_of(data)
    for age in range(lowest, highest + 1):
        progress.report((age - lowest) / (highest + 1 - lowest))
        cells = cells_at(age)
        if len(cells := cells[two_by_two.informative(cells)]):
            common = mantel_haenszel(cells, Inference(level=level), outcome)
            exact = stratified_test(outcome.harmed_first(cells))
            cutoffs.append(Cutoff(age, common.estimate, common.standard_deviations, exact))
    return tuple(cutoffs)


def best_cutoff_share(
    data: Table | Pools,
    settings: CutoffSweepSettings,
    comparison: Comparison,
    ages: tuple[int, ...],
    sides: str,
    seed: int,
) -> float | None:
    """The permutation p-value of the best of some cut-offs, which allows for the search among them.

    It is the share of permutations whose best cut-off does as well as the records' best.
    None where there are too many people.
    """
    cells_at = _cells_by_age(data, settings, comparison)
    assert cells_at
    by_cutoff = _outcome_of(data).harmed_first(np.array([cells_at(age) for age in ages]))
    margins = by_cutoff[..., :2] + by_cutoff[..., 2:]  # (cut-offs, strata, 2): those chosen, and those kept
    if margins[0].sum() >= MOST_PEOPLE:
        return None
    random, is_one_sided = np.random.default_rng(seed), sides == "one"
    if (margins == margins[0]).all():
        smallest = _smallest_p(by_cutoff, is_one_sided, random)
        return float(np.mean(smallest <= smallest[0] * (1 + TIE)))
    largest = _largest_deviation(by_cutoff, is_one_sided, random)
    return float(np.mean(largest >= largest[0] - TIE))


def _smallest_p(by_cutoff: Integers, is_one_sided: bool, random: np.random.Generator) -> Floats:
    """The smallest exact p-value of the records and of each permutation, where no ages are left out.

    `by_cutoff` has shape (cut-offs, strata, 4), and the result (1 + PERMUTATIONS,).
    """
    margins = by_cutoff[0, :, :2] + by_cutoff[0, :, 2:]
    # Class k holds those who are protected at the first k cut-offs, and at no later one.
    older = np.column_stack([margins.sum(axis=1), *(cells[:, :2].sum(axis=1) for cells in by_cutoff)])
    sizes = -np.diff(older, axis=1, append=0)
    drawn = np.zeros((PERMUTATIONS, len(by_cutoff) + 1), np.int64)
    for stratum, chosen in enumerate(margins[:, 0].tolist()):
        progress.report(stratum / len(sizes))
        drawn += draw_counts(sizes[stratum], chosen, PERMUTATIONS, random)
    protected = drawn[:, ::-1].cumsum(axis=1)[:, -2::-1]
    smallest = np.ones(1 + PERMUTATIONS)
    for cells, totals in zip(by_cutoff, protected.T, strict=True):
        useful = two_by_two.informative(cells)
        distribution, p_values = distribution_and_p_values(cells[useful], is_one_sided)
        places = np.append(cells[:, 0].sum(), totals) - cells[~useful, 0].sum() - distribution.first
        smallest = np.minimum(smallest, p_values.take(places, mode="clip"))
    return smallest


def _largest_deviation(by_cutoff: Integers, is_one_sided: bool, random: np.random.Generator) -> Floats:
    """The largest Mantel-Haenszel deviate, corrected for continuity, of the records and each permutation.

    With ages left out, each permutation has margins of its own, and exact p-values would take too long.
    """
    excess, variance = np.zeros((2, 1 + PERMUTATIONS, len(by_cutoff)))
    for stratum, cells in enumerate(by_cutoff.swapaxes(0, 1)):
        progress.report(stratum / by_cutoff.shape[1])
        in_protected, in_reference = cells[:, :2].sum(axis=1), cells[:, 2:].sum(axis=1)
        # After each cut-off some stop being protected: they join the reference group, or are left out.
        joining = np.diff(in_reference, prepend=0)
        left_out = -np.diff(in_protected, append=0) - np.append(joining[1:], 0)
        sizes = np.append(joining, left_out)
        drawn = draw_counts(sizes, int(cells[0, 0] + cells[0, 2]), PERMUTATIONS, random)
        joined, gone = (part.cumsum(axis=1) for part in np.hsplit(drawn, 2))
        protected = drawn.sum(axis=1, keepdims=True) - joined - gone + drawn[:, len(by_cutoff) :]
        protected, reference = np.vstack([cells[:, 0], protected]), np.vstack([cells[:, 2], joined])
        chosen, people = protected + reference, np.maximum(in_protected + in_reference, 2.0)
        excess += protected - chosen * in_protected / people
        variance += (
            chosen * (people - chosen) * (in_protected / people) * (in_reference / people) / (people - 1)
        )
    excess = excess if is_one_sided else np.abs(excess)
    return ((excess - 0.5) / np.sqrt(np.maximum(variance, TIE))).max(axis=1)


def _outcome_of(data: Table | Pools) -> Outcome:
    """A plain table's rule always names those who were harmed."""
    return data.outcome if isinstance(data, Pools) else TERMINATION


def _cells_by_age(
    data: Table | Pools, settings: CutoffSweepSettings, comparison: Comparison
) -> Callable[[int], FourCounts] | None:
    if isinstance(data, Pools):
        return _flow_cells(data, settings)
    return _table_cells(data, settings, comparison)


def _flow_cells(pools: Pools, settings: CutoffSweepSettings) -> Callable[[int], FourCounts] | None:
    comparison = pools.comparison
    if not comparison.is_by_age:
        return None

    @cache
    def split_at(age: int) -> FourCounts:
        """Everyone is on one side, so every age gives the same strata."""
        return flow_strata(pools, settings, Groups.of(pools.flow, comparison.by_age(age), pools.rows)).cells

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
