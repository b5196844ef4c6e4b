"""Normal proposals for the coefficients. They decide how fast a chain mixes, never what it converges to."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from analytics.arrays import Floats
from analytics.methods.surface import laplace
from analytics.methods.surface.likelihood import GridCounts, by_coefficient, centred, cumulants, curvature_of
from analytics.methods.surface.mcmc.target import ChainState, Target, design_of, kernel, precisions_of
from analytics.methods.surface.model import prior_precisions

SMOOTHEST, RUNG, RUNGS = 1e3, np.log(10) / 2, 19  # the guides' values of λ, down to 1e-6


class Normal(NamedTuple):
    """A multivariate normal proposal for the coefficients."""

    mean: Floats
    factor: Floats  # lower triangular; the precision is factor @ factor.T


class Guides(NamedTuple):
    """Quadratic approximations to the log likelihood, slope·θ − ½ θᵀ curvature θ, that guide proposals.

    There is one around the Laplace fit of each model at each λ of a ladder.
    """

    curvatures: Floats  # (models, rungs, columns, columns), padded to the widest model
    slopes: Floats  # (models, rungs, columns)


def fit_guides(counts: GridCounts, designs: Sequence[Floats], fixed: Floats) -> Guides:
    """The guides of every model, from its Laplace fits on the ladder of λ.

    They take only the shape of each fit. Its evidence, which weighs the live surface, is left unread.
    """
    ladder = SMOOTHEST * np.exp(-RUNG * np.arange(RUNGS))
    terms = counts.terms.shape[1]
    widest = max(design.shape[1] for design in designs) + terms
    guides = Guides(np.zeros((len(designs), RUNGS, widest, widest)), np.zeros((len(designs), RUNGS, widest)))
    for model, design in enumerate(designs):
        path, width = laplace.fit_path(counts, design, fixed, ladder), design.shape[1] + terms
        for rung, inverse in enumerate(np.linalg.inv(path.roots)):
            precision = inverse.T @ inverse
            from_prior = np.diag(prior_precisions(fixed, ladder[rung], design.shape[1], terms))
            guides.curvatures[model, rung, :width, :width] = precision - from_prior
            guides.slopes[model, rung, :width] = precision @ path.means[rung]
    return guides


@kernel
def guided(target: Target, guides: Guides, model: int, smoothness: float) -> Normal:
    """The proposal from the guide nearest to λ. It does not depend on the current coefficients."""
    rung = int(min(max(np.log(SMOOTHEST / smoothness) / RUNG + 0.5, 0), RUNGS - 1))
    precisions = precisions_of(target, model, smoothness)
    return _normal(guides.curvatures[model, rung], guides.slopes[model, rung], precisions)


@kernel
def reweighted(target: Target, point: ChainState, model: int, smoothness: float) -> Normal:
    """The proposal from one step of iteratively reweighted least squares.

    The step starts from `point`'s logits, in the basis of `model`.
    """
    counts, design = target.counts, design_of(target, model)
    weights = cumulants(counts, point.expected)[0]
    # The weight times the working response, logit + (x − np) / npq.
    response = centred(counts, weights, weights * point.logits + counts.terminated - point.expected)
    curvature = curvature_of(counts, design, weights)[0]
    return _normal(
        curvature, by_coefficient(counts, design, response), precisions_of(target, model, smoothness)
    )


@kernel
def _normal(curvature: Floats, slope: Floats, precisions: Floats) -> Normal:
    """The normal that is likelihood times prior, by a Cholesky factorisation that rounding cannot break."""
    size = len(precisions)
    factor = np.zeros((size, size))
    for row in range(size):
        for column in range(row + 1):
            rest = curvature[row, column]
            for earlier in range(column):
                rest -= factor[row, earlier] * factor[column, earlier]
            if column < row:
                factor[row, column] = rest / factor[column, column]
            else:
                factor[row, row] = np.sqrt(max(rest, 0.0) + precisions[row])
    return Normal(solve_upper(factor, solve_lower(factor, slope)), factor)


@kernel
def solve_lower(factor: Floats, values: Floats) -> Floats:
    """The x with factor @ x = values, for a lower triangular `factor`; further values are ignored."""
    solution = values[: len(factor)].copy()
    for row in range(len(factor)):
        for column in range(row):
            solution[row] -= factor[row, column] * solution[column]
        solution[row] /= factor[row, row]
    return solution


@kernel
def solve_upper(factor: Floats, values: Floats) -> Floats:
    """The x with factor.T @ x = values, for a lower triangular `factor`."""
    solution = values.copy()
    for row in range(len(factor) - 1, -1, -1):
        solution[row] /= factor[row, row]
        for column in range(row):
            solution[column] -= factor[row, column] * solution[row]
    return solution


@kernel
def scores_of(normal: Normal, coefficients: Floats) -> Floats:
    """The coefficients' scores, which are independent and standard normal if they follow `normal`."""
    return (coefficients - normal.mean) @ normal.factor


@kernel
def coefficients_at(normal: Normal, scores: Floats) -> Floats:
    """The coefficients that have these scores: the inverse of `scores_of`."""
    return normal.mean + solve_upper(normal.factor, scores)


@kernel
def log_density(normal: Normal, scores: Floats) -> float:
    """The log density under `normal` of the coefficients that have these scores."""
    total = 0.0
    for index, score in enumerate(scores):
        total += np.log(normal.factor[index, index]) - (score * score + np.log(2 * np.pi)) / 2
    return total
