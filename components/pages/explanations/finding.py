"""What the explanations give to Findings."""

from analytics.case.study import Study
from analytics.methods.explanations.method import EXPLANATIONS
from components.pages.explanations import words
from components.ui import wording
from components.ui.blocks import Link, Text
from components.ui.finding import NONE, Contribution, Finding, by_interval

METHOD, MEASURE = "the comparison of like with like", "Odds ratio"


def contribute(study: Study) -> Contribution:
    """The odds ratio with every explanation, beside the unadjusted one; nothing while none is chosen."""
    result = study.result(EXPLANATIONS)
    if not result.factors:
        return Contribution()
    stepwise = result.stepwise
    first, last = stepwise.steps[0].estimate, stepwise.steps[-1].estimate
    reference, protected = result.names
    groups = f"{protected.label} against {reference.in_brief}, {result.comparison.likeness_in_words}"
    if last.ratio is None:
        return Contribution(
            overall=[Finding(METHOD, MEASURE, groups, Link(NONE, "explanations"), last.note or "")]
        )
    size = f"{wording.interval(last.ratio)}; {wording.ratio(first.ratio)} unadjusted"
    number = Link(wording.ratio(last.ratio), "explanations")
    return Contribution(
        overall=[Finding(METHOD, MEASURE, groups, number, size, by_interval(last.ratio))],
        doubts=[Text(text) for text in words.may_hide(result)],
        warnings=result.warnings,
    )
