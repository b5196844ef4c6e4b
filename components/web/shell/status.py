"""The line above a page that says which data and settings it shows. It is rebuilt at every slider move."""

from dash import Input, html
from dash.development.base_component import Component

from analytics.errors import InputError
from cache.cases import described
from components.pages.case.first_claim import unsaved_first_claim
from components.ui import actions, wording
from components.ui.address import Address
from components.ui.controls import button
from components.ui.needs import Need, callback, current_view
from components.ui.view import UNCOMPARED, View, savable_changes, scenarios_in_view


def status(view: View) -> list[Component]:
    """The line that says how the view stands to the scenarios, the latest revision and the saved settings."""
    try:
        alike = scenarios_in_view(view)
    except InputError:
        return []
    record = view.record
    parts: list[Component] = []
    if record and record in alike:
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
