"""The daily curves. Element 0 of an array is day 1, and NaN marks a day on which a curve is undefined."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from analytics.claim.comparison import GroupName
from analytics.claim.outcome import Outcome
from analytics.decisions.pools import Pools
from analytics.errors import InputError
from analytics.methods.curves.bootstrap import Resamples
from analytics.methods.curves.groups import both_groups, counter_of
from analytics.methods.curves.incidence import DailyCounts, Floats, incidence, log_ratio
from analytics.methods.curves.limits import Band, RankedCurves
from analytics.methods.curves.overlap import OverlapCounter
from analytics.methods.curves.settings import Accumulation
from analytics.notices import Notice, Remedy

BLOCK_DAYS = 128  # smoothed at a time
NARROWEST_DEFAULT = 30  # days of bandwidth


@dataclass(frozen=True, eq=False)
class Cumulative:
    """The daily counts and cumulative curves. Arrays have shape (2 groups, days), the reference first."""

    digest: str
    outcome: Outcome
    names: tuple[GroupName, GroupName]
    records: int
    employees: tuple[int, ...]  # someone who passes from one group to the other counts in both
    first_day: int
    counts: DailyCounts  # of those who had somebody to be compared with
    rate: Floats  # the share of the pool chosen on each day: equation 13
    uncompared: float  # the share of the groups' time at risk that is not in `counts`
    survival: Floats
    cumulative_hazard: Floats  # Nelson-Aalen, of involuntary termination
    cif: Floats  # cumulative incidence of the outcome
    other_cif: Floats  # and of other exits
    cp: Floats  # conditional probability of the outcome, given no other exit
    log_odds_ratio: Floats  # (days,)
    default_bandwidth: float
    warnings: tuple[Notice, ...]


@dataclass(frozen=True, eq=False)
class RatioCurve:
    """A log ratio, protected over reference. It has limits only on the days when it is finite."""

    estimate: Floats
    pointwise: Band
    simultaneous: Band
    level: float  # of the pointwise limits
    simultaneous_level: float  # the share of resampled curves that lie wholly inside that band


@dataclass(frozen=True, eq=False)
class Hazards:
    """Each group's kernel-smoothed hazard, and their ratio."""

    bandwidth: float
    hazard: Floats  # (2 groups, days), terminations for each employee and day
    terminations: NDArray[np.number]  # (2 groups, days), those within one bandwidth
    near_edge: NDArray[np.bool_]  # within one bandwidth of an end, or of a day when a group was empty
    ratio: RatioCurve


def accumulate(pools: Pools, settings: Accumulation) -> Cumulative:
    """The daily counts and cumulative curves of both groups."""
    flow, window = pools.flow, pools.flow.window
    first_day = window.day(settings.start or window.start)
    if not 1 <= first_day <= window.days:
        raise InputError(
            f"The curves’ start, {settings.start}, is outside the window, which runs from "
            f"{window.start} to {window.end}.",
            Remedy("Change or clear it.", {"curves.start": None}),
        )
    records = both_groups(pools)
    person = flow.person[records.spell]
    counter = counter_of(pools, records, person, np.arange(1, window.days + 1))
    weighted = counter.count(np.ones(counter.people))
    counts = counter.compared() if isinstance(counter, OverlapCounter) else weighted
    curves, rate = incidence(weighted, first_day), weighted.share(weighted.involuntary)
    known = _known(counts, curves.survival, first_day)
    steps = np.where(counts.days >= first_day, rate, 0)
    by_group = curves.survival, steps.cumsum(axis=1), curves.involuntary, curves.other
    survival, cumulative_hazard, cif, other_cif = (np.where(known, curve, np.nan) for curve in by_group)
    return Cumulative(
        digest=pools.digest + settings.digest,
        outcome=pools.outcome,
        names=pools.groups.names,
        records=len(records),
        employees=tuple(len(np.unique(person[records.value == group])) for group in range(2)),
        first_day=first_day,
        counts=counts,
        rate=rate,
        uncompared=1 - float(counts.at_risk.sum() / (records.last_day - records.entry).sum()),
        survival=survival,
        cumulative_hazard=cumulative_hazard,
        cif=cif,
        other_cif=other_cif,
        cp=np.where(known, curves.conditional_probability, np.nan),
        log_odds_ratio=np.where(known.all(axis=0), curves.log_odds_ratio, np.nan),
        default_bandwidth=default_bandwidth(counts),
        warnings=pools.rows.account,
    )


def _known(counts: DailyCounts, survival: Floats, first_day: int) -> NDArray[np.bool_]:
    """The days on which a group's cumulative curves say something.

    They do not before its first employee, or after its last is censored. Once survival is zero they
    cannot move again, so they also say nothing about anyone who joins afterwards.
    """
    present = (counts.at_risk > 0) & (counts.days >= first_day)
    begun = np.logical_or.accumulate(present, axis=1)
    continues = np.logical_or.accumulate(present[:, ::-1], axis=1)[:, ::-1]
    is_exhausted = np.pad(survival[:, :-1] == 0, ((0, 0), (1, 0)))
    refilled = np.logical_or.accumulate(is_exhausted & present, axis=1)
    return begun & (continues | is_exhausted) & ~refilled


def odds_ratio_limits(cumulative: Cumulative, resamples: Resamples, level: float) -> RatioCurve:
    """The daily log odds ratio with its pointwise and whole-curve bootstrap limits."""
    latest_exit = np.searchsorted(resamples.exit_days, cumulative.counts.days, "right") - 1
    return _with_limits(cumulative.log_odds_ratio, resamples.log_odds_ratio, latest_exit, level)


def smooth_hazards(cumulative: Cumulative, resamples: Resamples, bandwidth: float, level: float) -> Hazards:
    """Each group's smoothed daily hazard, and their log ratio with its bootstrap limits."""
    counts = cumulative.counts
    days, empty = counts.days, counts.at_risk == 0
    hazard = np.array(
        [smooth(days[steps > 0], steps[steps > 0], len(days), bandwidth) for steps in cumulative.rate]
    )
    hazard[empty] = np.nan
    steps = zip(resamples.event_days, resamples.hazard_steps, strict=True)
    resampled = log_ratio([smooth(*pair, len(days), bandwidth) for pair in steps])
    near_end = (days < bandwidth) | (days[::-1] < bandwidth)
    return Hazards(
        bandwidth,
        hazard,
        _sum_within_bandwidth(counts.involuntary, bandwidth),
        near_end | _sum_within_bandwidth(empty, bandwidth).any(axis=0),
        _with_limits(log_ratio(hazard), resampled, days - 1, level),
    )


def _with_limits(
    estimate: Floats, resampled: Floats, row_of_day: NDArray[np.int64], level: float
) -> RatioCurve:
    # Where a group has no termination, no resample gives it one: the percentiles would claim certainty.
    finite = np.isfinite(estimate)
    rows, position = np.unique(row_of_day[finite], return_inverse=True)
    place = np.full(len(estimate), -1)
    place[finite] = position
    ranked = RankedCurves(resampled[rows])
    simultaneous, held = ranked.simultaneous(level)
    return RatioCurve(estimate, ranked.pointwise(level).at(place), simultaneous.at(place), level, held)


def smooth(days: NDArray[np.int64], steps: Floats, window_days: int, bandwidth: float) -> Floats:
    """Epanechnikov smoothing of the Nelson-Aalen steps: equation 14 of Tableman and Stahel.

    It gives hazards a day, shape (window_days, ...), from `steps` of shape (len(days), ...). Every term is
    positive, so a hazard is exactly zero when no event lies within a bandwidth.
    """
    hazard = np.empty((window_days, *steps.shape[1:]), steps.dtype)
    for done in range(0, window_days, BLOCK_DAYS):
        block = np.arange(done, min(done + BLOCK_DAYS, window_days)) + 1
        near = slice(*np.searchsorted(days, [block[0] - bandwidth, block[-1] + bandwidth]))
        distance = (block[:, None] - days[near]) / bandwidth
        kernel = np.maximum(1 - distance**2, 0) * (0.75 / bandwidth)
        np.matmul(kernel.astype(steps.dtype), steps[near], out=hazard[done : done + BLOCK_DAYS])
    return hazard


def _sum_within_bandwidth(daily: NDArray[np.number], bandwidth: float) -> NDArray[np.number]:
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
