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
from analytics.methods.timing.kernels import RecordArray, inlined, kernel
from analytics.methods.timing.waits import log_density, survival

WHOLE_HISTORY_SHARE = 0.85  # of the proposals; the others move one time
MOST_TRIES = 8  # at drawing a whole history that fits the record


@inlined
def log_stay(person: np.void, level: int, begin: float, end: float, stage: np.void, final: bool) -> float:
    """The log of the level process's factor for one level, held from `begin` to `end`.

    It leaves out the chance of starting there. `final` says that every recorded level is the person's last.
    """
    if level < person["level"]:
        return stage["log_move"] + log_density(stage, end - begin)
    stay = stage["stay"]
    if stay == 1:
        return 0.0
    still_waiting = 0.0 if final else (1 - stay) * survival(stage, person["seen"] - begin)
    return math.log(max(stay + still_waiting, 1e-300))


@kernel
def hazard_log_likelihood(
    person: np.void, begin: float, end: float, risk: float, pieces: RecordArray
) -> float:
    """The hazard's log likelihood (equation 10) between two times, at the relative risk `risk`.

    Terms that are the same for every history are left out.
    """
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
    """The log of the level process's factor for one level that is held, divided by its proposal density.

    The starting level and the waits below level `drawn` were proposed from the process, so they cancel.
    """
    if level < drawn:
        return stage["log_move"]
    start = stage["log_start"] if begin == 0 and not drawn else 0.0
    return start + log_stay(person, level, begin, end, stage, final)


@kernel
def update_histories(
    people: RecordArray,
    pieces: RecordArray,
    reached: Floats,
    stages: RecordArray,
    alpha: Floats,
    final: bool,
    random: np.random.Generator,
) -> None:
    """Takes a Metropolis-Hastings step, in place, for each history of one cohort with an unknown time."""
    proposals, drawn, log_margins = _propose(people, reached, stages, random)
    for k in range(len(people)):
        person, log_ratio = people[k], log_margins[k]
        if log_ratio == -math.inf:
            continue
        top = person["level"]
        for level in range(top + 1):
            new = proposals[k, level], math.inf if level == top else proposals[k, level + 1]
            old = reached[k, level], math.inf if level == top else reached[k, level + 1]
            for sign, (begin, end) in ((1, new), (-1, old)):
                if end > 0 and new != old:
                    log_ratio += sign * _log_weight(person, level, begin, end, stages[level], drawn[k], final)
                    log_ratio += sign * hazard_log_likelihood(person, begin, end, alpha[level], pieces)
        if log_ratio > 0:
            for level in range(top + 1):
                reached[k, level] = proposals[k, level]


@kernel
def _propose(
    people: RecordArray, reached: Floats, stages: RecordArray, random: np.random.Generator
) -> tuple[Floats, NDArray[np.int64], Floats]:
    """Each person's proposed history, how many of its times the process drew, and its log margin.

    Most proposals are a starting level and waits from the level process, drawn until they fit the record. The
    rest move one time, which also serves people whose record the process seldom produces. The log margin is
    the log Hastings ratio less the log of a uniform draw. A proposal is accepted if that margin and its gain
    in log weight add up to more than 0. The shapes are (people, levels), (people,) and (people,).
    """
    proposals, drawn = reached.copy(), np.zeros(len(people), np.int64)
    log_margins, cumulative_shares, share = np.full(len(people), -math.inf), np.zeros(len(stages)), 0.0
    for level in range(len(stages)):
        share += math.exp(stages[level]["log_start"])
        cumulative_shares[level] = share
    for k in range(len(people)):
        person, log_ratio = people[k], 0.0
        unknown = person["level"] - person["dated"]  # the times of levels 1 to this one
        if unknown <= 0 or person["reached"] == 0:
            continue
        for _ in range(MOST_TRIES if random.random() < WHOLE_HISTORY_SHARE else 0):
            uniform, rising = random.random() * cumulative_shares[unknown], True
            for level in range(unknown):
                stage, time = stages[level], proposals[k, level]
                if uniform < cumulative_shares[level]:
                    time += random.standard_gamma(stage["shape"]) / stage["rate"]
                    rising &= time > proposals[k, level]
                proposals[k, level + 1] = time
            if rising and proposals[k, unknown] < (person["reached"] if person["dated"] else person["seen"]):
                drawn[k] = unknown
                break
        if not drawn[k]:
            for level in range(unknown + 1):
                proposals[k, level] = reached[k, level]
            level = 1 + int(random.random() * unknown)
            upper = person["seen"] if level == person["level"] else proposals[k, level + 1]
            proposals[k, level], log_ratio = _propose_one(
                proposals[k, level - 1], proposals[k, level], upper, random
            )
        if log_ratio > -math.inf:
            log_margins[k] = log_ratio + random.standard_exponential()
    return proposals, drawn, log_margins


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
def count_occurrences(
    people: RecordArray, pieces: RecordArray, reached: Floats, events: Floats, exposure: Floats
) -> None:
    """Fills the events D and exposure T, shape (intervals, levels, 2), from the current histories."""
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
