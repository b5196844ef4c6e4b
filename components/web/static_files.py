"""Keeps the scripts and styles light: compressed, kept by the browser, and the grid's fetched on first use.

Nothing else is compressed. An answer repeats its address beside confidential text, so its compressed length
would tell whoever could choose the address and watch the wire what that text is (the BREACH attack).
"""

import gzip
import hashlib
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

from dash import Dash
from flask import Response, request

from components.ui.dash_internals import is_static, restamped, with_grid_deferred

FOR_GOOD = "private, max-age=31536000, immutable"


class LightDash(Dash):
    """A Dash app whose page names the assets by their content, and does not wait for the grid's code."""

    def interpolate_index(self, *_: Any, **parts: str) -> str:
        """The page's HTML."""
        stamp = _assets_stamp()
        scripts = with_grid_deferred(restamped(parts["scripts"], stamp))
        return super().interpolate_index(
            **parts | {"css": restamped(parts["css"], stamp), "scripts": scripts}
        )


def install_static_files(app: Dash) -> None:
    """Compresses the static files, and lets browsers keep those whose address changes with their content."""

    @app.server.after_request
    def lighten(response: Response) -> Response:
        if response.status_code != 200 or not is_static(app, request.path):
            return response
        if response.cache_control.max_age or request.args.get("v") == _assets_stamp():
            response.headers["Cache-Control"] = FOR_GOOD
        else:
            response.headers["Cache-Control"] = "private, no-cache"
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
def _assets_stamp() -> str:
    """Files' times, which Dash goes by, can be the same in two releases."""
    assets = sorted((one for one in files("assets").iterdir() if one.is_file()), key=str)
    return hashlib.sha256(b"".join(one.read_bytes() for one in assets)).hexdigest()[:12]


@lru_cache(maxsize=100)
def _compressed(content: bytes) -> bytes:
    return gzip.compress(content, compresslevel=6, mtime=0)
