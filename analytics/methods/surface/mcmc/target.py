"""The posterior of `surface.model`, in the form that the sampler's kernels read."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numba import njit

from analytics.arrays import Floats, Integers
from analytics.methods.surface.likelihood import GridCounts, fitted, logits_of
from analytics.methods.surface.model import prior_precisions
from analytics.methods.surface.prior import Prior

LEAST_SMOOTHNESS = 1e-24  # below this, rounding swamps the logits

# Only other kernels can call these: leaving out Python's way in shortens compiling. Sums may be reordered,
# so that they vectorise, but infinities and NaN keep their meaning.
NO_WRAPPERS: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
kernel = njit(error_model="numpy", fastmath={"reassoc", "contract"}, **NO_WRAPPERS)


class Target(NamedTuple):
    """The data and prior of the posterior that is sampled. A model is a ρ with a weight above 0."""

    counts: GridCounts
    designs: Floats  # the models' design matrices, flattened and laid end to end
    firsts: Integers  # model m has designs[firsts[m]:firsts[m + 1]]
    linear: Floats  # the prior precisions of each model's linear columns
    log_weights: Floats
    shape: float
    rates: Floats
    held: bool  # whether λ stays where it starts


class ChainState(NamedTuple):
    """A point of the parameter space, with the logits and likelihood that follow from it."""

    model: int
    smoothness: float
    coefficients: Floats
    logits: Floats
    expected: Floats  # terminations, at those logits
    log_likelihood: float


def build_target(counts: GridCounts, designs: Sequence[Floats], linear: Floats, prior: Prior) -> Target:
    """The counts, designs and prior, packed for the kernels.

    `designs` has a matrix of shape (`counts.cells`, columns) for each anisotropy with a weight.
    `linear` holds the prior precisions of the linear columns.
    """
    allowed = prior.weights > 0
    return Target(
        counts,
        np.concatenate([design.ravel() for design in designs]),
        np.cumsum([0, *(design.size for design in designs)], dtype=np.int64),
        linear,
        np.log(prior.weights[allowed]),
        float(prior.shape),
        prior.rates[allowed],
        prior.held_smoothness is not None,
    )


@kernel
def design_of(target: Target, model: int) -> Floats:
    """One model's design matrix, shape (rows, columns)."""
    return target.designs[target.firsts[model] : target.firsts[model + 1]].reshape(
        len(target.counts.cells), -1
    )


@kernel
def precisions_of(target: Target, model: int, smoothness: float) -> Floats:
    """The prior precision of each of a model's coefficients."""
    columns = design_of(target, model).shape[1]
    return prior_precisions(target.linear, smoothness, columns, target.counts.terms.shape[1])


@kernel
def curved_columns(target: Target, model: int) -> tuple[int, int]:
    """Where the coefficients that have precision λ start and stop."""
    return len(target.linear), design_of(target, model).shape[1]


@kernel
def point_at(target: Target, model: int, smoothness: float, coefficients: Floats) -> ChainState:
    """The point with these parameters, its logits, expected terminations and log likelihood worked out."""
    logits = logits_of(target.counts, design_of(target, model), coefficients)
    log_likelihood, expected = fitted(target.counts, logits)
    return ChainState(model, smoothness, coefficients, logits, expected, log_likelihood)


@kernel
def log_posterior(target: Target, point: ChainState) -> float:
    """The log density of ρ, log λ and the coefficients, up to a constant."""
    if not point.smoothness >= LEAST_SMOOTHNESS:
        return -np.inf
    total = point.log_likelihood + target.log_weights[point.model]
    if not target.held:
        scaled = target.rates[point.model] * point.smoothness
        total += target.shape * np.log(scaled) - scaled
    for column, precision in enumerate(precisions_of(target, point.model, point.smoothness)):
        total += (np.log(precision / (2 * np.pi)) - precision * point.coefficients[column] ** 2) / 2
    return total
