"""Updates of the level process's parameters, given the histories (sections 4.3.3 and 4.5)."""

import math

import numpy as np
from numpy.typing import NDArray

from analytics.arrays import Floats
from analytics.methods.timing.hazard import SMALLEST
from analytics.methods.timing.kernels import RecordArray, copy, kernel
from analytics.methods.timing.latent import hazard_log_likelihood, log_stay
from analytics.methods.timing.waits import rank_of, set_stage, wait_at

# The priors are cut off here, so that a very vague one cannot walk out of the range of a float.
SHAPE_RANGE = (0.05, 5000.0)
MEAN_WAIT_RANGE = (1e-3, 1e4)
PROPOSALS = 3
TARGET_ACCEPTANCE = 0.3


@kernel
def update_starts(
    people: RecordArray, reached: Floats, stages: RecordArray, weight: float, random: np.random.Generator
) -> None:
    """Redraws one cohort's shares that start at each level, from their Dirichlet posterior."""
    shares = np.full(len(stages), weight)
    for k in range(len(people)):
        level = people[k]["level"]
        while reached[k, level] > 0:
            level -= 1
        shares[level] += 1
    for level in range(len(stages)):
        shares[level] = max(random.standard_gamma(shares[level]), SMALLEST)
    for level in range(len(stages)):
        stages[level]["log_start"] = math.log(shares[level] / shares.sum())


@kernel
def update_stage(
    level: int,
    people: RecordArray,
    pieces: RecordArray,
    reached: Floats,
    stages: RecordArray,
    alpha: Floats,
    final: bool,
    prior: Floats,
    free: NDArray[np.bool_],
    proposal_scale: Floats,
    adaptation_rate: float,
    random: np.random.Generator,
) -> None:
    """Takes random-walk Metropolis steps for one cohort and level in (log ζ, log mean wait, φ).

    Undated waits were drawn from these parameters, and would pin them down if held still. So they move with
    the parameters, each wait keeping its rank in its distribution. `free`, shape (3,), marks the parameters
    that are sampled. `prior`, shape (3, 2), is for ζ, η and φ. `proposal_scale`, shape (3, 3), is tuned in
    place by Vihola's (2012) robust adaptive Metropolis.
    """
    moved, ranks = reached.copy(), np.empty_like(reached)
    log_posterior = _log_prior(stages[level], prior, free)
    log_posterior += _log_likelihood(level, people, pieces, reached, stages, alpha, final)
    ranked, log_slopes = False, 0.0
    for _ in range(PROPOSALS):
        if not ranked:
            ranked, log_slopes = True, _rank_waits(level, people, reached, stages, ranks)
        noise, step = _random_step(proposal_scale, free, random)
        current, proposal, acceptance = stages[level], stages.copy(), 0.0
        shape = current["shape"] * math.exp(step[0])
        mean = current["shape"] / current["rate"] * math.exp(step[1])
        stay = current["stay"] + step[2]
        if _is_in_range(shape, mean) and (0 < stay < 1 or not free[2]):
            set_stage(proposal[level], shape, shape / mean, stay)
            log_jacobian = _place_waits(level, people, ranks, proposal, moved) - log_slopes
            if math.isfinite(log_jacobian):
                proposed = _log_prior(proposal[level], prior, free)
                proposed += _log_likelihood(level, people, pieces, moved, proposal, alpha, final)
                acceptance = math.exp(min(proposed - log_posterior + log_jacobian, 0.0))
                if random.random() < acceptance:
                    stages[level], log_posterior, ranked = proposal[level], proposed, False
                    copy(moved.reshape(-1), reached.reshape(-1))
        growth = math.sqrt(1 + adaptation_rate * (acceptance - TARGET_ACCEPTANCE)) - 1
        for row in range(3):
            for column in range(3):
                proposal_scale[row, column] += growth * step[row] * noise[column]


@kernel
def _random_step(
    proposal_scale: Floats, free: NDArray[np.bool_], random: np.random.Generator
) -> tuple[Floats, Floats]:
    """Normal noise, divided by its squared length, and the step that the noise makes."""
    noise, step, length = np.zeros(3), np.zeros(3), 0.0
    for column in range(3):
        normal = random.standard_normal()  # drawn even if unused: stored results depend on the stream
        noise[column] = normal if free[column] else 0.0
        length += noise[column] ** 2
        for row in range(3):
            step[row] += proposal_scale[row, column] * noise[column]
    for column in range(3):
        noise[column] /= length
    return noise, step


@kernel
def _is_in_range(shape: float, mean: float) -> bool:
    return SHAPE_RANGE[0] < shape < SHAPE_RANGE[1] and MEAN_WAIT_RANGE[0] < mean < MEAN_WAIT_RANGE[1]


@kernel
def _log_prior(stage: np.void, prior: Floats, free: NDArray[np.bool_]) -> float:
    """Gamma priors on ζ and η as densities of their logarithms, and a beta prior on φ."""
    total = prior[0, 0] * math.log(stage["shape"]) - prior[0, 1] * stage["shape"]
    total += prior[1, 0] * math.log(stage["rate"]) - prior[1, 1] * stage["rate"]
    if free[2]:
        total += (prior[2, 0] - 1) * math.log(stage["stay"]) + (prior[2, 1] - 1) * stage["log_move"]
    return total


@kernel
def _log_likelihood(
    first: int,
    people: RecordArray,
    pieces: RecordArray,
    reached: Floats,
    stages: RecordArray,
    alpha: Floats,
    final: bool,
) -> float:
    """The terms of the complete-data log likelihood that a move of level `first` can change."""
    total = 0.0
    for k in range(len(people)):
        person = people[k]
        top, moves = person["level"], _moves(person, first, reached[k, first + 1])
        if top < first or (top > first and reached[k, first + 1] == 0):  # never at this level
            continue
        for level in range(first, top + 1 if moves else first + 1):
            begin, end = reached[k, level], math.inf if level == top else reached[k, level + 1]
            total += log_stay(person, level, begin, end, stages[level], final)
            if moves:
                total += hazard_log_likelihood(person, begin, end, alpha[level], pieces)
    return total


@kernel
def _rank_waits(
    first: int, people: RecordArray, reached: Floats, stages: RecordArray, ranks: Floats
) -> float:
    """Fills `ranks` for the waits that move with level `first`, and returns the sum of their log slopes."""
    total = 0.0
    for k in range(len(people)):
        person = people[k]
        if _moves(person, first, reached[k, first + 1]):
            for level in range(first, person["level"]):
                begin, end = reached[k, level], reached[k, level + 1]
                ranks[k, level], slope = rank_of(stages[level], end - begin, person["seen"] - begin)
                total += math.log(slope)
    return total


@kernel
def _place_waits(first: int, people: RecordArray, ranks: Floats, stages: RecordArray, moved: Floats) -> float:
    """Gives `moved` the waits that have these ranks, and returns the sum of their log slopes."""
    total = 0.0
    for level in range(first, len(stages) - 1):
        for k in range(len(people)):
            person = people[k]
            if level < person["level"] and _moves(person, first, moved[k, first + 1]):
                begin = moved[k, level]
                wait, slope = wait_at(stages[level], ranks[k, level], person["seen"] - begin)
                if not begin < begin + wait < person["seen"]:  # lost to rounding
                    return -math.inf
                moved[k, level + 1] = begin + wait
                total += math.log(slope)
    return total


@kernel
def _moves(person: np.void, level: int, end: float) -> bool:
    """Whether a history moves with a level's parameters: it is undated, and has a wait there until `end`."""
    return not person["dated"] and level < person["level"] and end > 0
