"""What the expert should know before signing: what is missing, what has moved, and which fit is used."""

from collections.abc import Sequence
from contextlib import suppress
from textwrap import shorten
from typing import Any

from dash import Input, Output, dcc, html, no_update
from dash.development.base_component import Component

from analytics.errors import InputError
from analytics.records.words import counted, listed, mid_sentence
from components.pages.report.content import exhibits
from components.pages.report.content.edits import Reviewed
from components.pages.report.content.experts_report import Review
from components.pages.report.content.material import Material
from components.pages.report.content.numbers import Moved, moved, numbers_in
from components.pages.report.content.written import missing
from components.pages.report.drafts import review_when_ready
from components.pages.report.waiting import at_work, material_in_view, poll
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
    report, numbers = material.report, numbers_in(material)
    changed = moved(report, numbers)
    named = exhibits.named(report)
    is_pending = exhibits.is_pending(material, named) or numbers.is_pending
    gone = [] if is_pending else [one for one in named if not exhibits.find(material, one)]
    is_confirmed = all(one.study.confirmed or not one.study.has_flow for one in material.each_claim)
    review = None
    if report.edits and is_confirmed:
        with suppress(InputError):  # the list of paragraphs says why
            review = review_when_ready(material)
            is_pending |= review is None
    reworded = [one for one in review.paragraphs if one.moved] if review else []
    doubts = _moved(changed, reworded, view.is_expert) + (_to_edit_again(review) if review else [])
    if deleted := material.lacking_claims:
        doubts.append(_caution(f"The scenario of a claim has been deleted: {listed(deleted)}."))
    if outdated := material.outdated_claims:
        doubts.append(
            _caution(f"A claim was saved with data that the case no longer uses: {listed(outdated)}.")
        )
    if not is_confirmed:
        doubts.append(
            _caution(["First ", html.A("confirm how the data are read", href=view.link("data")), "."])
        )
    if gone:
        doubts.append(_caution(f"Not available with these data and settings: {listed(gone)}."))
    if lacking := missing(report):
        doubts.append(_caution(f"Still to write: {', '.join(map(mid_sentence, lacking))}."))
    if is_pending:
        doubts.append(at_work(CHECKING))
    offered = set(numbers.offered)
    options = [
        html.Option(
            f"{key}: {text}",
            value=f"{{number: {key}}}",
            hidden=key not in offered,
            **data(reads=text),
        )
        for key, text in numbers.values.items()
    ]
    return (
        [
            *(doubts or [html.P("Every part is written, and no cited number has moved.")]),
            *_fit(view, material),
        ],
        {
            "numbers": {one.key: one.now for one in changed if one.now},
            "edits": [
                (one.edit.model_dump() | {"claim": claim}, one.accepted.model_dump())
                for one in reworded
                if one.edit
                for claim in {one.claim, one.edit.claim}  # the list of paragraphs files it under its claim
            ],
        },
        options,
        (polls or 0) + 1 if is_pending else no_update,
    )


def _caution(children: Any) -> Component:
    return html.Div(children, className="caution")


def _to_edit_again(review: Review) -> list[Component]:
    doubts = []
    if review.stray:
        changed = counted(len(review.stray), "paragraph")
        doubts.append(_caution(f"The draft has changed under {changed} that you reworded or struck."))
    if unknown := [f"{{{label}}}" for one in review.paragraphs for label in one.unknown]:
        doubts.append(_caution(f"A reworded paragraph's draft has no such number: {listed(unknown)}."))
    return doubts


def _moved(changed: Sequence[Moved], reworded: Sequence[Reviewed], is_expert: bool) -> list[Component]:
    def told(one: Moved) -> Component:
        was = f"was {one.was}" if one.was else "not yet reviewed"
        now = html.Strong(f"now {one.now}" if one.now else "not available now")
        return html.Li([f"{one.key}: {was}, ", now, f" ({listed(one.places)})"])

    if not (changed or reworded):
        return []
    kinds = (("cited number", changed), ("reworded paragraph", reworded))
    paragraphs = [
        html.Li(
            [
                f"“{shorten(one.accepted.text.replace('{', '').replace('}', ''), 50, placeholder='…')}”: ",
                html.Strong(one.moved),
            ]
        )
        for one in reworded
    ]
    how_many = listed(counted(len(some), kind) for kind, some in kinds if some)
    parts = [
        html.P(f"{how_many} to review. Does your text still hold?"),
        html.Ul([*map(told, changed), *paragraphs], className="moved"),
    ]
    accept = html.Button("Accept the new values", id={"accept": "moved"}, type="button")
    return [
        _caution([*parts, accept] if is_expert and (reworded or any(one.now for one in changed)) else parts)
    ]


def _fit(view: View, material: Material) -> list[Component]:
    if live := [one.claim for one in material.each_claim if one.surface_method == "live"]:
        scenarios = (
            view.at(one) for one in view.workspace.scenarios.all(view.case.id) if one.name == live[0]
        )
        run = html.A("Confirm it with MCMC", href=next(scenarios, view).link("surface"))
        return [_caution(["This report rests on the live fit, an approximation. ", run, "."])]
    has_surface = any(one.surface_method for one in material.each_claim)
    return [html.P("It uses the finished MCMC run.")] if has_surface else []
