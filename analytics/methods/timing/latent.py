"""One person's unobserved level history: its probability, and the move that redraws it (4.3.2 and 4.5).

A history is the row `reached`: the time at which each level up to the recorded one began. Every level up
to the starting one has time 0. Whether the recorded level is final is summed out, not sampled.
"""

import math

import numpy as np

from analytics.arrays import Floats
from analytics.methods.timing.kernels import Rows, inlined, kernel
from analytics.methods.timing.waits import log_density, survival

WHOLE_SHARE = 0.85
TRIES = 8


@inlined
def log_stay(person: np.void, level: int, begin: float, end: float, stage: np.void, final: bool) -> float:
    """The log of the level process's factor for one level, held from `begin` to `end`.

    `final` is as in `stayers`.
    """
    if level < person["level"] and end == 0:
        return 0.0
    start = stage["log_start"] if begin == 0 else 0.0
    if level < person["level"]:
        return start + stage["log_move"] + log_density(stage, end - begin)
    stay = stage["stay"]
    still_waiting = 0.0 if final or stay == 1 else (1 - stay) * survival(stage, person["seen"] - begin)
    return start + math.log(max(stay + still_waiting, 1e-300))


@inlined
def _log_outcome(person: np.void, begin: float, end: float, risk: float, pieces: Rows) -> float:
    """Equation 10 between two times at the relative risk `risk`, less what no history changes."""
    total = 0.0
    for index in range(person["first_piece"], person["end_piece"]):
        piece = pieces[index]
        total -= risk * piece["rate"] * max(min(piece["end"], end) - max(piece["begin"], begin), 0.0)
        if piece["event"] and begin < piece["end"] <= end:
            total += math.log(risk)
    return total


@inlined
def log_history(
    person: np.void, history: Floats, first: int, stages: Rows, alpha: Floats, pieces: Rows, final: bool
) -> float:
    """The log of w in section 4.3.2, from level `first` up."""
    total = 0.0
    for level in range(first, person["level"] + 1):
        begin, end = history[level], math.inf if level == person["level"] else history[level + 1]
        total += log_stay(person, level, begin, end, stages[level], final)
        total += _log_outcome(person, begin, end, alpha[level], pieces)
    return total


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
    """Takes a Metropolis-Hastings step, in place, for each history of one cohort that has an unknown time.

    Most steps propose a whole history from the level process. The rest move one time uniformly between its
    neighbours, which also serves people whose record the process seldom produces.
    """
    trial = np.zeros(len(stages))
    starts, share = np.zeros(len(stages)), 0.0
    for level in range(len(stages)):
        share += math.exp(stages[level]["log_start"])
        starts[level] = share
    for k in range(len(people)):
        person, history = people[k], reached[k]
        unknown = person["level"] - person["dated"]  # the times of levels 1 to this one
        if unknown <= 0 or person["reached"] == 0:
            continue
        for level in range(person["level"] + 1):
            trial[level] = history[level]
        if random.random() < WHOLE_SHARE and _propose_whole(person, trial, stages, starts, random):
            log_odds = _log_proposal(unknown, history, stages) - _log_proposal(unknown, trial, stages)
        else:
            for level in range(unknown + 1):
                trial[level] = history[level]
            log_odds = _propose_one(person, trial, 1 + int(random.random() * unknown), random)
        if log_odds > -math.inf:
            log_odds += log_history(person, trial, 0, stages, alpha, pieces, final)
            log_odds -= log_history(person, history, 0, stages, alpha, pieces, final)
            if -random.standard_exponential() < log_odds:
                for level in range(unknown + 1):
                    history[level] = trial[level]


@inlined
def _propose_whole(
    person: np.void, trial: Floats, stages: Rows, starts: Floats, random: np.random.Generator
) -> bool:
    """Draws a starting level and waits until they fit the record. `starts` is the shares' running sum."""
    unknown = person["level"] - person["dated"]
    deadline = person["reached"] if person["dated"] else person["seen"]
    for _ in range(TRIES):
        pick, rising = random.random() * starts[unknown], True
        for level in range(unknown):
            trial[level + 1] = trial[level]
            if pick < starts[level]:
                trial[level + 1] += random.standard_gamma(stages[level]["shape"]) / stages[level]["rate"]
                rising &= trial[level + 1] > trial[level]
        if rising and trial[unknown] < deadline:
            return True
    return False


@inlined
def _log_proposal(unknown: int, history: Floats, stages: Rows) -> float:
    total, start = 0.0, 0
    for level in range(unknown):
        if history[level + 1] == 0:
            start = level + 1
        else:
            total += log_density(stages[level], history[level + 1] - history[level])
    return total + stages[start]["log_start"]


@inlined
def _propose_one(person: np.void, trial: Floats, level: int, random: np.random.Generator) -> float:
    """Moves one time, or makes its level the starting one, and returns log q(old) / q(new)."""
    lower, old = trial[level - 1], trial[level]
    upper = person["seen"] if level == person["level"] else trial[level + 1]
    if lower == 0 and random.random() < 0.5:
        trial[level] = 0
        return -math.inf if old == 0 else -math.log(upper)
    trial[level] = random.uniform(lower, upper)
    if not lower < trial[level] < upper:
        return -math.inf
    return math.log(upper) if old == 0 else 0.0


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
