"""The Team page's list of scenarios, and what an expert can do with them."""

from datetime import datetime
from typing import Any

from dash import ALL, Input, ctx, dcc, html
from dash.development.base_component import Component

from cache.scenarios import Scenario
from components.ui import actions, wording
from components.ui.controls import labelled, row, table
from components.ui.needs import Need, callback, current_view
from components.ui.setting_words import changes_in_words
from components.ui.view import View, savable_changes


def scenarios_section(view: View) -> Component:
    """The list of saved scenarios, with an expert's buttons and the form that saves another."""
    scenarios = view.workspace.scenarios.all(view.case.id)
    record_id = next((scenario.id for scenario in scenarios if scenario.of_record), 0)
    rows: list[list[Any]] = [
        [
            [
                html.A(scenario.name, href=view.at(scenario).link("")),
                *(
                    [" ", html.Span("Opinion of record", className="badge record")]
                    if scenario.of_record
                    else []
                ),
            ],
            changes_in_words(scenario.revision, scenario.changes),
            f"{scenario.author}, {wording.day(datetime.fromisoformat(scenario.saved))}",
            *([_buttons(scenario, record_id)] if view.is_expert else []),
        ]
        for scenario in scenarios
    ]
    columns = ["Scenario", "Data and settings", "Saved by", *(["Change"] if view.is_expert else [])]
    about = (
        "A scenario keeps the data and settings that it was saved with, whatever happens to the case later. "
        "The case opens on its opinion of record, and any view that differs from it says so."
    )
    listing = html.Div(table(columns, rows), className="scenarios") if rows else html.P("None is saved yet.")
    form = row(*scenario_form()) if view.is_expert else None
    return html.Section([html.H2("Scenarios"), html.P(about), listing, form])


def _buttons(scenario: Scenario, record_id: int) -> Component:
    """Each carries the opinion of record that its page showed, so that no newer one is displaced unseen."""
    labels = {"mark": "Make opinion of record", "replace": "Replace with this view", "delete": "Delete"}
    return row(
        *(
            html.Button(label, id={"scenario": scenario.id, "do": deed, "record": record_id}, type="button")
            for deed, label in ({"withdraw": "Withdraw"} if scenario.of_record else labels).items()
        )
    )


@callback(Need.EXPERT, Input({"scenario": ALL, "do": ALL, "record": ALL}, "n_clicks"))
def change_scenario(clicks: list[int | None]) -> None:
    """Deletes or replaces the clicked scenario, or marks or unmarks it as the opinion of record."""
    if not any(clicks):
        return
    view, asked = current_view(), ctx.triggered_id
    scenarios, case_id, chosen = view.workspace.scenarios, view.case.id, asked["scenario"]
    if asked["do"] == "delete":
        scenarios.delete(case_id, chosen, view.user)
        notice = "The scenario is deleted. The history keeps its settings."
    elif asked["do"] == "replace":
        scenarios.replace(case_id, chosen, view.revision.number, savable_changes(view), view.user)
        notice = "The scenario is replaced. The history keeps its earlier settings."
    else:
        is_marked = asked["do"] == "mark"
        scenarios.mark(case_id, chosen if is_marked else None, asked["record"] or None, view.user)
        notice = "It is now the opinion of record." if is_marked else "The case has no opinion of record now."
    actions.go(view.link("team"), notice)


def scenario_form() -> list[Component]:
    """The box and button that save the view as a scenario.

    They stand outside the status line, whose redrawing would wipe a half-typed name.
    """
    name = dcc.Input(id="scenario-name", placeholder="Defence prior", autoComplete="off")
    return [
        labelled("Save this view under a name", name),
        html.Button("Save the scenario", id="save-scenario", type="button", className="primary"),
    ]
