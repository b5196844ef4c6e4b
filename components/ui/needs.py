"""Routes and callbacks declare here whom they are for. The guard refuses any that has not."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Any, TypeVar

from dash import Dash, State
from flask import current_app, g, request

from cache.workspace import Workspace
from components.ui.address import Address
from components.ui.dash_internals import callback_names
from components.ui.packing import packed
from components.ui.view import View

LOCAL_USER = "local user"  # no account can have this name

Handler = TypeVar("Handler", bound=Callable[..., Any])
ADDRESS = State("address", "data")  # every callback's last state: the guard finds the case in it


class Need(Enum):
    """Who may use a route or a callback."""

    NOTHING = auto()
    ACCOUNT = auto()
    ADMIN = auto()
    MEMBER = auto()
    EXPERT = auto()


@dataclass(frozen=True)
class Declared:
    """A route or a callback with its need, waiting to be added to an app."""

    need: Need
    handler: Callable[..., Any]
    arguments: tuple[Any, ...]
    options: dict[str, Any]


_callbacks: list[Declared] = []
_routes: list[Declared] = []


def callback(need: Need, *dependencies: Any, **options: Any) -> Callable[[Handler], Handler]:
    """A decorator like Dash's, for those who meet `need`.

    The callback does not fire on page load unless asked to.
    """
    return _declare(_callbacks, need, dependencies, {"prevent_initial_call": True} | options)


def route(need: Need, path: str, methods: tuple[str, ...] = ("GET",)) -> Callable[[Handler], Handler]:
    """A decorator like Flask's, under the path prefix.

    A path under `cases/<case_id>/` is for its members only.
    """
    return _declare(_routes, need, (path,), {"methods": methods})


def install_declared(app: Dash) -> None:
    """Adds every declared callback and route to the app, and records what each needs."""
    for declared in _callbacks:
        add_callback(app, declared)
    for declared in _routes:
        endpoint = f"{declared.handler.__module__}.{declared.handler.__name__}"
        rule = app.config.routes_pathname_prefix + declared.arguments[0]
        app.server.add_url_rule(rule, endpoint, declared.handler, **declared.options)
        app.server.config["ROUTE_NEEDS"][endpoint] = declared.need


def add_callback(app: Dash, declared: Declared) -> None:
    """Registers a callback and its need, with the address as an extra value that its handler never sees."""
    handler = declared.handler

    def without_address(*values: Any) -> Any:
        return packed(handler(*values[:-1]))

    known = callback_names(app)
    app.callback(*declared.arguments, ADDRESS, **declared.options)(without_address)
    added = callback_names(app) - known
    if len(added) != 1:
        raise ValueError(f"{handler.__name__} has the same inputs and outputs as another callback.")
    app.server.config["CALLBACK_NEEDS"][added.pop()] = declared.need


def current_workspace() -> Workspace:
    """The workspace of the server that is handling this request."""
    return current_app.config["WORKSPACE"]


def current_user() -> str:
    """The name of the user whom the guard admitted to this request."""
    return g.user


def current_view() -> View:
    """The case that the guard let this request into. Never take a case's id from anywhere else."""
    return g.view


def posted_view() -> View:
    """The admitted case, with the page and settings of the address in the request's form."""
    admitted = current_view()
    return replace(admitted, asked=replace(Address.parse(request.form["address"]), case_id=admitted.case.id))


def _declare(
    registry: list[Declared], need: Need, arguments: tuple[Any, ...], options: dict[str, Any]
) -> Callable[[Handler], Handler]:
    def register(handler: Handler) -> Handler:
        registry.append(Declared(need, handler, arguments, options))
        return handler

    return register
