"""What the band model gives to Findings."""

from analytics.case.study import Study
from analytics.methods.bands.method import BANDS
from analytics.methods.bands.result import BandEstimate, BandsResult
from analytics.methods.surface.method import SURFACE
from components.pages.bands import words
from components.pages.surface.likeness import allowing, among, beside, in_a_row, uncompared
from components.ui import wording
from components.ui.blocks import Block, Card, Cards, Lead, Link
from components.ui.finding import (
    NONE,
    PROBABILITY,
    Contribution,
    Finding,
    by_probability,
)


def contribute(study: Study) -> Contribution:
    """Each plaintiff's probability, and the headline where the surface has none to give."""
    result, threshold = study.result(BANDS), study.settings(SURFACE).threshold
    row = [_finding(result, one, threshold) for one in result.plaintiffs]
    return Contribution(_headline(result), [row], warnings=result.warnings)


def _headline(result: BandsResult) -> list[Block]:
    estimates = [(one, one.odds) for one in result.plaintiffs if one.odds]
    if not estimates:
        # Without plaintiffs an age claim leads with its tests, which cover all its bands at once.
        onward = Link("See the curve", "bands")
        return (
            []
            if result.comparison.is_by_age
            else [Lead([words.probability_ranges(result), " ", onward, "."])]
        )
    first, odds = estimates[0]
    chance = Link(wording.a_probability(odds.probability), "bands")
    cards = [
        Card(
            one.name,
            Link(wording.probability(odds.probability), "bands"),
            f"probability of higher odds than {words.others(result)}, on {wording.day(one.date)}",
            words.unadjusted(one),
        )
        for one, odds in estimates
    ]
    other = beside(first.unadjusted_probability)
    ending = f" {words.claim(result, first)}, the date of {first.name}.{other}"
    return [
        Lead([among(result.comparison, "There is "), chance, ending]),
        Cards(cards),
        *uncompared(result.comparison, result.tally.account),
    ]


def _finding(result: BandsResult, one: BandEstimate, threshold: float) -> Finding:
    method = "the age-band model" if result.comparison.is_by_age else "the odds over time"
    if one.odds is None or one.group is None:
        return Finding(method, PROBABILITY, "", Link(NONE, "bands"), one.note or "")
    return Finding(
        method,
        PROBABILITY,
        f"{one.group.label} against {result.tally.names[0].in_brief}{allowing(result.comparison)}",
        Link(wording.probability(one.odds.probability), "bands"),
        f"odds ratio {wording.ratio(one.odds.ratio)}, {wording.interval(one.odds.ratio)}"
        + in_a_row(one.unadjusted_probability),
        by_probability(one.odds.probability, threshold),
    )
