"""What the range of priors gives to Findings."""

from analytics.case.study import Study
from analytics.methods.surface.sensitivity.method import SENSITIVITY
from analytics.methods.surface.sensitivity.result import Robustness
from components.ui.blocks import Link
from components.ui.finding import NONE, PROBABILITY, Contribution, Finding

NAMES = "priors", "the surface under other priors", PROBABILITY


def contribute(study: Study) -> Contribution:
    """For each plaintiff, how far the prior moves the surface's probability."""
    if not study.plaintiffs:
        return Contribution()
    ranges = study.result(SENSITIVITY).robustness
    return Contribution(at_plaintiffs=[[_finding(each, place) for place, each in enumerate(ranges)]])


def _finding(robustness: Robustness | None, place: int) -> Finding:
    changes = {"surface.plaintiff": place + 1}
    if robustness is None:
        return Finding(*NAMES, "", Link(NONE, "sensitivity", changes))
    number = Link(robustness.range_in_words, "sensitivity", changes)
    return Finding(*NAMES, "", number, "The range across the priors tried")
