"""The top of the Case page: what the comparison makes of the records, and which pages depart from it."""

from contextlib import suppress

from dash import html

from analytics.case.methods import METHODS
from analytics.case.study import Study
from analytics.claim.outcome import PROMOTION
from analytics.errors import InputError
from analytics.findings.hiring import has_only_hires
from analytics.records.flow import YEAR
from analytics.records.words import capitalised
from components.ui import wording
from components.ui.blocks import Block, Card, Cards, Caution, Lead, Note, Prompt, Widget, cautions
from components.ui.controls import button

QUESTION = "Every page asks whether the first of these groups was treated worse than the second."
HOW_TO_CHANGE = "Change the comparison in the panel. That changes your own view, until an expert saves it."
ALL_DATES = "These counts are of all dates. Findings counts only the period at issue."


def answer(study: Study) -> list[Block]:
    """Each group's counts, and the departures."""
    blocks: list[Block] = [Lead(QUESTION), Note(Prompt(HOW_TO_CHANGE))]
    if study.has_flow and study.confirmed:
        outcome, only_hires = study.claim.words, has_only_hires(study)
        in_pools = not (outcome.is_adverse or only_hires)
        overview = study.pool_overview if in_pools else study.overview(study.claim)
        # By the day of the decision, as Findings counts them: a birthday may fall during the notice.
        chosen = (overview if only_hires else study.pool_overview).exits[:2, 0]
        time = "of work" if outcome.is_adverse else "in the pool"
        cards = [
            Card(
                capitalised(name.phrase),
                wording.count(terminated),
                f"{outcome.full_noun}s in {wording.count(days / YEAR)} years {time}"
                if outcome.has_careers
                else "hires"
                if only_hires
                else f"{outcome.nouns} on {wording.counted(days, 'application')}",
            )
            for name, terminated, days in zip(overview.names, chosen, overview.person_days, strict=True)
        ]
        dates = [Note(ALL_DATES)] if study.claim.has_period else []
        blocks += [Cards(cards), *dates, *cautions(overview.warnings)]
        if outcome is PROMOTION:
            blocks += cautions(study.promotions.warnings)
    return blocks + _departures(study)


def _departures(study: Study) -> list[Block]:
    blocks: list[Block] = []
    for method in METHODS:
        with suppress(InputError):  # the method's own page says why
            scope = study.scope(method.section)
            own = [name for name in scope.departures if name.startswith(f"{method.section}.")]
            if own and scope.departure:
                follow = button(f"Use the case's comparison for {scope.title}", dict.fromkeys(own))
                blocks += [Caution(scope.departure), Widget(html.P(follow, className="departure"))]
    return blocks
