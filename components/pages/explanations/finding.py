"""What the explanations give to Findings."""

from analytics.case.study import Study
from analytics.case.verdict import primary_of
from analytics.methods.explanations.method import EXPLANATIONS
from components.pages.explanations import words
from components.ui import wording
from components.ui.blocks import Link, Text
from components.ui.finding import NONE, Contribution, Finding
from components.ui.overall import GroupCounts, Overall

NAMES = "explanations", "the comparison of like with like", "Odds ratio"


def contribute(study: Study) -> Contribution:
    """The odds ratio with every explanation, beside the unadjusted one, if it has a part to play."""
    result = study.result(EXPLANATIONS)
    if not (result.factors or primary_of(study.analysis, study.claim) == "explanations"):
        return Contribution()
    stepwise = result.stepwise
    first, last = stepwise.steps[0].estimate, stepwise.steps[-1].estimate
    reference, protected = result.names
    groups = f"{protected.label} against {reference.in_brief}, {result.comparison.likeness_in_words}"
    groups = groups.removesuffix(", ")
    if last.ratio is None:
        return Contribution(overall=[Finding(*NAMES, groups, Link(NONE, "explanations"), last.note or "")])
    size = f"{wording.interval(last.ratio)}" + f"; {wording.ratio(first.ratio)} unadjusted" * bool(
        result.factors
    )
    number = Link(wording.ratio(last.ratio), "explanations")
    return Contribution(
        overall=[Finding(*NAMES, groups, number, size)],
        limits=[Text(text) for text in words.may_hide(result)],
        warnings=result.warnings,
    )


def overall(study: Study) -> Overall:
    """The protected group's count against what would be expected, and the last step's odds ratio."""
    result = study.result(EXPLANATIONS)
    stepwise, outcome = result.stepwise, "termination" if result.is_flow else "adverse outcome"
    first, last = stepwise.steps[0].estimate, stepwise.steps[-1].estimate
    expected = stepwise.expected if last.ratio else None
    counts = GroupCounts("explanations", result.names, outcome, stepwise.chosen, stepwise.observed, expected)
    size = counts.size(last.ratio, result.comparison.alike_in_words, first.ratio)
    return Overall(counts.sentence(), size, counts.picture(), result.warnings, stepwise.set_aside)
