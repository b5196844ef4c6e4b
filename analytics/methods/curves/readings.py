"""The curves' values on one date, with the reason for any that is missing."""

import datetime
from dataclasses import dataclass

import numpy as np

from analytics.claim.comparison import GroupName
from analytics.claim.groups import PROTECTED, REFERENCE
from analytics.methods.curves.estimates import Cumulative, Hazards, RatioCurve
from analytics.methods.curves.limits import Band
from analytics.records.flow import Window
from analytics.stats.ratio import Ratio

FEW = 5


@dataclass(frozen=True)
class GroupReading:
    at_risk: int = 0
    survival: float | None = None
    cumulative_hazard: float | None = None
    cif: float | None = None
    other_cif: float | None = None
    cp: float | None = None
    hazard: float | None = None  # a day


@dataclass(frozen=True)
class RatioReading:
    """A limit is 0 or infinite when too many resamples were."""

    pointwise: Ratio | None = None
    simultaneous: Ratio | None = None  # the same value, within the band for the whole curve
    note: str | None = None  # why there is no estimate, or why to go carefully with it


@dataclass(frozen=True)
class CurvesAtDate:
    name: str
    date: datetime.date
    reference: GroupReading
    protected: GroupReading
    odds_ratio: RatioReading
    hazard_ratio: RatioReading


def read(
    name: str, date: datetime.date, window: Window, cumulative: Cumulative, odds: RatioCurve, hazards: Hazards
) -> CurvesAtDate:
    """Both groups' curves and the two ratios on one date; outside the window, only a note."""
    if not window.start <= date <= window.end:
        outside = RatioReading(note="The date is outside the window, so the data say nothing about it.")
        return CurvesAtDate(name, date, GroupReading(), GroupReading(), outside, outside)
    index = window.day(date) - 1
    return CurvesAtDate(
        name,
        date,
        _group((REFERENCE, index), cumulative, hazards),
        _group((PROTECTED, index), cumulative, hazards),
        _ratio(odds, index, _odds_note(index, cumulative)),
        _ratio(hazards.ratio, index, _hazard_note(index, cumulative.names, hazards)),
    )


def _group(place: tuple[int, int], cumulative: Cumulative, hazards: Hazards) -> GroupReading:
    return GroupReading(
        at_risk=int(cumulative.counts.at_risk[place]),
        survival=_finite(cumulative.survival[place]),
        cumulative_hazard=_finite(cumulative.cumulative_hazard[place]),
        cif=_finite(cumulative.cif[place]),
        other_cif=_finite(cumulative.other_cif[place]),
        cp=_finite(cumulative.cp[place]),
        hazard=_finite(hazards.hazard[place]),
    )


def _ratio(curve: RatioCurve, index: int, note: str | None) -> RatioReading:
    estimate = _finite(curve.estimate[index])
    if estimate is None:
        return RatioReading(note=note)

    def within(band: Band, level: float) -> Ratio:
        return Ratio.of_logs(estimate, float(band.lower[index]), float(band.upper[index]), level)

    return RatioReading(
        within(curve.pointwise, curve.level), within(curve.simultaneous, curve.simultaneous_level), note
    )


def _finite(value: float) -> float | None:
    return float(value) if np.isfinite(value) else None


def _odds_note(index: int, cumulative: Cumulative) -> str | None:
    if index + 1 < cumulative.first_day:
        return "The date is before the cumulative curves start."
    for name, survival in zip(cumulative.names, cumulative.survival[:, index], strict=True):
        if np.isnan(survival):
            return f"The curve for {name.phrase} does not reach this date, because the group is or was empty."
        if survival == 0:
            return f"All {name.phrase} had left by this date, so their odds are not finite."
    terminations = cumulative.counts.involuntary[:, cumulative.first_day - 1 : index + 1].sum(axis=1)
    return _scarcity(cumulative.names, terminations.tolist(), "by this date")


def _hazard_note(index: int, names: tuple[GroupName, GroupName], hazards: Hazards) -> str | None:
    for name, hazard in zip(names, hazards.hazard[:, index], strict=True):
        if np.isnan(hazard):
            return f"There were no {name.phrase} on this date."
    when = f"within {hazards.bandwidth:g} days of this date"
    notes = [_scarcity(names, hazards.terminations[:, index].tolist(), when)]
    if hazards.near_edge[index] and np.isfinite(hazards.ratio.estimate[index]):
        notes.append(
            "The date is within one bandwidth of an end of the data for a group, "
            "where the smoothing sees one side only."
        )
    return " ".join(filter(None, notes)) or None


def _scarcity(names: tuple[GroupName, GroupName], terminations: list[float], when: str) -> str | None:
    fewest, most = int(min(terminations)), int(max(terminations))
    scarce = names[terminations.index(fewest)]
    if most == 0:
        return f"Nobody in either group was terminated {when}, so there is no ratio."
    if fewest == 0:
        size = "infinite" if scarce is names[REFERENCE] else "zero"
        return (
            f"No {scarce.phrase} were terminated {when}, against {most:,} in the other group. "
            f"The ratio is {size}, and resampling can give it no limits."
        )
    if fewest < FEW:
        were = "was" if fewest == 1 else "were"
        return f"Only {fewest} of the {scarce.phrase} {were} terminated {when}, so the limits are rough."
    return None
