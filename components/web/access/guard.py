"""The one gate that every request passes. What is not allowed here is refused."""

from dash import Dash
from flask import abort, current_app, g, request
from werkzeug import Response
from werkzeug.exceptions import HTTPException
from werkzeug.routing import RequestRedirect

from cache.archive import MAX_ARCHIVE_BYTES
from cache.files import MAX_DROP_BYTES
from cache.members import Role
from components.ui.address import Address, prefix
from components.ui.dash_internals import (
    CALLBACK_ROUTE,
    DASH_ROUTES,
    PAGE_ROUTES,
    asked_callback,
    asset_endpoints,
    is_static,
)
from components.ui.needs import ADDRESS, LOCAL_USER, Need, current_workspace
from components.ui.view import View
from components.web.access import origin
from components.web.access.forms import door, requested_url
from components.web.access.forwarding import trusted_proxies
from components.web.access.identity import Person, identify
from components.web.access.plain_pages import refusal, wants_page
from components.web.access.proxy import sign_in_proxy

ANSWER, ROWS = "cases/<case_id>/answer", "cases/<case_id>/rows"
PAGES_OUTSIDE_CASES = {"": Need.ACCOUNT, "accounts": Need.ADMIN, "jobs": Need.ADMIN, "security": Need.ADMIN}

FORM_BYTES = 64 << 10
# By the start of a route. A file just over its limit gets the route's own explanation.
BODY_BYTES = {
    CALLBACK_ROUTE: 4 << 20,
    ANSWER: 4 << 20,
    ROWS: 4 << 20,
    "upload": MAX_DROP_BYTES + (1 << 20),
    "import": MAX_ARCHIVE_BYTES + 1,
    "cases/<case_id>/upload": MAX_DROP_BYTES + (1 << 20),
    "cases/<case_id>/exports/": 100 << 20,
}

# What every response tells the browser: run only our scripts, and talk only to us.
POLICY = (
    "default-src 'self'",
    "style-src 'self' 'unsafe-inline'",  # Plotly writes styles as it draws
    "img-src 'self' data: blob:",
    "font-src 'self' data:",
    "object-src 'none'",
    "base-uri 'none'",
    "form-action 'self'",
    "frame-ancestors 'none'",
)
FIXED_HEADERS = {
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
}


def install_guard(app: Dash) -> None:
    """Makes every request pass the guard, and adds the refusals and the security headers."""
    server = app.server
    needs = server.config["ROUTE_NEEDS"]
    needs |= {app.config.routes_pathname_prefix + name: Need.ACCOUNT for name in DASH_ROUTES}
    needs |= dict.fromkeys(asset_endpoints(app), Need.NOTHING)
    server.config.update(
        SIGN_IN_PROXY=sign_in_proxy(), TRUSTED_PROXIES=trusted_proxies(), MAX_CONTENT_LENGTH=FORM_BYTES
    )
    server.before_request(_admit)
    server.register_error_handler(Exception, refusal)
    _install_headers(app)


def _install_headers(app: Dash) -> None:
    """Adds the security headers to every response, and forbids caching all but the static files."""
    scripts = " ".join(["script-src 'self'", *app.csp_hashes()])
    headers = FIXED_HEADERS | {"Content-Security-Policy": "; ".join([*POLICY, scripts])}

    @app.server.after_request
    def add_headers(response: Response) -> Response:
        response.headers.update(headers)
        if response.status_code >= 400 or not is_static(app, request.path):
            response.headers["Cache-Control"] = "no-store"
        return response


def _admit() -> Response | None:
    if origin.is_misdirected() and not current_workspace().accounts.exist():
        abort(403, "Until it has an account, this server answers only as localhost or 127.0.0.1.")
    if isinstance(request.routing_exception, RequestRedirect):
        return request.routing_exception.get_response()
    need = current_app.config["ROUTE_NEEDS"].get(request.endpoint) or abort(404)
    rule = str(request.url_rule).removeprefix(prefix())
    if origin.is_cross_site() and not (_is_followed_link() and (rule in PAGE_ROUTES or need is Need.NOTHING)):
        abort(403, "Another site sent this request, so it was refused.")
    if need is Need.NOTHING:
        return None
    person = identify(is_activity=rule in (CALLBACK_ROUTE, ANSWER, ROWS))
    if person is None:
        return door(requested_url()) if request.method == "GET" and wants_page() else abort(401)
    request.max_content_length = request.max_form_memory_size = _body_limit()
    need, address = _callback_asked() if rule == CALLBACK_ROUTE else (need, _address_asked())
    _authorise(person, need, address)
    if address.case_id is None and rule in (*PAGE_ROUTES, CALLBACK_ROUTE):
        _authorise(person, PAGES_OUTSIDE_CASES.get(address.page) or abort(404), address)
    return None


def body_allowance() -> int:
    """The most bytes of this request's body that the guard could admit, judged by its headers alone."""
    try:
        return _body_limit() if identify(is_activity=False) and not origin.is_cross_site() else FORM_BYTES
    except HTTPException:
        return FORM_BYTES


def _body_limit() -> int:
    rule = str(request.url_rule).removeprefix(prefix())
    return next((size for start, size in BODY_BYTES.items() if rule.startswith(start)), FORM_BYTES)


def _authorise(person: Person, need: Need, address: Address) -> None:
    g.person, g.user, g.address = person, person.name, address
    if address.case_id is not None:
        workspace = current_workspace()
        role: Role | None = "expert"
        if person.name != LOCAL_USER:
            role = workspace.members.role(address.case_id, person.name)
        case = workspace.cases.get(address.case_id) if role else None
        if not (role and case):
            abort(404)
        if need is Need.EXPERT and role != "expert":
            abort(403, "Only an expert on this case can do that.")
        g.view = View(workspace, person.name, role, case, address)
    elif need in (Need.MEMBER, Need.EXPERT):
        abort(404)
    if need is Need.ADMIN and not person.is_admin:
        abort(403, "Only an administrator can do that.")


def _is_followed_link() -> bool:
    return request.method == "GET" and request.headers.get("Sec-Fetch-Dest") == "document"


def _address_asked() -> Address:
    address = Address.parse(requested_url())
    if (request.view_args or {}).get("case_id", address.case_id) != address.case_id:
        abort(404)
    return address


def _callback_asked() -> tuple[Need, Address]:
    try:
        name, state_id, address = asked_callback(request)
        if state_id != ADDRESS.component_id:
            abort(400)
        need = current_app.config["CALLBACK_NEEDS"].get(name) or abort(404)
        return need, Address.parse(address)
    except (LookupError, TypeError, ValueError, AttributeError, RecursionError):
        abort(400)
