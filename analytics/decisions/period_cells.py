"""The risk sets of the models that work on a grid: one for each unit and day with a choice.

The grid only says where a risk set lies. In each, people of one group and with the same explanations are one
cell.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from analytics.arrays import Floats, Integers, Mask, numbered
from analytics.decisions import adjustment
from analytics.decisions.adjustment import Adjustment
from analytics.decisions.decisions import MOST_TERMS
from analytics.decisions.pools import Pools
from analytics.decisions.risk_sets import HeadCounts, RiskSets, TooLarge
from analytics.decisions.stretches import Stretches
from analytics.decisions.thinning import thinned_cells
from analytics.errors import InputError
from analytics.records.flow import INVOLUNTARY
from analytics.records.words import listed
from analytics.stats.conditional import Cells
from analytics.stats.design import Term

MOST_EXACT_CELLS = 500_000  # beyond which the largest pools are thinned


@dataclass(frozen=True, eq=False)
class PeriodCells:
    """The risk sets that show a choice. Arrays have a value for each cell, in order of set and then group."""

    cells: Cells
    period: Integers
    group: Integers
    pattern: Integers  # the cell's row of `terms`
    terms: Floats  # (patterns, terms): indicators, and numbers in units of twice their standard deviation
    account: Adjustment | None  # where people are compared only with their like
    day: Integers  # of the cell's risk set
    unit: Integers


def count_cells(
    pools: Pools, last_days: Integers, stretches: Stretches, reference: Mask, protected: Mask
) -> PeriodCells:
    """The cells of a grid whose periods end on `last_days`.

    `stretches` are parts of `pools.flow`, each valued at its group. The masks have a place for each group.
    """
    pattern, terms = patterns_of(pools)
    stretches = stretches.where(pools.rows.kept[stretches.spell])
    is_chosen, unit = stretches.cause == INVOLUNTARY, pools.units.of_row[stretches.spell]
    sets = RiskSets.of_choices(stretches.entry, stretches.last_day, unit, is_chosen)
    kind, example = numbered(stretches.value, pattern[stretches.spell])
    group_of_kind, pattern_of_kind = stretches.value[example], pattern[stretches.spell[example]]
    try:
        counts = sets.cells(kind, np.ones_like(kind), is_chosen.astype(np.int64), MOST_EXACT_CELLS)
        is_thinned = False
    except TooLarge:
        counts, is_thinned = thinned_cells(sets, unit, kind, group_of_kind, is_chosen)

    used = _is_a_choice(counts) & (np.bincount(counts.risk_set)[counts.risk_set] > 1)
    period, group = np.searchsorted(last_days, sets.time)[counts.risk_set], group_of_kind[counts.kind]
    cells = Cells(counts.risk_set[used], counts.size[used], counts.chosen[used])
    pattern, present = pd.factorize(pattern_of_kind[counts.kind[used]])  # in order of use, for speed
    terms, pool = terms[present], (sets.time[counts.risk_set[used]], sets.unit[counts.risk_set[used]])
    if not pools.comparison.adjusts:
        return PeriodCells(cells, period[used], group[used], pattern, terms, None, *pool)

    has_both = _is_a_choice(counts) & _in_its_set(counts, reference[group])
    has_both &= _in_its_set(counts, protected[group])
    first_group = group[np.searchsorted(counts.risk_set, counts.risk_set)]
    is_compared = _is_a_choice(counts) & _in_its_set(counts, group != first_group)
    direct = int(counts.chosen[has_both].sum())
    foretold = adjustment.share_foretold(cells, group[used], pattern, terms) if direct else 0.0
    account = Adjustment(
        terminations=int(counts.chosen.sum()),
        uncompared=int(counts.chosen[~is_compared].sum()),
        terms=terms.shape[1],
        silent_periods=frozenset(np.setdiff1d(period, period[has_both]).tolist()),
        warnings=adjustment.warnings(pools, direct, terms.shape[1], foretold, is_thinned),
        refusal=adjustment.refusal(pools, direct, foretold),
    )
    return PeriodCells(cells, period[used], group[used], pattern, terms, account, *pool)


def _in_its_set(counts: HeadCounts, values: Integers | Mask) -> Mask:
    """Whether any cell of each cell's risk set has a value above 0."""
    return np.bincount(counts.risk_set, values)[counts.risk_set] > 0


def _is_a_choice(counts: HeadCounts) -> Mask:
    """Whether anybody in each cell's risk set was passed over."""
    return _in_its_set(counts, counts.size - counts.chosen)


def patterns_of(pools: Pools) -> tuple[Integers, Floats]:
    """Each episode's pattern, and the terms of each pattern: a combination of the explanations' values.

    Patterns are in order of their categories and then of their numbers, so that neighbours are alike.
    """
    kept, terms = pools.rows.kept, _terms(pools)
    pattern = np.zeros(len(kept), np.int64)
    if not terms:
        return pattern, np.empty((1, 0))
    columns = [values[kept] for _, values in terms]
    # A curve's terms rise and fall, so it is put in order by its own numbers.
    curves = [np.asarray(each.values)[kept] for each in pools.explanations if each.knots is not None]
    indicators_first = sorted([*curves, *columns], key=lambda column: column.dtype != bool)
    ranks = (pd.factorize(column, sort=True)[0] for column in indicators_first)
    pattern[kept], examples = numbered(*ranks)
    scaled = (one if one.dtype == bool else (one - one.mean()) / (2 * one.std()) for one in columns)
    return pattern, np.column_stack([column[examples] for column in scaled]).astype(np.float64)


def _terms(pools: Pools) -> list[Term]:
    if pools.flow.id_column in (each.name for each in pools.explanations):
        raise InputError(
            f"“{pools.flow.id_column}” identifies {pools.outcome.people}, so it cannot explain who was "
            f"{pools.outcome.chosen}.",
            "Take it out of the comparison.",
        )
    terms = [term for each in pools.explanations for term in each.terms(pools.rows, MOST_TERMS)]
    if len(terms) > MOST_TERMS:
        names = listed(each.name for each in pools.explanations)
        raise InputError(
            f"Allowing for {names} takes {len(terms)} terms, and this model holds {MOST_TERMS}.",
            "Group their values, compare within one of them, or leave one out.",
        )
    return terms
