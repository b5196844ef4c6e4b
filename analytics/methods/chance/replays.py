"""The permutation test's replays, each kept as its score, which is all that the quick fit needs.

Every risk set keeps its members and its number of terminations. Nothing here depends on the prior. In each
array with a row for every replay, row 0 is the real records, so that they go through the same arithmetic.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from analytics.arrays import Floats, Integers
from analytics.claim.parties import Plaintiff
from analytics.claim.plaintiffs import link_plaintiffs
from analytics.decisions.pools import Pools
from analytics.methods.chance.permutations import PermutationNull
from analytics.methods.chance.settings import ReplaySettings
from analytics.methods.surface.grid import Grid, count_grid
from analytics.methods.surface.model import checked_counts, design_matrix
from analytics.methods.surface.settings import ModelSettings
from analytics.records.flow import INVOLUNTARY, Flow


@dataclass(frozen=True, eq=False)
class Replays:
    """The scores of the real records and of their permutations.

    The columns are those of each ρ's design matrix, side by side, with the explanations projected out.
    """

    curvature: Floats  # H, (columns, columns)
    skew_rows: Floats  # (rows, columns), whose outer cubes sum to the third derivative
    scores: Floats  # U, (1 + replays, columns), with every termination permuted
    held: tuple[Floats, ...]  # U for each plaintiff, whose own termination stays where it is
    spells: tuple[int | None, ...]  # the one that each plaintiff's termination ended, if there is one
    cells: Integers  # the protected cells in which somebody could be chosen
    has_chosen: NDArray[np.uint8]  # (1 + replays, those cells) in packed bits: whether somebody was


def replay(
    pools: Pools,
    model: ModelSettings,
    anisotropies: tuple[float, ...],
    plaintiffs: tuple[Plaintiff, ...],
    settings: ReplaySettings,
    odds_ratio: float = 1.0,
) -> Replays:
    """The scores of the real records and of their replays, under the free baseline.

    `odds_ratio` multiplies the protected group's odds in the draws, for working out power.
    """
    grid = count_grid(pools, model)
    counts = checked_counts(grid, "free")
    design = np.hstack([design_matrix(grid, model, each)[counts.cells] for each in anisotropies])
    period, band = np.divmod(counts.cells, grid.bands)
    null = PermutationNull(counts, design, settings, np.log(odds_ratio) * grid.protected[band][counts.row])
    spells = own_spells(pools, plaintiffs)
    own = [None if spell is None else _cell_of(pools.records, spell, grid) for spell in spells]
    scores, held, has_chosen = null.replay(own)
    protected = grid.protected[band] & grid.comparable[period]
    cells, packed = counts.cells[protected], np.packbits(has_chosen[:, protected], axis=1)
    return Replays(null.curvature, null.skew_rows, scores, held, tuple(spells), cells, packed)


def contrasts(grid: Grid, designs: Sequence[NDArray], cells: Integers) -> Floats:
    """The slopes of some cells' log odds ratios at “no age effect”, shape (cells, columns)."""
    periods, place = np.unique(cells // grid.bands, return_inverse=True)
    shares, parts = grid.reference_shares[periods], []
    for design in designs:
        younger = design.reshape(grid.periods, grid.bands, -1)[periods, : shares.shape[1]]
        parts.append(design[cells] - np.einsum("pu,puk->pk", shares, younger)[place])
    return np.hstack(parts)


def own_spells(pools: Pools, plaintiffs: Sequence[Plaintiff]) -> list[int | None]:
    """The spell that each plaintiff's termination ended; None where the records show no such termination."""
    flow, found = pools.records, list[int | None]()
    records = link_plaintiffs(flow, pools.comparison.keeping(), plaintiffs)
    for plaintiff, record in zip(plaintiffs, records, strict=True):
        spells = np.flatnonzero(np.isin(flow.lines, record.lines) & (flow.cause == INVOLUNTARY))
        days_off = np.abs(flow.exit[spells] - flow.window.day(plaintiff.date))
        found.append(int(spells[days_off.argmin()]) if len(spells) else None)
    return found


def without_decision(timeline: Flow, spell: int) -> Flow:
    """The timeline with a spell ended the day before its decision, in which it then has no part."""
    last = timeline.exit.copy()
    last[spell] -= 1
    kept = np.flatnonzero(timeline.entry < last)
    return timeline.parts(kept, timeline.entry[kept] + 1, last[kept])


def _cell_of(timeline: Flow, spell: int, grid: Grid) -> int:
    """The cell that counts a spell's decision."""
    day = timeline.exit[spell]
    band = grid.band_of(int(timeline.times_of(np.array([spell])).age_on(day)[0]))
    return grid.cell(int(np.searchsorted(grid.last_days, day)), band or 0)
