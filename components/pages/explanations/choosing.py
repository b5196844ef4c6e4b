"""The offer of an explanation that the comparison lacks."""

from dash import html

from analytics.case.study import Study
from analytics.methods.explanations.result import ExplanationsResult
from analytics.records.words import capitalised
from components.ui import wording
from components.ui.blocks import Block, Caution, Widget
from components.ui.controls import button

MOST_OFFERED = 3


def offer(study: Study, result: ExplanationsResult) -> list[Block]:
    """The caution that names what is tied both to the group and to the outcome, with a button for each."""
    suspects = result.suspects[:MOST_OFFERED]
    if not suspects:
        return []
    ground = "age" if result.stated.is_by_age else "the protected group"
    first = suspects[0]
    text = (
        f"{capitalised(wording.listed(one.name for one in suspects))} "
        f"{'is' if len(suspects) == 1 else 'are'} tied to both {ground} and {result.outcome.event}. "
        f"Allowing for {'it' if len(suspects) == 1 else first.name}, the odds ratio is "
        f"{wording.ratio(first.after)}."
    )
    buttons = [
        button(
            f"{'Compare within' if one.comparison.within else 'Allow for'} {one.name}",
            study.changes_to(one.comparison),
        )
        for one in suspects
    ]
    return [Caution(text), Widget(html.Div(buttons, className="button-row offers"))]
