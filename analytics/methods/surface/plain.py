"""The live fit's kernels in plain NumPy, which stand in until those are compiled.

Each function gives what its namesake gives, more slowly. These form the matrix with a row for every count.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit, ndtr, ndtri

from analytics.arrays import Floats
from analytics.methods.surface import likelihood, mixture
from analytics.methods.surface.likelihood import TINY, GridCounts
from analytics.stand_ins import StandIns
from analytics.stats import conditional, plain_conditional

HALVINGS = 26  # of a quantile's bracket, which leaves less than the kernel's single precision


def _rows(counts: GridCounts, design: Floats) -> Floats:
    return np.hstack([design[counts.row], counts.terms[counts.pattern]])


def _totals(counts: GridCounts, values: NDArray) -> NDArray:
    return np.add.reduceat(values, counts.starts[:-1])


def _each(counts: GridCounts, by_set: NDArray, without_sets: float = 0) -> NDArray | float:
    """The value of each risk set, repeated for each of its counts."""
    return by_set.repeat(np.diff(counts.starts), axis=0) if len(by_set) else without_sets


def _logits_of(counts: GridCounts, design: Floats, coefficients: Floats) -> Floats:
    own, terms = coefficients[: design.shape[1]], coefficients[design.shape[1] :]
    return (design @ own)[counts.row] + (counts.terms @ terms)[counts.pattern]


def _fitted(counts: GridCounts, logits: Floats) -> tuple[float, Floats]:
    if len(counts.starts) > 1:
        return plain_conditional.of_sets(counts.starts, counts.at_risk, counts.terminated, logits)
    log_likelihood = counts.terminated @ logits - counts.at_risk @ np.logaddexp(0, logits)
    return float(log_likelihood), counts.at_risk * expit(logits)


def _by_coefficient(counts: GridCounts, design: Floats, by_count: Floats) -> Floats:
    return by_count @ _rows(counts, design)


def _curvature_of(counts: GridCounts, design: Floats, weights: Floats) -> tuple[Floats, Floats]:
    rows = _rows(counts, design)
    weighted, totals = weights[:, None] * rows, _totals(counts, weights)[:, None] + TINY
    centres = _totals(counts, weighted) / totals
    return rows.T @ weighted - centres.T @ (totals * centres), centres


def _cumulants(counts: GridCounts, expected: Floats) -> tuple[Floats, Floats]:
    people = np.maximum(counts.at_risk, 1)
    second = expected * (1 - expected / people)
    share = _totals(counts, second**2 / people) / (_totals(counts, second) ** 2 + TINY)
    second = second * _each(counts, 1 / (1 - np.minimum(share, 0.5)), without_sets=1)
    is_alone = _each(counts, _totals(counts, counts.terminated) == 1)
    third = second * (1 - 2 * expected / people)
    return np.where(is_alone, expected, second), np.where(is_alone, expected, third)


def _centred(counts: GridCounts, weights: Floats, values: Floats) -> Floats:
    return values - weights * _each(counts, _totals(counts, values) / (_totals(counts, weights) + TINY))


def _logit_variances(counts: GridCounts, design: Floats, centres: Floats, root: Floats) -> Floats:
    return (((_rows(counts, design) - _each(counts, centres)) @ root) ** 2).sum(axis=1)


def _probability_above_zero(weights: Floats, means: NDArray, deviations: NDArray) -> Floats:
    nodes, kept = mixture.heaviest(weights)
    return np.clip(1 - kept @ ndtr(-means[nodes] / deviations[nodes], dtype=np.float64), 0, 1)


def _quantile(share: float, weights: Floats, means: NDArray, deviations: NDArray) -> Floats:
    nodes, kept = mixture.heaviest(weights)
    means, deviations = means[nodes].astype(np.float64), deviations[nodes]
    own = means + ndtri(share) * deviations
    low, high = own.min(axis=0), own.max(axis=0)
    for _ in range(HALVINGS):
        middle = (low + high) / 2
        is_above = kept @ ndtr((middle - means) / deviations) > share
        low, high = np.where(is_above, low, middle), np.where(is_above, middle, high)
    return (low + high) / 2


STAND_INS: StandIns = {
    conditional.conditional_likelihood: plain_conditional.of_cells,
    likelihood.logits_of: _logits_of,
    likelihood.fitted: _fitted,
    likelihood.by_coefficient: _by_coefficient,
    likelihood.curvature_of: _curvature_of,
    likelihood.cumulants: _cumulants,
    likelihood.centred: _centred,
    likelihood.logit_variances: _logit_variances,
    mixture.probability_above_zero: _probability_above_zero,
    mixture.quantile: _quantile,
}
