"""The claim of a case that is still being set up. Going on from it saves it, as a wizard's steps do."""

from typing import Any

from dash import ALL, Input, html
from dash.development.base_component import Component

from analytics.case.analysis import CASE_WIDE
from analytics.claim.comparison import Comparison
from cache.cases import described
from components.ui import actions
from components.ui.needs import Need, callback, current_view
from components.ui.view import View, savable_changes


def has_saved_claim(view: View) -> bool:
    """The statute's claim needs no setting, so a case that has gone on to its plaintiffs has settled it."""
    analysis, unstated = view.revision.analysis, Comparison()
    if analysis.records_section == "applicants":  # its outcome and its pools came with the log
        unstated = Comparison(outcome="hiring", within=analysis.comparison.within)
    return analysis.comparison != unstated or bool(analysis.plaintiffs)


def is_being_set_up(view: View) -> bool:
    """Whether the guided steps still lead on from the claim, which they do until there is a plaintiff."""
    return view.is_expert and view.revision.confirmed and not view.revision.analysis.plaintiffs


def claim_to_save(view: View) -> dict[str, Any]:
    """The view's changes to the claim, while the case is being set up."""
    changes = savable_changes(view) if is_being_set_up(view) else {}
    return {name: value for name, value in changes.items() if name.partition(".")[0] in CASE_WIDE}


def unsaved_first_claim(view: View) -> bool:
    """Whether the case would reopen on a claim that nobody has made."""
    return not has_saved_claim(view) and bool(claim_to_save(view))


def finish_button(place: str) -> Component:
    """The button that ends the guided steps; `place` tells it from the others on the page."""
    return html.Button("Save the claim and see the findings", id={"finish-steps": place}, type="button")


@callback(Need.EXPERT, Input({"finish-steps": ALL}, "n_clicks"))
def finish_steps(clicks: list[int | None]) -> None:
    """Saves any changes to the claim, and goes to the findings."""
    if any(clicks):
        view, number = current_view(), None
        if changes := claim_to_save(view):
            analysis = view.revision.analysis.changed(changes)
            number = view.save(f"Saved the claim: {described(changes)}", analysis=analysis)
        actions.go(view.link("findings", revision=number), "The claim is saved.")
