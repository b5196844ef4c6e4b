"""The line above a page that says which data and settings it shows."""

from dash import Input, html
from dash.development.base_component import Component

from analytics.errors import InputError
from components import actions, wording
from components.access.needs import Need, callback, current_view
from components.address import Address
from components.controls import button
from components.view import View


def status(view: View) -> list[Component]:
    try:
        unsaved = view.revision.analysis.changed(view.changes).differences(view.revision.analysis)
    except InputError:
        return []
    parts: list[Component] = []
    if view.revision.number < view.case.latest:
        latest = html.A("Open the latest", href=view.link(view.address.page, revision=view.case.latest))
        parts.append(html.Span([f"This is version {view.revision.number} of {view.case.latest}. ", latest]))
    if unsaved:
        parts += [
            html.Span(f"{wording.counted(len(unsaved), 'setting')} changed."),
            button("Undo", {"*": None}),
        ]
        if view.is_expert:
            parts.append(html.Button("Save for the case", id="save-settings", type="button"))
    return parts


@callback(Need.EXPERT, Input("save-settings", "n_clicks"))
def save_settings(clicks: int | None) -> None:
    if clicks:
        view = current_view()
        number = view.save("Saved settings", analysis=view.revision.analysis.changed(view.changes))
        actions.go(Address(view.address.page, view.case.id, number).url, "The settings are saved.")
