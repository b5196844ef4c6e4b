"""Headcounts and terminations by period and age band (section 2.2).

Arrays have shape (periods, bands). A cell's number is its place in the flattened array.
"""

import math
from dataclasses import dataclass, replace
from datetime import date
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from analytics.arrays import Integers
from analytics.claim.outcome import TERMINATION, Outcome
from analytics.decisions.adjustment import Adjustment
from analytics.decisions.period_cells import PeriodCells, count_cells
from analytics.decisions.period_counts import count_by_age
from analytics.decisions.pools import Pools
from analytics.decisions.stretches import Stretches
from analytics.lazy import cached_property
from analytics.methods.surface.settings import GridSettings
from analytics.records.flow import YEAR, Flow, Window

MOST_CELLS = 30_000
MOST_PERIODS = 2_000
OLDEST_EDGE = 140
MOST_STRETCHES, TERMINATIONS_A_STRETCH = 12, 25


@dataclass(frozen=True, eq=False)
class Grid:
    """The numbers at risk and terminated in each period and age band, with the axes that they lie on."""

    window: Window
    period_days: int
    first_age: int
    band_years: int
    cutoff: int  # always the edge of a band
    at_risk: Integers
    terminated: Integers
    reference_under: int | None = None  # also an edge; None where it is the cut-off
    risk_sets: PeriodCells | None = None  # by date, for the free baseline; without them a period is one
    account: Adjustment | None = None  # of `risk_sets`, and kept where those are too large to keep
    step_age: int | None = None  # also an edge, where the surface may step
    outcome: Outcome = TERMINATION  # what `terminated` counts

    @property
    def periods(self) -> int:
        """The number of periods."""
        return self.at_risk.shape[0]

    @property
    def bands(self) -> int:
        """The number of age bands."""
        return self.at_risk.shape[1]

    @property
    def first_days(self) -> Integers:
        """The day number on which each period starts."""
        return 1 + self.period_days * np.arange(self.periods)

    @property
    def last_days(self) -> Integers:
        """The day number on which each period ends; the final period may be short."""
        return np.minimum(self.first_days + self.period_days - 1, self.window.days)

    @property
    def ages(self) -> Integers:
        """The youngest age of each band."""
        return self.first_age + self.band_years * np.arange(self.bands)

    @property
    def age_span(self) -> int:
        """The years from the youngest band to the oldest: one unit of the scaled age axis."""
        return max(self.bands - 1, 1) * self.band_years

    @property
    def protected(self) -> NDArray[np.bool_]:
        """The bands from the cut-off up, shape (bands,)."""
        return self.ages >= self.cutoff

    @property
    def reference_age(self) -> int:
        """The age at which an employee leaves the reference group."""
        return self.reference_under or self.cutoff

    @property
    def limits(self) -> tuple[int, ...]:
        """The ages that must start a band: the reference group's limit, the cut-off and any step."""
        return _limits(self.reference_age, self.cutoff, self.step_age)

    @property
    def reference(self) -> NDArray[np.bool_]:
        """The bands of the reference group, shape (bands,)."""
        return self.ages < self.reference_age

    @property
    def occupied(self) -> NDArray[np.bool_]:
        """The cells with somebody at risk."""
        return self.at_risk > 0

    @cached_property
    def reference_shares(self) -> NDArray[np.float64]:
        """Each younger band's share of the reference group, shape (periods, younger bands)."""
        younger = self.at_risk[:, self.reference]
        if (
            not self.outcome.has_careers
        ):  # most periods have no pool, so every period takes the mix of them all
            younger = np.tile(younger.sum(axis=0), (self.periods, 1))
        return younger / np.maximum(younger.sum(axis=1, keepdims=True), 1)

    @cached_property
    def comparable(self) -> NDArray[np.bool_]:
        """The periods with somebody in the reference group. In the others the odds ratio is undefined."""
        return self.reference_shares.sum(axis=1) > 0

    @property
    def observed(self) -> NDArray[np.bool_]:
        """The occupied cells that have an odds ratio. Elsewhere a surface is extrapolated or undefined."""
        occupied = self.occupied if self.outcome.has_careers else self.occupied.any(axis=0)
        return occupied & self.comparable[:, None]

    @cached_property
    def stretches(self) -> tuple[range, ...]:
        """The periods in runs with about equal numbers of terminations, whoever those fell on."""
        chosen = self.terminated.sum(axis=1)
        busy, total = np.flatnonzero(chosen), chosen.sum()
        count = np.clip(total // TERMINATIONS_A_STRETCH, 1, MOST_STRETCHES)
        stretch = (chosen.cumsum() - chosen / 2)[busy] * count // total
        firsts = busy[1:][np.diff(stretch) > 0].tolist()
        return tuple(range(*ends) for ends in pairwise([0, *firsts, self.periods]))

    def stretch_of(self, period: int) -> range:
        """The one of `stretches` that holds a period."""
        return next(each for each in self.stretches if period in each)

    def dates_of(self, periods: range) -> tuple[date, date]:
        """The first and the last date of a run of periods."""
        return self.window.date(self.first_days[periods[0]]), self.window.date(self.last_days[periods[-1]])

    def period_of(self, when: date) -> int | None:
        """The period that holds a date; None outside the window."""
        day = self.window.day(when)
        return (day - 1) // self.period_days if 1 <= day <= self.window.days else None

    def band_of(self, age: int) -> int | None:
        """The band that holds an age; None outside the grid."""
        band = (age - self.first_age) // self.band_years
        return band if 0 <= band < self.bands else None

    def cell(self, period: int, band: int) -> int:
        """The number of a cell in the flattened grid."""
        return period * self.bands + band

    def band_label(self, band: int) -> str:
        """A band's ages as "56–57", or as one number."""
        youngest = self.first_age + band * self.band_years
        return str(youngest) if self.band_years == 1 else f"{youngest}–{youngest + self.band_years - 1}"


def count_grid(pools: Pools, settings: GridSettings) -> Grid:
    """The grid of a comparison by age, counted as `count_by_age` says.

    Periods are widened to a multiple of `period_days` where the grid would be too large to stay live.
    Bands are narrowed where one would straddle the reference group's limit, or a step.
    """
    flow, cutoff, reference_age = pools.records, pools.comparison.cutoff, pools.comparison.reference_age
    limits = _limits(reference_age, cutoff, settings.step_age)
    width = widest_band(math.gcd(*(age - cutoff for age in limits)), settings.band_years)
    period_days = affordable_period(flow, flow.window.days, settings.period_days, width)
    # Edges are laid out from the cut-off, so that no band straddles it.
    edges = range(cutoff % width, OLDEST_EDGE, width)
    last_days = period_ends(1, flow.window.days, period_days)
    at_risk, terminated = count_by_age(flow, last_days, edges, limits)
    lowest, highest = np.flatnonzero(at_risk.any(axis=0))[[0, -1]].tolist()
    bands, first_age = slice(lowest, highest + 1), edges[0] + (lowest - 1) * width
    counts = at_risk[:, bands].copy(), terminated[:, bands].copy()

    grid = Grid(
        flow.window, period_days, first_age, width, cutoff, *counts, reference_age, step_age=settings.step_age
    )
    # The first band takes in anyone who is younger still, as they may be until their period's last day.
    stretches = Stretches.by_age(pools.flow, edges[lowest:highest])
    risk_sets = count_cells(pools, last_days, stretches, grid.reference, grid.protected)
    return replace(grid, risk_sets=risk_sets, account=risk_sets.account, outcome=pools.outcome)


def _limits(*ages: int | None) -> tuple[int, ...]:
    return tuple(sorted({age for age in ages if age}))


def age_span(pools: Pools, settings: GridSettings) -> int:
    """The grid's `age_span`, which can be cached by itself and so need not wait for a fit."""
    return count_grid(pools, settings).age_span


def widest_band(years_apart: int, most: int) -> int:
    """The widest band, of at most `most` years, that has edges at two ages so far apart."""
    return max(years for years in range(1, most + 1) if years_apart % years == 0)


def period_ends(first: int, last: int, period_days: int) -> Integers:
    """The last day of each period from day `first` to day `last`. The final period may be short."""
    return np.minimum(np.arange(first - 1, last, period_days) + period_days, last)


def affordable_period(flow: Flow, days: int, period_days: int, band_years: int) -> int:
    """The smallest multiple of `period_days` that keeps a grid of so many days within the limits."""
    birth = flow.window.day_numbers(flow.birth)
    span_of_ages = ((flow.exit - birth).max() - (flow.entry - birth).min()) / YEAR
    most_periods = min(MOST_PERIODS, int(MOST_CELLS / (span_of_ages / band_years + 3)))
    return period_days * math.ceil(days / (period_days * most_periods))
