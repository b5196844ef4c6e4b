"""Headcounts and terminations by period and age band, for bands of any widths."""

import math
from dataclasses import dataclass
from datetime import date

import numpy as np
from numpy.typing import NDArray

from analytics.arrays import Integers
from analytics.errors import InputError
from analytics.methods.bands.settings import BandModelSettings
from analytics.methods.surface.grid import count_grid
from analytics.methods.surface.settings import GridSettings
from analytics.records.flow import CENSORED, Flow, Window

WIDEST_BAND = 10  # that `count_grid` takes


@dataclass(frozen=True, eq=False)
class Tally:
    """Tables have shape (periods, groups). Group 0 is the comparison group, and group b + 1 is band b."""

    window: Window
    edges: tuple[int, ...]
    first_days: Integers
    at_risk: Integers
    terminated: Integers

    @property
    def last_days(self) -> Integers:
        return np.append(self.first_days[1:] - 1, self.window.days)

    @property
    def period_days(self) -> int:
        """Of the longest period."""
        return int((self.last_days - self.first_days).max()) + 1

    @property
    def comparable(self) -> NDArray[np.bool_]:
        """The periods with somebody in the comparison group."""
        return self.at_risk[:, 0] > 0

    @property
    def labels(self) -> tuple[str, ...]:
        """Of the bands, as "40–49" and "50 or more"."""
        closed = (
            str(first) if after == first + 1 else f"{first}–{after - 1}"
            for first, after in zip(self.edges, self.edges[1:], strict=False)
        )
        return (*closed, f"{self.edges[-1]} or more")

    def period_of(self, when: date) -> int | None:
        day = self.window.day(when)
        return int(np.searchsorted(self.last_days, day)) if 1 <= day <= self.window.days else None

    def band_of(self, age: int) -> int | None:
        return sum(edge <= age for edge in self.edges) - 1 if age >= self.edges[0] else None


def count_bands(flow: Flow, settings: BandModelSettings, jump: date | None) -> Tally:
    """Counts as the surface does. Periods start afresh on the day of a jump, so that none straddles it."""
    window = flow.window
    if jump is not None and not window.start < jump <= window.end:
        raise InputError(
            f"A jump on {jump} needs records on both sides, and the window is {window.start} to "
            f"{window.end}. Choose a date inside it."
        )
    spans = [(1, window.days)]
    if jump is not None:
        spans = [(1, window.day(jump) - 1), (window.day(jump), window.days)]
    parts = [_count_span(flow, settings, first, last) for first, last in spans]
    first_days, at_risk, terminated = map(np.concatenate, zip(*parts, strict=True))
    return Tally(window, settings.edges, first_days, at_risk, terminated)


def _count_span(
    flow: Flow, settings: BandModelSettings, first: int, last: int
) -> tuple[Integers, Integers, Integers]:
    edges = settings.edges
    common = math.gcd(*(edge - edges[0] for edge in edges))
    width = max(years for years in range(1, WIDEST_BAND + 1) if common % years == 0)
    narrow = GridSettings(cutoff=edges[0], period_days=settings.period_days, band_years=width)
    grid = count_grid(_clipped(flow, first, last), narrow)
    groups = np.eye(len(edges) + 1, dtype=np.int64)[np.searchsorted(edges, grid.ages, side="right")]
    return grid.first_days + first - 1, grid.at_risk @ groups, grid.terminated @ groups


def _clipped(flow: Flow, first: int, last: int) -> Flow:
    """The same records seen through a shorter window."""
    inside = (flow.entry < last) & (flow.exit >= first)
    window = Window(flow.window.date(first), flow.window.date(last))
    if not inside.any():
        raise InputError(
            f"Nobody was employed from {window.start} to {window.end}. Choose another date for the jump."
        )
    exit_day = flow.exit[inside]
    return Flow(
        window,
        flow.person[inside],
        flow.birth[inside],
        flow.hire[inside] - (first - 1),
        np.minimum(exit_day, last) - (first - 1),
        np.where(exit_day <= last, flow.cause[inside], CENSORED).astype(np.int8),
        flow.lines[inside],
    )
