"""Who sent a request: the holder of a session, a name from a sign-in proxy, or the one local user."""

from dataclasses import dataclass
from typing import Literal

from flask import abort, current_app, g, request

from components.ui.needs import LOCAL_USER, current_workspace
from components.web.access import origin

COOKIE = "primafacie_session"


@dataclass(frozen=True)
class Person:
    """Whoever sent a request, and how they were recognised."""

    name: str
    known_by: Literal["machine", "password", "proxy"]
    is_admin: bool = False


def identify(is_activity: bool) -> Person | None:
    """The person behind this request, known by proxy, session or being local; None for a stranger."""
    workspace, proxy = current_workspace(), current_app.config["SIGN_IN_PROXY"]
    if name := proxy and proxy.vouched_name():
        account = workspace.accounts.get(name)
        if account and not account.is_disabled:
            return Person(account.name, "proxy", account.is_admin)
        if workspace.accounts.exist():
            abort(403, "You have no account on this server. Ask its administrator for one.")
    token = request.cookies.get(COOKIE)
    if token and (account := workspace.sessions.account(token, is_activity)):
        return Person(account.name, "password", account.is_admin)
    return Person(LOCAL_USER, "machine") if opens_without_sign_in() else None


def opens_without_sign_in() -> bool:
    """Whether the request is local, on a server with no accounts and no sign-in proxy."""
    has_proxy = current_app.config["SIGN_IN_PROXY"] is not None
    return not has_proxy and origin.is_local() and not current_workspace().accounts.exist()


def current_person() -> Person:
    """Whoever the guard identified for this request, and how they were recognised."""
    return g.person
