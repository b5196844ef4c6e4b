"""A surface that answers for the plaintiffs alone.

The whole lattices of the finer models would fill a worker's memory several times over. Trimmed to the
plaintiffs' cells they take little, and still answer any prior at once.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

import numpy as np
from numpy.typing import NDArray

from analytics.claim.parties import Plaintiff
from analytics.decisions.pools import Pools
from analytics.engine import Engine
from analytics.methods.surface.grid import Grid
from analytics.methods.surface.lattice import Lattice, fit_lattice
from analytics.methods.surface.likelihood import GridCounts
from analytics.methods.surface.live import LivePosterior, live_posterior
from analytics.methods.surface.result import CellNumbers, SurfaceResult
from analytics.methods.surface.settings import SurfaceSettings
from analytics.notices import Notice, Seriousness

Points = Sequence[tuple[date, int]]  # dates and ages


def at_plaintiffs(
    pools: Pools, settings: SurfaceSettings, plaintiffs: tuple[Plaintiff, ...], engine: Engine
) -> SurfaceResult:
    """The live surface, trimmed to the plaintiffs' cells.

    Only the result's `plaintiffs` and `warnings` may be read.
    """
    points = [(each.date, each.age) for each in plaintiffs]
    live = live_posterior(pools, settings, TrimmingEngine(engine, points))
    grid = live.lattice.grid
    posterior = _TrimmedPosterior(
        live.lattice, live.prior, live.weights, live.smoothness, _cells(grid, points)
    )
    return SurfaceResult(pools, settings, grid, posterior, plaintiffs)


def fit_trimmed(points: Points, *arguments: Any) -> Lattice:
    """A lattice that keeps only the cells of `points`. `arguments` are those of `fit_lattice`."""
    lattice = fit_lattice(*arguments)
    cells, nothing = _cells(lattice.grid, points), np.empty(0)
    paths = tuple(replace(path, means=nothing, roots=nothing) for path in lattice.paths)
    means, deviations = lattice.means[:, cells], lattice.deviations[:, cells]
    none = np.zeros(0, np.int64)
    grid, counts = replace(lattice.grid, risk_sets=None), GridCounts.plain(none, none, none, none)
    return replace(
        lattice, grid=grid, counts=counts, designs=(), paths=paths, means=means, deviations=deviations
    )


class TrimmingEngine(Engine):
    """Answers `live_posterior`'s requests for a lattice with trimmed ones."""

    def __init__(self, engine: Engine, points: Points) -> None:
        self._engine, self._points = engine, points

    def compute(self, step: Callable[..., Any], *arguments: Any) -> Any:
        """The trimmed lattice, whose cells are numbered in the order of the points."""
        return self._engine.compute(fit_trimmed, self._points, *arguments)


@dataclass(frozen=True, eq=False)
class _TrimmedPosterior(LivePosterior):
    """A posterior on a trimmed lattice, which is still asked about cells by their numbers on the grid."""

    kept: NDArray[np.int64]

    def _moments(self, cells: CellNumbers) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
        places = [self.kept.tolist().index(cell) for cell in np.asarray(cells)]
        return super()._moments(np.array(places))

    @property
    def warnings(self) -> tuple[Notice, ...]:
        """Any caution about the prior's reach. The approximation goes unchecked: that needs every cell."""
        if not any(self.crowded_edges):
            return ()
        fact = "This prior reaches beyond the range that the live fit covers."
        return (Notice("prior-beyond-lattice", fact, seriousness=Seriousness.SERIOUS),)


def _cells(grid: Grid, points: Points) -> NDArray[np.int64]:
    places = ((grid.period_of(when), grid.band_of(age)) for when, age in points)
    return np.array([grid.cell(i, j) for i, j in places if i is not None and j is not None], np.int64)
