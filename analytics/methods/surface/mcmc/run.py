"""The sampled step: the draws and each cell's summary. Nothing here depends on plaintiffs or on the view."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri

from analytics import progress
from analytics.arrays import Floats
from analytics.decisions.pools import Pools
from analytics.methods.surface.grid import count_grid
from analytics.methods.surface.mcmc.draws import SAMPLING_SHARE, Draws, sample_grid
from analytics.methods.surface.model import checked_counts
from analytics.methods.surface.prior import Prior, build_prior
from analytics.methods.surface.result import CellNumbers
from analytics.methods.surface.settings import SamplerSettings
from analytics.stats.diagnostics import Quantity, probability_errors

# Quantiles are kept at these normal scores, between which they are nearly straight. They span a 99% interval.
SCORES = np.linspace(-2.6, 2.6, 53)


@dataclass(frozen=True, eq=False)
class Run:
    """A finished MCMC run: its draws, each cell's summary, and its diagnostics."""

    digest: str
    prior: Prior
    draws: Draws
    probabilities: Floats  # (cells,), of a disadvantage; NaN where it is undefined
    errors: Floats  # their Monte Carlo errors
    quantiles: NDArray[np.float32]  # (scores, cells)
    quantities: tuple[Quantity, ...]  # the diagnostics that need no plaintiff

    @property
    def largest_error(self) -> float:
        """The largest Monte Carlo error of a probability, among the occupied protected cells."""
        grid = self.draws.grid
        return float(self.errors[(grid.observed & grid.protected).ravel()].max())

    def quantile(self, share: float, cells: CellNumbers) -> Floats:
        """A quantile of each cell's log odds ratio, interpolated between those that were kept."""
        place = np.interp(ndtri(share), SCORES, np.arange(len(SCORES)))
        below = min(int(place), len(SCORES) - 2)
        lower, upper = self.quantiles[below : below + 2, cells].astype(np.float64)
        return lower + (place - below) * (upper - lower)


def run_sampler(pools: Pools, settings: SamplerSettings) -> Run:
    """A finished run on the risk sets' grid: its draws, each cell's summary and the diagnostics."""
    grid = count_grid(pools, settings)
    prior = build_prior(settings, grid)
    draws = sample_grid(grid, checked_counts(grid, settings.baseline), settings, prior)
    probabilities, errors = np.full((2, *grid.at_risk.shape), np.nan)
    quantiles = np.full((len(SCORES), *grid.at_risk.shape), np.nan, np.float32)
    periods = np.flatnonzero(grid.comparable).tolist()
    for done, period in enumerate(periods, 1):
        ratios = np.ascontiguousarray(np.moveaxis(draws.log_odds_ratios(period), -1, 0))
        is_worse = grid.outcome.against * ratios > 0
        probabilities[period] = [np.count_nonzero(band) / band.size for band in is_worse]
        errors[period] = probability_errors(is_worse)
        quantiles[:, period] = _quantiles(ratios.reshape(grid.bands, -1))
        progress.report(SAMPLING_SHARE + (1 - SAMPLING_SHARE) * done / len(periods))
    least_precise = int(np.where(grid.observed & grid.protected, errors, -1).argmax())
    return Run(
        pools.digest + settings.digest,
        prior,
        draws,
        probabilities.ravel(),
        errors.ravel(),
        quantiles.reshape(len(SCORES), -1),
        _quantities(draws, prior, least_precise),
    )


def _quantiles(values: NDArray[np.float32]) -> NDArray[np.float32]:
    """Each row's quantiles, shape (scores, rows). One sort is several times faster than `np.quantile`."""
    ranks = np.round(ndtr(SCORES) * (values.shape[1] - 1)).astype(np.int64)
    return np.sort(values)[:, ranks].T


def _quantities(draws: Draws, prior: Prior, least_precise: int) -> tuple[Quantity, ...]:
    series: dict[str, NDArray] = {"Log odds ratio, least precise cell": draws.of_cell(least_precise)}
    if prior.held_smoothness is None:
        series["Smoothness, log₁₀ λ"] = draws.log_smoothness / np.log(10)
    if np.ptp(draws.models):  # ample records can hold every draw at one ρ
        series["Anisotropy, log₂ ρ"] = np.log2(draws.anisotropy)
    series["Log likelihood"] = draws.log_likelihood
    return tuple(Quantity.of(name, values) for name, values in series.items())
