"""The parts of a live page. scripts/live/lanes.js asks for each in turn, one request at a time."""

from collections.abc import Callable, Sequence
from typing import Any

from dash import Input, Output, html, no_update
from dash.development.base_component import Component
from flask import Response, jsonify

from analytics.errors import InputError
from cache.engine import NotReady
from cache.unexpected_errors import explained
from components.pages.site import live_page
from components.ui.blocks import Block, Problem, Waiting, attempt
from components.ui.comparison_editor import comparison_editor, comparison_line
from components.ui.needs import Need, callback, current_view, posted_view, route
from components.ui.packing import packed_response
from components.ui.page import MethodPage, ViewPage
from components.ui.setting_words import with_labels
from components.ui.view import View
from components.web.shell.precedence import waiting_ahead
from components.web.shell.render import rendered
from components.web.shell.status import status


def _lane(name: str) -> tuple[Output, Input]:
    return Output(f"{name}-reply", "data"), Input(f"{name}-request", "data")


@route(Need.MEMBER, "cases/<case_id>/answer", ("POST",))
def show_answer(case_id: str) -> Response:
    """The response with the posted address's answer and status line, and how busy the worker is."""
    view = posted_view()
    if refusal := _refusal(view):
        return jsonify(refused=refusal)
    return packed_response({"answer": answer(view), "status": status(view), "waiting": waiting_ahead()})


@route(Need.MEMBER, "cases/<case_id>/answer/later", ("POST",))
def show_later(case_id: str) -> Response:
    """The response with the words for the answer's gaps, and whether they are still being worked out."""
    view = posted_view()
    page = live_page(view)
    try:
        return jsonify(texts=page.later(view.study), isAwaited=False)
    except NotReady as pending:
        is_awaited = pending.job.is_active
    except InputError:  # the page that those words come from says why
        is_awaited = False
    return jsonify(texts={"*": "being worked out…" if is_awaited else "not available"}, isAwaited=is_awaited)


@callback(Need.MEMBER, Output("exhibits", "children"), *_lane("exhibits"))
def show_exhibits(request: int) -> tuple[Any, Any]:
    """The page's exhibits, or what holds them up, and a reply that names the request."""
    view = current_view()
    page = live_page(view)
    try:
        return rendered(page.figures(view.study), view), {"request": request}
    except Exception as error:
        hitch = (
            Waiting(error.job, page.activity) if isinstance(error, NotReady) else Problem(explained(error))
        )
    in_answer = any(isinstance(block, type(hitch)) for block in _safely(lambda: page.answer(view.study)))
    if isinstance(hitch, Waiting) and in_answer:
        # The old figures stay, dimmed, so that their cameras outlast a new fit.
        return no_update, {"request": request, "outdated": True}
    return [] if in_answer else rendered([hitch], view), {"request": request}


@callback(Need.MEMBER, *_lane("controls"))
def show_controls(request: int) -> dict[str, Any]:
    """The page's panel of controls, with the number of the request that asked for it."""
    return {"request": request, "children": panel(current_view())}


def answer(view: View) -> list[Component]:
    """The comparison line and the page's opening."""
    page = live_page(view)
    stated = [] if isinstance(page, ViewPage) else [comparison_line(view)]
    return [*stated, *rendered(_safely(lambda: page.opening_on_screen(view), page.activity), view)]


def panel(view: View) -> list[Component] | None:
    """The comparison's editor and the page's controls; None while they cannot be drawn yet."""
    page = live_page(view)
    if page.controls is None or _refusal(view):
        return None
    is_idle = isinstance(page, MethodPage) and page.awaits_flow(view.study)
    try:
        applies = not page.subject or view.study.scope(page.subject).applies
        own = list(page.controls(view)) if applies and not is_idle else []
    except NotReady:
        return None
    except Exception as error:
        own = [html.P(with_labels(explained(error), page.sections), className="note")]
    return [comparison_editor(view, is_open=not (own or is_idle) or page.slug == "case"), *own]


def _refusal(view: View) -> dict[str, Any] | None:
    """Why the address's settings are refused, and which of them are even on their own; None if none is."""
    try:
        view.analysis  # noqa: B018
    except InputError as error:
        faulty = [name for name, value in view.address.changes.items() if not _is_allowed(view, name, value)]
        return {"message": with_labels(str(error)), "settings": faulty}
    return None


def _is_allowed(view: View, name: str, value: Any) -> bool:
    try:
        return view.revision.analysis.changed({name: value}) is not None
    except InputError:
        return False


def _safely(build: Callable[[], Sequence[Block]], activity: str = "") -> list[Block]:
    try:
        return attempt(build, activity=activity)
    except Exception as error:
        return [Problem(explained(error))]
