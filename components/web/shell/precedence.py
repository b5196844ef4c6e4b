"""Which requests go first in a worker: a presenter's, then everyone's numbers, then what follows those."""

import bisect
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from flask import Flask, Response, current_app, g, request

from cache.workspace import Workspace
from components.ui.dash_internals import CALLBACK_ROUTE, asked_callback
from components.ui.needs import Need, current_user, current_workspace, route

NUMBERS, FOLLOWING = 0, 1  # ranks in the line
RANKS = {"/answer": NUMBERS, "/answer/figures": FOLLOWING, "/answer/later": FOLLOWING}  # by a path's end
FOLLOWING_CALLBACKS = ("exhibits-reply", "controls-reply")
LONGEST_TURN_SECONDS = 0.05


class Turnstile:
    """Lets threads through one at a time, by rank and then as they came.

    Side by side they would share the worker evenly, and waste much of it in handing Python's lock about.
    One that outlasts the longest turn goes on, but no longer holds up the next.
    """

    def __init__(self, longest_turn: float = LONGEST_TURN_SECONDS) -> None:
        self._longest_turn, self._lock = longest_turn, threading.Lock()
        self._waiting: list[tuple[int, threading.Event]] = []
        self._current: threading.Event | None = None
        self._since = 0.0

    def __len__(self) -> int:
        return len(self._waiting)

    @contextmanager
    def turn(self, rank: int) -> Iterator[None]:
        """Runs the block when its turn has come."""
        mine = threading.Event()
        with self._lock:
            bisect.insort(self._waiting, (rank, mine), key=lambda place: place[0])
        self._move_on(None)
        while not mine.wait(self._longest_turn):
            self._move_on(None)
        try:
            yield
        finally:
            self._move_on(mine)

    def _move_on(self, ended: threading.Event | None) -> None:
        with self._lock:
            if self._current is ended or time.monotonic() - self._since >= self._longest_turn:
                self._current = self._waiting.pop(0)[1] if self._waiting else None
                self._since = time.monotonic()
                if self._current:
                    self._current.set()


@route(Need.MEMBER, "cases/<case_id>/presenting", methods=("POST",))
def note_presenting(case_id: str) -> Response:
    """An empty response, after noting that the user is presenting (scripts/live/jobs.js says so)."""
    current_workspace().jobs.note_presenting(current_user())
    return Response(status=204)


def waiting_ahead() -> int:
    """The number of requests that this user's next figures would wait behind: none for a presenter."""
    return 0 if g.get("is_presenting") else len(current_app.config["LINE"])


def install_precedence(server: Flask, workspace: Workspace) -> None:
    """Orders the requests that the guard, which must be installed first, has admitted."""
    line = server.config["LINE"] = Turnstile()

    @server.before_request
    def take_place() -> None:
        if "user" not in g or not request.path.endswith((CALLBACK_ROUTE, *RANKS)):
            return  # the rest are too light or too long
        g.place, g.is_presenting = ExitStack(), g.user in workspace.jobs.presenters()
        if g.is_presenting:
            g.place.enter_context(workspace.dispatcher.putting_first(g.user))
            return
        if (rank := _rank()) is not None:
            g.place.enter_context(line.turn(rank))
        workspace.dispatcher.stand_aside({g.user})

    @server.teardown_request
    def leave_place(_: BaseException | None) -> None:
        if place := g.pop("place", None):
            place.close()


def _rank() -> int | None:
    """None for a callback that someone's own action set off, which never waits in the line."""
    if request.path.endswith(CALLBACK_ROUTE):
        return FOLLOWING if any(name in asked_callback(request)[0] for name in FOLLOWING_CALLBACKS) else None
    return next(rank for end, rank in RANKS.items() if request.path.endswith(end))
