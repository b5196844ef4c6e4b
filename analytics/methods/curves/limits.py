"""Percentile limits from resampled curves, day by day and for the whole curve at once."""

from bisect import bisect_left
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from analytics.methods.curves.incidence import Floats

# Resampled curves are single precision, so a ratio of exactly 1 can come out a hair to either side.
ROUNDING = 1e-5


@dataclass(frozen=True, eq=False)
class Band:
    """Limits of a log ratio: infinite where unbounded, NaN where there are none."""

    lower: Floats
    upper: Floats

    def at(self, rows: NDArray[np.int64]) -> "Band":
        """The limits of each row asked for; row −1 has none."""
        return Band(*(np.append(side, np.nan)[rows] for side in (self.lower, self.upper)))

    @property
    def above_zero(self) -> list[tuple[int, int]]:
        """The first and last day of each run in which the whole band lies above zero."""
        return runs_of_days(self.lower > ROUNDING)

    @property
    def below_zero(self) -> list[tuple[int, int]]:
        """The first and last day of each run in which the whole band lies below zero."""
        return runs_of_days(self.upper < -ROUNDING)


def runs_of_days(daily: NDArray[np.bool_]) -> list[tuple[int, int]]:
    """The first and last day number of each run of True."""
    changes = np.flatnonzero(np.diff(daily, prepend=False, append=False))
    return [(int(before) + 1, int(last)) for before, last in changes.reshape(-1, 2)]


class RankedCurves:
    """Resampled log ratios, shape (rows, resamples).

    Infinite values keep their rank. A 0/0 could be anything, so it counts against both limits.
    """

    def __init__(self, curves: Floats) -> None:
        self._curves = curves
        self._undefined = np.isnan(curves)
        self._undefined_count = np.count_nonzero(self._undefined, axis=1)
        self._sorted = np.sort(curves, axis=1)  # NaN sorts last

    def pointwise(self, level: float) -> Band:
        """The percentile limits of each row on its own."""
        return self._band(self._pointwise_rank(level))

    def simultaneous(self, level: float) -> tuple[Band, float]:
        """The narrowest band of equal ranks that holds `level` of the curves whole, and the share it holds.

        The share falls short of `level` when even the extremes of the resamples are too narrow.
        """
        ranks = range(1, self._pointwise_rank(level) + 1)
        rank = max(bisect_left(ranks, True, key=lambda rank: self._share_held(rank) < level), 1)
        return self._band(rank), self._share_held(rank)

    def _pointwise_rank(self, level: float) -> int:
        return int(round((self._curves.shape[1] + 1) * (1 - level) / 2, 6))

    def _band(self, rank: int) -> Band:
        """From the rank-th smallest to the rank-th largest."""
        position = rank - 1 - self._undefined_count
        lower = self._sorted[np.arange(len(position)), np.maximum(position, 0)]
        bounded = position >= 0
        return Band(np.where(bounded, lower, -np.inf), np.where(bounded, self._sorted[:, -rank], np.inf))

    def _share_held(self, rank: int) -> float:
        """The share of curves that lie wholly inside the band of the other curves, which is one rank in."""
        band = self._band(rank + 1)
        outside = (self._curves < band.lower[:, None]) | (self._curves > band.upper[:, None])
        outside |= self._undefined & (self._undefined_count <= rank)[:, None]
        return float(np.mean(~outside.any(axis=0)))
