"""What the range of priors gives to Findings."""

from analytics.case.study import Study
from analytics.methods.sensitivity.method import SENSITIVITY
from analytics.methods.sensitivity.result import Robustness
from analytics.methods.surface.method import SURFACE
from components.ui import wording
from components.ui.blocks import Link, Phrase, Text
from components.ui.finding import (
    Contribution,
)


def contribute(study: Study) -> Contribution:
    """For each plaintiff, how far the prior moves the surface's probability."""
    if not study.plaintiffs:
        return Contribution()
    threshold, reaches = study.settings(SURFACE).threshold, study.result(SENSITIVITY).robustness
    remarks = [[Text(_reach(each, place, threshold))] if each else [] for place, each in enumerate(reaches)]
    return Contribution(remarks=remarks)


def _reach(reach: Robustness, position: int, threshold: float) -> Phrase:
    def link(lowest: float, highest: float) -> Link:
        low, high = wording.probability(lowest), wording.probability(highest)
        text = low if low == high else f"{low} to {high}"
        return Link(text, "sensitivity", {"surface.plaintiff": position + 1})

    least, most = reach.widest_range
    bar = f"the {wording.setting_percent(threshold)} threshold"
    if least >= threshold:
        verdict = f"All of these priors put it above {bar}."
    elif most < threshold:
        verdict = f"None of these priors brings it up to {bar}."
    else:
        verdict = f"So the choice of prior decides whether it reaches {bar}."
    return [
        "From the smoothest prior to the roughest, the surface's probability is ",
        link(reach.overall.lowest, reach.overall.highest),
        ". With the prior's balance between age and time varied too, it is ",
        link(least, most),
        f". {verdict}",
    ]
