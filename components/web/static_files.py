"""Keeps the scripts and styles light: joined, compressed, and kept by the browser.

Nothing else is compressed. An answer repeats its address beside confidential text, so its compressed length
would tell whoever could choose the address and watch the wire what that text is (the BREACH attack).
"""

import gzip
import hashlib
from functools import cache, lru_cache
from importlib.resources import files

from dash import Dash
from flask import Response, request

from components.ui.dash_internals import is_static

FOR_GOOD = "private, max-age=31536000, immutable"
KINDS = {"js": "text/javascript", "css": "text/css"}


def joined_url(prefix: str, kind: str) -> str:
    """The address of all the scripts ("js") or styles ("css") in assets/, which changes whenever they do."""
    return f"{prefix}assets/all-{hashlib.sha256(_joined(kind)).hexdigest()[:12]}.{kind}"


def install_static_files(app: Dash) -> None:
    """Serves the joined assets, compresses all static files, and lets browsers keep what cannot change."""
    joined = {joined_url(app.config.routes_pathname_prefix, kind): kind for kind in KINDS}

    @app.server.before_request
    def serve_joined() -> Response | None:
        kind = joined.get(request.path)
        return Response(_joined(kind), mimetype=KINDS[kind]) if kind else None

    @app.server.after_request
    def lighten(response: Response) -> Response:
        if response.status_code != 200 or not is_static(app, request.path):
            return response
        is_lasting = request.path in joined or response.cache_control.max_age
        response.headers["Cache-Control"] = FOR_GOOD if is_lasting else "private, no-cache"
        response.vary.add("Accept-Encoding")
        if tag := response.get_etag()[0]:
            response.set_etag(tag, weak=True)  # it stands for both encodings
            response.make_conditional(request)
        if response.status_code == 200 and request.accept_encodings["gzip"]:
            response.direct_passthrough = False
            response.set_data(_compressed(response.get_data()))
            response.content_encoding = "gzip"
        return response


@cache
def _joined(kind: str) -> bytes:
    """In alphabetical order, on which the scripts rely."""
    assets = sorted((one for one in files("assets").iterdir() if one.name.endswith(f".{kind}")), key=str)
    return b"\n".join(one.read_bytes() for one in assets)


@lru_cache(maxsize=100)
def _compressed(content: bytes) -> bytes:
    return gzip.compress(content, compresslevel=6, mtime=0)
