"""The changes of settings that tick, untick and move an explanation, and the offer of one that is missing."""

from typing import Any

from dash import html

from analytics.case.study import Study
from analytics.claim.comparison import LIKENESSES, Comparison
from analytics.methods.explanations.method import EXPLANATIONS
from analytics.methods.explanations.result import ExplanationsResult
from analytics.records.words import capitalised
from components.pages.explanations import words
from components.ui import wording
from components.ui.blocks import Block, Caution, Widget
from components.ui.controls import button

MOST_OFFERED = 3


def changes_to(study: Study, wanted: Comparison) -> dict[str, Any]:
    """The changes that make people alike as in `wanted`, and leave the groups as they are."""
    changes: dict[str, Any] = {}
    if study.case_comparison != study.claim:  # the claim came from a method's settings, which this would end
        changes = study.claim.model_dump(mode="json", exclude_defaults=True)
    changes |= {name: getattr(wanted, name) for name in LIKENESSES}
    changes = {f"comparison.{name}": value for name, value in changes.items()}
    if "selection.strata" in study.scope(EXPLANATIONS.section).departures:
        changes["selection.strata"] = None
    return changes


def offer(study: Study, result: ExplanationsResult) -> list[Block]:
    """The caution that names what is tied both to the group and to the outcome, with a button for each."""
    suspects = result.suspects[:MOST_OFFERED]
    if not suspects:
        return []
    ground = "age" if result.stated.is_by_age else "the protected group"
    first = suspects[0]
    text = (
        f"{capitalised(wording.listed(one.name for one in suspects))} "
        f"{'is' if len(suspects) == 1 else 'are'} tied to both {ground} and {words.outcome(result)}. "
        f"Allowing for {'it' if len(suspects) == 1 else first.name}, the odds ratio is "
        f"{wording.ratio(first.after)}."
    )
    buttons = [
        button(
            f"{'Compare within' if one.comparison.within else 'Allow for'} {one.name}",
            changes_to(study, one.comparison),
        )
        for one in suspects
    ]
    return [Caution(text), Widget(html.Div(buttons, className="button-row offers"))]
