"""The top of the Case page: what the comparison makes of the records, and which pages depart from it."""

from contextlib import suppress

from dash import html

from analytics.case.methods import METHODS
from analytics.case.study import Study
from analytics.claim.comparison import OwnGroups
from analytics.errors import InputError
from analytics.records.flow import YEAR
from analytics.records.words import capitalised
from components.ui import wording
from components.ui.blocks import Block, Card, Cards, Caution, Lead, Note, Widget, cautions
from components.ui.controls import button

HOW_TO_CHANGE = (
    "Every page answers this one question. Change it in the panel: that changes your own view, until an "
    "expert saves it for the case."
)


def answer(study: Study) -> list[Block]:
    """The claim as a question, each group's counts, and the departures."""
    claim = study.claim
    blocks: list[Block] = []
    if not isinstance(claim, OwnGroups):
        (reference, protected), alike = claim.names(), claim.likeness_in_words
        blocks.append(
            Lead(f"Were {protected.phrase} treated worse than {reference.phrase}{alike and ', ' + alike}?")
        )
    blocks += [Note(HOW_TO_CHANGE), *_departures(study)]
    if study.has_flow and study.confirmed:
        overview = study.overview(claim)
        cards = [
            Card(
                capitalised(name.phrase),
                wording.count(terminated),
                f"involuntary terminations in {wording.count(days / YEAR)} years of work",
            )
            for name, terminated, days in zip(
                overview.names, overview.exits[:2, 0], overview.person_days, strict=True
            )
        ]
        blocks += [Cards(cards), *cautions(overview.warnings)]
    return blocks


def _departures(study: Study) -> list[Block]:
    blocks: list[Block] = []
    for method in METHODS:
        with suppress(InputError):  # the method's own page says why
            scope = study.scope(method.section)
            own = [name for name in scope.departures if name.startswith(f"{method.section}.")]
            if own and scope.departure:
                follow = button(f"Use the case's comparison on {scope.title}", dict.fromkeys(own))
                blocks += [Caution(scope.departure), Widget(html.P(follow, className="departure"))]
    return blocks
