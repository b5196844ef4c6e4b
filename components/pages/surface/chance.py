"""The chance share that stands beside each plaintiff's probability."""

from collections.abc import Mapping
from dataclasses import replace

from analytics.case.study import Study
from analytics.errors import InputError
from analytics.methods.chance.method import CHANCE
from analytics.methods.surface.method import SURFACE
from cache.engine import NotReady
from components.ui import wording
from components.ui.blocks import Block, Card, Waiting


def with_shares(study: Study, cards: Mapping[int, Card]) -> tuple[list[Card], list[Block]]:
    """The cards of the plaintiffs at some places, each with its share; or without, and what they wait for."""
    plain = list(cards.values())
    if not study.is_set_up(CHANCE.section) or study.settings(SURFACE).baseline != "free":
        return plain, []
    try:
        result = replace(study.result(CHANCE), engine=study.engine.impatient())
        chances = [result.plaintiff(place) for place in cards]
    except InputError:  # the Chance page says why
        return plain, []
    except NotReady as pending:
        return plain, [Waiting(pending.job, "Working out how often chance would show as much")]
    for place, chance in enumerate(chances):
        if chance.share is not None:
            line = f"Chance alone would show as much {wording.frequency(chance.share, chance.replays)}."
            plain[place] = replace(plain[place], lines=[line, *plain[place].lines])
    return plain, []
