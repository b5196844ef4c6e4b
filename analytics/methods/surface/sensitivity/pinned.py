"""A pinned surface beside the current one. The two may differ in their grids and their cut-offs."""

import datetime
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from analytics.arrays import Floats, Integers
from analytics.lazy import cached_property
from analytics.methods.surface.result import SurfaceResult
from analytics.methods.surface.settings import PosteriorSettings
from analytics.notices import Notice


def about_another_setting(notice: Notice, subject: str) -> Notice:
    """The notice, opened by `subject`. Its remedy drops its changes: they apply to the current setting."""
    found = notice.about(subject)
    if found.remedy:
        found.remedy = replace(found.remedy, changes={})
    return found


@dataclass(frozen=True)
class LargestDifference:
    """Where the two probabilities differ most."""

    date: datetime.date
    age: int
    pinned: float
    current: float


@dataclass(frozen=True, eq=False)
class PinnedContrast:
    """A pinned surface and the current one, with their differences: current less pinned.

    The edges of both grids cut the plane into pieces. Each piece lies in one cell of either grid, so nothing
    is interpolated.
    """

    pinned: SurfaceResult
    current: SurfaceResult

    @cached_property
    def changed_settings(self) -> dict[str, tuple[Any, Any]]:
        """The pinned and the current value of each setting that differs."""
        pairs = {
            name: (getattr(self.pinned.settings, name), getattr(self.current.settings, name))
            for name in PosteriorSettings.model_fields
        }
        pairs["cutoff"] = self.pinned.grid.cutoff, self.current.grid.cutoff
        return {name: pair for name, pair in pairs.items() if pair[0] != pair[1]}

    @cached_property
    def day_edges(self) -> Integers:
        """The first day of each piece, and the day after the last."""
        one, other = self.pinned.grid, self.current.grid
        return np.append(np.union1d(one.first_days, other.first_days), one.window.days + 1)

    @cached_property
    def age_edges(self) -> Integers:
        """The first age of each piece and the age after the last, over the ages protected in both grids."""
        one, other = (
            np.arange(grid.cutoff, grid.ages[-1] + grid.band_years + 1, grid.band_years)
            for grid in (self.pinned.grid, self.current.grid)
        )
        edges = np.union1d(one, other)
        return edges[(edges >= max(one[0], other[0])) & (edges <= min(one[-1], other[-1]))]

    def _on_pieces(self, result: SurfaceResult, surface: Floats) -> Floats:
        """A surface's value on each piece, shape (dates, ages); NaN where nobody was employed."""
        grid = result.grid
        periods = (self.day_edges[:-1] - 1) // grid.period_days
        bands = (self.age_edges[:-1] - grid.first_age) // grid.band_years
        return np.where(grid.observed, surface, np.nan)[np.ix_(periods, bands)]

    @cached_property
    def _probabilities(self) -> tuple[Floats, ...]:
        return tuple(self._on_pieces(result, result.probability) for result in (self.pinned, self.current))

    @property
    def probability_difference(self) -> Floats:
        """The current probability less the pinned one on each piece; NaN where nobody was employed."""
        return self._probabilities[1] - self._probabilities[0]

    @property
    def median_difference(self) -> Floats:
        """The current median log odds ratio less the pinned one, on each piece."""
        before, after = (self._on_pieces(result, result.median) for result in (self.pinned, self.current))
        return after - before

    @cached_property
    def largest_gap(self) -> LargestDifference | None:
        """The piece where the two probabilities differ most; None if no piece has both."""
        gaps = np.abs(self.probability_difference)
        if np.isnan(gaps).all():
            return None
        period, band = np.unravel_index(np.nanargmax(gaps), gaps.shape)
        when = self.current.grid.window.date(self.day_edges[period])
        pinned, current = (float(table[period, band]) for table in self._probabilities)
        return LargestDifference(when, int(self.age_edges[band]), pinned, current)

    @property
    def warnings(self) -> tuple[Notice, ...]:
        """The cautions that only the pinned surface has, and one if the reference groups differ."""
        found = [
            about_another_setting(notice, "Pinned setting: ")
            for notice in self.pinned.warnings
            if notice not in self.current.warnings
        ]
        pinned, current = self.pinned.grid.reference_age, self.current.grid.reference_age
        if pinned != current:
            fact = (
                f"The pinned surface compares with {self.pinned.grid.outcome.people} under {pinned} and the "
                f"current one with those under {current}, so the two answer different questions."
            )
            found.append(Notice("pinned-reference-differs", fact))
        return tuple(found)

    def summary(self) -> dict[str, Any]:
        """The changed settings, each plaintiff under both, and the largest gap, for the JSON."""
        pairs = zip(self.pinned.plaintiffs, self.current.plaintiffs, strict=True)
        return {
            "changed": {name: {"pinned": a, "current": b} for name, (a, b) in self.changed_settings.items()},
            "plaintiffs": [{"name": a.name, "pinned": a.summary(), "current": b.summary()} for a, b in pairs],
            "largest_gap": self.largest_gap and asdict(self.largest_gap),
        }
