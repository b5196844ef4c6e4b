"""Peters-Belson: pay against what the reference group's own equation predicts."""

from dataclasses import dataclass

import numpy as np

from analytics.arrays import Floats, Mask
from analytics.errors import InputError
from analytics.methods.pay.design import Design
from analytics.methods.pay.intercepts import Intercepts, renumbered
from analytics.methods.pay.least_squares import COLLINEAR


@dataclass(frozen=True, eq=False)
class Equation:
    """A regression fitted to the reference group alone. Arrays have a row for everyone."""

    reference: Mask
    residuals: Floats  # NaN where a unit or a qualification has no counterpart in the reference group
    sigma: float
    df: int
    intercepts: Intercepts
    basis: (
        Floats  # (rows, rank): the qualifications net of the intercepts, orthonormal in the reference group
    )

    def weights(self, averaged: Floats) -> Floats:
        """How the prediction, summed with the weights `averaged`, moves with each row's pay."""
        return self.reference * (self.intercepts.spread(averaged) + self.basis @ (self.basis.T @ averaged))


@dataclass(frozen=True)
class MeanResidual:
    """One group's mean residual from the reference group's equation."""

    estimate: float
    se: float  # robust, and allowing for the error of the equation itself
    df: int
    employees: int
    mean_pay: float


def reference_equation(design: Design) -> Equation:
    """The equation of those who are in no protected group. It is an error if they are too few."""
    reference, count = design.members.sum(axis=1) == 0, len(design.pay)
    factors = design.factors or [np.zeros(count, np.int64)]
    intercepts = Intercepts(factors, reference)
    columns = design.columns[:, : -len(design.groups)]
    columns = (columns - columns.mean(axis=0)) / np.maximum(columns.std(axis=0), 1e-300)
    net = intercepts.net(columns)
    _, lengths, directions = np.linalg.svd(np.linalg.qr(net[reference], mode="r"), full_matrices=False)
    varies = lengths > COLLINEAR * np.sqrt(count)
    basis = net @ (directions[varies].T / lengths[varies])
    if (df := int(reference.sum()) - intercepts.count - int(varies.sum())) < 2:
        raise InputError("The reference group is too small for an equation of its own.")

    def unexplained(values: Floats) -> Floats:
        rest = intercepts.net(values)
        return rest - basis @ (basis.T @ (rest * reference))

    # An arbitrary mix of all the terms is predicted exactly just where the equation can predict at all.
    random = np.random.default_rng(0)
    mix = columns @ random.normal(size=columns.shape[1])
    mix += sum(random.normal(size=codes.max() + 1)[codes] for codes in factors)
    residuals = np.where(reference | (np.abs(unexplained(mix)) < 1e-6), unexplained(design.outcome), np.nan)
    sigma = float(np.sqrt(np.sum(residuals[reference] ** 2) / df))
    return Equation(reference, residuals, sigma, df, intercepts, basis)


def mean_residual(design: Design, equation: Equation, member: Mask) -> MeanResidual | None:
    """A group's Peters-Belson gap, among those whom the equation can predict; None with under two."""
    counted = member & ~np.isnan(equation.residuals)
    if (count := int(counted.sum())) < 2:
        return None
    residuals = np.nan_to_num(equation.residuals)
    gap = residuals[counted].mean()
    influence = counted * (residuals - gap) / np.sqrt(count * (count - 1))
    influence -= (
        equation.weights(counted / count) * residuals * np.sqrt(equation.reference.sum() / equation.df)
    )
    df = min(count - 1, equation.df)
    if design.clusters is not None:
        influence = np.bincount(renumbered(design.clusters), influence)
        df = min(df, len(influence) - 1)
    se = max(float(np.linalg.norm(influence)), 1e-15)
    return MeanResidual(float(gap), se, df, count, float(design.pay[counted].mean()))
