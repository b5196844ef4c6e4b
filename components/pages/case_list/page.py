"""The front page: the user's cases, and the ways to start one."""

from datetime import datetime

from dash import Input, html
from dash.development.base_component import Component

from components.pages.case.uploads import files_dropzone
from components.pages.case_list.demo import create_demo
from components.pages.team.archives import import_section
from components.ui import actions, wording
from components.ui.address import Address
from components.ui.controls import row, table
from components.ui.needs import LOCAL_USER, Need, callback, current_user, current_workspace

INVITATION = (
    "Drop the employer's files here, as they were produced: rosters, job histories, pay or a layoff list."
)


def body() -> list[Component]:
    """The list of the user's cases, and the ways to start one: an upload, the demo or an archive."""
    workspace, is_local = current_workspace(), current_user() == LOCAL_USER
    roles = workspace.members.roles(current_user())
    rows = [
        (
            html.A(case.name, href=Address("", case.id).url),
            roles.get(case.id, "expert").capitalize(),
            wording.day(datetime.fromisoformat(case.created)),
        )
        for case in workspace.cases.all()
        if is_local or case.id in roles
    ]
    empty = html.P(
        "You have no cases yet. Start one from the employer's files, or look around the demo."
        + ("" if is_local else " To join a colleague's case, ask them to add you on its Team page.")
    )
    demo = html.Button("Open a demo case", id="new-demo", type="button", className="" if rows else "primary")
    return [
        table(("Case", "Your role", "Started"), rows) if rows else empty,
        html.Section([html.H2("New case"), *files_dropzone(Address("upload").url, INVITATION)]),
        html.Section(
            [
                html.H2("Demo"),
                html.P(
                    "A simulated employer: five rounds of layoffs, a new chief executive and two plaintiffs."
                ),
                row(demo),
            ]
        ),
        import_section(),
    ]


@callback(Need.ACCOUNT, Input("new-demo", "n_clicks"))
def open_demo(clicks: int | None) -> None:
    """Makes a new demo case and goes to it."""
    if clicks:
        actions.go(Address("", create_demo(current_workspace(), current_user())).url)
