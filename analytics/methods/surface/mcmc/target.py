"""The posterior of `analytics.surface.model`, in the form that the sampler's kernels read.

A free intercept is written α_i = g_i(f) + u_i, where g_i(f) makes the period's expected terminations equal
those seen. That shift has Jacobian 1, so the offsets u_i are flat like the α_i. Unlike the α_i they are
nearly independent of the surface, which can therefore take long steps while they stand still.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numba import njit

from analytics.arrays import Floats, Integers
from analytics.methods.surface.model import LINEAR_PRECISION, Counts
from analytics.methods.surface.prior import Prior

LEAST_SMOOTHNESS = 1e-24  # below this, rounding swamps the logits
MOST_NEWTON_STEPS = 60

# Only other kernels can call these: leaving out Python's way in shortens compiling. Sums may be reordered,
# so that they vectorise, but infinities and NaN keep their meaning.
NO_WRAPPERS: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
kernel = njit(error_model="numpy", fastmath={"reassoc", "contract"}, **NO_WRAPPERS)


class Target(NamedTuple):
    """A model is one of the anisotropies that have a weight above 0."""

    at_risk: Floats
    terminated: Floats
    starts: Integers  # as in `Counts`
    columns: Floats  # (columns, rows): the models' design matrices, transposed and stacked
    first_columns: Integers  # model m has columns first_columns[m]:first_columns[m + 1]
    linear: int  # how many of each model's columns are linear
    log_weights: Floats
    shape: float
    rates: Floats
    held: bool  # whether λ stays where it starts


class Point(NamedTuple):
    model: int
    smoothness: float
    coefficients: Floats
    offsets: Floats
    logits: Floats  # f + g(f), without the offsets
    chances: Floats  # of those logits
    log_likelihood: float  # with the offsets


def build_target(counts: Counts, designs: Sequence[Floats], linear: int, prior: Prior) -> Target:
    """The counts, designs and prior, packed for the kernels.

    `designs` has a matrix of shape (rows of `counts`, columns) for each anisotropy with a weight.
    """
    allowed = prior.weights > 0
    return Target(
        counts.at_risk,
        counts.terminated,
        counts.starts,
        np.ascontiguousarray(np.hstack(designs).T),
        np.cumsum([0, *(design.shape[1] for design in designs)], dtype=np.int64),
        linear,
        np.log(prior.weights[allowed]),
        float(prior.shape),
        prior.rates[allowed],
        prior.held_smoothness is not None,
    )


@kernel
def columns_of(target: Target, model: int) -> Floats:
    """One model's design matrix, transposed: shape (columns, rows)."""
    return target.columns[target.first_columns[model] : target.first_columns[model + 1]]


@kernel
def prior_precisions(target: Target, model: int, smoothness: float) -> Floats:
    """The prior precision of each of a model's coefficients: fixed for the linear ones, else λ."""
    precisions = np.full(len(columns_of(target, model)), smoothness)
    precisions[: target.linear] = LINEAR_PRECISION
    return precisions


@kernel
def point_at(target: Target, model: int, smoothness: float, coefficients: Floats, offsets: Floats) -> Point:
    """The point with these parameters, its logits, chances and log likelihood worked out."""
    logits, chances = fitted(target, model, coefficients)
    total = log_likelihood(target, logits, target.starts[-1], len(logits), 0.0)
    for period, offset in enumerate(offsets):
        total += log_likelihood(target, logits, target.starts[period], target.starts[period + 1], offset)
    return Point(model, smoothness, coefficients, offsets, logits, chances, total)


@kernel
def log_posterior(target: Target, point: Point) -> float:
    """The log density of ρ, log λ, the coefficients and the offsets, up to a constant."""
    if not point.smoothness >= LEAST_SMOOTHNESS:
        return -np.inf
    total = point.log_likelihood + target.log_weights[point.model]
    if not target.held:
        scaled = target.rates[point.model] * point.smoothness
        total += target.shape * np.log(scaled) - scaled
    for column, precision in enumerate(prior_precisions(target, point.model, point.smoothness)):
        total += (np.log(precision / (2 * np.pi)) - precision * point.coefficients[column] ** 2) / 2
    return total


@kernel
def log_likelihood(target: Target, logits: Floats, first: int, last: int, offset: float) -> float:
    """The log likelihood of equation 1 over the rows from `first` up to `last`."""
    total = 0.0
    at_risk, terminated, logits = (
        target.at_risk[first:last],
        target.terminated[first:last],
        logits[first:last],
    )
    for row in range(len(logits)):
        logit = logits[row] + offset
        total += terminated[row] * logit - at_risk[row] * (max(logit, 0.0) + np.log(1 + np.exp(-abs(logit))))
    return total


@kernel
def fitted(target: Target, model: int, coefficients: Floats) -> tuple[Floats, Floats]:
    """The logits f + g(f), and their chances."""
    logits = coefficients @ columns_of(target, model)
    chances = np.empty_like(logits)
    for period in range(len(target.starts) - 1):
        rows = slice(target.starts[period], target.starts[period + 1])
        _match_total(logits[rows], chances[rows], target.at_risk[rows], target.terminated[rows].sum())
    for row in range(target.starts[-1], len(logits)):
        chances[row] = 1 / (1 + np.exp(-logits[row]))
    return logits, chances


@kernel
def _match_total(logits: Floats, chances: Floats, at_risk: Floats, terminated: float) -> None:
    """Adds g to one period's logits and fills in its chances. Any g is valid, so a rough root will do.

    The expected total is concave in e^g, so Newton's method climbs to the root from 0 without overshooting.
    """
    top, odds = logits.max(), chances
    for row in range(len(logits)):
        odds[row] = np.exp(logits[row] - top)
    factor = 0.0
    for _ in range(MOST_NEWTON_STEPS):
        missing, slope = terminated, 0.0
        for row in range(len(logits)):
            kept = 1 / (1 + factor * odds[row])
            missing -= at_risk[row] * factor * odds[row] * kept
            slope += at_risk[row] * odds[row] * kept * kept
        factor += missing / slope
        if missing * missing < 0.01 * factor * slope:
            break
    shift = np.log(factor) - top
    for row in range(len(logits)):
        logits[row] += shift
        chances[row] = factor * odds[row] / (1 + factor * odds[row])
