"""Risk sets by period and unit, in which people of one group and with the same explanations are one cell."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analytics import progress
from analytics.arrays import Floats, Integers, Mask, ranges
from analytics.decisions import adjustment
from analytics.decisions.adjustment import Adjustment
from analytics.decisions.decisions import MOST_TERMS
from analytics.decisions.period_counts import periods_spoken_for
from analytics.decisions.risk_sets import RiskSets
from analytics.decisions.terminations import Terminations
from analytics.errors import InputError
from analytics.records.flow import INVOLUNTARY
from analytics.records.words import listed
from analytics.stats.conditional import Cells
from analytics.stats.design import Term

GroupOf = Callable[[Integers, Integers], Integers]  # of episodes, each in a period; negative leaves one out

MOST_CELLS = 3_000_000
AT_A_TIME = 500_000  # pairs of a person and a risk set, which bounds the memory


@dataclass(frozen=True, eq=False)
class PeriodCells:
    """The risk sets that show a choice. Arrays have a value for each cell, in order of set and then group."""

    cells: Cells
    period: Integers
    group: Integers
    pattern: Integers  # the cell's row of `terms`
    terms: Floats  # (patterns, terms): indicators, and numbers in units of twice their standard deviation
    account: Adjustment


def count_cells(
    terminations: Terminations, last_days: Integers, group_of: GroupOf, reference: Mask, protected: Mask
) -> PeriodCells:
    """The cells of the periods that end on `last_days`. The masks have a place for each group of `group_of`.

    A person counts once in a period, with the values of their last day at risk in it, or of the day of their
    first termination in it.
    """
    pattern, terms = _patterns(terminations)
    periods, (risk_set, group, pattern), size, chosen = _tally(
        terminations, last_days, group_of, len(reference), pattern
    )

    def in_its_set(values: Integers | Mask) -> Mask:
        return np.bincount(risk_set, values)[risk_set] > 0

    is_a_choice = in_its_set(chosen) & in_its_set(size - chosen)
    compared = is_a_choice & in_its_set(group != group[np.searchsorted(risk_set, risk_set)])
    has_both = is_a_choice & in_its_set(reference[group]) & in_its_set(protected[group])
    total, uncompared, direct = (int(part.sum()) for part in (chosen, chosen[~compared], chosen[has_both]))
    used = is_a_choice & (np.bincount(risk_set)[risk_set] > 1)
    cells, group = Cells(risk_set[used], size[used], chosen[used]), group[used]
    pattern, present = pd.factorize(pattern[used])  # in order of use, for the processor's cache
    terms = terms[present]
    foretold = adjustment.share_foretold(cells, group, pattern, terms) if direct else 0.0
    warnings = adjustment.warnings(terminations, direct, terms.shape[1], foretold)
    silent = frozenset(np.setdiff1d(periods[risk_set[chosen > 0]], periods[risk_set[has_both]]).tolist())
    account = Adjustment(
        total,
        uncompared,
        terms.shape[1],
        silent,
        warnings,
        adjustment.refusal(terminations, direct, foretold),
    )
    return PeriodCells(cells, periods[cells.risk_set], group, pattern, terms, account)


def _tally(
    terminations: Terminations, last_days: Integers, group_of: GroupOf, groups: int, pattern: Integers
) -> tuple[Integers, tuple[Integers, ...], Integers, Integers]:
    """The head counts of the cells.

    Returns each risk set's period, each cell's (risk set, group, pattern), its size, and its number chosen.
    """
    first, last = periods_spoken_for(terminations.flow, last_days)
    speaks = terminations.rows.kept & (first <= last)
    is_chosen = speaks & (terminations.flow.cause == INVOLUNTARY)
    risk_sets = RiskSets.of_choices(
        np.where(speaks, first - 1, last), last, terminations.units.of_row, is_chosen
    )
    periods, shape = risk_sets.time, (len(risk_sets) + 1, groups, pattern.max() + 1)
    parts, count = [np.zeros((3, 0), np.int64)], 0
    for episode, risk_set in _members(risk_sets):
        group = group_of(episode, periods[risk_set])
        episode, risk_set, group = (each[group >= 0] for each in (episode, risk_set, group))
        key = np.ravel_multi_index((risk_set, group, pattern[episode]), shape)
        keys, cell, size = np.unique(key, return_inverse=True, return_counts=True)
        chosen = is_chosen[episode] & (risk_set == risk_sets.after[episode] - 1)
        parts.append(np.array([keys, size, np.bincount(cell[chosen], minlength=len(keys))]))
        if (count := count + len(keys)) > MOST_CELLS:
            raise InputError(
                "Too many employees differ in the columns allowed for to fit them all.",
                "Compare within a column such as department, group the values of a column of numbers, or "
                "widen the periods.",
            )
        progress.report(0)  # lets the step be cancelled
    keys, size, chosen = np.hstack(parts)
    return periods, np.unravel_index(keys, shape), size, chosen


def _members(risk_sets: RiskSets) -> Iterator[tuple[Integers, Integers]]:
    """Each episode with each of its risk sets, for a few whole sets at a time."""
    first, after = risk_sets.first, risk_sets.after
    joins, leaves = (
        np.bincount(ends[first < after], minlength=len(risk_sets) + 1) for ends in (first, after)
    )
    batch = (joins - leaves).cumsum()[:-1].cumsum() // AT_A_TIME
    for number in np.unique(batch):
        low, high = np.searchsorted(batch, [number, number + 1])
        yield ranges(np.maximum(first, low), np.minimum(after, high))


def _patterns(terminations: Terminations) -> tuple[Integers, Floats]:
    """Each episode's pattern, and the terms of each pattern: a combination of the explanations' values."""
    kept, terms = terminations.rows.kept, _terms(terminations)
    among_kept = np.zeros(kept.sum(), np.int64)
    for _, values in terms:
        among_kept = pd.factorize(among_kept * len(kept) + pd.factorize(values[kept])[0])[0]
    examples = np.unique(among_kept, return_index=True)[1]
    table = np.empty((len(examples), len(terms)))
    for column, (_, values) in enumerate(terms):
        used = values[kept]
        table[:, column] = (used if used.dtype == bool else (used - used.mean()) / (2 * used.std()))[examples]
    pattern = np.zeros(len(kept), np.int64)
    pattern[kept] = among_kept
    return pattern, table


def _terms(terminations: Terminations) -> list[Term]:
    if terminations.flow.id_column in (each.name for each in terminations.explanations):
        raise InputError(
            f"“{terminations.flow.id_column}” identifies employees, so it cannot explain who was terminated.",
            "Take it out of the comparison.",
        )
    terms = [term for each in terminations.explanations for term in each.terms(terminations.rows, MOST_TERMS)]
    if len(terms) > MOST_TERMS:
        names = listed(each.name for each in terminations.explanations)
        raise InputError(
            f"Allowing for {names} takes {len(terms)} terms, and this model holds {MOST_TERMS}.",
            "Group their values, compare within one of them, or leave one out.",
        )
    return terms
