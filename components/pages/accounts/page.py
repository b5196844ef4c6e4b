"""The Accounts page, for administrators. It says nothing about cases."""

from datetime import datetime
from typing import Any

from dash import ALL, Input, Output, State, ctx, dcc, html, no_update
from dash.development.base_component import Component

from analytics.errors import InputError
from cache.accounts import Account, new_password
from components.ui import wording
from components.ui.controls import labelled, row, table
from components.ui.needs import Need, callback, current_user, current_workspace


def body() -> list[Component]:
    """The Accounts page: the form that adds an account, and the list of those that exist."""
    name = dcc.Input(id="account-name", autoComplete="off")
    return [
        html.P("An account lets someone sign in and start cases. Each case's experts choose its members."),
        row(
            labelled("Name or e-mail address", name),
            html.Button("Add account", id="add-account", type="button", className="primary"),
        ),
        html.Div(id="new-password", role="status"),
        html.Div(_listing(), id="accounts"),
        html.P(
            "Disabling an account or resetting its password signs it out at once. A reset is noted in the "
            "history of the account's cases.",
            className="note",
        ),
    ]


def _listing() -> Component:
    rows = [
        (
            account.name,
            "Disabled" if account.is_disabled else "Administrator" if account.is_admin else "User",
            wording.day(datetime.fromisoformat(account.created)),
            "This is you." if account.name == current_user() else _buttons(account),
        )
        for account in current_workspace().accounts.all()
    ]
    return table(("Account", "Standing", "Added", "Change"), rows)


def _buttons(account: Account) -> Component:
    rank = {"demote": "Make user"} if account.is_admin else {"promote": "Make administrator"}
    labels = (
        {"enable": "Enable"}
        if account.is_disabled
        else {"reset": "Reset password", "disable": "Disable"} | rank
    )
    return row(
        *(
            html.Button(label, id={"account": account.name, "do": deed}, type="button")
            for deed, label in labels.items()
        )
    )


@callback(
    Need.ADMIN,
    Output("accounts", "children"),
    Output("new-password", "children"),
    Input("add-account", "n_clicks"),
    Input("account-name", "n_submit"),
    Input({"account": ALL, "do": ALL}, "n_clicks"),
    State("account-name", "value"),
)
def change_accounts(_click: Any, _enter: Any, _clicks: Any, typed: str | None) -> Any:
    """The redrawn list and any new password, after adding or changing the account asked for."""
    if len(ctx.triggered) != 1 or not ctx.triggered[0]["value"]:
        return no_update
    accounts, asked, password = current_workspace().accounts, ctx.triggered_id, new_password()
    if isinstance(asked, str):
        name, deed = accounts.add(typed, password, author=current_user()), "add"
    else:
        name, deed = accounts.named(asked["account"]).name, asked["do"]
        _change(name, deed, password)
    handover = [
        html.P([f"The password of {name} is ", html.Code(password)]),
        html.P("It is shown only now. Pass it on in private, and ask them to change it.", className="note"),
    ]
    return _listing(), handover if deed in ("add", "reset") else None


def _change(name: str, deed: str, password: str) -> None:
    workspace = current_workspace()
    accounts = workspace.accounts
    with workspace.database.transaction():
        # Checked again here, so that two administrators cannot remove each other at the same moment.
        me = accounts.named(current_user())
        if name == me.name or me.is_disabled or not me.is_admin:
            raise InputError("Another administrator must do that.")
        if deed == "reset":
            accounts.reset_password(name, password, me.name)
        elif deed in ("disable", "enable"):
            accounts.set_disabled(name, deed == "disable", me.name)
        else:
            accounts.set_admin(name, deed == "promote", me.name)
    if deed == "disable":
        workspace.jobs.stop_all_of(name)
