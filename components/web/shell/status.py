"""The line above a page that says which data and settings it shows. It is rebuilt at every slider move."""

import json
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from dash import Input, html
from dash.development.base_component import Component

from analytics.case.analysis import SECTIONS, Analysis
from analytics.errors import InputError
from analytics.settings import DISPLAY_ONLY
from cache.cases import Cases, described
from cache.scenarios import Scenario
from components.pages.case.first_claim import unsaved_first_claim
from components.ui import actions, wording
from components.ui.address import Address
from components.ui.controls import button
from components.ui.needs import Need, callback, current_view
from components.ui.view import View, savable_changes

UNCOMPARED: dict[str, Any] = {
    section: {
        name for name, field in settings.model_fields.items() if field.json_schema_extra == DISPLAY_ONLY
    }
    for section, settings in SECTIONS.items()
}


def status(view: View) -> list[Component]:
    """The line that says how the view stands to the scenarios, the latest revision and the saved settings."""
    try:
        analysis = view.analysis
    except InputError:
        return []
    scenarios = view.workspace.scenarios.all(view.case.id)
    shown = _substance(analysis, view.revision.files) if scenarios else None
    record = next((scenario for scenario in scenarios if scenario.of_record), None)
    alike = [scenario for scenario in scenarios if _substance_of(view, scenario) == shown]
    parts: list[Component] = []
    if record in alike:
        parts.append(html.Span(f"Opinion of record: {record.name}", className="badge record"))
    elif alike:
        parts.append(html.Span(f"Scenario: {alike[-1].name}", className="badge"))
    if record and record not in alike:
        way_back = html.A(f"Back to “{record.name}”", href=view.at(record).link(view.address.page))
        parts.append(html.Span(["Differs from the opinion of record. ", way_back], className="badge differs"))
    # Only a link written by hand can do this, and the address bar would not show it.
    if not view.analysis.reads_as(view.revision.analysis) and view.address.page != "data":
        confirmed = html.A("Use the saved reading", href=view.link(view.address.page))
        parts.append(
            html.Span(["This link reads the data another way. ", confirmed], className="badge differs")
        )
    if view.revision.number < view.case.latest:
        latest = html.A("Open the latest", href=view.link(view.address.page, revision=view.case.latest))
        parts.append(html.Span([f"This is revision {view.revision.number} of {view.case.latest}. ", latest]))
    if not alike and (unsaved := _unsaved(view)):
        if view.is_expert and unsaved_first_claim(view):
            parts.append(html.Span("The claim is not saved yet", className="badge differs"))
        parts += [
            html.Span(f"{wording.counted(len(unsaved), 'setting')} changed."),
            button("Reset", {"*": None}),
        ]
        if view.is_expert:
            parts.append(html.Button("Save for the case", id="save-settings", type="button"))
    return parts


def _unsaved(view: View) -> list[str]:
    paths = (name.partition(".") for name in savable_changes(view))
    return [name for section, _, name in paths if name not in UNCOMPARED.get(section, ())]


def _substance(analysis: Analysis, files: Mapping[str, str]) -> tuple[Any, ...]:
    """Equal for two views that give the same numbers, whatever their revisions."""
    return analysis.model_dump(exclude=UNCOMPARED), files


def _substance_of(view: View, scenario: Scenario) -> tuple[Any, ...] | None:
    return _stored_substance(
        view.workspace.cases, view.case.id, scenario.revision, json.dumps(scenario.changes)
    )


@lru_cache(maxsize=512)
def _stored_substance(cases: Cases, case_id: str, number: int, changes: str) -> tuple[Any, ...] | None:
    revision = cases.revision(case_id, number)
    if revision is None:
        return None
    try:
        return _substance(revision.analysis.changed(json.loads(changes)), revision.files)
    except InputError:
        return None


@callback(Need.EXPERT, Input("save-settings", "n_clicks"))
def save_settings(clicks: int | None) -> None:
    """Saves the view's changed settings as a new revision of the case, and opens it."""
    if clicks:
        view = current_view()
        if not (changes := savable_changes(view)):
            raise InputError("Nothing was saved, since these are the saved settings already.")
        number = view.save(
            f"Saved settings: {described(changes)}", analysis=view.revision.analysis.changed(changes)
        )
        actions.go(Address(view.address.page, view.case.id, number).url, "The settings are saved.")
