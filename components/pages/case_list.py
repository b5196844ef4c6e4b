"""The front page: the user's cases, and the ways to start one."""

from datetime import datetime

from dash import Input, html
from dash.development.base_component import Component

from components import actions, wording
from components.access.needs import Need, callback, current_user, current_workspace
from components.address import Address
from components.controls import row
from components.demo import create_demo
from components.shell.render import table
from components.uploads import table_dropzone


def body() -> list[Component]:
    rows = [
        (html.A(case.name, href=Address("", case.id).url), wording.day(datetime.fromisoformat(case.created)))
        for case in current_workspace().cases.all()
    ]
    empty = html.P("There are no cases yet. Start one from a personnel file, or look around the demo.")
    demo = html.Button("Open a demo case", id="new-demo", type="button", className="" if rows else "primary")
    return [
        table(("Case", "Started"), rows) if rows else empty,
        html.Section([html.H2("New case"), *table_dropzone(Address("upload").url)]),
        html.Section(
            [
                html.H2("Demo"),
                html.P(
                    "A simulated employer: five rounds of layoffs, a new chief executive and two plaintiffs."
                ),
                row(demo),
            ]
        ),
    ]


@callback(Need.ACCOUNT, Input("new-demo", "n_clicks"))
def open_demo(clicks: int | None) -> None:
    if clicks:
        actions.go(Address("", create_demo(current_workspace(), current_user())).url)
