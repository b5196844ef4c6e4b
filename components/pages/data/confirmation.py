"""Classing the exit reasons, and confirming the reading of the flow data."""

from collections.abc import Sequence
from typing import Any

from dash import ALL, Input, ctx, html
from dash.development.base_component import Component

from analytics.case.analysis import Analysis
from analytics.records.applicants.settings import ApplicantSettings
from analytics.records.careers.reasons import Reason
from analytics.records.careers.settings import FlowSettings
from analytics.records.source import Sources
from analytics.records.words import quoted
from cache.engine import NotReady
from components.pages.data import rounds
from components.pages.data.tables import CLASSES, title_of
from components.ui import actions, wording
from components.ui.controls import row
from components.ui.controls import table as html_table
from components.ui.needs import Need, callback, current_view


def confirm_button(label: str, place: str) -> Component:
    """A button that confirms the reading; `place` tells it from the others on the page."""
    return html.Button(label, id={"confirm-flow": place}, type="button", className="primary")


def reason_chooser(reasons: Sequence[Reason], is_counted: bool) -> Component:
    """The table of exit reasons, with buttons that class each as involuntary or not.

    `is_counted` is false while the exits in the window are not yet known.
    """

    def choices(reason: Reason) -> Component:
        return row(*(_class_button(reason, side) for side in (True, False)))

    rows = [
        (
            reason.name,
            wording.count(reason.exits) if is_counted else "",
            wording.count(reason.rows),
            _suggestion(reason),
            choices(reason),
        )
        for reason in reasons
    ]
    columns = ("Reason", "Exits in the window", "Rows in the file", "Suggestion", "Counts as")
    note = "Which reasons are involuntary is a legal judgement. The suggestions go by the wording alone."
    listing = html_table(columns, rows, (False, True, True, False, False))
    return html.Div(
        [html.H2("Involuntary and other reasons"), html.P(note, className="reading"), listing],
        className="exhibit reasons",
    )


def _suggestion(reason: Reason) -> str:
    if reason.suggested is not None:
        return CLASSES[reason.suggested]
    return "None: please decide" if reason.involuntary is None else "None"


def _class_button(reason: Reason, side: bool) -> Component:
    marks: dict[str, Any] = {
        "aria-pressed": str(reason.involuntary is side).lower(),
        "aria-label": f"{reason.name}: {CLASSES[side]}",
    }
    identity = {"reason": reason.text.encode().hex(), "involuntary": side}
    return html.Button(CLASSES[side], id=identity, type="button", **marks)


@callback(Need.MEMBER, Input({"reason": ALL, "involuntary": ALL}, "n_clicks"))
def class_reason(clicks: list[int | None]) -> None:
    """Classes the clicked reason as involuntary or not in this view, and keeps the others' classes."""
    if not (ctx.triggered_id and len(ctx.triggered) == 1 and ctx.triggered[0]["value"]):
        return None
    try:
        sides = {reason.text: reason.involuntary for reason in current_view().study.draft.reasons}
    except NotReady:
        return actions.tell("The file is still being read. Choose again in a moment.")
    sides[bytes.fromhex(ctx.triggered_id["reason"]).decode()] = ctx.triggered_id["involuntary"]
    involuntary, others = ([text for text in sides if sides[text] is side] for side in (True, False))
    return actions.change({"flow.involuntary": involuntary, "flow.other_reasons": others})


@callback(Need.EXPERT, Input({"confirm-flow": ALL}, "n_clicks"))
def confirm(clicks: list[int | None]) -> None:
    """Saves the reading of the flow data as confirmed, and goes to the page for the next step."""
    if not any(trigger["value"] for trigger in ctx.triggered):
        return None
    view = current_view()
    try:
        settings = view.study.reading
    except NotReady:
        return actions.tell("The file is still being read. Confirm again in a moment.")
    saved = view.revision
    if isinstance(settings, ApplicantSettings):
        action, analysis = _with_log(saved.analysis, settings, saved.confirmed)
    else:
        action = history_entry(saved.analysis.flow if saved.confirmed else None, settings)
        analysis = saved.analysis.replace(flow=settings)
    if view.analysis.rounds != analysis.rounds:
        action += f". {rounds.history_entry(analysis.rounds, view.analysis.rounds)}"
        analysis = analysis.replace(rounds=view.analysis.rounds)
    number, view = view.save(action, analysis=analysis, confirmed=True), view.without_rounds
    if saved.confirmed:
        return actions.go(view.link("data", revision=number), "Saved. Every page now uses this reading.")
    if saved.analysis.plaintiffs:
        return actions.go(view.link("findings", revision=number), "The reading is confirmed.")
    return actions.go(view.link("case", revision=number), "The reading is confirmed.")


def _with_log(analysis: Analysis, reading: ApplicantSettings, was_confirmed: bool) -> tuple[str, Analysis]:
    """The history's line, and the analysis. At first, applicants are compared within their requisitions."""
    if was_confirmed:
        fields = ApplicantSettings.model_fields
        changed = [name for name in fields if getattr(analysis.applicants, name) != getattr(reading, name)]
        titles = "; ".join(str(fields[name].title).lower() for name in changed)
        action = f"Changed how the applicants are read: {titles or 'the guesses were confirmed'}"
        return action, analysis.replace(applicants=reading)
    comparison = analysis.comparison
    if reading.requisition_column and not (comparison.within or reading.only_hires):
        comparison = comparison.replace(within=[reading.requisition_column])
    return "Confirmed how the applicants are read", analysis.replace(
        applicants=reading, comparison=comparison
    )


def history_entry(before: FlowSettings | None, after: FlowSettings) -> str:
    """The history's line for a first confirmation of the reading, or for what changed in it."""
    if before is None:
        return (
            f"Confirmed how the flow data is read: {after.start} to {after.end}, "
            f"involuntary {_in_words(after.involuntary)}"
        )
    changes = [
        f"{title_of(name).lower()} from {_in_words(old)} to {_in_words(new)}"
        for name in FlowSettings.model_fields
        if _changed(old := getattr(before, name), new := getattr(after, name), name)
    ]
    return "Changed how the flow data is read: " + ("; ".join(changes) or "the guesses were confirmed")


def _changed(old: object, new: object, name: str) -> bool:
    """Spelling out a guess, or putting a list in another order, changes nothing."""
    if isinstance(old, tuple) and isinstance(new, tuple):
        return set(old) != set(new)
    return old != new and (old is not None or name in (*Sources.model_fields, "filter_column"))


def _in_words(value: object) -> str:
    if isinstance(value, dict):
        return quoted(f"{name}: {getattr(one, 'part', one)}" for name, one in value.items()) or "none"
    if isinstance(value, tuple):
        return quoted(one if isinstance(one, str) else ", ".join(one) for one in value) or "none"
    return "none" if value in (None, "") else str(value)
