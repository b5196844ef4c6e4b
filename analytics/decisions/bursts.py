"""Finds bursts of involuntary exits that may be one decision, followed by notice periods of several lengths.

A burst is a maximal scoring segment (Ruzzo and Tompa, 1999): each exit scores one, and each day costs a
multiple of the ordinary rate. It is kept if a Poisson count at the ordinary rate would hardly ever give it.
"""

import math

import numpy as np
from scipy.special import pdtrc

from analytics.arrays import Integers
from analytics.claim.parties import Round
from analytics.records.flow import Flow

LONGEST_GAP, LONGEST_BURST = 63, 280  # days
SHORTEST_PAUSE = 21  # days without an exit, at which an overlong run may be cut in two
FEWEST_EXITS, FEWEST_ON_OTHER_DAYS = 8, 4
TIMES_THE_ORDINARY_RATE = 2.5
RARITY = 1e-5  # small, because every stretch of the window is looked at
MONTH = 31
REFINEMENTS = 3

Run = tuple[int, int]  # positions among the sorted exits: the first, and one past the last


def propose_rounds(flow: Flow) -> tuple[Round, ...]:
    """A round for each burst of terminations that have no day of decision, dated on its first exit.

    Exits that all fall on one day need no round, and get none.
    """
    days = np.sort(flow.real_exit[flow.ends_involuntarily & ~flow.has_decision_date])
    if len(days) < FEWEST_EXITS:
        return ()
    rate = _ordinary_rate(days, flow.window.days)
    bursts = [days[first:after] for first, after in _bursts(days, rate)]
    return tuple(
        Round(date=flow.window.date(burst[0]), until=flow.window.date(burst[-1]))
        for burst in bursts
        if burst[0] <= flow.window.days and _is_spread(burst, rate)
    )


def _ordinary_rate(days: Integers, window_days: int) -> float:
    """Exits a day outside the bursts. The search for those starts from the rate of a quiet month."""
    days = days[days <= window_days]
    by_month = np.bincount((days - 1) // MONTH, minlength=math.ceil(window_days / MONTH))
    rate = max(float(np.quantile(by_month, 0.4)) / MONTH, 1 / window_days)
    for _ in range(REFINEMENTS):
        bursts = _bursts(days, rate)
        exits = len(days) - sum(after - first for first, after in bursts)
        quiet_days = window_days - sum(int(days[after - 1] - days[first]) + 1 for first, after in bursts)
        rate = (exits + 1) / max(quiet_days, MONTH)
    return rate


def _bursts(days: Integers, rate: float) -> list[Run]:
    runs = [part for run in _dense_runs(days, TIMES_THE_ORDINARY_RATE * rate) for part in _cut(days, run)]
    runs = [(first + _lead_in(days[first:after], rate), after) for first, after in runs]
    return [
        (first, after)
        for first, after in runs
        if after - first >= FEWEST_EXITS and _is_rare(after - first, days[first:after], rate)
    ]


def _dense_runs(days: Integers, cost_a_day: float) -> list[Run]:
    """The runs in which exits outscore the days between them, each ending where its score peaks."""
    distinct, firsts, counts = (
        each.tolist() for each in np.unique(days, return_index=True, return_counts=True)
    )
    runs, start = [], 0
    while start < len(distinct):
        score = best = counts[start]
        peak = start
        for at in range(start + 1, len(distinct)):
            score -= cost_a_day * (distinct[at] - distinct[at - 1])
            if score < 0 or distinct[at] - distinct[peak] > LONGEST_GAP:
                break
            score += counts[at]
            if score > best:
                best, peak = score, at
        runs.append((firsts[start], firsts[peak] + counts[peak]))
        start = peak + 1
    return runs


def _cut(days: Integers, run: Run) -> list[Run]:
    """A run too long for one decision is cut at its longest pause. Without a pause it is a steady state."""
    first, after = run
    if days[after - 1] - days[first] <= LONGEST_BURST:
        return [run]
    gaps = np.diff(days[first:after])
    if gaps.max() < SHORTEST_PAUSE:
        return []
    middle = first + int(gaps.argmax()) + 1
    return _cut(days, (first, middle)) + _cut(days, (middle, after))


def _lead_in(run: Integers, rate: float) -> int:
    """How many of a run's first exits are likelier ordinary ones that happened to come just before it."""
    own_rate = len(run) / (run[-1] - run[0] + 1)
    if own_rate <= rate:
        return 0
    # The change point of two Poisson rates by maximum likelihood, but a sparse start is no reason to cut.
    cost_a_day = min((own_rate - rate) / math.log(own_rate / rate), 10 * rate)
    return int(np.argmax(cost_a_day * (run - run[0]) - np.arange(len(run))))


def _is_rare(exits: int, run: Integers, rate: float) -> bool:
    return bool(pdtrc(exits - 1, rate * (run[-1] - run[0] + 1)) < RARITY)


def _is_spread(burst: Integers, rate: float) -> bool:
    """Whether it is still a burst without its busiest day."""
    others = len(burst) - int(np.unique(burst, return_counts=True)[1].max())
    return others >= FEWEST_ON_OTHER_DAYS and _is_rare(others, burst, rate)
