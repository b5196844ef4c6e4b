"""Laplace approximations to a penalised logistic regression, for a run of values of the smoothness λ.

Nothing here knows what the design matrix stands for. Its leading columns have fixed prior precisions
and the rest have precision λ. The coefficients of the explanations' terms come last.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack

from analytics.arrays import Floats
from analytics.errors import InputError
from analytics.methods.surface import likelihood
from analytics.methods.surface.likelihood import GridCounts
from analytics.methods.surface.model import prior_precisions

CLOSE_ENOUGH = 0.03  # the largest change of a logit in the last Newton step, which is still taken
SAFE_STEP = 1.0  # a step that changes no logit by more always climbs
MOST_STEPS = 200
TRUSTED_VARIANCE = 4.0  # of a logit, for the shift from the mode to the mean


@dataclass(frozen=True, eq=False)
class LaplacePath:
    """A normal posterior of the coefficients for each λ."""

    log_evidence: Floats  # (nodes,), up to a constant that depends on the counts alone
    means: Floats  # (nodes, coefficients)
    roots: Floats  # (nodes, coefficients, coefficients): the covariance is root @ root.T

    def leading(self, columns: int) -> "LaplacePath":
        """The posterior of a design matrix's own coefficients. Its roots are wider than they are tall."""
        return LaplacePath(self.log_evidence, self.means[:, :columns], self.roots[:, :columns])


def fit_path(
    counts: GridCounts,
    design: Floats,
    fixed_precisions: Floats,
    smoothness: Floats,
    report: Callable[[float], None] = lambda share_done: None,
) -> LaplacePath:
    """The normal posterior of the coefficients, and the evidence, at each λ.

    `design` has shape (`counts.cells`, columns). `smoothness` has shape (nodes,), and falls in even ratios.
    """
    design = np.ascontiguousarray(design, np.float64)
    columns, terms = design.shape[1], counts.terms.shape[1]
    modes, fits = [np.zeros(columns + terms)], []
    for node, value in enumerate(smoothness):
        precisions = prior_precisions(fixed_precisions, value, columns, terms)
        guess = 3 * (modes[-1] - modes[-2]) + modes[-3] if node >= 3 else modes[-1]
        expansion = _near_mode(counts, design, precisions, guess)
        modes.append(expansion.point + expansion.step)
        fits.append(expansion.laplace())
        report((node + 1) / len(smoothness))
    return LaplacePath(*map(np.array, zip(*fits, strict=True)))


class _Expansion:
    """The log posterior to second order around the coefficients `point`."""

    def __init__(self, counts: GridCounts, design: Floats, precisions: Floats, point: Floats) -> None:
        self.counts, self.design, self.precisions, self.point = counts, design, precisions, point
        self.logits = likelihood.logits_of(counts, design, point)
        self.log_likelihood, expected = likelihood.fitted(counts, self.logits)
        self.weights, self.thirds = likelihood.cumulants(counts, expected)
        curvature, self.centres = likelihood.curvature_of(counts, design, self.weights)
        factor, failed = lapack.dpotrf(curvature + np.diag(precisions))
        if failed:
            raise _no_fit()
        self.root = lapack.dtrtri(factor)[0]
        gradient = (
            likelihood.by_coefficient(counts, design, counts.terminated - expected) - precisions * point
        )
        self.step = self.root @ (gradient @ self.root)  # the Newton step
        self.gain = gradient @ self.step / 2  # what the step gains, to second order
        self.change = likelihood.logits_of(counts, design, self.step)
        if len(self.centres):
            self.change -= np.repeat(self.centres @ self.step, np.diff(counts.starts))

    def log_posterior(self, share: float) -> float:
        """The log posterior at this share of the Newton step."""
        log_density = self.log_likelihood
        if share:
            log_density = likelihood.fitted(self.counts, self.logits + share * self.change)[0]
        return float(log_density - self.precisions @ (self.point + share * self.step) ** 2 / 2)

    def laplace(self) -> tuple[float, Floats, Floats]:
        """The log evidence, mean and covariance root, once the Newton step is small."""
        counts = self.counts
        variances = likelihood.logit_variances(counts, self.design, self.centres, self.root)
        # The mean lies off the mode by H⁻¹Xᵀ(−½ n p q (1 − 2p) v), v the variance of each logit.
        skew = -0.5 * self.thirds * variances
        # −½ log |H|, carried to the mode to first order.
        log_volume = np.log(self.root.diagonal()).sum() + skew @ self.change
        log_density = self.log_posterior(0) + self.gain - (self.thirds * self.change) @ self.change**2 / 6
        # Where v is huge, as when one group has no termination, that expansion overshoots: cut it back.
        is_huge = variances > TRUSTED_VARIANCE
        skew[is_huge] *= np.sqrt(TRUSTED_VARIANCE / variances[is_huge])
        skew_gradient = likelihood.by_coefficient(
            counts, self.design, likelihood.centred(counts, self.weights, skew)
        )
        mean = self.point + self.step + self.root @ (skew_gradient @ self.root)
        return log_density + log_volume + np.log(self.precisions).sum() / 2, mean, self.root


def _near_mode(counts: GridCounts, design: Floats, precisions: Floats, point: Floats) -> _Expansion:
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
        "These records cannot support so rough a fit.", "Choose a smoother prior, or wider periods and bands."
    )
