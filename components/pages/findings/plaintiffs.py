"""What each method says about one plaintiff's age and date."""

from typing import Any

from analytics.methods.bands.result import BandsResult
from analytics.methods.curves.readings import RatioReading
from analytics.methods.curves.result import CurvesResult
from analytics.methods.selection.result import SelectionResult
from analytics.methods.surface.result import SurfaceResult
from components.pages.findings.evidence import Evidence, other_baseline
from components.ui import wording
from components.ui.blocks import Link
from components.ui.finding import Finding, by_interval, by_probability, by_test

NONE = "None"
PROBABILITY = "Probability of higher odds"


def plaintiff_findings(evidence: Evidence, position: int, threshold: float) -> list[Finding]:
    """The same methods in the same order for every plaintiff, the surface first."""
    found = []
    if surface := evidence.surface:
        method = "the surface (MCMC)" if surface.method == "mcmc" else "the surface"
        found.append(_surface(surface, position, method, {}))
        if other := evidence.other_baseline:
            method = f"the surface with a {other.settings.baseline} baseline"
            found.append(_surface(other, position, method, other_baseline(surface)))
    if evidence.bands:
        found.append(_bands(evidence.bands, position, threshold))
    if curves := evidence.curves:
        reading = curves.plaintiffs[position]
        found += [
            _curve(
                curves, position, reading.hazard_ratio, "the smoothed hazards", "Hazard ratio around that day"
            ),
            _curve(
                curves, position, reading.odds_ratio, "the cumulative curves", "Odds ratio up to that day"
            ),
        ]
    if evidence.selection and evidence.selection.plaintiffs:
        found += [_that_day(evidence.selection, position), _quarterly(evidence.selection, position)]
    return found


def surface_link(text: str, position: int, changes: dict[str, Any] | None = None) -> Link:
    plaintiff = {"surface.plaintiff": position + 1, "surface.point_date": None, "surface.point_age": None}
    return Link(text, "surface", plaintiff | (changes or {}))


def _surface(result: SurfaceResult, position: int, method: str, changes: dict[str, Any]) -> Finding:
    one, settings = result.plaintiffs[position], result.settings
    if one.probability is None or one.ratio is None:
        return Finding(method, PROBABILITY, "", surface_link(NONE, position, changes), one.note or "")
    return Finding(
        method,
        PROBABILITY,
        f"{one.ages} against under {settings.cutoff}",
        surface_link(wording.probability(one.probability), position, changes),
        f"odds ratio {wording.ratio(one.ratio)}, {wording.interval(one.ratio)}",
        by_probability(one.probability, settings.threshold),
    )


def _bands(result: BandsResult, position: int, threshold: float) -> Finding:
    one, method = result.plaintiffs[position], "the age-band model"
    if (odds := one.odds) is None:
        return Finding(method, PROBABILITY, "", Link(NONE, "bands"), one.note or "")
    return Finding(
        method,
        PROBABILITY,
        f"{one.ages} against under {result.tally.edges[0]}",
        Link(wording.probability(odds.probability), "bands"),
        f"odds ratio {wording.ratio(odds.ratio)}, {wording.interval(odds.ratio)}",
        by_probability(odds.probability, threshold),
    )


def _curve(result: CurvesResult, position: int, ratio: RatioReading, method: str, measure: str) -> Finding:
    changes = {"curves.plaintiff": position + 1}
    if ratio.pointwise is None:
        return Finding(method, measure, "", Link(NONE, "curves", changes), ratio.note or "")
    return Finding(
        method,
        measure,
        curve_groups(result),
        Link(wording.ratio(ratio.pointwise), "curves", changes),
        wording.interval(ratio.pointwise),
        by_interval(ratio.pointwise),
    )


def curve_groups(result: CurvesResult) -> str:
    reference, protected = result.cumulative.names
    return f"{protected.label} against {_mid_sentence(reference.label)}"


def _mid_sentence(label: str) -> str:
    return "u" + label[1:] if label.startswith("Under ") else label


def sided(result: SelectionResult) -> str:
    return f"p-value, {result.settings.sides}-sided"


def _that_day(result: SelectionResult, position: int) -> Finding:
    tests, method = result.plaintiffs[position], "Fisher's test of that day"
    day = tests.day
    if day is None or day.fisher is None:
        why = tests.note or (day.note if day else "")
        return Finding(method, sided(result), "", Link(NONE, "selection"), why or "")
    counts = map(
        wording.count, (day.protected_adverse, day.protected_total, day.others_adverse, day.others_total)
    )
    return Finding(
        method,
        sided(result),
        f"{day.name} against all younger",
        Link(wording.p_equals(result.p(day.fisher)), "selection"),
        "{} of {} terminated against {} of {}".format(*counts),
        by_test(result.p(day.fisher), day.shortfall > 0),
    )


def _quarterly(result: SelectionResult, position: int) -> Finding:
    tests, method = result.plaintiffs[position], "the signed-rank test of quarters"
    rates = tests.quarterly
    if rates is None or (test := rates.test) is None:
        why = "The quarterly rates never differ." if rates else tests.note
        return Finding(method, sided(result), "", Link(NONE, "selection"), why or "")
    return Finding(
        method,
        sided(result),
        f"{rates.ages} against {rates.younger_ages}",
        Link(wording.p_equals(result.p(test)), "selection"),
        f"rates differed in {wording.counted(test.pairs, 'quarter')}",
        by_test(result.p(test), test.statistic > test.pairs * (test.pairs + 1) / 4),
    )
