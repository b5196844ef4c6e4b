"""The list of the body's exhibits, and the means to choose and order them."""

from dataclasses import replace
from typing import Any

from dash import ALL, Input, Output, State, ctx, dcc, html, no_update
from dash.development.base_component import Component

from analytics.case.report import MAX_EXHIBITS, ReportSettings
from analytics.errors import InputError
from components.exports.downloading import patient_study
from components.pages.report.content import exhibits
from components.pages.report.content.material import Material
from components.pages.report.waiting import at_work, material_in_view, poll
from components.pages.report.writing import order_buttons, reordered
from components.ui.controls import data, labelled, labelled_options, row
from components.ui.needs import Need, callback, current_view
from components.ui.view import View

LISTING = "Working out the exhibits"


def chooser(view: View, report: ReportSettings) -> list[Component]:
    """The place for the list, and for an expert the controls that add to it."""
    adding = row(
        labelled("Add from", dcc.Dropdown([], id="exhibit-page", clearable=False)),
        labelled("Exhibit", dcc.Dropdown([], id="exhibit-choice", clearable=False)),
        html.Button("Add the exhibit", id="add-exhibit", type="button", **data(edits="")),
        html.Button("Use the usual ones", id="usual-exhibits", type="button", **data(edits="")),
    )
    about = "These go in the body, in this order. The appendix takes each other page's main figure and table."
    return [
        html.P(about, className="note"),
        dcc.Store("report-exhibits", data=None if report.exhibits is None else list(report.exhibits)),
        dcc.Store("exhibits-listed"),
        poll("exhibits-poll"),
        html.Div(at_work(LISTING), id="exhibit-list"),
        *([adding] if view.is_expert else []),
    ]


@callback(
    Need.MEMBER,
    Output("exhibit-list", "children"),
    Output("exhibits-listed", "data"),
    Output("citable-exhibits", "children"),
    Output("exhibits-poll", "max_intervals"),
    Input("exhibits-poll", "n_intervals"),
    Input("report-exhibits", "data"),
    Input("report-base", "data"),
)
def list_exhibits(polls: int | None, chosen: list[str] | None, _: Any) -> tuple[Any, ...]:
    """The list, its addresses and its entries among the citable; or another poll, while a page is at work."""
    material, is_expert = material_in_view(), current_view().is_expert
    material = replace(material, report=material.report.replace(exhibits=chosen))
    cited = exhibits.cited(material.report)
    if exhibits.is_pending(material, chosen and exhibits.named(material.report)):
        return at_work(LISTING), None, [], (polls or 0) + 1
    found = {address: exhibits.find(material, address) for address in exhibits.chosen(material)}
    numbers = {address: n for n, address in enumerate(filter(found.__getitem__, found), 1)}
    rows, options = [], []
    for place, (address, one) in enumerate(found.items()):
        title = f"Exhibit {numbers[address]}. {one.title}" if one else f"Not available: {address}"
        citations = [typed for typed, meant in cited.items() if meant == address]
        about = [exhibits.source(material, address), *(["cited in the text"] if citations else [])]
        words = [
            html.Span(title, className="" if one else "gone"),
            html.Span(", ".join(filter(None, about)), className="note"),
        ]
        rows.append(
            html.Li([*words, order_buttons("exhibits", place, len(found), title) if is_expert else None])
        )
        if one:
            label, reads = title + exhibits.whose(material, one), data(reads=f"Exhibit {numbers[address]}")
            options += [
                html.Option(label, value=f"{{exhibit: {typed}}}", hidden=typed != address, **reads)
                for typed in dict.fromkeys([address, *citations])
            ]
    return html.Ol(rows) if rows else html.P("None is chosen."), list(found), options, no_update


@callback(Need.EXPERT, Output("exhibit-page", "options"), Input("exhibits-listed", "data"))
def offer_pages(_: Any) -> list[Any]:
    """Each claim's pages, and the marked views if there are any."""
    material = material_in_view()
    pages = {
        claim.prefix + slug: claim.prefix + page.title_in(claim.study)
        for claim in material.each_claim
        for slug, page in claim.pages.items()
    }
    return labelled_options(pages | ({exhibits.MARKED: "Marked views"} if material.marks else {}))


@callback(
    Need.EXPERT,
    Output("exhibit-choice", "options"),
    Output("exhibit-choice", "value"),
    Input("exhibit-page", "value"),
    running=[(Output("add-exhibit", "disabled"), True, False)],
)
def offer_exhibits(slug: str | None) -> tuple[list[Any], str | None]:
    """The exhibits of the chosen page, and the first of them."""
    view = current_view()
    offered = exhibits.on_page(Material.of(view, view.case.name, patient_study), slug or "", in_3d=True)
    titles = {one.address: one.title for one in offered}
    return labelled_options(titles), next(iter(titles), None)


@callback(
    Need.EXPERT,
    Output("report-exhibits", "data"),
    Input("add-exhibit", "n_clicks"),
    Input("usual-exhibits", "n_clicks"),
    Input({"exhibits": ALL, "do": ALL}, "n_clicks"),
    State("exhibits-listed", "data"),
    State("exhibit-choice", "value"),
)
def edit_exhibits(_: Any, __: Any, ___: Any, listed: list[str] | None, address: str | None) -> Any:
    """The addresses with one added, moved or removed, or None for the usual ones. Nothing is saved yet."""
    if not any(one["value"] for one in ctx.triggered):
        return no_update
    if (asked := ctx.triggered_id) == "usual-exhibits":
        return None
    if listed is None:
        raise InputError("Wait until the list of exhibits is ready.")
    if asked != "add-exhibit":
        return reordered(listed, asked["exhibits"], asked["do"])
    if not address:
        raise InputError("Choose a page, and then one of its exhibits.")
    if len(listed) >= MAX_EXHIBITS:
        raise InputError(f"A report's body holds at most {MAX_EXHIBITS} exhibits.")
    return list(dict.fromkeys([*listed, address]))
