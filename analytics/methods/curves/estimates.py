"""The daily curves. Element 0 of an array is day 1, and NaN marks a day on which a curve is undefined."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from analytics.claim.comparison import GroupName
from analytics.decisions.terminations import Terminations
from analytics.errors import InputError
from analytics.methods.curves.bootstrap import Resamples
from analytics.methods.curves.groups import both_groups
from analytics.methods.curves.incidence import Counter, DailyCounts, Floats, incidence, log_ratio
from analytics.methods.curves.limits import Band, RankedCurves
from analytics.methods.curves.settings import Accumulation
from analytics.methods.curves.smoothing import default_bandwidth, smooth, sum_within_reach


@dataclass(frozen=True, eq=False)
class Cumulative:
    """Arrays have shape (2 groups, days), the reference group first."""

    digest: str
    names: tuple[GroupName, GroupName]
    records: int
    employees: tuple[int, ...]  # someone who passes from one group to the other counts in both
    first_day: int
    counts: DailyCounts
    survival: Floats
    cumulative_hazard: Floats  # Nelson-Aalen, of involuntary termination
    cif: Floats
    other_cif: Floats
    cp: Floats
    log_odds_ratio: Floats  # (days,)
    default_bandwidth: float
    warnings: tuple[str, ...]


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
    bandwidth: float
    hazard: Floats  # (2 groups, days), terminations for each employee and day
    terminations: NDArray[np.number]  # (2 groups, days), those within one bandwidth
    near_edge: NDArray[np.bool_]  # within one bandwidth of an end, or of a day when a group was empty
    ratio: RatioCurve


def accumulate(sets: Terminations, settings: Accumulation) -> Cumulative:
    """The daily counts and cumulative curves of both groups."""
    flow, window = sets.flow, sets.flow.window
    first_day = window.day(settings.start or window.start)
    if not 1 <= first_day <= window.days:
        raise InputError(
            f"The curves’ start, {settings.start}, is outside the window, which runs from "
            f"{window.start} to {window.end}. Change or clear it."
        )
    records = both_groups(sets)
    person = flow.person[records.spell]
    counter = Counter(records, person, np.arange(1, window.days + 1))
    counts = counter.count(np.ones(counter.people))
    curves = incidence(counts, first_day)
    known = _known(counts, curves.survival, first_day)
    steps = counts.share(counts.involuntary) * (counts.days >= first_day)
    by_group = curves.survival, steps.cumsum(axis=1), curves.involuntary, curves.other
    survival, cumulative_hazard, cif, other_cif = (np.where(known, curve, np.nan) for curve in by_group)
    return Cumulative(
        digest=sets.digest + settings.digest,
        names=sets.groups.names,
        records=len(records),
        employees=tuple(len(np.unique(person[records.value == group])) for group in range(2)),
        first_day=first_day,
        counts=counts,
        survival=survival,
        cumulative_hazard=cumulative_hazard,
        cif=cif,
        other_cif=other_cif,
        cp=np.where(known, curves.conditional_probability, np.nan),
        log_odds_ratio=np.where(known.all(axis=0), curves.log_odds_ratio, np.nan),
        default_bandwidth=default_bandwidth(counts),
        warnings=sets.rows.account,
    )


def _known(counts: DailyCounts, survival: Floats, first_day: int) -> NDArray[np.bool_]:
    """The days on which a group's cumulative curves say something.

    They do not before its first employee, or after its last is censored. Once survival is zero they
    cannot move again, so they also say nothing about anyone who joins afterwards.
    """
    present = (counts.at_risk > 0) & (counts.days >= first_day)
    begun = np.logical_or.accumulate(present, axis=1)
    continues = np.logical_or.accumulate(present[:, ::-1], axis=1)[:, ::-1]
    spent = np.pad(survival[:, :-1] == 0, ((0, 0), (1, 0)))
    refilled = np.logical_or.accumulate(spent & present, axis=1)
    return begun & (continues | spent) & ~refilled


def odds_ratio_limits(cumulative: Cumulative, resamples: Resamples, level: float) -> RatioCurve:
    """The daily log odds ratio with its pointwise and whole-curve bootstrap limits."""
    latest_exit = np.searchsorted(resamples.exit_days, cumulative.counts.days, "right") - 1
    return _with_limits(cumulative.log_odds_ratio, resamples.log_odds_ratio, latest_exit, level)


def smooth_hazards(cumulative: Cumulative, resamples: Resamples, bandwidth: float, level: float) -> Hazards:
    """Each group's smoothed daily hazard, and their log ratio with its bootstrap limits."""
    counts = cumulative.counts
    days, empty = counts.days, counts.at_risk == 0
    hazard = np.array(
        [
            smooth(days[steps > 0], steps[steps > 0], len(days), bandwidth)
            for steps in counts.share(counts.involuntary)
        ]
    )
    hazard[empty] = np.nan
    steps = zip(resamples.termination_days, resamples.hazard_steps, strict=True)
    resampled = log_ratio([smooth(*pair, len(days), bandwidth) for pair in steps])
    near_end = (days < bandwidth) | (days[::-1] < bandwidth)
    return Hazards(
        bandwidth,
        hazard,
        sum_within_reach(counts.involuntary, bandwidth),
        near_end | sum_within_reach(empty, bandwidth).any(axis=0),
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
