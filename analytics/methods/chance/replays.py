"""Replays the terminations by lot, and keeps what the quick fit needs of each replay: its score.

Every risk set keeps its members and its number of terminations. Nothing here depends on the prior. In each
array with a row for every replay, row 0 is the real records, which so go through the very same arithmetic.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from analytics.arrays import Floats, Integers
from analytics.claim.parties import Plaintiff
from analytics.decisions.terminations import Terminations
from analytics.methods.chance.own import cell_of, own_spells
from analytics.methods.chance.permutations import Hat
from analytics.methods.chance.settings import Lots
from analytics.methods.surface.grid import Grid, count_grid
from analytics.methods.surface.model import checked_counts, design_matrix
from analytics.methods.surface.settings import ModelSettings


@dataclass(frozen=True, eq=False)
class Replays:
    """The columns are those of each ρ's design matrix, side by side, with the explanations projected out."""

    curvature: Floats  # H, (columns, columns)
    skew_rows: Floats  # (rows, columns), whose outer cubes sum to the third derivative
    scores: Floats  # U, (1 + replays, columns), with every termination dealt
    held: tuple[Floats, ...]  # U for each plaintiff, whose own termination stays where it is
    spells: tuple[int | None, ...]  # the one that each plaintiff's termination ended, if there is one
    cells: Integers  # the protected cells in which a lot can fall
    struck: NDArray[np.uint8]  # (1 + replays, those cells) in packed bits: whether one did


def replay(
    sets: Terminations,
    model: ModelSettings,
    anisotropies: tuple[float, ...],
    plaintiffs: tuple[Plaintiff, ...],
    settings: Lots,
    odds_ratio: float = 1.0,
) -> Replays:
    """The scores of the real records and of their replays, under the free baseline.

    `odds_ratio` weights the lots against protected employees, for working out power.
    """
    grid = count_grid(sets, model)
    counts = checked_counts(grid, "free")
    design = np.hstack([design_matrix(grid, model, each)[counts.cells] for each in anisotropies])
    period, band = np.divmod(counts.cells, grid.bands)
    hat = Hat(counts, design, settings, np.log(odds_ratio) * grid.protected[band][counts.row])
    spells = own_spells(sets, plaintiffs)
    own = [None if spell is None else cell_of(sets.records, spell, grid) for spell in spells]
    scores, held, struck = hat.replay(own)
    protected = grid.protected[band] & grid.comparable[period]
    cells, packed = counts.cells[protected], np.packbits(struck[:, protected], axis=1)
    return Replays(hat.curvature, hat.skew_rows, scores, held, tuple(spells), cells, packed)


def contrasts(grid: Grid, designs: Sequence[NDArray], cells: Integers) -> Floats:
    """The slopes of some cells' log odds ratios at “no age effect”, shape (cells, columns)."""
    periods, place = np.unique(cells // grid.bands, return_inverse=True)
    shares, parts = grid.reference_shares[periods], []
    for design in designs:
        younger = design.reshape(grid.periods, grid.bands, -1)[periods, : shares.shape[1]]
        parts.append(design[cells] - np.einsum("pu,puk->pk", shares, younger)[place])
    return np.hstack(parts)
