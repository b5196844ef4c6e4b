"""The fit for all priors at once.

Given ρ and λ, neither the posterior nor the evidence depends on their prior. So each node of a lattice
of (ρ, λ) is fitted once, and any prior only weighs the nodes anew.
"""

from dataclasses import dataclass, field
from functools import partial

import numpy as np
from scipy.special import expit

from analytics import progress
from analytics.arrays import Floats, Singles
from analytics.decisions.pools import Pools
from analytics.methods.surface.adequacy import FitCheck, check_fit
from analytics.methods.surface.grid import Grid, count_grid
from analytics.methods.surface.laplace import LaplacePath, fit_path
from analytics.methods.surface.likelihood import GridCounts, logits_of
from analytics.methods.surface.model import (
    checked_counts,
    design_matrix,
    linear_precisions,
    log_odds_ratio,
)
from analytics.methods.surface.settings import Baseline, ModelSettings

# Rung k of the ladder of λ is 300·exp(−k·RUNG); rungs 0 to 29 run from 300 down to 2e-5.
TOP = np.log(300)
RUNG = np.log(300 / 2e-5) / 29
USUAL_RUNGS = (0, 29)


@dataclass(frozen=True, eq=False)
class Lattice:
    """The Laplace fits at every node (ρ, λ), with each cell's posterior mean and standard deviation.

    Node r × rungs + k has ρ = anisotropies[r] and log λ = log_smoothness[k].
    """

    grid: Grid
    baseline: Baseline
    counts: GridCounts
    anisotropies: tuple[float, ...]
    log_smoothness: Floats  # falls in even steps
    fixed_precisions: Floats  # of the linear columns, which do not depend on λ
    designs: tuple[Singles, ...]  # for each ρ, shape (cells, columns)
    paths: tuple[LaplacePath, ...]  # for each ρ, the joint posterior of the coefficients at each λ
    means: Singles  # (nodes, cells), of the log odds ratio; meaningless where that is undefined
    deviations: Singles
    fit: FitCheck  # at the node that the records favour, so that no prior has to wait for it
    checks: dict[tuple[int, int], float] = field(default_factory=dict)  # remembered by `check`

    @property
    def log_evidence(self) -> Floats:
        """The log evidence of each node, shape (anisotropies, rungs)."""
        return np.array([path.log_evidence for path in self.paths])


def fit_lattice(
    pools: Pools, settings: ModelSettings, anisotropies: tuple[float, ...], rungs: tuple[int, int]
) -> Lattice:
    """The lattice of the risk sets' grid, from the first of `rungs` to the last."""
    return fit_grid(count_grid(pools, settings), settings, anisotropies, rungs)


def fit_grid(
    grid: Grid, settings: ModelSettings, anisotropies: tuple[float, ...], rungs: tuple[int, int] = USUAL_RUNGS
) -> Lattice:
    """The fits of a grid at each anisotropy and each rung of λ, from the first of `rungs` to the last."""
    baseline = settings.baseline
    counts = checked_counts(grid, baseline)
    log_smoothness = TOP - RUNG * np.arange(rungs[0], rungs[1] + 1)
    fixed_precisions = linear_precisions(settings)
    means, deviations = np.empty((2, len(anisotropies), len(log_smoothness), *grid.at_risk.shape), np.float32)
    designs, paths = [], []
    for row, anisotropy in enumerate(anisotropies):
        design = design_matrix(grid, settings, anisotropy)
        report = partial(_report, row, len(anisotropies))
        paths.append(fit_path(counts, design[counts.cells], fixed_precisions, np.exp(log_smoothness), report))
        designs.append(design.astype(np.float32))
        means[row], deviations[row] = _cell_moments(
            grid, baseline, designs[-1], paths[-1].leading(design.shape[1])
        )
    row, rung = divmod(int(np.argmax([path.log_evidence for path in paths])), len(log_smoothness))
    logits = logits_of(counts, designs[row][counts.cells].astype(np.float64), paths[row].means[rung])
    fit = check_fit(grid, counts, logits)
    by_node = means.reshape(-1, grid.at_risk.size), deviations.reshape(-1, grid.at_risk.size)
    return Lattice(
        grid,
        baseline,
        counts,
        anisotropies,
        log_smoothness,
        fixed_precisions,
        tuple(designs),
        tuple(paths),
        *by_node,
        fit,
    )


def _report(row: int, rows: int, share_of_row: float) -> None:
    progress.report((row + share_of_row) / rows)


def _cell_moments(
    grid: Grid, baseline: Baseline, design: Singles, path: LaplacePath
) -> tuple[Singles, Singles]:
    """The log odds ratio's mean and standard deviation by the delta method, shape (rungs, periods, bands)."""
    # Any shares will do in a period with no reference group: its cells are never shown.
    shares = np.where(grid.comparable[:, None], grid.reference_shares, 1 / grid.reference_shares.shape[1])
    younger = shares.shape[1]
    surfaces = (path.means.astype(np.float32) @ design.T).reshape(-1, *grid.at_risk.shape)
    ratios = log_odds_ratio(surfaces, shares.astype(np.float32), baseline)
    slopes, curvature = _reference_slopes(surfaces[..., :younger], ratios[..., :younger], shares, baseline)

    # With periods last, every operation runs along the long axis.
    columns = np.ascontiguousarray(design.reshape(*grid.at_risk.shape, -1).T).reshape(design.shape[1], -1)
    variances = np.empty_like(ratios)
    for rung, root in enumerate(path.roots.astype(np.float32)):
        whitened = (root.T @ columns).reshape(-1, grid.bands, grid.periods)
        whitened -= np.einsum("kup,up->kp", whitened[:, :younger], slopes[rung].T.copy())[:, None]
        variances[rung] = np.einsum("kbp,kbp->bp", whitened, whitened).T
    # The reference is a convex function of the surface, so uncertainty raises its mean (Jensen).
    spread = (slopes * variances[..., :younger]).sum(axis=-1, keepdims=True)
    return ratios - curvature * np.log1p(spread) / 2, np.sqrt(variances + 1e-12)


def _reference_slopes(
    surfaces: Singles, ratios: Singles, shares: Floats, baseline: Baseline
) -> tuple[Singles, Singles | float]:
    """The derivative of the reference's log odds by each younger band's, and a factor of its curvature."""
    if baseline == "free":
        return shares.astype(np.float32) * np.exp(np.minimum(ratios, 30)), 1.0
    chances = expit(np.clip(surfaces.astype(np.float64), -200, 30))
    average = (shares * chances).sum(axis=-1, keepdims=True)
    slopes = shares * chances * (1 - chances) / (average * (1 - average))
    return slopes.astype(np.float32), (1 - 2 * average).astype(np.float32)
