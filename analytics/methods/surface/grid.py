"""Headcounts and terminations by period and age band (section 2.2).

Arrays have shape (periods, bands). A cell's number is its place in the flattened array.
"""

import math
from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from analytics.arrays import Integers
from analytics.methods.surface.settings import GridSettings
from analytics.records.flow import INVOLUNTARY, YEAR, Flow, Window

MOST_CELLS = 30_000
MOST_PERIODS = 2_000


@dataclass(frozen=True, eq=False)
class Grid:
    window: Window
    period_days: int
    first_age: int
    band_years: int
    cutoff: int  # always the edge of a band
    at_risk: Integers
    terminated: Integers

    @property
    def periods(self) -> int:
        return self.at_risk.shape[0]

    @property
    def bands(self) -> int:
        return self.at_risk.shape[1]

    @property
    def first_days(self) -> Integers:
        return 1 + self.period_days * np.arange(self.periods)

    @property
    def last_days(self) -> Integers:
        return np.minimum(self.first_days + self.period_days - 1, self.window.days)

    @property
    def ages(self) -> Integers:
        """The youngest age of each band."""
        return self.first_age + self.band_years * np.arange(self.bands)

    @property
    def protected(self) -> NDArray[np.bool_]:
        """Shape (bands,)."""
        return self.ages >= self.cutoff

    @property
    def occupied(self) -> NDArray[np.bool_]:
        return self.at_risk > 0

    @cached_property
    def reference_shares(self) -> NDArray[np.float64]:
        """Each younger band's share of those under the cut-off, shape (periods, younger bands)."""
        younger = self.at_risk[:, ~self.protected]
        return younger / np.maximum(younger.sum(axis=1, keepdims=True), 1)

    @cached_property
    def comparable(self) -> NDArray[np.bool_]:
        """The periods with somebody under the cut-off. In the others the odds ratio is undefined."""
        return self.reference_shares.sum(axis=1) > 0

    @property
    def observed(self) -> NDArray[np.bool_]:
        """The occupied cells that have an odds ratio. Elsewhere a surface is extrapolated or undefined."""
        return self.occupied & self.comparable[:, None]

    def period_of(self, when: date) -> int | None:
        day = self.window.day(when)
        return (day - 1) // self.period_days if 1 <= day <= self.window.days else None

    def band_of(self, age: int) -> int | None:
        band = (age - self.first_age) // self.band_years
        return band if 0 <= band < self.bands else None

    def cell(self, period: int, band: int) -> int:
        return period * self.bands + band

    def band_label(self, band: int) -> str:
        youngest = self.first_age + band * self.band_years
        return str(youngest) if self.band_years == 1 else f"{youngest}–{youngest + self.band_years - 1}"


def count_grid(flow: Flow, settings: GridSettings) -> Grid:
    """Counts an employee once in each period with a day at risk, at the age on the period's last day.

    Periods are widened to a multiple of `period_days` where the grid would be too large to stay live.
    """
    width, cutoff = settings.band_years, settings.cutoff
    period_days = _affordable_period(flow, settings)
    periods = math.ceil(flow.window.days / period_days)
    last_days = np.minimum(period_days * np.arange(1, periods + 1), flow.window.days)
    first, last = flow.entry // period_days, (flow.exit - 1) // period_days
    # Bands are numbered from the cut-off, so that none straddles it.
    band = (flow.age_on(last_days[first]) - cutoff) // width
    last_band = (flow.age_on(last_days[last]) - cutoff) // width
    lowest = int(band.min())
    bands = int(last_band.max()) - lowest + 1

    def tally(period: Integers, its_band: Integers) -> Integers:
        cells = period * bands + its_band - lowest
        return np.bincount(cells, minlength=(periods + 1) * bands).reshape(-1, bands)

    # Each stay in a band adds one where it starts and takes one away after it ends.
    changes = np.zeros((periods + 1, bands), np.int64)
    start = _after_earlier_spells(flow, first, last)
    while (band <= last_band).any():
        next_birthday = flow.birthday(cutoff + (band + 1) * width)
        stop = np.minimum(np.searchsorted(last_days, next_birthday), last + 1)
        stays = start < stop
        changes += tally(start[stays], band[stays]) - tally(stop[stays], band[stays])
        start, band = np.maximum(start, stop), band + 1

    fired = np.flatnonzero(flow.cause == INVOLUNTARY)
    _, once_a_period = np.unique(flow.person[fired] * periods + last[fired], return_index=True)
    fired = fired[once_a_period]
    terminated = tally(last[fired], last_band[fired])
    first_age = cutoff + lowest * width
    return Grid(
        flow.window, period_days, first_age, width, cutoff, changes.cumsum(axis=0)[:-1], terminated[:-1]
    )


def _affordable_period(flow: Flow, settings: GridSettings) -> int:
    birth = flow.window.day_numbers(flow.birth)
    span_of_ages = ((flow.exit - birth).max() - (flow.entry - birth).min()) / YEAR
    most_periods = min(MOST_PERIODS, int(MOST_CELLS / (span_of_ages / settings.band_years + 3)))
    return settings.period_days * math.ceil(flow.window.days / (settings.period_days * most_periods))


def _after_earlier_spells(flow: Flow, first: Integers, last: Integers) -> Integers:
    """Each spell's first period, leaving out one that the same employee's previous spell reaches."""
    order = np.lexsort((flow.exit, flow.person))
    earlier, later = order[:-1], order[1:]
    rehired = flow.person[earlier] == flow.person[later]
    start = first.copy()
    start[later[rehired]] = np.maximum(first[later[rehired]], last[earlier[rehired]] + 1)
    return start
