"""What the expert should know before signing: what is missing, what has moved, and which fit is used."""

from collections.abc import Sequence
from typing import Any

from dash import Input, Output, dcc, html, no_update
from dash.development.base_component import Component

from analytics.records.words import counted, listed, mid_sentence
from components.pages.report.choosing import at_work, material_in_view, poll
from components.pages.report.content import exhibits
from components.pages.report.content.material import Material
from components.pages.report.content.numbers import Moved, moved, numbers_of
from components.pages.report.content.written import missing
from components.ui.controls import data
from components.ui.needs import Need, callback, current_view
from components.ui.view import View

CHECKING = "Checking the numbers"


def panel() -> list[Component]:
    """The place for the checks, which fill in as the numbers become ready."""
    polite: dict[str, Any] = {"aria-live": "polite"}
    checks = html.Div(at_work(CHECKING), id="report-checks", **polite)
    return [dcc.Store("report-moved"), poll("checks-poll"), html.H2("Before you sign"), checks]


@callback(
    Need.MEMBER,
    Output("report-checks", "children"),
    Output("report-moved", "data"),
    Output("citable-numbers", "children"),
    Output("checks-poll", "max_intervals"),
    Input("checks-poll", "n_intervals"),
    Input("report-base", "data"),
)
def check_report(polls: int | None, _: Any) -> tuple[Any, ...]:
    """The checks of the saved report, the new values that they show, and the numbers that can be cited."""
    view, material = current_view(), material_in_view()
    report, numbers = material.report, numbers_of(material.study)
    changed = moved(report, numbers)
    named = [*(report.exhibits or ()), *report.citations("exhibit")]
    is_pending = exhibits.is_pending(material, named) or numbers.is_pending
    gone = [] if is_pending else [one for one in dict.fromkeys(named) if not exhibits.find(material, one)]
    doubts = _moved(changed, view.is_expert)
    if material.study.has_flow and not material.study.confirmed:
        doubts.append(
            _caution(["First ", html.A("confirm how the data are read", href=view.link("data")), "."])
        )
    if gone:
        doubts.append(_caution(f"Not available with these data and settings: {listed(gone)}."))
    if lacking := missing(report):
        doubts.append(_caution(f"Still to write: {', '.join(map(mid_sentence, lacking))}."))
    if is_pending:
        doubts.append(at_work(CHECKING))
    options = [
        html.Option(f"{key}: {text}", value=f"{{number: {key}}}", **data(reads=text))
        for key, text in numbers.values.items()
    ]
    return (
        [
            *(doubts or [html.P("Every part is written, and no cited number has moved.")]),
            *_fit(view, material),
        ],
        {one.key: one.now for one in changed if one.now},
        options,
        (polls or 0) + 1 if is_pending else no_update,
    )


def _caution(children: Any) -> Component:
    return html.Div(children, className="caution")


def _moved(changed: Sequence[Moved], is_expert: bool) -> list[Component]:
    def told(one: Moved) -> Component:
        was = f"was {one.was}" if one.was else "not yet reviewed"
        now = html.Strong(f"now {one.now}" if one.now else "not available now")
        return html.Li([f"{one.key}: {was}, ", now, f" ({listed(one.places)})"])

    if not changed:
        return []
    parts = [
        html.P(f"{counted(len(changed), 'cited number')} to review. Does your text still hold?"),
        html.Ul(list(map(told, changed)), className="moved"),
    ]
    accept = html.Button("Accept the new values", id={"accept": "moved"}, type="button")
    return [_caution([*parts, accept] if is_expert and any(one.now for one in changed) else parts)]


def _fit(view: View, material: Material) -> list[Component]:
    if material.surface_method == "live":
        run = html.A("Confirm it with MCMC", href=view.link("surface"))
        return [_caution(["This report rests on the live fit, an approximation. ", run, "."])]
    return [html.P("It uses the finished MCMC run.")] if material.surface_method else []
