"""The permutation test's replays, each kept as its score, which is all that the quick fit needs.

Every risk set keeps its members and its number of terminations. Nothing here depends on the prior. In each
array with a row for every replay, row 0 is the real records, so that they go through the same arithmetic.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from analytics.arrays import Floats, Integers
from analytics.claim.parties import Plaintiff
from analytics.claim.passed_over import passed_over_on
from analytics.claim.plaintiffs import link_plaintiffs
from analytics.decisions.own_pool import OwnPool, own_pools
from analytics.decisions.period_cells import PeriodCells
from analytics.decisions.pools import Pools
from analytics.errors import InputError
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
    held: tuple[Floats, ...]  # U for each plaintiff, who stays terminated, or passed over
    spells: tuple[int | None, ...]  # each plaintiff's own, as `own_spells` gives it
    cells: Integers  # the protected cells in which somebody could be chosen
    has_chosen: NDArray[np.uint8]  # (1 + replays, those cells) in packed bits: whether somebody was harmed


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
    if pools.outcome.is_adverse:
        own = [None if one is None else null.chosen_in(_cell_of(pools.records, one, grid)) for one in spells]
    else:
        assert grid.risk_sets
        own = passed_over_counts(null, pools, grid.risk_sets, plaintiffs, grid.band_of)
    scores, held, has_chosen = null.replay(own, pools.outcome.is_adverse)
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
    """The stay in which each plaintiff was terminated, or passed over; None if the records show none."""
    if not pools.outcome.is_adverse:
        return [_stay_passed_over(pools, plaintiff) for plaintiff in plaintiffs]
    flow, found = pools.records, list[int | None]()
    records = link_plaintiffs(flow, pools.comparison.keeping(), plaintiffs)
    for plaintiff, record in zip(plaintiffs, records, strict=True):
        spells = np.flatnonzero(np.isin(flow.lines, record.lines) & (flow.cause == INVOLUNTARY))
        days_off = np.abs(flow.exit[spells] - flow.window.day(plaintiff.date))
        found.append(int(spells[days_off.argmin()]) if len(spells) else None)
    return found


def _pool_passed_over(pools: Pools, plaintiff: Plaintiff) -> OwnPool | None:
    """The pool in which a plaintiff was passed over. Of several people who fit, the first is taken."""
    try:
        pool = own_pools(pools, plaintiff)[0]
    except InputError:  # they are in no pool that is compared
        return None
    day = pools.flow.window.day(plaintiff.date)
    return pool if pool.own is not None and passed_over_on(pools.flow, day)[pool.own] else None


def _stay_passed_over(pools: Pools, plaintiff: Plaintiff) -> int | None:
    if not (pool := _pool_passed_over(pools, plaintiff)):
        return None
    timeline = pools.records
    is_own = timeline.lines == pools.flow.lines[pool.own]
    return int(np.argmax(is_own & passed_over_on(timeline, timeline.window.day(plaintiff.date))))


def passed_over_counts(
    null: PermutationNull,
    pools: Pools,
    cells: PeriodCells,
    plaintiffs: Sequence[Plaintiff],
    group_of: Callable[[int], int | None],
) -> list[int | None]:
    """The count that holds each plaintiff who was passed over: in their own unit, on their own day.

    `group_of` gives the grid's group for an age. It is None where that pool shows no choice.
    """
    found = list[int | None]()
    for plaintiff in plaintiffs:
        if not (pool := _pool_passed_over(pools, plaintiff)):
            found.append(None)
            continue
        is_pool = (cells.day == pool.day) & (cells.unit == pool.unit)
        found.append(null.passed_over_among(is_pool & (cells.group == group_of(plaintiff.age))))
    return found


def without_decision(timeline: Flow, stay: int, day: int) -> Flow:
    """The timeline with one stay out of the pool on one day, in whose decision it then has no part."""
    stays = np.insert(np.arange(len(timeline.exit)), stay, stay)
    first, last = timeline.entry[stays] + 1, timeline.exit[stays]
    last[stay], first[stay + 1] = day - 1, day + 1
    kept = first <= last
    return timeline.parts(stays[kept], first[kept], last[kept])


def _cell_of(timeline: Flow, spell: int, grid: Grid) -> int:
    """The cell that counts a spell's decision."""
    day = timeline.exit[spell]
    band = grid.band_of(int(timeline.times_of(np.array([spell])).age_on(day)[0]))
    return grid.cell(int(np.searchsorted(grid.last_days, day)), band or 0)
