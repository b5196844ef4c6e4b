"""The sentences of the Age bands page."""

from analytics.methods.bands.result import BandEstimate, BandsResult
from components.pages.surface import trend
from components.pages.surface.likeness import allowing, unadjusted_line
from components.pages.surface.words import WOODWORTH_KADANE
from components.ui import wording
from components.ui.page import MethodNote

KADANE_WOODWORTH = (
    "Kadane, J. B. and Woodworth, G. G. (2004). Hierarchical models for employment decisions. Journal "
    "of Business and Economic Statistics 22, 182–193."
)

NOTE = MethodNote(
    "Odds over time, by band or group",
    "The protected group, or each band of its ages, has one log odds ratio against the comparison group. "
    "That changes smoothly over time, as a line plus an integrated Wiener process. The model is that of "
    "Kadane and Woodworth (2004), as section 3.5 of Woodworth and Kadane (2010) describes it. A plaintiff's "
    "probability is tested against replays, in which the {outcome.nouns} are drawn again by lot.",
    (KADANE_WOODWORTH, WOODWORTH_KADANE),
)


def others(result: BandsResult) -> str:
    """The reference group, as it follows the word "than"."""
    phrase, people = result.tally.names[0].phrase, result.comparison.words.people
    return phrase.replace(people, "those", 1) if phrase.startswith(people) else phrase


def claim(result: BandsResult, estimate: BandEstimate) -> str:
    """What a plaintiff's probability is the probability of, starting with "that"."""
    assert estimate.group
    outcome = result.comparison.words
    return (
        f"that {estimate.group.phrase} faced {outcome.worse} odds of {outcome.event} than "
        f"{others(result)} on {wording.day(estimate.date)}"
    )


def probability_ranges(result: BandsResult) -> str:
    """The sentence that gives each band's lowest and highest probability over time."""
    chances = result.curves.probability[result.tally.comparable]
    ranges = (
        f"from {wording.probability(low)} to {wording.probability(high)} for {name.phrase}"
        for name, low, high in zip(
            result.tally.names[1:], chances.min(axis=0), chances.max(axis=0), strict=True
        )
    )
    outcome = result.comparison.words
    return (
        f"Over time, the probability of {outcome.worse} odds of {outcome.event} than {others(result)} "
        f"runs {wording.listed(ranges)}{allowing(result.comparison)}."
    )


def about_size(slope_sd: float) -> str:
    """The prior of a curve's level, as an odds ratio."""
    return f"Beforehand, a steady difference between the groups {trend.allows(slope_sd)}."


def unadjusted(estimate: BandEstimate) -> list[str]:
    """The line of a card that gives the unadjusted figures, where the estimate is adjusted."""
    other = estimate.unadjusted
    return [unadjusted_line(other.probability, other.ratio)] if other else []
