"""One person's unobserved level history: its probability, and the move that redraws it (4.3.2 and 4.5).

A history is the row `reached`: the time at which each level up to the recorded one began. Every level up
to the starting one has time 0. Whether the recorded level is final is summed out, not sampled.

Loops over people index `reached` in place: a view of a row, or an array handed to an inlined function, makes
numba count references, which costs as much as the arithmetic.
"""

import math

import numpy as np
from numpy.typing import NDArray

from analytics.arrays import Floats
from analytics.methods.timing.kernels import Rows, inlined, kernel
from analytics.methods.timing.waits import log_density, survival

WHOLE_SHARE = 0.85
TRIES = 8


@inlined
def log_stay(person: np.void, level: int, begin: float, end: float, stage: np.void, final: bool) -> float:
    """The log of the level process's factor for one level, held from `begin` to `end`.

    It leaves out the chance of starting there. `final` is as in `stayers`.
    """
    if level < person["level"]:
        return stage["log_move"] + log_density(stage, end - begin)
    stay = stage["stay"]
    if stay == 1:
        return 0.0
    still_waiting = 0.0 if final else (1 - stay) * survival(stage, person["seen"] - begin)
    return math.log(max(stay + still_waiting, 1e-300))


@kernel
def log_outcome(person: np.void, begin: float, end: float, risk: float, pieces: Rows) -> float:
    """Equation 10 between two times at the relative risk `risk`, less what no history changes."""
    total = 0.0
    for index in range(person["first_piece"], person["end_piece"]):
        piece = pieces[index]
        total -= risk * piece["rate"] * max(min(piece["end"], end) - max(piece["begin"], begin), 0.0)
        if piece["event"] and begin < piece["end"] <= end:
            total += math.log(risk)
    return total


@kernel
def _log_weight(
    person: np.void, level: int, begin: float, end: float, stage: np.void, drawn: int, final: bool
) -> float:
    """The log of the level process's factor for one level that is held, over any proposal's.

    The starting level and the waits below level `drawn` were proposed from the process, so they cancel.
    """
    if level < drawn:
        return stage["log_move"]
    start = stage["log_start"] if begin == 0 and not drawn else 0.0
    return start + log_stay(person, level, begin, end, stage, final)


@kernel
def update_histories(
    people: Rows,
    pieces: Rows,
    reached: Floats,
    stages: Rows,
    alpha: Floats,
    final: bool,
    random: np.random.Generator,
) -> None:
    """Takes a Metropolis-Hastings step, in place, for each history of one cohort with an unknown time."""
    trials, drawn, head_starts = _propose(people, reached, stages, random)
    for k in range(len(people)):
        person, log_odds = people[k], head_starts[k]
        if log_odds == -math.inf:
            continue
        top = person["level"]
        for level in range(top + 1):
            new = trials[k, level], math.inf if level == top else trials[k, level + 1]
            old = reached[k, level], math.inf if level == top else reached[k, level + 1]
            for sign, (begin, end) in ((1, new), (-1, old)):
                if end > 0 and new != old:
                    log_odds += sign * _log_weight(person, level, begin, end, stages[level], drawn[k], final)
                    log_odds += sign * log_outcome(person, begin, end, alpha[level], pieces)
        if log_odds > 0:
            for level in range(top + 1):
                reached[k, level] = trials[k, level]


@kernel
def _propose(
    people: Rows, reached: Floats, stages: Rows, random: np.random.Generator
) -> tuple[Floats, NDArray[np.int64], Floats]:
    """Each person's trial history, how many of its times the process drew, and its head start.

    Most trials are a starting level and waits from the level process, drawn until they fit the record. The
    rest move one time, which also serves people whose record the process seldom produces. A trial is accepted
    if its head start and its gain in log weight add up to more than 0.
    """
    trials, drawn = reached.copy(), np.zeros(len(people), np.int64)
    head_starts, starts, share = np.full(len(people), -math.inf), np.zeros(len(stages)), 0.0
    for level in range(len(stages)):
        share += math.exp(stages[level]["log_start"])
        starts[level] = share
    for k in range(len(people)):
        person, log_odds = people[k], 0.0
        unknown = person["level"] - person["dated"]  # the times of levels 1 to this one
        if unknown <= 0 or person["reached"] == 0:
            continue
        for _ in range(TRIES if random.random() < WHOLE_SHARE else 0):
            pick, rising = random.random() * starts[unknown], True
            for level in range(unknown):
                stage, time = stages[level], trials[k, level]
                if pick < starts[level]:
                    time += random.standard_gamma(stage["shape"]) / stage["rate"]
                    rising &= time > trials[k, level]
                trials[k, level + 1] = time
            if rising and trials[k, unknown] < (person["reached"] if person["dated"] else person["seen"]):
                drawn[k] = unknown
                break
        if not drawn[k]:
            for level in range(unknown + 1):
                trials[k, level] = reached[k, level]
            level = 1 + int(random.random() * unknown)
            upper = person["seen"] if level == person["level"] else trials[k, level + 1]
            trials[k, level], log_odds = _propose_one(trials[k, level - 1], trials[k, level], upper, random)
        if log_odds > -math.inf:
            head_starts[k] = log_odds + random.standard_exponential()
    return trials, drawn, head_starts


@kernel
def _propose_one(lower: float, old: float, upper: float, random: np.random.Generator) -> tuple[float, float]:
    """A time between its neighbours, or 0 to make its level the starting one, and log q(old) / q(new)."""
    if lower == 0 and random.random() < 0.5:
        return 0.0, -math.inf if old == 0 else -math.log(upper)
    time = random.uniform(lower, upper)
    if not lower < time < upper:
        return time, -math.inf
    return time, math.log(upper) if old == 0 else 0.0


@kernel
def tally(people: Rows, pieces: Rows, reached: Floats, events: Floats, exposure: Floats) -> None:
    """Fills D and T, shape (intervals, levels, 2), from the histories as they stand."""
    events.fill(0)
    exposure.fill(0)
    for k in range(len(people)):
        person = people[k]
        for level in range(person["level"] + 1):
            begin = reached[k, level]
            end = math.inf if level == person["level"] else reached[k, level + 1]
            for index in range(person["first_piece"], person["end_piece"]):
                piece = pieces[index]
                overlap = min(piece["end"], end) - max(piece["begin"], begin)
                if overlap > 0:
                    exposure[piece["interval"], level, piece["group"]] += overlap
                    if piece["event"] and piece["end"] <= end:
                        events[piece["interval"], level, piece["group"]] += 1
