"""What the range of priors gives to Findings."""

from analytics.case.study import Study
from analytics.methods.surface.sensitivity.method import SENSITIVITY
from analytics.methods.surface.sensitivity.result import Robustness
from components.ui.blocks import Link
from components.ui.finding import NONE, Contribution, Finding, probability_name

NAMES = "priors", "the surface under other priors"


def contribute(study: Study) -> Contribution:
    """For each plaintiff, how far the prior moves the surface's probability."""
    if not study.plaintiffs:
        return Contribution()
    ranges = study.result(SENSITIVITY).robustness
    measure = probability_name(study.claim.words)
    return Contribution(at_plaintiffs=[[_finding(each, place, measure) for place, each in enumerate(ranges)]])


def _finding(robustness: Robustness | None, place: int, measure: str) -> Finding:
    changes = {"surface.plaintiff": place + 1}
    if robustness is None:
        return Finding(*NAMES, measure, "", Link(NONE, "sensitivity", changes))
    number = Link(robustness.range_in_words, "sensitivity", changes)
    return Finding(*NAMES, measure, "", number, "The range across the priors tried")
