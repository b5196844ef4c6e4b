"""The sentences of the Chance page."""

from analytics.methods.chance.result import Chance
from components.ui import wording


def how_often(chance: Chance) -> str:
    """A share as a frequency: "about 1 time in 5", or "about 7 times in 10"."""
    assert chance.share is not None and chance.quick is not None
    share, replays = chance.share, len(chance.quick) - 1
    if share < 1.5 / replays:
        return f"in none of {replays:,} replays"
    if share > 0.95:
        return "almost every time"
    if share > 0.28:
        return f"about {round(10 * share)} times in 10"
    return f"about 1 time in {float(f'{1 / share:.2g}'):,.0f}"


def as_much(chance: Chance) -> str:
    """The words "79% or more"."""
    text = wording.probability(chance.probability)
    return f"{text} or more" if text[0].isdigit() else "as high a probability"


def finding(chance: Chance) -> str:
    """The sentence that says how often chance would show a plaintiff's probability."""
    if chance.share is None:
        return f"The surface has no estimate for {chance.name}, so there is nothing to replay."
    also = f", and also let {chance.name} go," if chance.is_held else ""
    where = "" if chance.is_held else f" at the age and date of {chance.name}"
    return f"An employer that ignored age{also} would show {as_much(chance)}{where} {how_often(chance)}."


def about_highest(chance: Chance) -> str:
    """The sentence that says how often chance would show the highest probability of anyone terminated."""
    if chance.share is None:
        return "No protected employee was chosen for termination, so there is no highest probability."
    return (
        f"The highest probability of any terminated protected employee is "
        f"{wording.probability(chance.probability)}. An employer that ignored age would show as much for "
        f"somebody {how_often(chance)}."
    )
