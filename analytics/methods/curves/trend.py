"""Whether the Cox hazard ratio changes with time (Grambsch and Therneau), as R survival 3 judges it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from analytics.methods.curves.cox import CoxModel
from analytics.methods.curves.incidence import Floats
from analytics.methods.curves.limits import Band
from analytics.stats.significance import chi_squared_p, critical_value

SPLINE_TERMS = 4
KNOT_GRID = 40  # as plot.cox.zph, which adds this many evenly spaced days before placing the knots


@dataclass(frozen=True, eq=False)
class Smooth:
    """A spline through the residuals, with a value for each day from the first event to the last."""

    days: NDArray[np.int64]
    estimate: Floats
    band: Band


@dataclass(frozen=True, eq=False)
class Trend:
    """The tests of proportional hazards, with the residuals that show any departure."""

    linear_p: float | None  # None when the terminations fall on too few days
    quadratic_p: float | None
    days: NDArray[np.int64]
    residuals: Floats  # scaled Schoenfeld residuals plus the coefficient, one for each of `days`
    smooth: Smooth | None


def trend(model: CoxModel, informative: NDArray[np.bool_], level: float) -> Trend:
    """The tests of a change in the hazard ratio over time, with the residuals and their smooth.

    `informative` marks the terminations in strata that hold both groups.
    """
    likelihood, days = model.maximum.likelihood, model.sets.event_days
    covariance = np.linalg.inv(likelihood.information())
    scaling = covariance[-1] * informative.sum()
    residuals = likelihood.schoenfeld_residuals()[informative] @ scaling + model.maximum.coefficients[-1]
    residuals /= model.scale
    return Trend(
        _score_test(model, covariance, days.astype(float)),
        _score_test(model, covariance, (days - days.mean()) ** 2),
        days[informative],
        residuals,
        _smooth(days[informative], residuals, np.sqrt(scaling[-1]) / model.scale * critical_value(level)),
    )


def _score_test(model: CoxModel, covariance: Floats, shape: Floats) -> float | None:
    """The score test of adding effect × shape, where `shape` is a function of time at each termination."""
    likelihood, shape = model.maximum.likelihood, shape - shape.mean()
    cross_information = likelihood.information(shape)[-1]
    own_information = likelihood.information(shape**2)[-1, -1]
    variance = own_information - cross_information @ covariance @ cross_information
    if variance <= 1e-9 * max(shape @ shape, 1):
        return None
    return chi_squared_p(likelihood.score(shape)[-1] ** 2 / variance, 1)


def _smooth(days: NDArray[np.int64], residuals: Floats, residual_margin: float) -> Smooth | None:
    """Least squares on a natural cubic spline."""
    from scipy.interpolate import CubicSpline  # slow to import

    spread = np.concatenate([np.linspace(days.min(), days.max(), KNOT_GRID), days])
    knots = np.quantile(spread, np.linspace(0, 1, SPLINE_TERMS))
    if len(np.unique(days)) <= SPLINE_TERMS or len(np.unique(knots)) < SPLINE_TERMS:
        return None
    basis = CubicSpline(knots, np.eye(SPLINE_TERMS), bc_type="natural")
    daily = np.arange(days.min(), days.max() + 1)
    orthogonal, triangular = np.linalg.qr(basis(days))
    leverage = np.linalg.solve(triangular.T, basis(daily).T).T
    estimate = leverage @ (orthogonal.T @ residuals)
    margin = residual_margin * np.linalg.norm(leverage, axis=1)
    return Smooth(daily, estimate, Band(estimate - margin, estimate + margin))
