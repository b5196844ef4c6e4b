"""“Mark as exhibit”: its buttons, and the routes that scripts/exhibits/marks.js calls."""

import re
from typing import Any

from dash import html
from dash.development.base_component import Component
from flask import Response, jsonify, request
from pydantic import ValidationError

from analytics.errors import InputError
from components.pages.marks.frozen import blocks_of
from components.pages.marks.marking import Sight, mark_view, numbers_in
from components.pages.marks.page import PAGE as MARKS
from components.pages.marks.page import marked_by
from components.pages.site import case_pages, live_page
from components.ui.blocks import Exhibit
from components.ui.controls import data
from components.ui.needs import Need, current_view, posted_view, route
from components.ui.page import LivePage
from components.ui.view import View


def mark_button(view: View, look: str | None = None) -> Component | None:
    """The button that marks the whole view; None on a page that has no result to mark."""
    page = case_pages().get(view.address.page)
    if not isinstance(page, LivePage) or page is MARKS:
        return None
    keys: dict[str, Any] = {"aria-keyshortcuts": "Alt+M"}
    hint = "Keep what is on screen as a numbered exhibit (Alt+M)"
    return html.Button("Mark as exhibit", type="button", title=hint, className=look, **data(mark=""), **keys)


@route(Need.MEMBER, "cases/<case_id>/marks", ("POST",))
def add_mark(case_id: str) -> Response:
    """The notice that the posted view is marked, as JSON."""
    view = posted_view()
    try:
        sight = Sight.model_validate_json(request.form["sight"])
    except ValidationError:
        raise InputError("Nothing was marked.", "Reload the page and try again.") from None
    if view.address.page == MARKS.slug:
        raise InputError("This is a marked exhibit already.")
    mark = mark_view(view.as_shown, live_page(view), sight)
    return jsonify(number=mark.number, notice=f"Marked as exhibit {mark.number}, “{mark.title}”.")


@route(Need.MEMBER, "cases/<case_id>/marks/<number>")
def describe_mark(case_id: str, number: str) -> Response:
    """What the browser needs to restore a marked view and to check its numbers, as JSON."""
    view = current_view()
    mark = view.workspace.marks.get(view.case.id, int(number) if re.fullmatch("[0-9]{1,9}", number) else 0)
    name = f"exhibit {mark.number}, marked by {marked_by(mark)}"
    blocks = blocks_of(view, mark)
    in_sight = [block.key for block in blocks if isinstance(block, Exhibit)]
    numbers = sorted(numbers_in(blocks))
    return jsonify(name=name, exhibit=mark.exhibit, in_sight=in_sight, cameras=mark.cameras, numbers=numbers)
