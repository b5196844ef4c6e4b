"""Runs the dashboard under gunicorn, or under waitress where gunicorn cannot run."""

import importlib.util
import os
from pathlib import Path
from typing import Any

from cache.jobs import usable_cores

THREADS = 8
MOST_WORKERS = 4


def serve(host: str, port: int, data_dir: Path) -> None:
    address = f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
    print(f"Prima Facie is at http://{address}/ and keeps its cases in {data_dir}", flush=True)
    if os.name == "posix" and importlib.util.find_spec("gunicorn"):
        _serve_with_gunicorn(address, data_dir)
    else:
        import waitress

        waitress.serve(_server(data_dir), listen=address, threads=2 * THREADS)


def _server(data_dir: Path) -> Any:
    # Imported in each worker, after the fork: a fork of a process that has run numba is unsafe.
    from components.server import create_app

    return create_app(data_dir).server


def _serve_with_gunicorn(address: str, data_dir: Path) -> None:
    from gunicorn.app.base import BaseApplication

    workers = os.environ.get("WEB_CONCURRENCY") or min(max(usable_cores(), 2), MOST_WORKERS)
    options = {"bind": address, "workers": workers, "threads": THREADS, "timeout": 120, "graceful_timeout": 5}

    class Application(BaseApplication):
        def load_config(self) -> None:
            for name, value in (
                options | {"limit_request_line": 8190, "control_socket_disable": True}
            ).items():
                self.cfg.set(name, value)

        def load(self) -> Any:
            return _server(data_dir)

    Application().run()
