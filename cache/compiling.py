"""Compiles the kernels once for an installation, in a process of its own so that no page waits."""

import hashlib
import os
import shutil
import subprocess
import sys
import time
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

from analytics.edition import SOURCES, kernels_dir
from analytics.lifeline import end_with
from cache.places import place_compiled_code

PATIENCE_SECONDS = 60  # after which a worker compiles for itself: the compiling process may have died
OTHERS_KEPT_SECONDS = 24 * 3600


def start_compiling() -> None:
    """Starts the compiling process, unless its work is done. Returns at once.

    The process ends by itself, or with this one.
    """
    if not _receipt("samplers").exists():
        command = [sys.executable, "-m", __name__, str(os.getpid())]
        subprocess.Popen(command, cwd=SOURCES.parent, stdin=subprocess.DEVNULL)


def wait_for_page_kernels() -> None:
    """Returns once the pages' kernels are on disk, or have been too long in coming."""
    receipt, deadline = _receipt("pages"), time.monotonic() + PATIENCE_SECONDS
    while not receipt.exists() and time.monotonic() < deadline:
        time.sleep(0.25)


def _receipt(kernels: str) -> Path:
    """Lies among the kernels of this source. Another Python or numba compiles them again."""
    stamp = hashlib.sha256(repr((sys.version, version("numba"))).encode()).hexdigest()[:16]
    return kernels_dir() / f"{kernels}-{stamp}"


def _remove_other_editions() -> None:
    """Those of the last day stay, since two installations may share the folder."""
    for folder in kernels_dir().parent.glob("kernels-*"):
        with suppress(OSError):
            if folder != kernels_dir() and time.time() - folder.stat().st_mtime > OTHERS_KEPT_SECONDS:
                shutil.rmtree(folder)


def _compile() -> None:
    with suppress(AttributeError):  # Windows has no nice
        os.nice(10)
    _remove_other_editions()
    from analytics.case.warm_up import compile_pages, warm_samplers

    for kernels, warm in (("pages", compile_pages), ("samplers", warm_samplers)):
        warm()
        with suppress(OSError):  # on a full disk, the next start looks again
            _receipt(kernels).touch()


if __name__ == "__main__":
    if server := sys.argv[1:]:
        end_with(int(server[0]))
    place_compiled_code()
    if not _receipt("samplers").exists():
        _compile()
