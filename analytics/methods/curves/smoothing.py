"""Kernel-smoothed hazards: equation 14 of Tableman and Stahel, on every day of the window."""

import numpy as np
from numpy.typing import NDArray

from analytics.methods.curves.incidence import DailyCounts, Floats

BLOCK_DAYS = 128
NARROWEST_DEFAULT = 30


def smooth(days: NDArray[np.int64], steps: Floats, window_days: int, bandwidth: float) -> Floats:
    """Hazards a day, shape (window_days, ...), from `steps` of shape (len(days), ...).

    Every term is positive, so a hazard is exactly zero when no termination lies within reach.
    """
    hazard = np.empty((window_days, *steps.shape[1:]), steps.dtype)
    for done in range(0, window_days, BLOCK_DAYS):
        block = np.arange(done, min(done + BLOCK_DAYS, window_days)) + 1
        near = slice(*np.searchsorted(days, [block[0] - bandwidth, block[-1] + bandwidth]))
        distance = (block[:, None] - days[near]) / bandwidth
        kernel = np.maximum(1 - distance**2, 0) * (0.75 / bandwidth)
        np.matmul(kernel.astype(steps.dtype), steps[near], out=hazard[done : done + BLOCK_DAYS])
    return hazard


def sum_within_reach(daily: NDArray[np.number], bandwidth: float) -> NDArray[np.number]:
    """For each day, the total over the days to which the kernel gives weight. Shape (groups, days)."""
    days, reach = np.arange(daily.shape[1]), int(np.ceil(bandwidth)) - 1
    totals = np.pad(daily.cumsum(axis=1), ((0, 0), (1, 0)))
    return totals[:, np.minimum(days + reach + 1, len(days))] - totals[:, np.maximum(days - reach, 0)]


def default_bandwidth(counts: DailyCounts) -> float:
    """Silverman's rule on the termination dates, as an Epanechnikov half-width in whole days.

    The ratio is only as steady as its scarcer side, so the rule takes that group's number of terminations.
    Cross-validation is no use here: it collapses onto the days of mass layoffs.
    """
    dates = np.repeat(counts.days, counts.involuntary.sum(axis=0).astype(np.int64))
    if len(dates) < 2:
        return float(NARROWEST_DEFAULT)
    deviation = dates.std(ddof=1)
    spread = min(deviation, np.ptp(np.percentile(dates, [25, 75])) / 1.34) or deviation
    scarcer = max(counts.involuntary.sum(axis=1).min(), 1)
    half_width = np.sqrt(5) * 0.9 * spread * scarcer**-0.2
    return float(max(round(min(half_width, len(counts.days) / 4, 3650)), NARROWEST_DEFAULT))
