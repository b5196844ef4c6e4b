"""What the surface gives to Findings."""

from analytics.case.study import Study
from analytics.methods.headline import Headline
from analytics.methods.surface.method import SURFACE
from analytics.methods.surface.result import SurfaceResult
from components.pages.surface.likeness import allowing, in_a_row
from components.pages.surface.words import choosing
from components.ui import wording
from components.ui.blocks import Link
from components.ui.finding import NONE, Contribution, Finding, probability_name


def contribute(study: Study) -> Contribution:
    """Each plaintiff's probability."""
    result = study.shown(SURFACE)
    row = [_finding(result, position, headline) for position, headline in enumerate(result.headlines)]
    return Contribution(at_plaintiffs=[row], warnings=result.warnings)


def link_to(text: str, position: int) -> Link:
    """A link to the Surface page at one plaintiff."""
    return Link(text, "surface", choosing(position))


def _finding(result: SurfaceResult, position: int, headline: Headline) -> Finding:
    method = "the surface (MCMC)" if result.method == "mcmc" else "the surface"
    measure = probability_name(result.comparison.words)
    if headline.probability is None or headline.ratio is None:
        return Finding("surface", method, measure, "", link_to(NONE, position), headline.note or "")
    point = result.plaintiffs[position]
    return Finding(
        "surface",
        method,
        measure,
        f"{point.ages} against under {result.grid.reference_age}{allowing(result.comparison)}",
        link_to(wording.probability(headline.probability), position),
        f"odds ratio {wording.ratio(headline.ratio)}" + in_a_row(point.unadjusted_probability),
    )
