"""What the surface gives to Findings."""

from analytics.case.study import Study
from analytics.methods.surface.method import SURFACE
from analytics.methods.surface.result import SurfaceResult
from components.pages.surface.likeness import allowing, in_a_row
from components.pages.surface.words import choosing
from components.ui import wording
from components.ui.blocks import Link
from components.ui.finding import NONE, PROBABILITY, Contribution, Finding


def contribute(study: Study) -> Contribution:
    """Each plaintiff's probability."""
    result = study.shown(SURFACE)
    row = [_finding(result, place) for place in range(len(study.plaintiffs))]
    return Contribution(at_plaintiffs=[row], warnings=result.warnings)


def link_to(text: str, position: int) -> Link:
    """A link to the Surface page at one plaintiff."""
    return Link(text, "surface", choosing(position))


def _finding(result: SurfaceResult, position: int) -> Finding:
    one, method = (
        result.plaintiffs[position],
        "the surface (MCMC)" if result.method == "mcmc" else "the surface",
    )
    if one.probability is None or one.ratio is None:
        return Finding("surface", method, PROBABILITY, "", link_to(NONE, position), one.note or "")
    return Finding(
        "surface",
        method,
        PROBABILITY,
        f"{one.ages} against under {result.grid.reference_age}{allowing(result.sets.comparison)}",
        link_to(wording.probability(one.probability), position),
        f"odds ratio {wording.ratio(one.ratio)}, {wording.interval(one.ratio)}"
        + in_a_row(one.unadjusted_probability),
    )
