"""Serves the scripts and styles: compressed, and kept by the browser until an upgrade changes them.

Their addresses begin with a digest of them all. A module's imports are relative, so they carry it too.

Nothing else is compressed. An answer repeats its address beside confidential text, so its compressed length
would tell whoever could choose the address and watch the wire what that text is (the BREACH attack).
"""

import gzip
import hashlib
import mimetypes
from functools import cache, lru_cache
from importlib.resources import files
from pathlib import Path

from dash import Dash
from flask import Response, request

from components.ui.dash_internals import is_static

ASSETS = Path(str(files("assets")))
FOR_GOOD = "private, max-age=31536000, immutable"
MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
ENTRY_MODULE = "scripts/main.js"
STYLESHEET = "styles.css"
# Joined into the one stylesheet in this order, so a later sheet wins a tie. Within a folder, by name.
STYLE_ORDER = ("blocks.css", "styles/shell/*.css", "styles/exhibits/*.css", "styles/pages/*.css")


def asset_url(prefix: str, name: str) -> str:
    """The lasting address of a module or of the stylesheet, which changes whenever any of them does."""
    return f"{prefix}assets/{_digest()}/{name}"


def module_tags(prefix: str) -> str:
    """The HTML that runs the entry module, and fetches its imports all at once instead of level by level."""
    imported = [name for name in _contents() if name not in (ENTRY_MODULE, STYLESHEET)]
    preloads = "".join(f'<link rel="modulepreload" href="{asset_url(prefix, name)}">' for name in imported)
    return f'<script type="module" src="{asset_url(prefix, ENTRY_MODULE)}"></script>{preloads}'


def install_static_files(app: Dash) -> None:
    """Serves the lasting addresses, compresses static files, and lets browsers keep what cannot change."""
    # Dash and Flask go by the system's table. Windows may call a script plain text, which no browser runs.
    for suffix, media_type in MEDIA_TYPES.items():
        mimetypes.add_type(media_type, suffix)
    lasting = {asset_url(app.config.routes_pathname_prefix, name): name for name in _contents()}

    @app.server.before_request
    def serve_lasting() -> Response | None:
        name = lasting.get(request.path)
        return Response(_contents()[name], mimetype=MEDIA_TYPES[Path(name).suffix]) if name else None

    @app.server.after_request
    def lighten(response: Response) -> Response:
        if response.status_code != 200 or not is_static(app, request.path):
            return response
        is_lasting = request.path in lasting or response.cache_control.max_age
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
def _contents() -> dict[str, bytes]:
    """Each module and the joined stylesheet, by name."""
    modules = sorted(ASSETS.glob("scripts/**/*.js"))
    sheets = [path for pattern in STYLE_ORDER for path in sorted(ASSETS.glob(pattern))]
    contents = {path.relative_to(ASSETS).as_posix(): path.read_bytes() for path in modules}
    return contents | {STYLESHEET: b"\n".join(path.read_bytes() for path in sheets)}


@cache
def _digest() -> str:
    return hashlib.sha256(repr(_contents()).encode()).hexdigest()[:12]


@lru_cache(maxsize=100)
def _compressed(content: bytes) -> bytes:
    return gzip.compress(content, compresslevel=6, mtime=0)
