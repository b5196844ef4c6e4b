"""The Security page, for administrators: legal holds and the security log. Cases appear only as their ids."""

from datetime import datetime
from typing import Any

from dash import ALL, Input, Output, State, ctx, dcc, html
from dash.development.base_component import Component

from analytics.errors import InputError
from components.ui import actions, wording
from components.ui.address import Address
from components.ui.controls import labelled, row, table
from components.ui.needs import Need, callback, current_user, current_workspace

MOST_ENTRIES = 300


def body() -> list[Component]:
    """The Security page: the legal holds with the form that places one, and the newest of the log."""
    case = dcc.Input(id="case-to-hold", autoComplete="off")
    holds = [
        html.H2("Legal holds"),
        html.P("Nobody can delete a held case, its scenarios or its uploads. Work on it goes on."),
        row(
            labelled("A link to the case, or its id", case),
            html.Button("Place a hold", id="place-hold", type="button", className="primary"),
        ),
        _holds(),
    ]
    search = dcc.Input(id="log-search", type="search", placeholder="All", debounce=0.3, autoComplete="off")
    log = [
        html.H2("Security log"),
        row(labelled("Account, case or address", search)),
        html.Div(_entries(""), id="security-log"),
    ]
    return [html.Section(holds), html.Section(log)]


def _holds() -> Component | None:
    workspace = current_workspace()
    rows = [
        (
            html.Code(hold.case_id),
            ", ".join(one.account for one in workspace.members.of_case(hold.case_id) if one.role == "expert"),
            wording.day(datetime.fromisoformat(hold.placed)),
            hold.author,
            row(html.Button("Lift the hold", id={"lift": hold.case_id}, type="button")),
        )
        for hold in workspace.holds.all()
    ]
    return table(("Case", "Its experts", "Held since", "Placed by", "Change"), rows) if rows else None


def _entries(about: str) -> list[Component | None]:
    entries = current_workspace().security_log.newest(MOST_ENTRIES + 1, about)
    if not entries:
        return [html.P("No entry has that. Give the whole of an account's name, a case's id or an address.")]
    rows = [
        (wording.moment(one.at), one.author, one.action, html.Code(one.case_id), one.source)
        for one in entries[:MOST_ENTRIES]
    ]
    cut = f"These are the newest {MOST_ENTRIES} entries. The command “primafacie log” prints them all."
    return [
        html.Div(table(("When (UTC)", "Who", "What", "Case", "From"), rows), className="history"),
        html.P(cut, className="note") if len(entries) > MOST_ENTRIES else None,
    ]


def _case_id_or_text(typed: str | None) -> str:
    """The id in a link to a case, or else what was typed."""
    text = (typed or "").strip()
    try:
        return (Address.parse(text).case_id or text).lower()
    except ValueError:
        return text


@callback(Need.ADMIN, Output("security-log", "children"), Input("log-search", "value"))
def search_log(typed: str | None) -> Any:
    """The log's newest entries about the typed account, case or address."""
    return _entries(_case_id_or_text(typed))


@callback(
    Need.ADMIN,
    Input("place-hold", "n_clicks"),
    Input("case-to-hold", "n_submit"),
    State("case-to-hold", "value"),
)
def place_hold(clicks: int | None, enters: int | None, typed: str | None) -> None:
    """Puts the case whose link or id was typed under a legal hold."""
    if clicks or enters:
        if not (case_id := _case_id_or_text(typed)):
            raise InputError("Paste a link to any page of the case. One of its members can send you one.")
        current_workspace().holds.place(case_id, current_user())
        actions.go(Address("security").url, "The case is under a legal hold.")


@callback(Need.ADMIN, Input({"lift": ALL}, "n_clicks"))
def lift_hold(clicks: list[int | None]) -> None:
    """Lifts the hold whose button was clicked."""
    if any(clicks):
        current_workspace().holds.lift(ctx.triggered_id["lift"], current_user())
        actions.go(Address("security").url, "The hold is lifted. The case's experts can delete it again.")
