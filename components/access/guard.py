"""The one gate that every request passes. What is not allowed here is refused."""

from dash import Dash
from flask import abort, current_app, g, request

from components.access.needs import ADDRESS, Need, current_workspace
from components.address import Address
from components.view import View

LOCAL_USER = "local user"
CALLBACK = "_dash-update-component"
DASH_ROUTES = (
    "",
    "<path:path>",
    "_dash-layout",
    "_dash-dependencies",
    "_dash-component-suites/<string:package_name>/<path:fingerprinted_path>",
    "_favicon.ico",
)


def install_guard(app: Dash) -> None:
    prefix = app.config.routes_pathname_prefix
    needs = app.server.config["ROUTE_NEEDS"]
    needs |= {prefix + name: Need.ACCOUNT for name in DASH_ROUTES}
    needs |= {endpoint: Need.NOTHING for endpoint in app.server.view_functions if "dash_assets" in endpoint}
    app.server.before_request(_admit)


def _admit() -> None:
    need, address = _what_is_asked()
    if need is Need.NOTHING:
        return
    g.user, g.address = LOCAL_USER, address
    if address.case_id is not None:
        workspace = current_workspace()
        case = workspace.cases.get(address.case_id) or abort(404)
        g.view = View(workspace, g.user, "expert", case, address)
    elif need in (Need.MEMBER, Need.EXPERT):
        abort(404)


def _what_is_asked() -> tuple[Need, Address]:
    config = current_app.config
    if request.endpoint != config["PATH_PREFIX"] + CALLBACK:
        need = config["ROUTE_NEEDS"].get(request.endpoint) or abort(404)
        return need, Address.parse(request.full_path)
    try:
        body = request.get_json()
        state = body["state"][-1]
        # Dash would unpack an encoded body, and so read something other than what is checked here.
        if "Content-Encoding" in request.headers or state["id"] != ADDRESS.component_id:
            abort(400)
        return config["CALLBACK_NEEDS"].get(body["output"]) or abort(404), Address.parse(state["value"])
    except (LookupError, TypeError, ValueError, AttributeError):
        abort(400)
