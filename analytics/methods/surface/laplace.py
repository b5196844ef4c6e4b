"""Laplace approximations to a penalised logistic regression, for a run of values of the smoothness λ.

Nothing here knows what the design matrix stands for. Its leading columns have fixed prior precisions
and the rest have precision λ. Intercepts, where `Counts` has them, are flat and integrated out.
"""

from dataclasses import dataclass

import numpy as np
from numba import njit
from numpy.typing import NDArray
from scipy.linalg import blas, lapack

from analytics.arrays import Floats
from analytics.errors import InputError
from analytics.methods.surface.model import Counts

CLOSE_ENOUGH = 0.03  # the largest change of a logit in the last Newton step, which is still taken
SAFE_STEP = 1.0  # a step that changes no logit by more always climbs
MOST_STEPS = 200
TRUSTED_VARIANCE = 4.0  # of a logit, for the shift from the mode to the mean


@dataclass(frozen=True, eq=False)
class Path:
    """A normal posterior of the coefficients for each λ."""

    log_evidence: Floats  # (nodes,), up to a constant that depends on the counts alone
    means: Floats  # (nodes, coefficients)
    roots: Floats  # (nodes, coefficients, coefficients): the covariance is root @ root.T
    intercepts: Floats  # (nodes, intercepts), at the mode


def fit_path(counts: Counts, design: Floats, fixed_precisions: Floats, smoothness: Floats) -> Path:
    """The normal posterior of the coefficients, and the evidence, at each λ.

    `design` has a row for each of `counts.cells`. `smoothness` should fall in even ratios.
    """
    design = np.ascontiguousarray(design, np.float64)
    columns = design.shape[1]
    modes = [np.concatenate([np.zeros(columns), _plain_intercepts(counts)])]
    fits = []
    for node, value in enumerate(smoothness):
        precisions = prior_precisions(fixed_precisions, value, columns)
        guess = 3 * (modes[-1] - modes[-2]) + modes[-3] if node >= 3 else modes[-1]
        expansion = _near_mode(counts, design, precisions, guess)
        modes.append(expansion.point + expansion.step)
        fits.append(expansion.laplace())
    log_evidence, means, roots = map(np.array, zip(*fits, strict=True))
    return Path(log_evidence, means, roots, np.array(modes[1:])[:, columns:])


def prior_precisions(fixed_precisions: Floats, smoothness: float, columns: int) -> Floats:
    """Each coefficient's prior precision: the fixed ones first, and λ for the rest."""
    precisions = np.full(columns, smoothness)
    precisions[: len(fixed_precisions)] = fixed_precisions
    return precisions


def _plain_intercepts(counts: Counts) -> Floats:
    fired, present = (
        np.add.reduceat(part, counts.starts[:-1]) for part in (counts.terminated, counts.at_risk)
    )
    return np.log(fired / (present - fired))


class _Expansion:
    """The log posterior to second order around `point`: the coefficients, then the intercepts."""

    def __init__(self, counts: Counts, design: Floats, precisions: Floats, point: Floats) -> None:
        self.counts, self.design, self.precisions, self.point = counts, design, precisions, point
        self.columns = len(precisions)
        self.logits = self.logits_of(point)
        self.chances, self.weights = _binomial(self.logits, counts.at_risk)
        # Centring each period's rows on their weighted mean eliminates its intercept.
        self.scaled, self.centres, self.totals = _centred(design, self.weights, counts.starts)
        curvature = self.scaled.T @ self.scaled
        curvature.flat[:: self.columns + 1] += precisions
        factor, failed = lapack.dpotrf(curvature)
        if failed:
            raise _no_fit()
        self.root = lapack.dtrtri(factor)[0]
        residuals = counts.terminated - counts.at_risk * self.chances
        self.step = self.solve(residuals, precisions * point[: self.columns])  # Newton's
        self.change = self.logits_of(self.step)

    def logits_of(self, point: Floats) -> Floats:
        logits = self.design @ point[: self.columns]
        return _plus_intercepts(logits, point[self.columns :], self.counts.starts)

    def solve(self, by_row: Floats, pull: Floats | float = 0.0) -> Floats:
        """H⁻¹(Xᵀ by_row − pull), with the intercepts in X and H."""
        by_period = np.add.reduceat(by_row, self.counts.starts[:-1])
        step = self.root @ ((by_row @ self.design - by_period @ self.centres - pull) @ self.root)
        return np.concatenate([step, by_period / self.totals - self.centres @ step])

    def log_posterior(self, share: float) -> float:
        """At this share of the Newton step."""
        logits, coefficients = self.logits + share * self.change, self.point + share * self.step
        log_totals = np.maximum(logits, 0) + np.log(1 + np.exp(-np.abs(logits)))
        log_likelihood = self.counts.terminated @ logits - self.counts.at_risk @ log_totals
        return float(log_likelihood - self.precisions @ coefficients[: self.columns] ** 2 / 2)

    def laplace(self) -> tuple[float, Floats, Floats]:
        """The log evidence, mean and covariance root, once the Newton step is small. It uses up `scaled`."""
        whitened = blas.dtrmm(1.0, self.root, self.scaled.T, trans_a=True, overwrite_b=True).T
        leverages = _leverages(whitened, self.weights, self.totals, self.counts.starts)
        # The mean lies off the mode by H⁻¹Xᵀ(−½ n p q (1 − 2p) v), v the variance of each logit.
        skew = (self.chances - 0.5) * leverages
        # Where v is huge, as when one group has no termination, that expansion overshoots: cut it back.
        trust = np.sqrt(np.minimum(1, TRUSTED_VARIANCE * self.weights / (leverages + 1e-300)))
        mean = (self.point + self.step + self.solve(skew * trust))[: self.columns]
        # −½ log |H|, carried to the mode to first order.
        log_volume = np.log(self.root.diagonal()).sum() - np.log(self.totals).sum() / 2 + skew @ self.change
        return self.log_posterior(1) + log_volume + np.log(self.precisions).sum() / 2, mean, self.root


def _near_mode(counts: Counts, design: Floats, precisions: Floats, point: Floats) -> _Expansion:
    """Newton's method, halving a long step until it climbs."""
    for _ in range(MOST_STEPS):
        here = _Expansion(counts, design, precisions, point)
        largest, share = np.abs(here.change).max(), 1.0
        if largest < CLOSE_ENOUGH:
            return here
        while share * largest > SAFE_STEP and here.log_posterior(share) <= here.log_posterior(0):
            share /= 2
        point = point + share * here.step
    raise _no_fit()


def _no_fit() -> InputError:
    return InputError(
        "These records cannot support so rough a fit. Choose a smoother prior, or wider periods and bands."
    )


@njit(nogil=True, cache=True)
def _plus_intercepts(logits: Floats, intercepts: Floats, starts: NDArray[np.int64]) -> Floats:
    for period in range(len(intercepts)):
        for row in range(starts[period], starts[period + 1]):
            logits[row] += intercepts[period]
    return logits


@njit(nogil=True, cache=True, error_model="numpy")
def _binomial(logits: Floats, at_risk: Floats) -> tuple[Floats, Floats]:
    """p and n p q."""
    chances, weights = np.empty_like(logits), np.empty_like(logits)
    for row in range(len(logits)):
        odds = np.exp(-min(abs(logits[row]), 200.0))
        likelier = 1 / (1 + odds)
        chances[row] = likelier if logits[row] > 0 else odds * likelier
        weights[row] = at_risk[row] * odds * likelier**2
    return chances, weights


@njit(nogil=True, cache=True, fastmath=True, error_model="numpy")
def _centred(design: Floats, weights: Floats, starts: NDArray[np.int64]) -> tuple[Floats, Floats, Floats]:
    """√weight × (row − its period's centre), the centres, and each period's total weight."""
    periods, columns = len(starts) - 1, design.shape[1]
    scaled = np.empty_like(design)
    centres, totals = np.zeros((periods, columns)), np.zeros(periods)
    for period in range(periods):
        rows = range(starts[period], starts[period + 1])
        for row in rows:
            totals[period] += weights[row]
        for row in rows:
            share = weights[row] / totals[period]
            for column in range(columns):
                centres[period, column] += share * design[row, column]
        for row in rows:
            scale = np.sqrt(weights[row])
            for column in range(columns):
                scaled[row, column] = scale * (design[row, column] - centres[period, column])
    for row in range(starts[-1], len(design)):
        scale = np.sqrt(weights[row])
        for column in range(columns):
            scaled[row, column] = scale * design[row, column]
    return scaled, centres, totals


@njit(nogil=True, cache=True, fastmath=True, error_model="numpy")
def _leverages(whitened: Floats, weights: Floats, totals: Floats, starts: NDArray[np.int64]) -> Floats:
    """n p q times the variance of each logit, the intercept's part included."""
    leverages = np.empty(len(weights))
    for row in range(len(weights)):
        total = 0.0
        for column in range(whitened.shape[1]):
            total += whitened[row, column] ** 2
        leverages[row] = total
    for period in range(len(totals)):
        for row in range(starts[period], starts[period + 1]):
            leverages[row] += weights[row] / totals[period]
    return leverages
