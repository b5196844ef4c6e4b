"""What the surface gives to Findings."""

from typing import Any

from analytics.case.study import Study
from analytics.errors import InputError
from analytics.methods.surface.method import SURFACE
from analytics.methods.surface.result import SurfaceResult
from components.pages.surface.likeness import allowing, among, beside, in_a_row, uncompared
from components.pages.surface.words import unadjusted
from components.ui import wording
from components.ui.blocks import Block, Card, Cards, Lead, Link, Phrase, Text
from components.ui.finding import (
    NONE,
    PROBABILITY,
    Contribution,
    Finding,
    by_probability,
)


def contribute(study: Study) -> Contribution:
    """Each plaintiff's probability under each baseline that can give one, and the headline."""
    result, places = study.shown(SURFACE), range(len(study.plaintiffs))
    method = "the surface (MCMC)" if result.method == "mcmc" else "the surface"
    rows, warnings = [[_finding(result, place, method, {}) for place in places]], list(result.warnings)
    if study.plaintiffs and (baseline := result.other_baseline):
        changes = {"surface.baseline": baseline, "surface.method": "live"}
        try:
            other = study.changed(changes).result(SURFACE)
        except InputError as error:
            warnings.append(f"The surface with a {baseline} baseline has no result. {error}")
        else:
            rows.append(
                [
                    _finding(other, place, f"the surface with a {baseline} baseline", changes)
                    for place in places
                ]
            )
            warnings += other.warnings
    doubts = [
        Text(
            f"{one.name}: the credible interval of the surface's odds ratio includes 1, so no difference at "
            "all remains plausible."
        )
        for one in result.plaintiffs
        if one.probability
        and one.ratio
        and one.probability >= result.settings.threshold
        and one.ratio.low <= 1
    ]
    return Contribution(_headline(result), rows, doubts=doubts, warnings=warnings)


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
    cards = [
        Card(
            one.name,
            _link(wording.probability(one.probability), place),
            f"probability of higher odds than {younger}, at age {one.age} on {wording.day(one.date)}",
            unadjusted(one),
        )
        for place, one in estimates
    ]
    return [Lead(lead), Cards(cards), *uncompared(result.sets.comparison, result.grid.account)]


def _link(text: str, position: int, changes: dict[str, Any] | None = None) -> Link:
    plaintiff = {"surface.plaintiff": position + 1, "surface.point_date": None, "surface.point_age": None}
    return Link(text, "surface", plaintiff | (changes or {}))


def _finding(result: SurfaceResult, position: int, method: str, changes: dict[str, Any]) -> Finding:
    one, settings = result.plaintiffs[position], result.settings
    if one.probability is None or one.ratio is None:
        return Finding(method, PROBABILITY, "", _link(NONE, position, changes), one.note or "")
    return Finding(
        method,
        PROBABILITY,
        f"{one.ages} against under {result.grid.reference_age}{allowing(result.sets.comparison)}",
        _link(wording.probability(one.probability), position, changes),
        f"odds ratio {wording.ratio(one.ratio)}, {wording.interval(one.ratio)}"
        + in_a_row(one.unadjusted_probability),
        by_probability(one.probability, settings.threshold),
    )
