"""Whole surfaces drawn from the posterior, and the class's odds ratio in each.

An average over cells cannot be had from the cells' own intervals, because neighbours move together.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from analytics import progress
from analytics.arrays import Floats, Singles
from analytics.methods.surface.classwide.scope import Ages, Dates, headcounts
from analytics.methods.surface.live import LivePosterior
from analytics.methods.surface.mcmc.run import Run
from analytics.methods.surface.settings import Baseline
from analytics.stats.ratio import quantile_shares

Surfaces = Callable[[int], Singles]  # f in one period, shape (chains, draws, bands)

WIDEST_LOGIT = 70  # keeps odds within single precision


@dataclass(frozen=True, eq=False)
class LiveDraws:
    """Independent draws from the lattice's mixture: a node by its weight, then its normal coefficients."""

    posterior: LivePosterior
    source: str  # the digests of the records and settings that the posterior came from
    count: int
    seed: int

    @property
    def digest(self) -> str:
        """Text that identifies the draws by their source, number and seed."""
        return f"{self.source} {self.count} {self.seed}"

    def draw(self) -> Surfaces:
        """A function that gives the seeded draws of f in any period, shape (1, draws, bands)."""
        lattice, random = self.posterior.lattice, np.random.default_rng(self.seed)
        # Systematic sampling gives each node its due share, and lets the answer follow a slider steadily.
        picks = (np.arange(self.count) + random.random()) / self.count
        weights = self.posterior.weights
        nodes = np.searchsorted(weights.cumsum() / weights.sum(), picks).clip(max=weights.size - 1)
        rows, rungs = np.divmod(nodes, weights.shape[1])
        normals = random.standard_normal((max(path.means.shape[1] for path in lattice.paths), self.count))
        coefficients = []
        for row, path in enumerate(lattice.paths):
            own, their_rungs = normals[: path.means.shape[1], rows == row], rungs[rows == row]
            for rung in np.unique(their_rungs):
                at = their_rungs == rung
                own[:, at] = path.means[rung][:, None] + path.roots[rung] @ own[:, at]
            coefficients.append(own[: lattice.designs[row].shape[1]].astype(np.float32))

        def surfaces(period: int) -> Singles:
            cells = slice(lattice.grid.cell(period, 0), lattice.grid.cell(period + 1, 0))
            pairs = zip(lattice.designs, coefficients, strict=True)
            return np.hstack([design[cells] @ drawn for design, drawn in pairs]).T[None]

        return surfaces


@dataclass(frozen=True, eq=False)
class ClassDraws:
    """Posterior draws of the class's log odds ratio against the comparison group."""

    averages: Singles  # over each span of dates, shape (spans, chains, draws)
    by_period: Floats  # its median and limits, shape (3, periods); NaN where either group is empty


def draw_class(
    source: LiveDraws | Run, ages: Ages, reference: Ages, spans: Sequence[Dates], level: float
) -> ClassDraws:
    """Draws of the class's log odds ratio over each span, with its median and limits by period.

    Every span must have a period with people in both groups.
    """
    fit = source.draws if isinstance(source, Run) else source.posterior.lattice
    surfaces = source.draws.surfaces if isinstance(source, Run) else source.draw()
    grid = fit.grid
    people = headcounts(grid, ages, reference)
    weights = np.array([people * span.periods(grid) for span in spans])
    shares = weights / weights.sum(axis=1, keepdims=True)
    averages, by_period = np.zeros((len(spans), 1, 1)), np.full((3, grid.periods), np.nan)
    for period in np.flatnonzero(people).tolist():
        drawn = surfaces(period)
        ours, theirs = (
            _pooled(drawn, grid.at_risk[period], group.bands(grid), fit.baseline)
            for group in (ages, reference)
        )
        ratios = ours - theirs
        averages = averages + shares[:, period, None, None] * ratios
        ranks = np.round(np.array(quantile_shares(level)) * (ratios.size - 1)).astype(np.int64)
        by_period[:, period] = np.sort(ratios, axis=None)[ranks]
        progress.report(period / grid.periods)
    return ClassDraws(averages.astype(np.float32), by_period)


def _pooled(surfaces: Singles, people: NDArray[np.int64], bands: slice, baseline: Baseline) -> Singles:
    """A group's log odds, shape (chains, draws), pooled by headcount as equation 2 pools those under 40."""
    present = bands.start + np.flatnonzero(people[bands])
    shares = (people[present] / people[present].sum()).astype(np.float32)
    logits = surfaces.reshape(-1, len(people)).T[present]
    if baseline == "free":
        top = logits.max(axis=0)
        logits -= top
        pooled = top + np.log(shares @ np.exp(logits, out=logits))
    else:
        odds = np.exp(np.clip(logits, -WIDEST_LOGIT, WIDEST_LOGIT))
        kept = 1 / (1 + odds)
        pooled = np.log(shares @ (odds * kept)) - np.log(shares @ kept)
    return pooled.reshape(surfaces.shape[:2])
