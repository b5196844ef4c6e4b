"""The chance share that stands beside a probability, on any page's cards."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from analytics.case.study import Study
from analytics.errors import InputError
from analytics.methods.chance.method import CHANCE
from analytics.methods.chance.result import ChanceResult
from analytics.methods.chance.share import Chance
from analytics.methods.surface.method import SURFACE
from cache.engine import NotReady
from components.ui import wording
from components.ui.blocks import Block, Card, Waiting


def with_shares(study: Study, cards: Mapping[int, Card]) -> tuple[list[Card], list[Block]]:
    """The cards of the plaintiffs at some places, each with its share; or without, and what they wait for."""
    return with_surface_shares(study, list(cards.values()), lambda found: list(map(found.plaintiff, cards)))


def with_surface_shares(
    study: Study, cards: list[Card], which: Callable[[ChanceResult], Sequence[Chance]]
) -> tuple[list[Card], list[Block]]:
    """The same for any cards of the surface's probabilities. Only the free baseline has shares."""
    if study.settings(SURFACE).baseline != "free":
        return cards, []
    return with_chances(
        study, cards, lambda: which(replace(study.result(CHANCE), engine=study.engine.impatient()))
    )


def with_chances(
    study: Study, cards: list[Card], replayed: Callable[[], Sequence[Chance]]
) -> tuple[list[Card], list[Block]]:
    """The same for the cards of any model, whose `replayed` gives a chance for each card."""
    try:
        chances = replayed() if cards and study.is_set_up(CHANCE.section) else ()
    except InputError:  # the Chance page says why
        return cards, []
    except NotReady as pending:
        return cards, [Waiting(pending.job, "Working out how often chance would show as much")]
    cards = list(cards)
    for place, chance in enumerate(chances):
        if chance.share is not None:
            line = f"Chance alone would show as much {wording.frequency(chance.share, chance.replays)}."
            cards[place] = replace(cards[place], lines=[line, *cards[place].lines])
    return cards, []
