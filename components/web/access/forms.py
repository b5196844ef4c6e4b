"""Signing in and out, changing one's password, and making the first administrator."""

import re
from functools import cache
from typing import Any
from urllib.parse import quote

from flask import redirect, request
from werkzeug import Response

from analytics.errors import InputError
from cache.accounts import SHORTEST_PASSWORD, Throttled, normal_name
from cache.safeguards.security_log import STRANGER
from cache.unexpected_errors import log
from cache.workspace import Workspace
from components.ui.address import prefix
from components.ui.needs import Need, current_user, current_workspace, route
from components.web.access import origin
from components.web.access.forwarding import client_address
from components.web.access.identity import COOKIE, opens_without_sign_in
from components.web.access.plain_pages import Field, Form, plain_page
from components.web.access.proxy import is_same_secret

NEW_PASSWORD = (
    Field("password", f"New password, of at least {SHORTEST_PASSWORD} characters", "new-password"),
    Field("repeated", "The new password again", "new-password"),
)


def requested_url() -> str:
    """The request's path and query, as the browser sent them.

    Flask's `full_path` is decoded, and decoding it again would change it.
    """
    query = quote(request.query_string, safe="%&=+,:@/")
    return quote(request.path) + (f"?{query}" if query else "")


def door(wanted: str, status: int = 401, problem: str = "") -> Response:
    """The form that lets a stranger in, and then on to the `wanted` address."""
    workspace = current_workspace()
    name = Field("name", "Account name", "username", request.form.get("name", ""))
    if workspace.accounts.exist():
        form = Form("sign-in", "Sign in", [name, Field("password", "Password", "current-password")], wanted)
        return plain_page("Sign in", status, form=form, problem=problem)
    text = "This account becomes the administrator and takes over any cases. From then on everyone signs in."
    fields = [name, *NEW_PASSWORD]
    if not opens_without_sign_in():
        _announce_token(workspace)
        text += " The set-up token is in the server's log, and in the file “setup-token” in its data folder."
        fields.insert(0, Field("token", "Set-up token", "off", request.form.get("token", "")))
    form = Form("setup", "Create the account", fields, wanted)
    return plain_page("Create the first account", status, text=text, form=form, problem=problem)


@route(Need.NOTHING, "sign-in", methods=("GET", "POST"))
def sign_in() -> Response:
    """The sign-in form, or once the right name and password are posted, a redirect with a new session."""
    if request.method != "POST":
        return door(prefix(), 200)
    try:
        return _signed_in(request.form.get("name", ""), request.form.get("password", ""))
    except InputError as error:
        return door(_next(), 429 if isinstance(error, Throttled) else 401, str(error))


@route(Need.NOTHING, "setup", methods=("POST",))
def create_first_account() -> Response:
    """A redirect, signed in as the newly made administrator; or the form with why it refused."""
    workspace, token = current_workspace(), request.form.get("token", "").strip()
    if workspace.accounts.exist():
        return door(_next(), 403, "This server already has an administrator.")
    if not (opens_without_sign_in() or is_same_secret(token, workspace.setup_token())):
        workspace.security_log.record_once("wrong-token", STRANGER, client_address())
        return door(_next(), 403, "That is not the set-up token.")
    name = normal_name(request.form.get("name"))
    try:
        workspace.accounts.add(name, _new_password(), only_first=True, author=name)
    except InputError as error:
        return door(_next(), 400, str(error))
    return _signed_in(name, _new_password())


@route(Need.NOTHING, "sign-out", methods=("POST",))
def sign_out() -> Response:
    """A redirect to the front page, after ending this browser's session."""
    workspace = current_workspace()
    if token := request.cookies.get(COOKIE):
        account = workspace.sessions.account(token, is_activity=False)
        workspace.sessions.end(token)
        if account:
            workspace.security_log.record("signed-out", account.name, source=client_address())
    response = redirect(prefix(), 303)
    response.delete_cookie(COOKIE, **_cookie_options())
    return response


@route(Need.ACCOUNT, "password", methods=("GET", "POST"))
def change_password() -> Response:
    """The form for a new password, or the page that says it is changed once the form is accepted."""
    accounts, problem = current_workspace().accounts, ""
    if not accounts.exist():
        return door(prefix(), 200)
    if request.method == "POST":
        try:
            if not accounts.verify(current_user(), request.form.get("old", ""), client_address()):
                raise InputError("That is not your current password.")
            accounts.change_password(current_user(), _new_password())
            done = plain_page("Your password is changed", text="Every other browser is signed out.")
            return _signed_in(current_user(), _new_password(), done)
        except InputError as error:
            problem = str(error)
    form = Form(
        "password", "Change it", [Field("old", "Current password", "current-password"), *NEW_PASSWORD]
    )
    text = "This signs you out of every other browser."
    return plain_page("Change your password", 400 if problem else 200, text=text, form=form, problem=problem)


def _signed_in(name: str, password: str, page: Response | None = None) -> Response:
    workspace, name, source = current_workspace(), normal_name(name), client_address()
    password_hash = workspace.accounts.verify(name, password, source)
    if password_hash is None:
        raise InputError("The name or the password is wrong, or the account is disabled.")
    if earlier := request.cookies.get(COOKIE):
        workspace.sessions.end(earlier)
    workspace.security_log.record("signed-in", name, source=source)
    response = page or redirect(_next(), 303)
    response.set_cookie(COOKIE, workspace.sessions.start(name, password_hash), **_cookie_options())
    return response


def _cookie_options() -> dict[str, Any]:
    return {"path": prefix(), "httponly": True, "samesite": "Lax", "secure": origin.is_encrypted()}


def _new_password() -> str:
    if request.form.get("password") != request.form.get("repeated"):
        raise InputError("The two new passwords differ.")
    return request.form.get("password", "")


def _next() -> str:
    """Only ever one of our own pages."""
    wanted = request.form.get("next", "")
    own_page = re.escape(prefix()) + r"([\w-]+/)*[\w-]*(\?[\w%&=+,:@/.~-]*)?"
    return wanted if len(wanted) < 8190 and re.fullmatch(own_page, wanted, re.ASCII) else prefix()


@cache
def _announce_token(workspace: Workspace) -> None:
    log.warning("There is no account yet. The set-up token is %s", workspace.setup_token())
