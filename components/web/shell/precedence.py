"""A presenter goes first: their browser says that they present (assets/jobs.js), and others stand aside."""

from contextlib import ExitStack

from flask import Flask, Response, g, request

from cache.workspace import Workspace
from components.ui.dash_internals import CALLBACK_ROUTE
from components.ui.needs import Need, current_user, current_workspace, route

DRAWING = (CALLBACK_ROUTE, "/answer")  # the requests that draw a page; the rest are too light or too long


@route(Need.MEMBER, "cases/<case_id>/presenting", methods=("POST",))
def note_presenting(case_id: str) -> Response:
    """An empty response, after noting that the user is presenting."""
    current_workspace().jobs.note_presenting(current_user())
    return Response(status=204)


def install_precedence(server: Flask, workspace: Workspace) -> None:
    """Orders the requests that the guard, which must be installed first, has admitted."""

    @server.before_request
    def take_place() -> None:
        if "user" not in g or not request.path.endswith(DRAWING):
            return
        if g.user in workspace.jobs.presenters():
            g.first_place = ExitStack()
            g.first_place.enter_context(workspace.dispatcher.putting_first(g.user))
        else:
            workspace.dispatcher.stand_aside({g.user})

    @server.teardown_request
    def leave_place(_: BaseException | None) -> None:
        if place := g.pop("first_place", None):
            place.close()
