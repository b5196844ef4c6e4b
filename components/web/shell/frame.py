"""The header and the side panel, and which page goes between them."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from dash import ALL, ClientsideFunction, Dash, Input, Output, dcc, html
from dash.development.base_component import Component
from flask import g

from analytics.errors import InputError
from components.pages.accounts import page as admin
from components.pages.case_list import page as case_list
from components.pages.jobs import page as jobs
from components.pages.security import page as security
from components.pages.site import case_pages
from components.ui.address import Address
from components.ui.blocks import Caution
from components.ui.comparison_editor import comparison_line
from components.ui.controls import data
from components.ui.needs import Need, callback, current_view
from components.ui.packing import packed
from components.ui.page import FormPage, LivePage, plaintiff_cautions
from components.ui.setting_words import with_labels
from components.ui.view import View
from components.web.shell import live
from components.web.shell.following import following_bar
from components.web.shell.marks import mark_button
from components.web.shell.menus import menus
from components.web.shell.navigation import navigation, next_step, title_of
from components.web.shell.render import rendered
from components.web.shell.status import status

LANES = ("exhibits", "controls")
STORES = (
    *("address", "opening", "opened", "order", "job-request", "job-answered", "job-ticket", "job-ended"),
    *(f"{lane}-{end}" for lane in LANES for end in ("request", "reply")),
)
AS_READ_FROM = ("citable-numbers", "citable-exhibits", "opinions")  # on the Report page
SITE_PAGES = {
    "": ("Cases", case_list.body),
    "accounts": ("Accounts", admin.body),
    "jobs": ("Jobs", jobs.body),
    "security": ("Security", security.body),
}


def install_frame(app: Dash) -> None:
    """Gives the app its empty layout, and the callbacks that run in the browser."""
    loading = html.P("Opening…", className="opening")
    app.layout = html.Div([*(dcc.Store(name) for name in STORES), html.Div(loading, id="root")], id="frame")

    def script(name: str, *dependencies: Any, at_start: bool = False) -> None:
        function = ClientsideFunction("primafacie", name)
        app.clientside_callback(function, *dependencies, prevent_initial_call=not at_start)

    script("boot", Output("address", "data"), Output("opening", "data"), Input("frame", "id"), at_start=True)
    script("opened", Input("opened", "data"))
    script("obey", Input("order", "data"))
    script("controlMoved", Input({"setting": ALL, "kind": ALL}, "value"))
    script("exhibitsCame", Input("exhibits-reply", "data"))
    panel = Output("controls", "children"), Output("controls", "data-drawn-for")
    script("controlsCame", *panel, Input("controls-reply", "data"))
    script("reportSaved", Input("report-saved", "data"))
    script("showAsRead", *(Input(name, "children") for name in AS_READ_FROM))
    script("jobAnswered", Input("job-answered", "data"))


@callback(Need.ACCOUNT, Output("root", "children"), Output("opened", "data"), Input("opening", "data"))
def open_page(_: Any) -> tuple[list[Component | None], dict[str, Any]]:
    """The whole page for the request's address, and what the browser's script needs to know about it."""
    address: Address = g.address
    if address.case_id is None:
        title, body = SITE_PAGES[address.page]
        return [_header(None), _plain_main(title, body())], {"title": title}
    view = current_view()
    if not address.page:
        view = replace(view, asked=replace(address, page=next(iter(case_pages()))))
    page = case_pages().get(view.address.page)
    try:
        content, opened = _content(view, page)
    except InputError as error:
        latest = Address(view.address.page, view.case.id, view.case.latest)
        way_on = html.A("Open the latest revision with its saved settings", href=latest.url)
        content, opened = (
            _plain_main("This link does not work", [html.P(with_labels(error.notice)), html.P(way_on)]),
            {},
        )
    title = title_of(view, page) if page else "No such page"
    way_out = html.Button("Stop presenting (Esc)", type="button", **data(present="off"))
    return [
        _header(view),
        following_bar(),
        content,
        mark_button(view, "mark-presenting"),
        way_out,
    ], opened | {
        "title": title,
        "address": view.address.url,
    }


def _content(view: View, page: LivePage | FormPage | None) -> tuple[Component, dict[str, Any]]:
    if page is None:
        return _plain_main("No such page", _no_such_page()), {}
    status_line = html.Div(status(view), id="status")
    if isinstance(page, FormPage):
        return _plain_main(page.title, [status_line, *_stated(view), *page.body(view)]), {}
    view.analysis  # noqa: B018  A link with a bad setting is refused here, before anything is drawn.
    polite: dict[str, Any] = {"aria-live": "polite"}
    answer = packed(live.answer(view))
    main = html.Main(
        [
            html.Div([html.H1(title_of(view, page)), status_line], className="page-head"),
            html.Div(id="other-runs", role="status"),
            next_step(view),
            html.Div(answer, id="answer", className="blocks", **polite),
            html.Div(id="exhibits", className="blocks"),
            *(page.forms(view) if page.forms else ()),
        ],
        id="main",
    )
    named: dict[str, Any] = {"aria-label": "Settings"}
    side = html.Aside(
        html.Div([_undo_and_redo(), html.Div(id="controls")]), hidden=page.controls is None, **named
    )
    layout = "page with-panel" if page.controls else "page"
    opened = {"live": True, "controls": page.controls is not None, "answer": answer}
    # The panel comes first, or the keyboard would reach a slider only after scrolling through every exhibit.
    return html.Div([side, main], className=layout), opened


def _undo_and_redo() -> Component:
    steps = (("Undo", -1, "Ctrl+Z"), ("Redo", 1, "Ctrl+Shift+Z"))
    buttons = [html.Button(name, type="button", title=keys, **data(walk=by)) for name, by, keys in steps]
    return html.Div([html.Strong("Settings"), *buttons], className="panel-head")


def _stated(view: View) -> list[Component]:
    with suppress(InputError):
        doubts = [block for block in plaintiff_cautions(view.study) if isinstance(block, Caution)]
        return [comparison_line(view), *rendered(doubts, view)]
    return []


def _plain_main(title: str, body: Any) -> Component:
    return html.Div(html.Main([html.H1(title), *body], id="main"), className="page")


def _no_such_page() -> list[Component]:
    return [html.P(["Check the link, or go to ", html.A("the list of cases", href=Address().url), "."])]


def _header(view: View | None) -> Component:
    top = [
        html.A("Skip to the content", href="#main", className="skip"),
        html.A("Prima Facie", href=Address().url, className="brand"),
        html.Span(view.case.name if view else "", className="case-name"),
        navigation(view) if view else None,
        menus(view),
    ]
    return html.Header(top)
