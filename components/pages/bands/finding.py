"""What the band model gives to Findings."""

from analytics.case.study import Study
from analytics.methods.bands.method import BANDS
from analytics.methods.bands.result import BandEstimate, BandsResult
from components.pages.bands import words
from components.pages.surface.likeness import allowing, among, beside, in_a_row, uncompared
from components.ui import wording
from components.ui.blocks import Block, Card, Link, Text
from components.ui.finding import NONE, PROBABILITY, Contribution, Finding


def contribute(study: Study) -> Contribution:
    """Each plaintiff's probability, and the headline where the surface has none to give."""
    result = study.result(BANDS)
    row = [_finding(result, one) for one in result.plaintiffs]
    cards = {
        place: Card(
            one.name,
            Link(wording.probability(one.odds.probability), "bands"),
            f"probability of higher odds than {words.others(result)}, on {wording.day(one.date)}",
            words.unadjusted(one),
        )
        for place, one in enumerate(result.plaintiffs)
        if one.odds
    }
    return Contribution(_headline(result), cards, at_plaintiffs=[row], warnings=result.warnings)


def _headline(result: BandsResult) -> list[Block]:
    estimates = [(one, one.odds) for one in result.plaintiffs if one.odds]
    if not estimates:
        # Without plaintiffs an age claim has only its tests, which cover all its bands at once.
        ranges = Text([words.probability_ranges(result), " ", Link("See the curve", "bands"), "."])
        return [] if result.comparison.is_by_age else [ranges]
    first, odds = estimates[0]
    chance = Link(wording.a_probability(odds.probability), "bands")
    other = beside(first.unadjusted_probability)
    ending = f" {words.claim(result, first)}, the date of {first.name}.{other}"
    return [
        Text([among(result.comparison, "There is "), chance, ending]),
        *uncompared(result.comparison, result.tally.account),
    ]


def _finding(result: BandsResult, one: BandEstimate) -> Finding:
    method = "the age-band model" if result.comparison.is_by_age else "the odds over time"
    if one.odds is None or one.group is None:
        return Finding("bands", method, PROBABILITY, "", Link(NONE, "bands"), one.note or "")
    return Finding(
        "bands",
        method,
        PROBABILITY,
        f"{one.group.label} against {result.tally.names[0].in_brief}{allowing(result.comparison)}",
        Link(wording.probability(one.odds.probability), "bands"),
        f"odds ratio {wording.ratio(one.odds.ratio)}, {wording.interval(one.odds.ratio)}"
        + in_a_row(one.unadjusted_probability),
    )
