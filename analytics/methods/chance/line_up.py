"""A line-up: the real records' map, hidden among maps of replays."""

import zlib
from dataclasses import dataclass

import numpy as np

from analytics.arrays import Floats, Integers
from analytics.methods.chance.quick_fit import QuickFit
from analytics.methods.chance.replays import Replays, contrasts
from analytics.methods.surface.lattice import Lattice

MAPS = 9
MOST_PERIODS = 40  # enough for so small a map


@dataclass(frozen=True, eq=False)
class LineUp:
    periods: Integers  # those that are drawn
    maps: Floats  # of the probability, (MAPS, periods, protected bands); NaN where nobody is compared
    real: int  # the place of the real records' map


def line_up(fit: QuickFit, lattice: Lattice, replays: Replays, key: str) -> LineUp:
    """The first replays' maps and the real one, all by the quick fit. `key` decides where that one stands."""
    grid, real = lattice.grid, zlib.crc32(key.encode()) % MAPS
    periods = np.arange(0, grid.periods, -(-grid.periods // MOST_PERIODS))
    cells = np.arange(grid.at_risk.size).reshape(grid.at_risk.shape)[periods][:, grid.protected]
    seen, maps = grid.observed.ravel()[cells], np.full((MAPS, *cells.shape), np.nan)
    scores = np.roll(replays.scores[:MAPS], real, axis=0)
    maps[:, seen] = fit.maps(scores, contrasts(grid, lattice.designs, cells[seen]))
    return LineUp(periods, maps, real)
