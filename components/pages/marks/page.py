"""The Exhibits page: every marked view, and one of them as it was when it was marked."""

from dataclasses import replace
from datetime import datetime
from typing import Any

from dash import Input, State, dcc, html
from dash.development.base_component import Component

from analytics import VERSION
from analytics.case.study import Study
from analytics.errors import InputError
from cache.marks import Mark
from components.pages.marks.frozen import blocks_of
from components.ui import actions, wording
from components.ui import blocks as b
from components.ui.address import Address
from components.ui.controls import labelled, row, table
from components.ui.needs import Need, callback, current_view
from components.ui.page import ViewPage
from components.ui.setting_words import changes_in_words
from components.ui.view import View

SHOWN = "marks.shown"
HOW = b.Prompt(
    "“Mark as exhibit”, at the top of a page, keeps what is on screen with its number, time and settings. "
    "Alt+M does the same, and “Mark” on a figure or table keeps that alone. No other view is recorded."
)


def live_link(view: View, mark: Mark) -> str:
    """The URL that opens a mark's page under its settings. A script then sets its cameras."""
    return Address(mark.page, view.case.id, mark.revision, mark.changes).url + f"#exhibit-{mark.number}"


def marked_by(mark: Mark) -> str:
    """Who marked a view and when: "Ana, 3 June 2024 at 14:05:09 UTC"."""
    moment = datetime.fromisoformat(mark.at)
    return f"{mark.author}, {wording.day(moment)} at {moment:%H:%M:%S} UTC"


def _shown(view: View) -> Mark | None:
    number = view.address.changes.get(SHOWN)
    if number is None:
        return None
    return view.workspace.marks.get(view.case.id, number if type(number) is int else 0)


def _answer(view: View, _: Study) -> list[b.Block]:
    if mark := _shown(view):
        older = f" by Prima Facie {mark.version}" if mark.version != VERSION else ""
        about: list[Any] = [
            f"Marked by {marked_by(mark)}. This is the copy made then{older}, and it never changes. ",
            html.A("Open the live view", href=live_link(view, mark)),
        ]
        head = [html.H2(f"Exhibit {mark.number}. {mark.title}"), html.P(about, className="note")]
        stated = [line for line in mark.stamp if line.startswith("Comparison: ")]
        settings = " ".join([*stated, f"{changes_in_words(mark.revision, mark.changes)}."])
        head.append(html.P(settings, className="note"))
        withdrawn = [b.Caution("This exhibit has been withdrawn.")] if mark.withdrawn else []
        return [b.Widget(html.Div(head, className="mark-head")), *withdrawn]
    count = len(view.workspace.marks.all(view.case.id))
    lead = f"This case has {wording.counted(count, 'marked exhibit')}." if count else "No view is marked yet."
    return [b.Lead(lead), b.Note(HOW)]


def _copy(view: View, _: Study) -> list[b.Block]:
    if not (mark := _shown(view)):
        return []
    # Under keys of their own, so that no script takes them for a live page's figures.
    blocks = [
        replace(block, key=f"{mark.number}-{block.key}") if isinstance(block, b.Exhibit) else block
        for block in blocks_of(view, mark)
    ]
    return [*blocks, b.Details("Data and settings", [b.Note(line) for line in mark.stamp])]


def _stamp(view: View, _: Study) -> list[str]:
    if not (mark := _shown(view)):
        return []
    withdrawn = " Withdrawn since." if mark.withdrawn else ""
    return [f"Exhibit {mark.number}, marked by {marked_by(mark)}.{withdrawn}", *mark.stamp]


def _list(view: View) -> list[Component]:
    marks = view.workspace.marks.all(view.case.id, withdrawn_too=True)
    if not marks:
        return []
    shown = next((mark for mark in marks if mark.number == view.address.changes.get(SHOWN)), None)
    columns = ["No.", "As it was marked", "Data and settings", "Marked by", "Live view"]
    listing = html.Div(table(columns, [_row(view, mark) for mark in marks]), className="marks")
    form = _form(shown) if shown and view.is_expert else None
    return [html.Section([form, html.H2("All marked exhibits") if shown else None, listing])]


def _row(view: View, mark: Mark) -> list[Any]:
    title: list[Any] = [html.A(mark.title, href=view.link("marks", {SHOWN: mark.number}))]
    if mark.withdrawn:
        title += [" ", html.Span("Withdrawn", className="badge differs")]
    named: dict[str, Any] = {"aria-label": f"Open the live view of exhibit {mark.number}"}
    return [
        str(mark.number),
        [*title, html.P(mark.gist, className="note")],
        changes_in_words(mark.revision, mark.changes),
        marked_by(mark),
        html.A("Open", href=live_link(view, mark), **named),
    ]


def _form(mark: Mark) -> Component:
    deed = "reinstate" if mark.withdrawn else "withdraw"
    return row(
        labelled("Title", dcc.Input(mark.title, id="mark-title", autoComplete="off")),
        html.Button("Save the title", id="retitle-mark", type="button"),
        html.Button(f"{deed.capitalize()} this exhibit", id=f"{deed}-mark", type="button"),
    )


def _edited() -> tuple[View, Mark]:
    view = current_view()
    if not (mark := _shown(view)):
        raise InputError("Open an exhibit first.")
    return view, mark


@callback(
    Need.EXPERT,
    Input("retitle-mark", "n_clicks"),
    Input("mark-title", "n_submit"),
    State("mark-title", "value"),
)
def retitle(clicks: int | None, enters: int | None, title: str | None) -> None:
    """Gives the exhibit in view the typed title."""
    if clicks or enters:
        view, mark = _edited()
        view.workspace.marks.rename(view.case.id, mark.number, title, view.user)
        actions.go(view.link("marks"), "The title is saved.")


@callback(Need.EXPERT, Input("withdraw-mark", "n_clicks"))
def withdraw(clicks: int | None) -> None:
    """Withdraws the exhibit in view."""
    if clicks:
        _set_withdrawn(True, "is withdrawn. It keeps its number, and no report offers it.")


@callback(Need.EXPERT, Input("reinstate-mark", "n_clicks"))
def reinstate(clicks: int | None) -> None:
    """Reinstates the exhibit in view."""
    if clicks:
        _set_withdrawn(False, "is reinstated.")


def _set_withdrawn(withdrawn: bool, outcome: str) -> None:
    view, mark = _edited()
    view.workspace.marks.withdraw(view.case.id, mark.number, view.user, withdrawn)
    actions.go(view.link("marks"), f"Exhibit {mark.number} {outcome}")


PAGE = ViewPage(
    slug="marks", title="Exhibits", view_answer=_answer, view_exhibits=_copy, view_stamp=_stamp, forms=_list
)
