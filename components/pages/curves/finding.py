"""What the curves and the Cox models give to Findings."""

import math

from analytics.case.study import Study
from analytics.methods.curves.method import CURVES
from analytics.methods.curves.readings import RatioReading
from analytics.methods.curves.result import CurvesResult
from analytics.methods.headline import Headline
from components.ui import wording
from components.ui.blocks import Link
from components.ui.finding import NONE, TWO_SIDED, Contribution, Finding

# Each curve's key, method and measure.
HAZARDS = "hazards", "the smoothed hazards", "Hazard ratio around that day"
ODDS = "cumulative", "the cumulative curves", "Odds ratio up to that day"


def contribute(study: Study) -> Contribution:
    """Both ratios on each plaintiff's date, and the Cox models."""
    result = study.result(CURVES)
    hazards, odds = [], []
    for place, reading in enumerate(result.plaintiffs):
        hazards.append(_curve(result, place, reading.hazard_ratio, *HAZARDS))
        odds.append(_curve(result, place, reading.odds_ratio, *ODDS))
    overall = [_cox(result, result.headline, "cox", "Cox regression", _groups(result), 1)]
    if age := result.regressions.age:
        years = f"Each ten years above {result.comparison.reference_age}"
        overall.append(_cox(result, result.headline_of(age), "cox_age", "Cox regression on age", years, 10))
    return Contribution(at_plaintiffs=[hazards, odds], overall=overall, warnings=result.warnings)


def _groups(result: CurvesResult) -> str:
    reference, protected = result.cumulative.names
    return f"{protected.label} against {reference.in_brief}"


def _curve(
    result: CurvesResult, position: int, ratio: RatioReading, key: str, method: str, measure: str
) -> Finding:
    changes = {"curves.plaintiff": position + 1}
    if ratio.pointwise is None:
        return Finding(key, method, measure, "", Link(NONE, "curves", changes), ratio.note or "")
    return Finding(
        key,
        method,
        measure,
        ", ".join(filter(None, (_groups(result), result.comparison.likeness_in_words))),
        Link(wording.ratio(ratio.pointwise), "curves", changes),
        wording.interval(ratio.pointwise),
    )


def _cox(result: CurvesResult, headline: Headline, key: str, method: str, groups: str, units: int) -> Finding:
    dates, measure = result.regressions.dates, TWO_SIDED
    if dates != result.window:
        groups += f", {wording.day(dates.start)} to {wording.day(dates.end)}"
    if alike := result.comparison.likeness_in_words:
        groups += f", {alike}"
    if headline.p is None or headline.ratio is None:
        return Finding(key, method, measure, groups, Link(NONE, "curves"), headline.note or "")
    size = headline.note or ""
    if math.isfinite(headline.ratio.log):
        ratio = headline.ratio.power(units)
        size = f"hazard ratio {wording.ratio(ratio)}, {wording.interval(ratio)}"
    return Finding(key, method, measure, groups, Link(wording.p_equals(headline.p), "curves"), size)
