"""What the surface gives to Findings."""

from analytics.case.study import Study
from analytics.methods.surface.method import SURFACE
from analytics.methods.surface.result import SurfaceResult
from components.pages.surface.likeness import allowing, among, beside, in_a_row, uncompared
from components.pages.surface.words import unadjusted
from components.ui import wording
from components.ui.blocks import Block, Card, Link, Phrase, Text
from components.ui.finding import NONE, PROBABILITY, Contribution, Finding


def contribute(study: Study) -> Contribution:
    """Each plaintiff's probability, and the headline."""
    result = study.shown(SURFACE)
    row = [_finding(result, place) for place in range(len(study.plaintiffs))]
    cards = {
        place: Card(
            one.name,
            _link(wording.probability(one.probability), place),
            f"probability of higher odds than under {result.grid.reference_age}, at age {one.age} on "
            f"{wording.day(one.date)}",
            unadjusted(one),
        )
        for place, one in enumerate(result.plaintiffs)
        if one.probability is not None
    }
    return Contribution(_headline(result), cards, at_plaintiffs=[row], warnings=result.warnings)


def _headline(result: SurfaceResult) -> list[Block]:
    estimates = [(place, one) for place, one in enumerate(result.plaintiffs) if one.probability is not None]
    if not estimates:
        return []
    (place, first), younger = estimates[0], f"under {result.grid.reference_age}"
    lead: Phrase = [
        among(result.sets.comparison, "There is "),
        _link(wording.a_probability(first.probability or 0), place),
        f" that employees aged {first.ages} faced higher odds of termination than those {younger} on "
        f"{wording.day(first.date)}, the age and date of {first.name}."
        + beside(first.unadjusted_probability),
    ]
    return [Text(lead), *uncompared(result.sets.comparison, result.grid.account)]


def _link(text: str, position: int) -> Link:
    plaintiff = {"surface.plaintiff": position + 1, "surface.point_date": None, "surface.point_age": None}
    return Link(text, "surface", plaintiff)


def _finding(result: SurfaceResult, position: int) -> Finding:
    one, method = (
        result.plaintiffs[position],
        "the surface (MCMC)" if result.method == "mcmc" else "the surface",
    )
    if one.probability is None or one.ratio is None:
        return Finding("surface", method, PROBABILITY, "", _link(NONE, position), one.note or "")
    return Finding(
        "surface",
        method,
        PROBABILITY,
        f"{one.ages} against under {result.grid.reference_age}{allowing(result.sets.comparison)}",
        _link(wording.probability(one.probability), position),
        f"odds ratio {wording.ratio(one.ratio)}, {wording.interval(one.ratio)}"
        + in_a_row(one.unadjusted_probability),
    )
