"""The Team page: a case's scenarios, members, history and archive."""

from typing import Any

from dash import ALL, Input, State, ctx, dcc, html
from dash.development.base_component import Component

from analytics.errors import InputError
from cache.members import ROLES
from components.pages.team.archives import archive_section
from components.pages.team.scenarios import scenarios_section
from components.ui import actions, wording
from components.ui.address import Address
from components.ui.controls import labelled, row, table
from components.ui.needs import LOCAL_USER, Need, callback, current_view
from components.ui.page import FormPage
from components.ui.view import View

MOST_ENTRIES = 300
RECORDED = (
    "Every member sees this list. It records uploads, how the data is read, saved settings, plaintiffs and "
    "events, scenarios, marked exhibits, MCMC runs, exports, changes of members and resets of their "
    "passwords, with who and when. It does not record pages opened, slider moves or following. Nobody can "
    "edit it."
)


def body(view: View) -> list[Component]:
    """The Team page: the scenarios, the members, the history and the archive."""
    return [scenarios_section(view), _members(view), _history(view), archive_section(view)]


def _members(view: View) -> Component:
    if view.user == LOCAL_USER:
        first = html.A("create the first account", href=Address("sign-in").url)
        alone: list[Any] = [
            "Only this computer can open the case, and nobody signs in. To share it, ",
            first,
            ".",
        ]
        return html.Section([html.H2("Members"), html.P(alone)])
    members = view.workspace.members.of_case(view.case.id)
    rows: list[list[Any]] = [
        [member.account + (" (disabled)" if member.is_disabled else ""), member.role.capitalize()]
        + ([_member_buttons(member.account, member.role)] if view.is_expert else [])
        for member in members
    ]
    parts = [
        html.H2("Members"),
        html.P(
            "Experts change the data, saved settings, scenarios and members. Attorneys browse, move sliders "
            "in their own view, run MCMC and export. Nobody else can tell that the case exists."
        ),
        table(["Account", "Role", *(["Change"] if view.is_expert else [])], rows),
    ]
    if view.is_expert:
        taken = {member.account for member in members}
        free = [
            one.name for one in view.workspace.accounts.all() if not (one.is_disabled or one.name in taken)
        ]
        roles: Any = [{"value": role, "label": role.capitalize()} for role in ROLES]
        form = row(
            labelled("Account", dcc.Dropdown(free, id="member-account", placeholder="Choose…")),
            labelled("Role", dcc.Dropdown(roles, "attorney", id="member-role", clearable=False)),
            html.Button("Add member", id="add-member", type="button"),
        )
        parts.append(
            form
            if free
            else html.P("To add someone, ask an administrator for their account.", className="note")
        )
    return html.Section(parts)


def _member_buttons(account: str, role: str) -> Component:
    other = "attorney" if role == "expert" else "expert"
    return row(
        html.Button(f"Make {other}", id={"member": account, "becomes": other}, type="button"),
        html.Button("Remove", id={"member": account, "becomes": ""}, type="button"),
    )


def _history(view: View) -> Component:
    entries = view.workspace.cases.history(view.case.id)
    rows = [
        (
            wording.moment(entry.at),
            entry.author,
            entry.action,
            html.A(f"Revision {entry.revision}", href=Address("", view.case.id, entry.revision).url)
            if entry.revision
            else "",
        )
        for entry in entries[:MOST_ENTRIES]
    ]
    cut = (
        f"These are the newest {MOST_ENTRIES} of {wording.count(len(entries))} entries. The archive has all."
    )
    return html.Section(
        [
            html.H2("History"),
            html.P(RECORDED),
            html.Div(table(("When (UTC)", "Who", "What", "Data"), rows), className="history"),
            html.P(cut, className="note") if len(entries) > MOST_ENTRIES else None,
        ]
    )


@callback(
    Need.EXPERT,
    Input("add-member", "n_clicks"),
    State("member-account", "value"),
    State("member-role", "value"),
)
def add_member(clicks: int | None, account: str | None, role: str) -> None:
    """Gives the chosen account the chosen role in the case."""
    if clicks:
        if not (account and role in ROLES):
            raise InputError("Choose an account and a role.")
        _change_member(account, role, was_member=False)


@callback(Need.EXPERT, Input({"member": ALL, "becomes": ALL}, "n_clicks"))
def change_member(clicks: list[int | None]) -> None:
    """Changes a member's role, or removes them, as the clicked button says."""
    if any(clicks):
        _change_member(ctx.triggered_id["member"], ctx.triggered_id["becomes"], was_member=True)


def _change_member(account: str, wanted: str, was_member: bool) -> None:
    view, role = current_view(), next((role for role in ROLES if role == wanted), None)
    view.workspace.members.change(view.case.id, account, role, view.user, was_member)
    has_left = account == view.user and role is None
    notice = f"{account} is now an {role} on this case." if role else f"{account} is no longer on the case."
    actions.go(Address().url if has_left else view.link("team"), notice)


PAGE = FormPage("team", "Team", body)
