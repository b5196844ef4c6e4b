"""The sentences of the Age bands page."""

from analytics.methods.bands.result import BandEstimate, BandsResult
from components.pages.surface import trend
from components.pages.surface.likeness import allowing, unadjusted_line
from components.ui import wording


def others(result: BandsResult) -> str:
    """The reference group, as it follows the word "than"."""
    phrase = result.tally.names[0].phrase
    return phrase.replace("employees", "those", 1) if phrase.startswith("employees") else phrase


def claim(result: BandsResult, estimate: BandEstimate) -> str:
    """What a plaintiff's probability is the probability of, starting with "that"."""
    assert estimate.group
    return (
        f"that {estimate.group.phrase} faced higher odds of termination than {others(result)} on "
        f"{wording.day(estimate.date)}"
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
    return (
        f"Over time, the probability of higher odds of termination than {others(result)} runs "
        f"{wording.listed(ranges)}{allowing(result.comparison)}."
    )


def about_size(slope_sd: float) -> str:
    """The prior of a curve's level, as an odds ratio."""
    return f"Beforehand, a steady difference between the groups {trend.allows(slope_sd)}."


def unadjusted(estimate: BandEstimate) -> list[str]:
    """The line of a card that gives the unadjusted figures, where the estimate is adjusted."""
    other = estimate.unadjusted
    return [unadjusted_line(other.probability, other.ratio)] if other else []
