"""Runs the dashboard under gunicorn, or under waitress where gunicorn cannot run."""

import importlib.util
import os
from pathlib import Path
from typing import Any

from analytics.errors import InputError
from analytics.lifeline import end_with
from cache.jobs import usable_cores
from cache.memory import worker_bytes
from cache.workspace import Workspace
from components.ui.address import configured_prefix
from components.web.access.forwarding import trusted_proxies
from components.web.access.origin import is_loopback
from components.web.access.proxy import sign_in_proxy
from components.web.dashboard import wsgi_app

THREADS = 32  # most only wait their turn, and an answer must always find one free
MOST_WORKERS = 4


def default_workers() -> int:
    """The number of server processes: one a usable core, from 2 up to `MOST_WORKERS`."""
    return min(max(usable_cores(), 2), MOST_WORKERS)


def chosen_workers() -> int:
    """The number of server processes that WEB_CONCURRENCY asks for; the default if it is unset or empty."""
    asked = os.environ.get("WEB_CONCURRENCY", "").strip() or str(default_workers())
    if not asked.isdecimal() or int(asked) < 1:
        raise InputError("WEB_CONCURRENCY must be a whole number of processes, 1 or more.")
    return int(asked)


def serve(host: str, port: int, data_dir: Path) -> None:
    """Serves the dashboard until stopped, with gunicorn where it is available and otherwise waitress."""
    address = f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
    _announce(host, address, data_dir)
    if os.name == "posix" and importlib.util.find_spec("gunicorn"):
        _serve_with_gunicorn(address, data_dir)
    else:
        from components.web.waitress_server import guarded_server

        guarded_server(
            wsgi_app(data_dir),
            listen=address,
            threads=THREADS,
            # The guard needs these two to tell a local request from any other.
            server_name=host,
            clear_untrusted_proxy_headers=False,
        ).run()


def _announce(host: str, address: str, data_dir: Path) -> None:
    """A bad setting is refused here, in a sentence, and not by each worker in turn."""
    trusted_proxies()
    worker_bytes()
    chosen_workers()
    workspace, has_proxy = Workspace(data_dir), sign_in_proxy() is not None
    lines = [
        f"Prima Facie is at http://{address}{configured_prefix()} and keeps its cases in {workspace.data_dir}"
    ]
    if not workspace.accounts.exist() and (has_proxy or not is_loopback(host)):
        lines.append(
            f"There is no account yet. Open it, and enter the set-up token {workspace.setup_token()}"
        )
    if not is_loopback(host):
        lines.append("Passwords and records cross the network unencrypted unless a proxy adds TLS.")
    workspace.database.close()
    print("\n".join(lines), flush=True)


def _serve_with_gunicorn(address: str, data_dir: Path) -> None:
    workers = chosen_workers()
    os.environ["WEB_CONCURRENCY"] = str(workers)  # gunicorn reads it on import, and fails if it is empty
    from gunicorn.app.base import BaseApplication

    options = {"bind": address, "workers": workers, "threads": THREADS, "timeout": 120, "graceful_timeout": 5}
    master = os.getpid()

    class Application(BaseApplication):
        """Gunicorn, set up from `options` and not from its own command line."""

        def load_config(self) -> None:
            for name, value in (
                options | {"limit_request_line": 8190, "control_socket_disable": True}
            ).items():
                self.cfg.set(name, value)

        def load(self) -> Any:
            end_with(master)
            return wsgi_app(data_dir)  # in each worker, after the fork: only the imports are shared

    Application().run()
