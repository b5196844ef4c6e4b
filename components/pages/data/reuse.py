"""For a file that was uploaded as flow data and is something else."""

from dash import ALL, Input, ctx, html
from dash.development.base_component import Component

from analytics.case.analysis import Analysis
from analytics.records.source import Source
from components.pages.case.uploads import TABLES
from components.ui import actions
from components.ui.address import Address
from components.ui.controls import row
from components.ui.needs import Need, callback, current_view

OTHER_USES = {section: use for section, use in TABLES.items() if section != "flow"}


def other_uses() -> Component:
    """The buttons that take the uploaded file as another kind of table than flow data."""
    buttons = [
        html.Button(label, id={"use-table-for": section}, type="button")
        for section, (label, _) in OTHER_USES.items()
    ]
    return html.Div([html.P("If this is not flow data, use it as:", className="reading"), row(*buttons)])


@callback(Need.EXPERT, Input({"use-table-for": ALL}, "n_clicks"))
def use_table_otherwise(clicks: list[int | None]) -> None:
    """Saves the flow data's file as the clicked kind of table instead, and goes to its page."""
    if not any(clicks):
        return
    view, section = current_view(), ctx.triggered_id["use-table-for"]
    label, page = OTHER_USES[section]
    parts = view.revision.analysis.given()
    parts.pop("flow", None)
    parts[section] = parts.get(section, {}) | view.analysis.flow.only(Source).model_dump()
    action = f"Took “{view.analysis.flow.file}” as a {label.lower()}, not as flow data"
    number = view.save(action, analysis=Analysis.parse(parts), confirmed=False)
    actions.go(Address(page, view.case.id, number).url)
