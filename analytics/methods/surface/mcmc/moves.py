"""The sampler's moves. Each leaves the posterior unchanged, and returns the next point and whether it is new.

`irls` and `gibbs` are the paper's. Alone they seldom try another ρ (mended by `leap`), cross the range of λ
slowly (`rescale`, `inflate`), and stick where the posterior is far from normal (`hamiltonian`).
"""

import numpy as np
from numpy.random import Generator

from analytics.methods.surface.likelihood import by_coefficient
from analytics.methods.surface.mcmc.proposals import (
    Guides,
    coefficients_at,
    guided,
    log_density,
    reweighted,
    scores_of,
    solve_lower,
)
from analytics.methods.surface.mcmc.target import (
    LEAST_SMOOTHNESS,
    ChainState,
    Target,
    curved_columns,
    design_of,
    kernel,
    log_posterior,
    point_at,
    precisions_of,
)

JUMP_CHANCE = 0.1  # to each neighbour (Table 4)
MOST_LEAPFROGS = 12
INFLATION_SPREAD = 1.0


@kernel
def _decide(
    target: Target, old: ChainState, new: ChainState, correction: float, random: Generator
) -> tuple[ChainState, bool]:
    """Metropolis-Hastings. A proposal that overflowed gives NaN, which compares false and so is refused."""
    if np.log(random.random()) < log_posterior(target, new) - log_posterior(target, old) + correction:
        return new, True
    return old, False


@kernel
def _matching_smoothness(target: Target, point: ChainState, model: int) -> float:
    """λ̃ = λ·sc / s̃c: the same quantile of the other model's prior."""
    return point.smoothness * (1.0 if target.held else target.rates[point.model] / target.rates[model])


@kernel
def neighbour(target: Target, model: int, random: Generator) -> int:
    """The model to propose, this or a neighbour: Table 4, among the anisotropies that have a weight."""
    chance = random.random()
    step = -1 if chance < JUMP_CHANCE else 1 if chance < 2 * JUMP_CHANCE else 0
    return min(max(model + step, 0), len(target.rates) - 1)


@kernel
def irls(target: Target, point: ChainState, model: int, random: Generator) -> tuple[ChainState, bool]:
    """The point after Gamerman's update of the coefficients, and whether it is new.

    With another `model`, this is the reversible jump.
    """
    smoothness = _matching_smoothness(target, point, model)
    there = reweighted(target, point, model, smoothness)
    scores = random.standard_normal(len(there.mean))
    new = point_at(target, model, smoothness, coefficients_at(there, scores))
    back = reweighted(target, new, point.model, point.smoothness)
    correction = log_density(back, scores_of(back, point.coefficients)) - log_density(there, scores)
    return _decide(target, point, new, correction, random)


@kernel
def gibbs(target: Target, point: ChainState, random: Generator) -> ChainState:
    """The point with λ drawn from its gamma conditional."""
    first, stop = curved_columns(target, point.model)
    curved = point.coefficients[first:stop]
    rate = target.rates[point.model] + (curved * curved).sum() / 2
    smoothness = random.standard_gamma(target.shape + len(curved) / 2) / rate
    if smoothness < LEAST_SMOOTHNESS:
        return point
    model, _, coefficients, logits, expected, likelihood = point
    return ChainState(model, smoothness, coefficients, logits, expected, likelihood)


@kernel
def leap(
    target: Target, guides: Guides, point: ChainState, spread: float, random: Generator
) -> tuple[ChainState, bool]:
    """The point after a leap, and whether it is new.

    A leap goes to any other ρ and a nearby λ, with coefficients drawn afresh.
    """
    models = len(target.rates)
    model = (point.model + 1 + int(random.random() * (models - 1))) % models
    smoothness = _matching_smoothness(target, point, model)
    if not target.held:
        smoothness *= _stretch(spread * random.random(), random)
    there, back = (
        guided(target, guides, model, smoothness),
        guided(target, guides, point.model, point.smoothness),
    )
    scores = random.standard_normal(len(there.mean))
    new = point_at(target, model, smoothness, coefficients_at(there, scores))
    correction = log_density(back, scores_of(back, point.coefficients)) - log_density(there, scores)
    return _decide(target, point, new, correction, random)


@kernel
def rescale(
    target: Target, guides: Guides, point: ChainState, spread: float, random: Generator
) -> tuple[ChainState, bool]:
    """The point after a step in log λ, and whether it is new.

    The step carries the coefficients along, at the same scores.
    """
    smoothness = point.smoothness * _stretch(spread, random)
    here = guided(target, guides, point.model, point.smoothness)
    there = guided(target, guides, point.model, smoothness)
    scores = scores_of(here, point.coefficients)
    new = point_at(target, point.model, smoothness, coefficients_at(there, scores))
    log_jacobian = log_density(here, scores) - log_density(there, scores)
    return _decide(target, point, new, log_jacobian, random)


@kernel
def inflate(target: Target, point: ChainState, random: Generator) -> tuple[ChainState, bool]:
    """The point after a step in log λ that keeps √λ·δ, and whether it is new.

    It mixes well where the records set no limit to the surface's size.
    """
    factor = _stretch(INFLATION_SPREAD, random)
    coefficients, log_jacobian = point.coefficients.copy(), 0.0
    first, stop = curved_columns(target, point.model)
    for column in range(first, stop):
        coefficients[column] *= factor
        log_jacobian += np.log(factor)
    new = point_at(target, point.model, point.smoothness / factor**2, coefficients)
    return _decide(target, point, new, log_jacobian, random)


@kernel
def _stretch(spread: float, random: Generator) -> float:
    """A random factor whose log is Student t: symmetric, with a tail that can reach a second mode."""
    return np.exp(min(max(spread * random.standard_t(3.0), -30.0), 30.0))


@kernel
def hamiltonian(
    target: Target, guides: Guides, point: ChainState, stride: float, random: Generator
) -> tuple[ChainState, bool]:
    """The point after about a quarter turn of split Hamiltonian Monte Carlo, and whether it is new.

    The method is that of Shahbaba and others (2014). The guide's part of the motion is an exact rotation; the
    rest of the posterior gives the kicks.
    """
    guide = guided(target, guides, point.model, point.smoothness)
    counts, design = target.counts, design_of(target, point.model)
    precisions = precisions_of(target, point.model, point.smoothness)
    angle = stride * (0.7 + 0.6 * random.random())
    steps = int(min(np.ceil(np.pi / 2 / stride), MOST_LEAPFROGS))
    scores, momentum = scores_of(guide, point.coefficients), random.standard_normal(len(precisions))
    energy = momentum @ momentum / 2
    new = point
    for step in range(steps + 1):
        slope = (
            by_coefficient(counts, design, counts.terminated - new.expected) - precisions * new.coefficients
        )
        momentum += (angle if 0 < step < steps else angle / 2) * (solve_lower(guide.factor, slope) + scores)
        if step == steps:
            break
        cos, sin = np.cos(angle), np.sin(angle)
        scores, momentum = cos * scores + sin * momentum, cos * momentum - sin * scores
        new = point_at(target, point.model, point.smoothness, coefficients_at(guide, scores))
    return _decide(target, point, new, energy - momentum @ momentum / 2, random)
