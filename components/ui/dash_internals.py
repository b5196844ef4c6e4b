"""Every use of Dash's private or undocumented parts on the server.

tests/components/ui/test_dash_internals.py fails when an upgrade changes one of them.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

from dash import Dash, DiskcacheManager
from dash.development.base_component import Component
from flask import Request

from cache.disk_store import DiskStore
from cache.jobs.processes import spawn

# Dash's own routes, after the path prefix.
CALLBACK_ROUTE = "_dash-update-component"
SCRIPTS_FOLDER = "_dash-component-suites/"
PAGE_ROUTES = ("", "<path:path>")
DASH_ROUTES = (
    *PAGE_ROUTES,
    CALLBACK_ROUTE,
    "_dash-layout",
    "_dash-dependencies",
    f"{SCRIPTS_FOLDER}<string:package_name>/<path:fingerprinted_path>",
    "_favicon.ico",
)
BOOKKEEPING = ("_", "available_")  # how Dash's own attributes of a component begin


def asset_endpoints(app: Dash) -> list[str]:
    """Flask's names for the routes that serve assets/."""
    return [endpoint for endpoint in app.server.view_functions if "dash_assets" in endpoint]


def is_static(app: Dash, path: str) -> bool:
    """Whether a request's path is that of a script, a style or the icon, which hold nothing of any case."""
    return path.startswith(
        tuple(app.config.routes_pathname_prefix + part for part in ("assets/", SCRIPTS_FOLDER))
    )


def callback_names(app: Dash) -> set[str]:
    """The names by which requests ask for the app's callbacks."""
    return set(app.callback_map)


def asked_callback(request: Request) -> tuple[str, Any, Any]:
    """The name of the callback that a request asks for, and the id and value of its last state.

    Flask keeps the parsed body, so Dash runs the very object that is read here. Raises ValueError if
    Dash would run something else: it unpacks an encoded body, and serves `stream` keys by itself.
    """
    if "Content-Encoding" in request.headers:
        raise ValueError("an encoded body")
    body = request.get_json()
    if any(key.startswith("stream") for key in body):
        raise ValueError("a request for a stream")
    state = body["state"][-1]
    return body["output"], state["id"], state.get("value")


def component_as_dict(component: Component, pack: Callable[[Any], Any]) -> dict[str, Any]:
    """What Dash sends for a component, with its props put through `pack`. Quicker than Dash's own way."""
    props = {name: prop for name, prop in vars(component).items() if not name.startswith(BOOKKEEPING)}
    return {"props": pack(props), "type": component._type, "namespace": component._namespace}  # type: ignore[attr-defined]


class SpawningManager(DiskcacheManager):
    """Dash's manager forks, and a fork of a process that has run numba can hang or miscalculate.

    `start` gets a background callback's first argument, and a function that starts its process and returns
    the id. It may call that now, later or never, and returns the id or 0.
    """

    def __init__(self, store: DiskStore, start: Callable[[Any, Callable[[], int]], int]) -> None:
        self._store, self._start = store, start
        super().__init__(self.handle)

    @property
    def handle(self) -> Any:
        """The store's open cache."""
        return self._store.use(lambda cache: cache)

    @handle.setter
    def handle(self, _: Any) -> None:
        """The store owns the cache, and reopens it after a wipe."""

    def call_job_fn(self, key: str, job_fn: Any, args: Any, context: Any) -> int:
        """The id of the job's process, or 0 if it has none yet: Dash then stops asking about it."""
        work = partial(job_fn, key, self._make_progress_key(key), args, {}, expire=3600)
        return self._start(args[0], partial(spawn, work))

    def terminate_job(self, job: Any) -> None:
        """Others may be waiting for the same run, so only a cancellation on the board ends it."""
