"""The right of the header: scenarios, following, presenting, and the person signed in."""

from typing import Any

from dash import Input, State, html
from dash.development.base_component import Component

from components.pages.team.scenarios import scenario_form
from components.ui import actions
from components.ui.address import Address
from components.ui.controls import data
from components.ui.needs import Need, callback, current_view
from components.ui.view import View, savable_changes
from components.web.access.identity import current_person
from components.web.shell.following import follow_buttons
from components.web.shell.marks import mark_button


def menus(view: View | None) -> Component:
    """The header's personal menu, and in a case, Scenarios, Follow and Present."""
    of_case = []
    if view:
        present = html.Button("Present", type="button", title="Large numbers, no menus", **data(present="on"))
        of_case = [_menu("Scenarios", _scenarios(view)), _menu("Follow", follow_buttons(view)), present]
        of_case.insert(0, mark_button(view))
    return html.Div([*of_case, _personal()], className="menus")


def _menu(title: str, items: list[Component]) -> Component | None:
    return html.Details([html.Summary(title), html.Div(items)], className="menu") if items else None


def _scenarios(view: View) -> list[Component]:
    links: list[Component] = [
        html.A(
            scenario.name + (" (opinion of record)" if scenario.of_record else ""),
            href=view.at(scenario).link(view.address.page),
        )
        for scenario in view.workspace.scenarios.all(view.case.id)
    ]
    none_yet = html.P(
        "A scenario keeps a view's data and settings under a name. None is saved yet.", className="note"
    )
    form = scenario_form() if view.is_expert and view.address.page != "team" else []
    return [*(links or [none_yet]), *form]


def _personal() -> Component | None:
    person = current_person()
    if person.known_by == "machine":
        return None
    pages = ("accounts", "jobs", "security") if person.is_admin else ()
    items: list[Component] = [html.A(page.capitalize(), href=Address(page).url) for page in pages]
    if person.known_by == "password":
        sign_out = html.Form(
            html.Button("Sign out", type="submit"), method="POST", action=Address("sign-out").url
        )
        items += [html.A("Change your password", href=Address("password").url), sign_out]
    return _menu(person.name, items) or html.Span(person.name)


@callback(
    Need.EXPERT,
    Input("save-scenario", "n_clicks"),
    Input("scenario-name", "n_submit"),
    State("scenario-name", "value"),
)
def save_scenario(clicks: int | None, enters: int | None, name: Any) -> None:
    """Saves the view's revision and settings under the typed name, and reloads the page."""
    if clicks or enters:
        view = current_view()
        name = view.workspace.scenarios.save(
            view.case.id, name, view.revision.number, savable_changes(view), view.user
        )
        actions.go(view.link(view.address.page), f"The scenario “{name}” is saved.")
