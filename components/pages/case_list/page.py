"""The front page: the user's cases, and the ways to start one."""

from datetime import datetime
from typing import Any

from dash import Input, ctx, html
from dash.development.base_component import Component

from components.pages.case.uploads import files_dropzone
from components.pages.case_list.demo import AGE_BLIND, DISCLOSURE, HIRING, LAYOFFS, PROMOTIONS, create_demo
from components.pages.team.archives import import_section
from components.ui import actions, wording
from components.ui.address import Address
from components.ui.controls import table
from components.ui.needs import LOCAL_USER, Need, callback, current_user, current_workspace

INVITATION = (
    "Drop the employer's files here, as they were produced: "
    "rosters, job histories, applicants, pay or a layoff list."
)
DEMOS = {
    "new-demo": LAYOFFS,
    "new-age-blind-demo": AGE_BLIND,
    "new-disclosure-demo": DISCLOSURE,
    "new-promotions-demo": PROMOTIONS,
    "new-hiring-demo": HIRING,
}  # by button


def body() -> list[Component]:
    """The list of the user's cases, and the ways to start one: an upload, a demo or an archive."""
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
        "You have no cases yet. Start one from the employer's files, or look around a demo."
        + ("" if is_local else " To join a colleague's case, ask them to add you on its Team page.")
    )
    demos = [_demo_card(button, is_primary=button == "new-demo" and not rows) for button in DEMOS]
    return [
        table(("Case", "Your role", "Started"), rows) if rows else empty,
        html.Section([html.H2("New case"), *files_dropzone(Address("upload").url, INVITATION)]),
        html.Section([html.H2("Demos"), html.Div(demos, className="cards demos")]),
        import_section(),
    ]


def _demo_card(button: str, is_primary: bool) -> Component:
    demo = DEMOS[button]
    named: dict[str, Any] = {"aria-label": f"Open this demo: {demo.title}"}
    opens = html.Button(
        "Open this demo", id=button, type="button", className="primary" if is_primary else None, **named
    )
    return html.Div(
        [html.Div(demo.title, className="card-title"), html.P(demo.lesson), opens], className="card"
    )


@callback(Need.ACCOUNT, *(Input(button, "n_clicks") for button in DEMOS))
def open_demo(*clicks: int | None) -> None:
    """Makes a new case of the demo that was pressed, and goes to it."""
    if any(clicks) and (demo := DEMOS.get(str(ctx.triggered_id))):
        actions.go(Address("", create_demo(current_workspace(), current_user(), demo)).url)
