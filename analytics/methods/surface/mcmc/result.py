"""A surface that comes from the sampler, with what it takes to judge the run."""

import datetime
from dataclasses import asdict, dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from analytics.arrays import Floats
from analytics.lazy import cached_property
from analytics.methods.surface.adequacy import FitCheck
from analytics.methods.surface.mcmc.run import Run
from analytics.methods.surface.prior import Prior
from analytics.methods.surface.result import CellNumbers, Posterior, SurfaceEstimate, SurfaceResult
from analytics.methods.surface.weighing import SmoothnessPosterior
from analytics.notices import Notice
from analytics.stats.diagnostics import Convergence, probability_errors

FEWEST_BINS, WIDEST_BIN = 40, 0.15  # of the histogram of log λ
ERROR_BOUND = float(ndtri(0.975))  # standard errors to Table 5's bounds
CLOSE_TO_LIVE = 0.02
CHANCE_ERRORS = 3  # the largest of many cells' gaps is often this many Monte Carlo errors


@dataclass(frozen=True, eq=False)
class McmcPosterior:
    """The posterior as a run's draws give it."""

    run: Run
    convergence: Convergence  # of the run's own quantities and the plaintiffs'
    fit: FitCheck  # the live fit's check
    method: ClassVar[str] = "mcmc"

    @property
    def prior(self) -> Prior:
        """The prior under which the run was made."""
        return self.run.prior

    @cached_property
    def visits(self) -> NDArray[np.bool_]:
        """Whether each draw has each of the prior's anisotropies, shape (anisotropies, chains, draws)."""
        return np.equal.outer(self.prior.anisotropies, self.run.draws.anisotropy)

    @property
    def anisotropy_probabilities(self) -> Floats:
        """The share of the draws at each of the prior's anisotropies."""
        return self.visits.mean(axis=(1, 2))

    @cached_property
    def smoothness(self) -> SmoothnessPosterior:
        """The histogram of the draws of log λ; one bin where λ is held."""
        if self.prior.held_smoothness is not None:
            return SmoothnessPosterior(np.log([self.prior.held_smoothness]), np.ones(1))
        values = self.run.draws.log_smoothness
        counts, edges = np.histogram(values, FEWEST_BINS + int(np.ptp(values) / WIDEST_BIN))
        return SmoothnessPosterior((edges[:-1] + edges[1:]) / 2, counts / counts.sum())

    @property
    def warnings(self) -> tuple[Notice, ...]:
        """The verdict on the run, if it has not converged."""
        return self.convergence.warnings

    def probability(self, cells: CellNumbers) -> Floats:
        """The share of each cell's draws that show a disadvantage."""
        return self.run.probabilities[cells]

    def quantile(self, share: float, cells: CellNumbers) -> Floats:
        """The quantile of each cell's draws of the log odds ratio."""
        return self.run.quantile(share, cells)


@dataclass(frozen=True)
class LiveDisagreement:
    """Where the live and the sampled probability differ most, among the occupied protected cells."""

    size: float
    date: datetime.date  # the period's last day
    ages: str
    live: float
    mcmc: float
    error: float  # Monte Carlo error of `mcmc`
    beyond_chance: bool  # whether some cell's gap exceeds CLOSE_TO_LIVE by more than its error explains


@dataclass(frozen=True)
class MonteCarloBounds:
    """A row of Table 5's 95% Monte Carlo bounds."""

    error: float
    lower: float
    upper: float


@dataclass(frozen=True, eq=False)
class McmcResult(SurfaceResult):
    """A sampled surface, with its Monte Carlo errors and its distance from the live fit."""

    posterior: McmcPosterior
    live: Posterior | None  # None where the live fit fails

    @property
    def run(self) -> Run:
        """The sampler's draws, with each cell's summary."""
        return self.posterior.run

    def cell_of(self, point: SurfaceEstimate) -> int | None:
        """The number of an estimate's cell; None if it has no odds ratio."""
        return (
            None if point.period is None or point.band is None else self.grid.cell(point.period, point.band)
        )

    def error_of(self, point: SurfaceEstimate) -> float | None:
        """The Monte Carlo error of an estimate's probability; None if it has none."""
        cell = self.cell_of(point)
        return None if cell is None else float(self.run.errors[cell])

    def live_probability_of(self, point: SurfaceEstimate) -> float | None:
        """The live fit's probability at an estimate's cell; None without the fit or the cell."""
        cell = self.cell_of(point)
        return (
            None if cell is None or self.live is None else float(self.live.probability(np.array([cell]))[0])
        )

    @cached_property
    def gap(self) -> LiveDisagreement | None:
        """The largest gap between the live and the sampled probability; None without a live fit."""
        if self.live is None:
            return None
        grid, cells = self.grid, np.flatnonzero(self.grid.observed & self.grid.protected)
        live, sampled, errors = (
            self.live.probability(cells),
            self.run.probabilities[cells],
            self.run.errors[cells],
        )
        gaps = np.abs(live - sampled)
        worst = int(gaps.argmax())
        period, band = divmod(int(cells[worst]), grid.bands)
        return LiveDisagreement(
            float(gaps[worst]),
            grid.window.date(grid.last_days[period]),
            grid.band_label(band),
            float(live[worst]),
            float(sampled[worst]),
            float(errors[worst]),
            bool((gaps > CLOSE_TO_LIVE + CHANCE_ERRORS * errors).any()),
        )

    @cached_property
    def anisotropy_bounds(self) -> tuple[MonteCarloBounds, ...]:
        """The Monte Carlo bounds of each row of `anisotropy`. A weight of 0 or 1 leaves nothing to chance."""
        errors = probability_errors(self.posterior.visits)
        errors[np.isin(self.posterior.prior.weights, (0, 1))] = 0
        return tuple(
            MonteCarloBounds(
                error,
                max(row.posterior - ERROR_BOUND * error, 0),
                min(row.posterior + ERROR_BOUND * error, 1),
            )
            for row, error in zip(self.anisotropy, errors.tolist(), strict=True)
        )

    def summary(self) -> dict[str, Any]:
        """The surface's JSON, with Monte Carlo errors and an `mcmc` part about the run."""
        summary, draws = super().summary(), self.run.draws
        for row, plaintiff in zip(summary["plaintiffs"], self.plaintiffs, strict=True):
            row["probability_error"] = self.error_of(plaintiff)
        for row, bounds in zip(summary["anisotropy"], self.anisotropy_bounds, strict=True):
            row.update(asdict(bounds))
        summary["mcmc"] = {
            "chains": len(draws.models),
            **draws.schedule._asdict(),
            "seed": self.settings.seed,
            **self.posterior.convergence.summary(),
            "largest_error": self.run.largest_error,
            "acceptance": {"intercepts": None} | draws.acceptance,  # a released key, of a move now gone
            "gap_to_live": self.gap and asdict(self.gap),
        }
        return summary
