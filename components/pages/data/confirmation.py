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
from components.ui.controls import holding_lists, list_edit, row
from components.ui.controls import table as html_table
from components.ui.needs import Need, callback, current_view

REASON_LISTS = {True: "flow.involuntary", False: "flow.other_reasons"}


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
    lists = {
        name: [one.text for one in reasons if one.involuntary is side] for side, name in REASON_LISTS.items()
    }
    return html.Div(
        [html.H2("Involuntary and other reasons"), html.P(note, className="reading"), listing],
        className="exhibit reasons",
        **holding_lists(lists),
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
    own, other = ({REASON_LISTS[one]: [reason.text]} for one in (side, not side))
    return html.Button(CLASSES[side], type="button", **marks, **list_edit(own, other))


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
    page, notice = "findings" if saved.analysis.plaintiffs else "case", "The reading is confirmed."
    if saved.confirmed:
        page, notice = "data", "Saved. Every page now uses this reading."
    return actions.go(view.link(page, revision=number), notice, saved_draft=True)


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
