"""Following a colleague's screen (scripts/shell/following.js), which is shared only while followed."""

import time
from dataclasses import replace

from dash import html
from dash.development.base_component import Component
from flask import Response, abort, jsonify, request
from pydantic import BaseModel, Field, ValidationError

from cache.presence import Screen
from components.pages.site import case_pages
from components.ui.address import Address
from components.ui.controls import data
from components.ui.needs import Need, current_view, route
from components.ui.view import View


class TabStatus(BaseModel):
    """What one browser tab says about itself."""

    following: str | None = None
    leaving: str | None = None
    url: str | None = Field(None, max_length=8000)
    tab: str = Field("", max_length=40)
    idle_seconds: float = Field(0, ge=0, allow_inf_nan=False)


def follow_buttons(view: View) -> list[Component]:
    """A button for each other member who is not disabled, and a note on following; nothing if alone."""
    members = view.workspace.members.of_case(view.case.id)
    buttons: list[Component] = [
        html.Button(member.account, type="button", **data(follow=member.account))
        for member in members
        if member.account != view.user and not member.is_disabled
    ]
    note = html.P("See a colleague's page and settings as they change. They are told.", className="note")
    return [*buttons, note] if buttons else []


def following_bar() -> Component:
    """The bar for the status of following a colleague, with the button that stops it."""
    stop = html.Button("Stop", type="button", **data(follow=""))
    return html.Div([html.Span(id="following-text", role="status"), stop], id="following")


@route(Need.MEMBER, "cases/<case_id>/presence", methods=("POST",))
def exchange(case_id: str) -> Response:
    """The user's followers and the followed colleague's URL, as JSON, after noting this browser's report."""
    view = current_view()
    presence, case_id = view.workspace.presence, view.case.id
    try:
        report = TabStatus.model_validate_json(request.get_data())
    except ValidationError:
        abort(400)
    followers, screen = presence.followers(case_id, view.user), None
    if followers and (url := _shareable(view, report.url)):
        presence.show(case_id, view.user, Screen(url, report.tab, time.time() - report.idle_seconds))
    for leader, is_following in ((report.leaving, False), (report.following, True)):
        if leader and view.workspace.members.role(case_id, leader):
            presence.follow(case_id, leader, view.user, is_following)
            screen = presence.screen(case_id, leader) if is_following else None
    return jsonify(followers=followers, url=screen.url if screen else None)


def _shareable(view: View, url: str | None) -> str | None:
    """Built anew, so that a follower is only ever taken to a page of this case."""
    try:
        address = Address.parse(url)
    except ValueError:
        return None
    if address.case_id != view.case.id or address.page not in case_pages():
        return None
    return replace(view, asked=address).link(address.page)
