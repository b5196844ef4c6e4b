"""What the curves and the Cox models give to Findings."""

from analytics.case.study import Study
from analytics.methods.curves.cox import Effect
from analytics.methods.curves.method import CURVES
from analytics.methods.curves.readings import RatioReading
from analytics.methods.curves.result import CurvesResult
from components.ui import wording
from components.ui.blocks import Link
from components.ui.finding import NONE, TWO_SIDED, Contribution, Finding


def contribute(study: Study) -> Contribution:
    """Both ratios on each plaintiff's date, and the Cox models."""
    result = study.result(CURVES)
    readings, models = list(enumerate(result.plaintiffs)), result.regressions
    rows = [
        [
            _curve(
                result,
                place,
                one.hazard_ratio,
                "hazards",
                "the smoothed hazards",
                "Hazard ratio around that day",
            )
            for place, one in readings
        ],
        [
            _curve(
                result,
                place,
                one.odds_ratio,
                "cumulative",
                "the cumulative curves",
                "Odds ratio up to that day",
            )
            for place, one in readings
        ],
    ]
    overall = [_cox(result, models.group, "cox", "Cox regression", _groups(result), 1)]
    if models.age:
        years = f"Each ten years above {result.comparison.reference_age}"
        overall.append(_cox(result, models.age, "cox_age", "Cox regression on age", years, 10))
    return Contribution(at_plaintiffs=rows, overall=overall, warnings=result.warnings)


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
        _groups(result),
        Link(wording.ratio(ratio.pointwise), "curves", changes),
        wording.interval(ratio.pointwise),
    )


def _cox(result: CurvesResult, effect: Effect, key: str, method: str, groups: str, units: int) -> Finding:
    dates, measure = result.regressions.dates, TWO_SIDED
    if dates != result.window:
        groups += f", {wording.day(dates.start)} to {wording.day(dates.end)}"
    if alike := result.comparison.likeness_in_words:
        groups += f", {alike}"
    if effect.p is None or effect.ratio is None:
        return Finding(key, method, measure, groups, Link(NONE, "curves"), effect.note or "")
    size = effect.note or ""
    if effect.coefficient is not None:
        ratio = effect.ratio.power(units)
        size = f"hazard ratio {wording.ratio(ratio)}, {wording.interval(ratio)}"
    return Finding(key, method, measure, groups, Link(wording.p_equals(effect.p), "curves"), size)
