"""What the explanations give to Findings."""

from analytics.case.study import Study
from analytics.case.verdict import primary_of
from analytics.methods.explanations.method import EXPLANATIONS
from components.pages.explanations import words
from components.ui import wording
from components.ui.blocks import Link, Text
from components.ui.finding import NONE, Contribution, Finding

NAMES = "explanations", "the comparison of like with like", "Odds ratio"


def contribute(study: Study) -> Contribution:
    """The odds ratio with every explanation, beside the unadjusted one, if it has a part to play."""
    result = study.result(EXPLANATIONS)
    if not (result.factors or primary_of(study.analysis, study.claim) == "explanations"):
        return Contribution()
    headline, (reference, protected) = result.headline, result.names
    groups = f"{protected.label} against {reference.in_brief}"
    if alike := result.comparison.likeness_in_words:
        groups += f", {alike}"
    if headline.ratio is None:
        why = headline.note or ""
        return Contribution(overall=[Finding(*NAMES, groups, Link(NONE, "explanations"), why)])
    size = wording.interval(headline.ratio)
    if result.factors:
        size += f"; {wording.ratio(result.unadjusted.ratio)} unadjusted"
    number = Link(wording.ratio(headline.ratio), "explanations")
    return Contribution(
        overall=[Finding(*NAMES, groups, number, size)],
        limits=[Text(text) for text in words.may_hide(result)],
        warnings=result.warnings,
    )
