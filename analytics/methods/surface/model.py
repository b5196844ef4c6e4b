"""The exact model, which the live fit approximates and the sampler draws from.

    ρ, λ        as in `prior.Prior`
    θ = (φ, δ)  φ as in `linear_precisions`, δ ~ N(0, 1/λ) for the basis of ρ; all independent
    f = Xθ      the surface, X = `design_matrix`

    smooth      x_ij ~ binomial(n_ij, p_ij), with logit p_ij = f_ij (equation 1)
    free        who was chosen in each risk set, given how many, with odds in proportion to exp(f_ij + γ'z)

A risk set is everyone in the pool on one day, or those of them who share a unit. It says something only if
somebody was terminated, somebody was kept, and they were not all alike. The terms z of the explanations, if
there are any, have independent coefficients γ ~ N(0, 2.5²).
"""

import numpy as np
from numba.extending import register_jitable
from numpy.typing import NDArray
from scipy.special import log_expit

from analytics.arrays import Floats, Integers
from analytics.decisions.period_cells import PeriodCells
from analytics.errors import InputError
from analytics.methods.surface.basis import thin_plate_basis, unit_axis
from analytics.methods.surface.grid import Grid
from analytics.methods.surface.likelihood import GridCounts
from analytics.methods.surface.settings import Baseline, ModelSettings
from analytics.notices import Remedy

RATE_PRECISION = 1 / 10**2
TERM_PRECISION = 1 / 2.5**2


@register_jitable
def prior_precisions(fixed_precisions: Floats, smoothness: float, columns: int, terms: int) -> Floats:
    """Each coefficient's prior precision: the fixed ones, λ for the other columns, and then the terms'."""
    precisions = np.full(columns + terms, TERM_PRECISION)
    for column in range(columns):
        precisions[column] = fixed_precisions[column] if column < len(fixed_precisions) else smoothness
    return precisions


def informative_counts(at_risk: Integers, terminated: Integers, baseline: Baseline) -> GridCounts:
    """The cells that enter the likelihood, from tables of shape (periods, groups)."""
    used, starts = at_risk > 0, np.zeros(1, np.int64)
    if baseline == "free":
        chosen = terminated.sum(axis=1)
        informative = (chosen > 0) & (chosen < at_risk.sum(axis=1)) & (used.sum(axis=1) > 1)
        used &= informative[:, None]
        starts = np.append(starts, used[informative].sum(axis=1).cumsum())
    return GridCounts.plain(np.flatnonzero(used), at_risk[used], terminated[used], starts)


def counts_by_date(risk_sets: PeriodCells, groups: int) -> GridCounts:
    """The counts of the risk sets on a grid of so many groups; an InputError if nothing can be compared."""
    if risk_sets.account and risk_sets.account.refusal:
        raise risk_sets.account.refusal
    cells = risk_sets.cells
    places, row = np.unique(risk_sets.period * groups + risk_sets.group, return_inverse=True)
    return GridCounts(places, cells.size, cells.chosen, cells.starts, row, risk_sets.pattern, risk_sets.terms)


def checked_counts(grid: Grid, baseline: Baseline) -> GridCounts:
    """The informative cells of a grid; an InputError says why if there is no odds ratio to estimate."""
    cutoff, words = grid.cutoff, grid.outcome
    older_present = grid.occupied[:, grid.protected].any(axis=1)
    if not grid.terminated.any():
        raise InputError(
            f"Nobody was {words.fully_chosen} in the window, so there are no odds to compare.",
            f"Check the window, and {words.what_counts}.",
        )
    if not grid.comparable.any() or not older_present.any():
        missing = f"aged {cutoff} or more" if grid.comparable.any() else f"under {grid.reference_age}"
        raise InputError(
            f"Nobody {missing} was {words.in_pool} in the window, so there are not two groups to compare.",
            "Check the birth dates, or change the case's comparison.",
        )
    if not (grid.comparable & older_present).any():
        raise InputError(
            f"{words.people.capitalize()} under {grid.reference_age} and older ones were never "
            f"{words.in_pool} at the same time, so they cannot be compared.",
            "Change the case's comparison.",
        )
    if grid.risk_sets and baseline == "free":
        counts = counts_by_date(grid.risk_sets, grid.bands)
    else:
        counts = informative_counts(grid.at_risk, grid.terminated, baseline)
    if not len(counts.cells):
        raise InputError(
            f"On every day with {words.a_noun}, either everybody was {words.chosen} or all were of one age "
            "band, so the records show no choice between ages.",
            f"Check {words.what_counts}, or widen the window.",
        )
    return counts


def linear_precisions(settings: ModelSettings) -> Floats:
    """The prior precisions of the columns that λ does not govern: constant, time, age, and any steps.

    The first two cancel within the risk sets of the free baseline. With the smooth one they carry the overall
    rate, which a sceptical prior of the age trend must not shrink: so `slope_sd` is for age alone.
    """
    rate = [RATE_PRECISION, RATE_PRECISION] if settings.baseline == "smooth" else []
    steps = [1 / settings.step_sd**2 for step in (settings.step_age, settings.step_date) if step]
    return np.array([*rate, 1 / settings.slope_sd**2, *steps])


def design_matrix(grid: Grid, settings: ModelSettings, anisotropy: float) -> Floats:
    """X for every cell of the grid: a column for each of `linear_precisions`, then the basis vectors."""
    time = np.repeat(unit_axis(grid.periods) - 0.5, grid.bands)
    age = np.tile(unit_axis(grid.bands) - 0.5, grid.periods)
    rate = [np.ones_like(time), time] if settings.baseline == "smooth" else []
    basis = thin_plate_basis(grid.periods, grid.bands, anisotropy, settings.trace_share)
    return np.column_stack([*rate, age, *_steps(grid, settings), basis])


def _steps(grid: Grid, settings: ModelSettings) -> list[Floats]:
    """A column that is 1 from the step's age up, and one that is 1 at those ages from the step's date on."""
    older, first_periods = grid.ages >= (settings.step_age or grid.cutoff), []
    if settings.step_age:
        if older.all() or not older.any():
            raise InputError(
                f"A step at age {settings.step_age} needs {grid.outcome.people} on both sides of it, and "
                "the records' "
                f"ages run from {grid.first_age} to {grid.ages[-1] + grid.band_years - 1}.",
                Remedy("Change or clear it under “Step” (`step_age`).", {"surface.step_age": None}),
            )
        first_periods.append(0)
    if settings.step_date:
        if not (period := grid.period_of(settings.step_date)):
            raise InputError(
                f"A step on {settings.step_date} needs a period on both sides of it, and the window runs "
                f"from {grid.window.start} to {grid.window.end}.",
                Remedy("Change or clear it under “Step” (`step_date`).", {"surface.step_date": None}),
            )
        first_periods.append(period)
    periods = np.arange(grid.periods)
    return [np.outer(periods >= first, older).ravel().astype(np.float64) for first in first_periods]


def log_odds_ratio(surface: NDArray, shares: NDArray, baseline: Baseline) -> NDArray:
    """Each band's log odds ratio against a reference group.

    It is equation 2, or its rare-event limit for the free baseline.

    `surface` has shape (..., periods, bands), as has the result. `shares`, of shape (periods, at most
    bands), are the leading bands' shares of the reference group, such as `Grid.reference_shares`.
    A period with nobody in that group gives NaN.
    """
    reference = surface[..., : shares.shape[-1]]
    if baseline == "free":
        return surface - _log_average(reference, shares)
    return surface - _log_average(log_expit(reference), shares) + _log_average(log_expit(-reference), shares)


def _log_average(logs: Floats, shares: Floats) -> Floats:
    """log Σ shares · exp(logs) over the last axis, without overflow; NaN where all shares are 0."""
    anybody = shares.any(axis=-1, keepdims=True)
    present = np.where((shares > 0) | ~anybody, logs, -np.inf)
    top = present.max(axis=-1, keepdims=True)
    average = (shares * np.exp(present - top)).sum(axis=-1, keepdims=True)
    return top + np.log(np.where(anybody, average, np.nan))
