"""Compiles the kernels once for an installation, in a process of its own so that no page waits."""

import hashlib
import os
import subprocess
import sys
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

from analytics.lifeline import end_with
from cache.places import SOURCES, compiled_code_dir, place_compiled_code


def compile_samplers() -> None:
    """Starts the compiling process, unless its work is done. Returns at once.

    The process ends by itself, or with this one.
    """
    if not _receipt().exists():
        command = [sys.executable, "-m", __name__, str(os.getpid())]
        subprocess.Popen(command, cwd=SOURCES.parent, stdin=subprocess.DEVNULL)


def _receipt() -> Path:
    """Lies beside numba's own files, and like them goes by the sources' times."""
    times = [path.stat().st_mtime for path in sorted(SOURCES.rglob("*.py"))]
    stamp = hashlib.sha256(repr((sys.version, version("numba"), times)).encode()).hexdigest()[:16]
    return compiled_code_dir() / f"samplers-{stamp}"


def _compile() -> None:
    from analytics.case.warm_up import warm_pages, warm_samplers

    with suppress(AttributeError):  # Windows has no nice
        os.nice(10)
    warm_samplers()
    warm_pages()  # last, since a server's workers compile these themselves
    with suppress(OSError):  # on a full disk, the next start looks again
        _receipt().touch()


if __name__ == "__main__":
    if server := sys.argv[1:]:
        end_with(int(server[0]))
    place_compiled_code()
    if not _receipt().exists():
        _compile()
