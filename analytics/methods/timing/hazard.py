"""The piecewise-constant hazard β_i α_j γ_g and its Gibbs sampler (section 4.4, with a factor for the group).

Counts of events and exposure have shape (intervals, levels, 2); the last axis is others, then protected.
α and γ start with the 1 of their reference category.
"""

import math

import numpy as np

from analytics.arrays import Floats
from analytics.methods.timing.kernels import copy, kernel
from analytics.methods.timing.settings import HazardSettings

# A vague prior with no events gives draws that underflow to zero, which has no logarithm.
SMALLEST = 1e-100


def hazard_prior(settings: HazardSettings) -> Floats:
    """The gamma shape and rate for each of β, α and γ, shape (3, 2)."""
    return np.array(
        [
            [settings.baseline_shape, settings.baseline_rate],
            [settings.level_shape, settings.level_rate],
            [settings.group_shape, settings.group_rate],
        ],
        dtype=float,
    )


@kernel
def update_hazard(
    beta: Floats,
    alpha: Floats,
    gamma: Floats,
    events: Floats,
    exposure: Floats,
    prior: Floats,
    random: np.random.Generator,
) -> None:
    """Redraws β, α and γ in place, in one Gibbs sweep.

    `prior` has a gamma shape and rate for each: shape (3, 2).
    """
    factors = (beta, alpha, gamma)
    for axis in range(3):
        factor = factors[axis]
        observed, expected = _margins(axis, beta, alpha, gamma, events, exposure)
        for index in range(1 if axis else 0, len(factor)):
            rate = prior[axis, 1] + expected[index] / factor[index]
            factor[index] = max(random.standard_gamma(prior[axis, 0] + observed[index]) / rate, SMALLEST)
        if axis and observed[0] > 0:
            _rescale_along_ridge(beta, factor, observed[0], expected[0], prior[0], prior[axis], random)


@kernel
def _margins(
    axis: int, beta: Floats, alpha: Floats, gamma: Floats, events: Floats, exposure: Floats
) -> tuple[Floats, Floats]:
    """Observed and expected events, summed over the other two axes."""
    observed, expected = np.zeros(events.shape[axis]), np.zeros(events.shape[axis])
    for i in range(len(beta)):
        for j in range(len(alpha)):
            for g in range(2):
                index = (i, j, g)[axis]
                observed[index] += events[i, j, g]
                expected[index] += exposure[i, j, g] * beta[i] * alpha[j] * gamma[g]
    return observed, expected


@kernel
def _rescale_along_ridge(
    beta: Floats,
    factor: Floats,
    observed: float,
    expected: float,
    beta_prior: Floats,
    factor_prior: Floats,
    random: np.random.Generator,
) -> None:
    """Multiplies β by c and divides the free ratios by c, which changes only the reference category's risk.

    Plain Gibbs crawls along this ridge when the reference category has few of the events. c is proposed
    from the reference category's likelihood, so only the priors decide.
    """
    scale = random.standard_gamma(observed) / expected
    ratios = factor[1:]
    log_ratio = (len(beta) * beta_prior[0] - len(ratios) * factor_prior[0]) * math.log(scale)
    log_ratio -= beta_prior[1] * beta.sum() * (scale - 1) + factor_prior[1] * ratios.sum() * (1 / scale - 1)
    if -random.standard_exponential() < log_ratio:
        for i in range(len(beta)):
            beta[i] *= scale
        for j in range(len(ratios)):
            ratios[j] /= scale


@kernel
def draw_hazards(
    events: Floats, exposure: Floats, prior: Floats, draws: int, random: np.random.Generator
) -> tuple[Floats, Floats, Floats]:
    """Posterior draws of β, α and γ for counts that are known, a row a draw."""
    intervals, levels, _ = events.shape
    beta, alpha, gamma = np.ones(intervals), np.ones(levels), np.ones(2)
    betas, alphas, gammas = np.empty((draws, intervals)), np.empty((draws, levels)), np.empty((draws, 2))
    for step in range(-(draws // 20), draws):
        update_hazard(beta, alpha, gamma, events, exposure, prior, random)
        if step >= 0:
            copy(beta, betas[step])
            copy(alpha, alphas[step])
            copy(gamma, gammas[step])
    return betas, alphas, gammas
