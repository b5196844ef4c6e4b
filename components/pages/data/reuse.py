"""For a file that was taken as flow data and is something else."""

from dash import ALL, Input, ctx, html
from dash.development.base_component import Component

from analytics.case.recognition import Kind
from analytics.errors import InputError
from components.pages.case.file_list import use_files
from components.pages.case.uses import USES
from components.ui.controls import row
from components.ui.needs import Need, callback, current_view


def other_uses() -> Component:
    """The buttons that take the uploaded file as another kind of table than flow data."""
    buttons = [
        html.Button(use.label, id={"use-table-for": kind.value}, type="button")
        for kind, use in USES.items()
        if kind is not Kind.FLOW
    ]
    return html.Div([html.P("If this is not flow data, use it as:", className="reading"), row(*buttons)])


@callback(Need.EXPERT, Input({"use-table-for": ALL}, "n_clicks"))
def use_table_otherwise(clicks: list[int | None]) -> None:
    """Saves the flow data's files as the clicked kind of table instead, and goes to its page."""
    if any(clicks):
        view, kind = current_view(), Kind(ctx.triggered_id["use-table-for"])
        names = list(view.revision.analysis.flow.file_names)
        if len(names) > 1 and not USES[kind].takes_several:
            raise InputError("The flow data is in several files. Say on the Case page what each one is.")
        use_files(view, names, kind)
