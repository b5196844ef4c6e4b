"""Puts the dashboard together on one data folder."""

import gc
import threading
from pathlib import Path
from typing import Any

from dash import Dash, no_update
from flask import Response, jsonify
from threadpoolctl import threadpool_limits
from werkzeug.exceptions import HTTPException

from analytics.case.warm_up import warm_worker
from cache.compiling import wait_for_page_kernels
from cache.memory import bound_memory
from cache.unexpected_errors import explained, keep_logs_private
from cache.workspace import Workspace
from components.ui import actions
from components.ui.address import configured_prefix
from components.ui.needs import Need, current_workspace, install_declared, route
from components.web import downloads  # noqa: F401  Importing a module declares its routes.
from components.web.access.guard import install_guard
from components.web.shell.frame import install_frame
from components.web.shell.jobs import install_sampler
from components.web.shell.precedence import install_precedence
from components.web.static_files import ASSETS, STYLESHEET, asset_url, install_static_files, module_tags

INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title>
<link rel="icon" href="ICON">{%css%}MODULES</head>
<body>{%app_entry%}<div id="notice" role="status"></div>{%config%}{%scripts%}{%renderer%}</body>
</html>"""
# Modules run just before this event, so the clientside callbacks' functions are there when Dash starts.
START_DASH = 'document.addEventListener("DOMContentLoaded", () => new DashRenderer());'


def create_app(data_dir: Path) -> Dash:
    """The Dash app for the workspace in `data_dir`, with its frame, callbacks, routes and guard."""
    workspace = Workspace(data_dir)
    workspace.tidy()
    prefix = configured_prefix()
    app = Dash(
        __name__,
        title="Prima Facie",
        update_title=None,
        url_base_pathname=prefix,
        assets_folder=str(ASSETS),
        include_assets_files=False,
        external_stylesheets=[asset_url(prefix, STYLESHEET)],
        index_string=INDEX.replace("MODULES", module_tags(prefix)).replace(
            "ICON", f"{prefix}assets/icon.svg"
        ),
        suppress_callback_exceptions=True,
        on_error=_callback_failed,
        shared_storage=None,
        enable_mcp=False,
    )
    app.renderer = START_DASH
    app.server.secret_key = workspace.secret_key()
    app.server.config.update(WORKSPACE=workspace, PATH_PREFIX=prefix, ROUTE_NEEDS={}, CALLBACK_NEEDS={})
    install_frame(app)
    install_declared(app)
    install_sampler(app, workspace)
    install_guard(app)
    install_precedence(app.server, workspace)
    install_static_files(app)
    keep_logs_private()
    # The matrices are small and the users many: BLAS threads would only fight over the cores.
    threadpool_limits(1)
    return app


@route(Need.NOTHING, "health")
def health() -> Response:
    """A JSON "ok", given only if the database answers."""
    current_workspace().database.rows("SELECT 1 FROM cases LIMIT 1")
    return jsonify(status="ok")


def _callback_failed(error: Exception) -> object:
    if isinstance(error, HTTPException):
        raise error
    actions.tell(explained(error), is_error=True)
    return no_update


def wsgi_app(data_dir: Path) -> Any:
    """The dashboard for a WSGI server. Call it after any fork: a process that has run numba must not fork."""
    server = create_app(data_dir).server
    bound_memory(server.config["WORKSPACE"].results)
    threading.Thread(target=warm_worker, args=[wait_for_page_kernels], daemon=True).start()
    gc.freeze()  # or every full collection would walk all of pandas and numba, and hold up the worker
    return server
