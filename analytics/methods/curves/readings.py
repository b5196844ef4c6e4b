"""The curves' values on one date, with the reason for any that is missing."""

import datetime
from dataclasses import dataclass

import numpy as np

from analytics.claim.groups import PROTECTED, REFERENCE
from analytics.methods.curves.estimates import Cumulative, Hazards, RatioCurve
from analytics.methods.curves.limits import Band
from analytics.notices import Notice
from analytics.records.flow import Window
from analytics.stats.ratio import Ratio

FEW = 5
NEAR_EDGE = Notice(
    "near-edge",
    "The date is within one bandwidth of an end of the data for a group, where the smoothing sees one side "
    "only.",
)


@dataclass(frozen=True)
class GroupReading:
    """One group's curves on one date. The fields are those of `Cumulative`, and None where undefined."""

    at_risk: int = 0
    survival: float | None = None
    cumulative_hazard: float | None = None
    cif: float | None = None
    other_cif: float | None = None
    cp: float | None = None
    hazard: float | None = None  # a day


@dataclass(frozen=True)
class RatioReading:
    """A ratio curve on one date. A limit is 0 or infinite if the ratio was so in too many resamples."""

    pointwise: Ratio | None = None
    simultaneous: Ratio | None = None  # the same value, within the band for the whole curve
    note: Notice | None = None  # why there is no estimate, or why to go carefully with it


@dataclass(frozen=True)
class CurvesAtDate:
    """Both groups' curves and their ratios on a named date."""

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
        fact = "The date is outside the window, so the data say nothing about it."
        outside = RatioReading(note=Notice("date-outside-window", fact))
        return CurvesAtDate(name, date, GroupReading(), GroupReading(), outside, outside)
    index = window.day(date) - 1
    return CurvesAtDate(
        name,
        date,
        _group((REFERENCE, index), cumulative, hazards),
        _group((PROTECTED, index), cumulative, hazards),
        _ratio(odds, index, _odds_note(index, cumulative)),
        _ratio(hazards.ratio, index, _hazard_note(index, cumulative, hazards)),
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


def _ratio(curve: RatioCurve, index: int, note: Notice | None) -> RatioReading:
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


def _odds_note(index: int, cumulative: Cumulative) -> Notice | None:
    if index + 1 < cumulative.first_day:
        return Notice("date-before-curves", "The date is before the cumulative curves start.")
    for name, survival in zip(cumulative.names, cumulative.survival[:, index], strict=True):
        if np.isnan(survival):
            fact = f"The curve for {name.phrase} does not reach this date, because the group is or was empty."
            return Notice("curve-falls-short", fact)
        if survival == 0:
            fact = f"All {name.phrase} had left by this date, so their odds are not finite."
            return Notice("all-had-left", fact)
    events = cumulative.counts.involuntary[:, cumulative.first_day - 1 : index + 1].sum(axis=1)
    return _scarcity(cumulative, events.tolist(), "by this date")


def _hazard_note(index: int, cumulative: Cumulative, hazards: Hazards) -> Notice | None:
    for name, hazard in zip(cumulative.names, hazards.hazard[:, index], strict=True):
        if np.isnan(hazard):
            return Notice("group-absent", f"There were no {name.phrase} on this date.")
    when = f"within {hazards.bandwidth:g} days of this date"
    scarcity = _scarcity(cumulative, hazards.terminations[:, index].tolist(), when)
    if hazards.near_edge[index] and np.isfinite(hazards.ratio.estimate[index]):
        return Notice(scarcity.code, f"{scarcity} {NEAR_EDGE}") if scarcity else NEAR_EDGE
    return scarcity


def _scarcity(cumulative: Cumulative, events: list[float], when: str) -> Notice | None:
    fewest, most = int(min(events)), int(max(events))
    group, chosen = events.index(fewest), cumulative.outcome.chosen
    people = cumulative.names[group].phrase
    if most == 0:
        return Notice("no-events", f"Nobody in either group was {chosen} {when}, so there is no ratio.")
    if fewest == 0:
        size = "infinite" if group == REFERENCE else "zero"
        return Notice(
            "no-events-in-group",
            f"No {people} were {chosen} {when}, against {most:,} in the other group. "
            f"The ratio is {size}, and resampling can give it no limits.",
        )
    if fewest < FEW:
        were = "was" if fewest == 1 else "were"
        fact = f"Only {fewest} of the {people} {were} {chosen} {when}, so the limits are rough."
        return Notice("few-events", fact)
    return None
