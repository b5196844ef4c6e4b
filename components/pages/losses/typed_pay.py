"""The form for what the records cannot know: a plaintiff's later earnings, and any pay that is typed."""

from contextlib import suppress

from dash import ALL, Input, State, dcc, html
from dash.development.base_component import Component

from analytics.claim.parties import Plaintiff
from analytics.errors import InputError
from analytics.methods.losses.method import prices_gap_alone
from components.ui import actions
from components.ui.controls import labelled, row
from components.ui.needs import Need, callback, current_view
from components.ui.view import View

HELP = (
    "Give earnings by the year, from each date on which they changed: 2022-01-22 = 30000; 2023-06-01 = 0. "
    "Leave the pay blank to take it from the records."
)


def forms(view: View) -> list[Component]:
    """Two boxes for each plaintiff, which an expert saves with the case."""
    plaintiffs = view.revision.analysis.plaintiffs
    if not (plaintiffs and view.is_expert) or _is_of_pay(view):
        return []
    rows = []
    for place, one in enumerate(plaintiffs):
        earned = "; ".join(f"{each.since} = {each.a_year:.15g}" for each in one.earnings)
        pay = dcc.Input(one.pay, id={"lost-pay": place}, type="number", placeholder="From the records")
        earnings = dcc.Input(earned, id={"earnings": place}, type="text", placeholder="None")
        rows.append(
            row(
                labelled(f"{one.name}: yearly pay lost", pay),
                labelled(f"{one.name}: earnings since", earnings),
            )
        )
    save = html.Button("Save pay and earnings", id="save-earnings", type="button", className="primary")
    return [
        html.Section(
            [html.H2("The plaintiffs' pay and earnings"), html.P(HELP, className="note"), *rows, row(save)]
        )
    ]


def _is_of_pay(view: View) -> bool:
    with suppress(InputError):  # a link with a bad setting
        return prices_gap_alone(view.study)
    return False


@callback(
    Need.EXPERT,
    Input("save-earnings", "n_clicks"),
    State({"lost-pay": ALL}, "value"),
    State({"earnings": ALL}, "value"),
)
def save_earnings(clicks: int | None, pay: list[float | None], earnings: list[str | None]) -> None:
    """Saves a revision with each plaintiff's pay and earnings, and keeps the assumptions in view."""
    if not clicks:
        return
    view = current_view()
    saved = view.revision.analysis
    if not len(saved.plaintiffs) == len(pay) == len(earnings):
        raise InputError("The plaintiffs have changed.", "Reload the page.")
    plaintiffs = [_with_money(*each) for each in zip(saved.plaintiffs, pay, earnings, strict=True)]
    number = view.save(
        "Changed the plaintiffs' pay and earnings", analysis=saved.replace(plaintiffs=plaintiffs)
    )
    actions.go(view.link("losses", revision=number), "The pay and earnings are saved.")


def _with_money(plaintiff: Plaintiff, pay: float | None, earnings: str | None) -> Plaintiff:
    try:
        return plaintiff.replace(pay=None if pay == "" else pay, earnings=earnings or ())
    except InputError as error:
        raise InputError(f"{plaintiff.name}: {error.cause.replace('`', '')}") from None
