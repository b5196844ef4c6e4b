"""The draws of a run, kept as coefficients, from which any cell's draws follow."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from analytics.arrays import Floats, Singles
from analytics.lazy import cached_property
from analytics.methods.surface.grid import Grid
from analytics.methods.surface.likelihood import GridCounts
from analytics.methods.surface.mcmc.chain import MOVES, ChainRecord, Schedule, SurfaceChain
from analytics.methods.surface.mcmc.proposals import fit_guides
from analytics.methods.surface.mcmc.target import build_target
from analytics.methods.surface.model import design_matrix, linear_precisions, log_odds_ratio
from analytics.methods.surface.prior import Prior
from analytics.methods.surface.settings import Baseline, SamplerSettings
from analytics.stats.chains import run_chains

SAMPLING_SHARE = 0.8  # of a run's time, roughly; the rest goes to the cells' summaries


@dataclass(frozen=True, eq=False)
class Draws:
    """The kept draws of all chains. Arrays of draws have shape (chains, draws)."""

    grid: Grid
    baseline: Baseline
    schedule: Schedule
    anisotropies: tuple[float, ...]  # those with a prior weight above 0
    models: NDArray[np.int8]  # each draw's place in `anisotropies`
    log_smoothness: Floats
    log_likelihood: Floats
    designs: tuple[Singles, ...]  # for each model, shape (cells, columns)
    coefficients: tuple[Singles, ...]  # for each model, its draws in order, shape (columns, draws)
    acceptance: dict[str, float]  # of each of `chain.MOVES` that was tried

    @property
    def anisotropy(self) -> Floats:
        """The ρ of each draw."""
        return np.array(self.anisotropies)[self.models]

    def surfaces(self, period: int) -> Singles:
        """The draws of f in one period, shape (chains, draws, bands)."""
        rows = slice(self.grid.cell(period, 0), self.grid.cell(period + 1, 0))
        by_model = np.hstack(
            [x[rows] @ theta for x, theta in zip(self.designs, self.coefficients, strict=True)]
        )
        # Draws stay the last axis in memory, so that numpy works along the long one.
        return by_model.take(self._places, axis=1).T.reshape(*self.models.shape, -1)

    def log_odds_ratios(self, period: int) -> Singles:
        """The draws of one period's log odds ratios, shape (chains, draws, bands).

        They are NaN in a period with nobody under the cut-off.
        """
        shares = self.grid.reference_shares[period : period + 1].astype(np.float32)
        return log_odds_ratio(self.surfaces(period)[:, :, None], shares, self.baseline)[:, :, 0]

    def of_cell(self, cell: int) -> Singles:
        """The draws of one cell's log odds ratio."""
        period, band = divmod(cell, self.grid.bands)
        return self.log_odds_ratios(period)[..., band]

    @cached_property
    def _places(self) -> NDArray[np.int64]:
        """Where each draw stands once all are sorted by model."""
        return np.argsort(np.argsort(self.models, axis=None, kind="stable"))


def sample_grid(grid: Grid, counts: GridCounts, settings: SamplerSettings, prior: Prior) -> Draws:
    """The draws of the seeded chains on a grid's informative counts."""
    linear = linear_precisions(settings)
    anisotropies = tuple(
        value for value, weight in zip(prior.anisotropies, prior.weights, strict=True) if weight
    )
    designs = [design_matrix(grid, settings, value) for value in anisotropies]
    informative = [design[counts.cells] for design in designs]
    target, guides = build_target(counts, informative, linear, prior), fit_guides(counts, informative, linear)
    schedule = Schedule.of(settings.draws)
    chains = run_chains(
        lambda random: SurfaceChain(target, guides, schedule, prior.held_smoothness, random),
        schedule.sweeps,
        settings.seed,
        SAMPLING_SHARE,
    )
    record = ChainRecord(*map(np.array, zip(*(chain.record for chain in chains), strict=True)))
    return Draws(
        grid,
        settings.baseline,
        schedule,
        anisotropies,
        record.models,
        record.log_smoothness,
        record.log_likelihood,
        tuple(design.astype(np.float32) for design in designs),
        _by_model(record, designs),
        _acceptance(record),
    )


def _by_model(record: ChainRecord, designs: Sequence[Floats]) -> tuple[Singles, ...]:
    return tuple(
        record.coefficients[record.models == model, : design.shape[1]].T.copy()
        for model, design in enumerate(designs)
    )


def _acceptance(record: ChainRecord) -> dict[str, float]:
    totals = zip(MOVES, record.accepted.sum(axis=0), record.tried.sum(axis=0), strict=True)
    return {move: float(accepted / tried) for move, accepted, tried in totals if tried}
