"""Finds each plaintiff's own termination among the records, and on the surface's grid."""

from collections.abc import Sequence

import numpy as np

from analytics.claim.parties import Plaintiff
from analytics.claim.plaintiffs import link_plaintiffs
from analytics.decisions.period_counts import band_in_period
from analytics.decisions.terminations import Terminations
from analytics.methods.surface.grid import Grid
from analytics.records.flow import INVOLUNTARY, Flow


def own_spells(sets: Terminations, plaintiffs: Sequence[Plaintiff]) -> list[int | None]:
    """The spell that each plaintiff's termination ended; None where the records show no such termination."""
    flow, found = sets.records, list[int | None]()
    records = link_plaintiffs(flow, sets.comparison.keeping(), plaintiffs)
    for plaintiff, record in zip(plaintiffs, records, strict=True):
        spells = np.flatnonzero(np.isin(flow.lines, record.lines) & (flow.cause == INVOLUNTARY))
        days_off = np.abs(flow.exit[spells] - flow.window.day(plaintiff.date))
        found.append(int(spells[days_off.argmin()]) if len(spells) else None)
    return found


def without(flow: Flow, spell: int, grid: Grid) -> Flow:
    """The records with a spell ended before its last period, where it is then neither chosen nor kept."""
    last = flow.exit.copy()
    last[spell] = (last[spell] - 1) // grid.period_days * grid.period_days
    kept = np.flatnonzero(flow.entry < last)
    return flow.parts(kept, flow.entry[kept] + 1, last[kept])


def cell_of(flow: Flow, spell: int, grid: Grid) -> int:
    """The cell that counts a spell's exit. A birthday later in the period can put it in the next band."""
    spells = np.array([spell])
    period = np.searchsorted(grid.last_days, flow.exit[spells])
    band = band_in_period(flow.times_of(spells), grid.last_days[period], grid.ages.tolist(), grid.limits) - 1
    return grid.cell(int(period[0]), int(band[0]))
