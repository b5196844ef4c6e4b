"""Head counts for pools so large and varied that a cell for each kind of person would be too slow to fit.

Everyone chosen keeps their own values. Those passed over are put in order of group and explanations, and one
of each short run stands for the whole run: a systematic sample, stratified by group. So every group's size
stays exact, and nothing is random.
"""

import math

import numpy as np

from analytics import progress
from analytics.arrays import Integers, Mask
from analytics.claim.outcome import Outcome
from analytics.decisions.risk_sets import MOST_CELLS, HeadCounts, RiskSets, TooLarge
from analytics.notices import Notice, Seriousness

SAMPLE_IN_ALL = 120_000  # shared among the pools, since the errors of many pools average out
SMALLEST_SAMPLE, LARGEST_SAMPLE, SAMPLE_A_CHOICE = 100, 250, 10
GOLDEN = (math.sqrt(5) - 1) / 2  # its multiples spread the picks evenly over the runs


def thinned_cells(
    sets: RiskSets, unit: Integers, kind: Integers, group_of_kind: Integers, is_chosen: Mask
) -> tuple[HeadCounts, bool]:
    """The cells of each risk set, and whether any was thinned. Kinds are numbered in order of group.

    `unit`, `kind` and `is_chosen` have a value for each stretch, which is one person.
    """
    order = np.lexsort((kind, unit))
    first, after, kind, is_chosen = sets.first[order], sets.after[order], kind[order], is_chosen[order]
    lows, highs = (np.searchsorted(unit[order], sets.unit, side) for side in ("left", "right"))  # type: ignore[call-overload]
    a_pool = min(max(SAMPLE_IN_ALL // len(sets), SMALLEST_SAMPLE), LARGEST_SAMPLE)
    parts, cells, is_thinned = [], 0, False
    for risk_set, (low, high) in enumerate(zip(lows, highs, strict=True)):
        members = low + np.flatnonzero((first[low:high] <= risk_set) & (risk_set < after[low:high]))
        is_taken = is_chosen[members] & (after[members] == risk_set + 1)
        taken, passed_over = kind[members[is_taken]], kind[members[~is_taken]]
        sizes, wanted = np.ones_like(passed_over), a_pool + SAMPLE_A_CHOICE * len(taken)
        if np.count_nonzero(np.diff(passed_over)) > wanted:
            run = math.ceil(len(passed_over) / wanted)
            picks, sizes = _sample(group_of_kind[passed_over], run, risk_set)
            passed_over, is_thinned = passed_over[picks], True
        kinds, cell = np.unique(np.append(taken, passed_over), return_inverse=True)
        size = np.bincount(cell, np.append(np.ones_like(taken), sizes)).astype(np.int64)
        chosen = np.bincount(cell[: len(taken)], minlength=len(kinds))
        parts.append((np.full(len(kinds), risk_set), kinds, size, chosen))
        if (cells := cells + len(kinds)) > MOST_CELLS:
            raise TooLarge(
                "Too many people differ in the columns allowed for to fit them all.",
                "Group the values of a column of numbers, or leave a column out.",
            )
        progress.report(0)  # lets the step be cancelled
    return HeadCounts(*map(np.concatenate, zip(*parts, strict=True))), is_thinned


def thinning_note(outcome: Outcome) -> Notice:
    """What a result says where its pools were thinned."""
    fact = (
        f"In the largest pools, an evenly spaced sample of those {outcome.passed_over} stands for the rest "
        f"of their group. Everyone {outcome.chosen} counts as themselves."
    )
    return Notice("pools-thinned", fact, seriousness=Seriousness.NOTE)


def _sample(group: Integers, run: int, turn: int) -> tuple[Integers, Integers]:
    """One position from each run of people, and the run's length. No run crosses the sorted groups."""
    place_in_group = np.arange(len(group)) - np.searchsorted(group, np.arange(group[-1] + 1))[group]
    starts = np.flatnonzero(place_in_group % run == 0)
    lengths = np.diff(starts, append=len(group))
    share = (turn + np.arange(len(starts))) * GOLDEN % 1
    return starts + (share * lengths).astype(np.int64), lengths
