"""The "orthogonal" fit as the paper publishes it (equation 12 and Table Three).

With v = xβ and r = y − α − v, equation 12 reduces to d² = r² |x|² / (|x|² + v²). That is nearly the
squared residual of least squares, and it depends on the units and the coding of every column.
"""

import math
from dataclasses import dataclass

import numpy as np

from analytics.arrays import Floats

MOST_STEPS = 40


@dataclass(frozen=True, eq=False)
class PublishedFit:
    """The maximum-likelihood fit of the paper's equation 12."""

    coefficients: Floats  # the constant first
    covariance: Floats  # from the observed information
    sigma: float
    log_likelihood: float


def published_fit(columns: Floats, outcome: Floats, start: Floats, whitener: Floats) -> PublishedFit | None:
    """The fit that minimises Σ d², or None without a minimum.

    It is found by Newton's method, from the least-squares coefficients and whitener. `columns` has shape
    (employees, terms), without the constant.
    """
    lengths = np.einsum("ij,ij->i", columns, columns)
    lengths[lengths == 0] = 1  # at the origin v is 0 too, and the distance is vertical

    def squares(coefficients: Floats) -> float:
        v = columns @ coefficients[1:]
        return float(np.sum((outcome - coefficients[0] - v) ** 2 * lengths / (lengths + v**2)))

    coefficients, rows = start, len(outcome)
    total = squares(coefficients)
    for _ in range(MOST_STEPS):
        gradient, hessian = _derivatives(columns, outcome, lengths, coefficients)
        eigenvalues, eigenvectors = np.linalg.eigh(whitener.T @ hessian @ whitener)
        eigenvectors = whitener @ eigenvectors
        slopes = eigenvectors.T @ gradient
        # Absolute eigenvalues keep the step going downhill where the surface is not convex.
        moves = slopes / np.maximum(np.abs(eigenvalues), 1e-12)
        step = eigenvectors @ moves
        if moves @ slopes < 1e-8 * total / rows:  # the last step is 0.0001 standard errors
            return _at_minimum(coefficients - step, eigenvectors, eigenvalues, total / rows, rows)
        while (reached := squares(coefficients - step)) > total:
            step = step / 2
        coefficients, total = coefficients - step, reached
    return None


def _derivatives(
    columns: Floats, outcome: Floats, lengths: Floats, coefficients: Floats
) -> tuple[Floats, Floats]:
    """The gradient and Hessian of Σ d² in (α, β), where d² = r² w(v)."""
    v = columns @ coefficients[1:]
    r, spread = outcome - coefficients[0] - v, lengths + v**2
    w = lengths / spread
    w1, w2 = -2 * v * w / spread, w * (8 * v**2 / spread - 2) / spread
    gradient = np.concatenate([[-2 * r @ w], (r**2 * w1 - 2 * r * w) @ columns])
    hessian = np.empty((len(gradient), len(gradient)))
    hessian[0, 0] = 2 * w.sum()
    hessian[0, 1:] = hessian[1:, 0] = (2 * w - 2 * r * w1) @ columns
    hessian[1:, 1:] = (columns.T * (2 * w - 4 * r * w1 + r**2 * w2)) @ columns
    return gradient, hessian


def _at_minimum(
    coefficients: Floats, eigenvectors: Floats, eigenvalues: Floats, variance: float, rows: int
) -> PublishedFit | None:
    if eigenvalues.min() <= 1e-6 * eigenvalues.max():  # a saddle, or a valley that runs off to infinity
        return None
    covariance = 2 * variance * (eigenvectors / eigenvalues) @ eigenvectors.T
    log_likelihood = -rows / 2 * (math.log(2 * math.pi * variance) + 1)
    return PublishedFit(coefficients, covariance, math.sqrt(variance), log_likelihood)
