"""Compiles the kernels once for an installation, in a process of its own so that no page waits."""

import hashlib
import os
import subprocess
import sys
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

import analytics

SOURCES = Path(analytics.__file__).resolve().parent


def compile_samplers() -> None:
    """Starts the compiling process, unless its work is done. Returns at once; the process ends by itself."""
    if not _receipt().exists():
        subprocess.Popen([sys.executable, "-m", __name__], cwd=SOURCES.parent, stdin=subprocess.DEVNULL)


def _receipt() -> Path:
    """Lies beside numba's own files, and like them goes by the sources' times."""
    times = [path.stat().st_mtime for path in sorted(SOURCES.rglob("*.py"))]
    stamp = hashlib.sha256(repr((sys.version, version("numba"), times)).encode()).hexdigest()[:16]
    return Path(os.environ.get("NUMBA_CACHE_DIR") or SOURCES / "__pycache__") / f"samplers-{stamp}"


def _compile() -> None:
    from analytics.case.warm_up import warm_pages, warm_samplers

    with suppress(AttributeError):  # Windows has no nice
        os.nice(10)
    warm_samplers()
    warm_pages()  # last, since a server's workers compile these themselves
    with suppress(OSError):  # a read-only installation looks again at each start
        _receipt().parent.mkdir(exist_ok=True)
        _receipt().touch()


if __name__ == "__main__" and not _receipt().exists():
    _compile()
