"""What each method says about the workforce as a whole."""

from analytics.methods.curves.cox import Effect
from analytics.methods.curves.result import CurvesResult
from analytics.methods.pay.result import PayResult
from analytics.methods.selection.result import SelectionResult
from analytics.methods.timing.result import TimingResult
from components.pages.findings.evidence import Evidence
from components.pages.findings.plaintiffs import NONE, curve_groups, sided
from components.pages.pay.words import percent
from components.ui import wording
from components.ui.blocks import Link
from components.ui.finding import Finding, Lean, by_interval, by_test

TIMING_FITS = {
    "unadjusted": "the risk without adjustment",
    "face_value": "the risk with the level at face value",
    "corrected": "the risk with the level's timing corrected",
}


def workforce_findings(evidence: Evidence) -> list[Finding]:
    found = []
    if curves := evidence.curves:
        models = curves.regressions
        found.append(_cox(curves, models.group, "Cox regression", curve_groups(curves), 1))
        if models.age:
            groups = f"Each ten years above {curves.settings.reference_age}"
            found.append(_cox(curves, models.age, "Cox regression on age", groups, 10))
    if evidence.selection:
        found.append(_stratified(evidence.selection))
    if evidence.timing and evidence.timing.records.groups:
        found += _timing(evidence.timing)
    if evidence.pay:
        found += _pay(evidence.pay)
    return found


def _cox(result: CurvesResult, effect: Effect, method: str, groups: str, units: int) -> Finding:
    dates, measure = result.regressions.dates, "p-value, two-sided"
    if dates != result.window:
        groups += f", {wording.day(dates.start)} to {wording.day(dates.end)}"
    if adjustments := [*result.regressions.adjustments, *result.settings.stratify_by]:
        groups += f", allowing for {wording.listed(adjustments)}"
    if effect.p is None or effect.ratio is None:
        return Finding(method, measure, groups, Link(NONE, "curves"), effect.note or "")
    size = effect.note or ""
    if effect.coefficient is not None:
        ratio = effect.ratio.power(units)
        size = f"hazard ratio {wording.ratio(ratio)}, {wording.interval(ratio)}"
    lean = by_test(effect.p, effect.ratio.value > 1)
    return Finding(method, measure, groups, Link(wording.p_equals(effect.p), "curves"), size, lean)


def _stratified(result: SelectionResult) -> Finding:
    common, p = result.mantel_haenszel, result.p(result.main_test)
    expected = wording.number(common.expected, 1)
    size = f"{wording.count(common.observed)} adverse outcomes against {expected} expected"
    if common.estimate.ratio is not None:
        size = f"odds ratio {wording.ratio(common.estimate.ratio)}; {size}"
    strata = wording.counted(len(result.strata), "stratum", "strata")
    return Finding(
        "the stratified test" if len(result.strata) > 1 else "Fisher's test",
        sided(result),
        f"{result.protected} against the others, in {strata}",
        Link(wording.p_equals(p), "selection"),
        size,
        by_test(p, common.shortfall > 0),
    )


def _timing(result: TimingResult) -> list[Finding]:
    groups, measure = " against ".join(reversed(result.records.groups or ())), "Relative risk"
    found = []
    for name, method in TIMING_FITS.items():
        fit = result.fits.get(name)
        if fit is None or (risk := fit.protected) is None:
            why = "The data cannot give it." if fit else "Its MCMC run has not been finished."
            found.append(Finding(method, measure, groups, Link(NONE, "timing"), why))
        else:
            number, size = Link(wording.ratio(risk.value), "timing"), wording.interval(risk)
            found.append(Finding(method, measure, groups, number, size, by_interval(risk)))
    return found


def _pay(result: PayResult) -> list[Finding]:
    found = []
    for group in result.groups:
        gap, bounds = result.direct.gaps[group.column], result.bounds.get(group.column)
        lean = Lean.UNCLEAR if gap.p_two_sided is None else by_test(gap.p_two_sided, gap.estimate < 0)
        size = f"two-sided {wording.p_equals(gap.p_two_sided)}"
        if bounds:
            size += f"; reverse regression gives {percent(result.reverse.gaps[group.column])}"
            if bounds.spans_zero:
                lean, size = Lean.UNCLEAR, f"{size}, so the bounds span zero"
        number, groups = Link(percent(gap), "pay"), f"{group.label} against the others"
        found.append(
            Finding(f"the pay regression for {group.label}", "Gap in pay", groups, number, size, lean)
        )
    return found
