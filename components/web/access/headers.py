"""What every answer tells the browser: run only our scripts, talk only to us, and keep nothing."""

from dash import Dash
from flask import Response, request

from components.ui.dash_internals import is_static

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
FIXED = {
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
}


def install_headers(app: Dash) -> None:
    """Adds the security headers to every response, and forbids caching all but the static files."""
    scripts = " ".join(["script-src 'self'", *app.csp_hashes()])
    headers = FIXED | {"Content-Security-Policy": "; ".join([*POLICY, scripts])}

    @app.server.after_request
    def add_headers(response: Response) -> Response:
        response.headers.update(headers)
        if response.status_code >= 400 or not is_static(app, request.path):
            response.headers["Cache-Control"] = "no-store"
        return response
