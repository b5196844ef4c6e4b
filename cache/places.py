"""Where the data folder and the compiled code go. Both are settled before numba is imported."""

import atexit
import os
import shutil
import stat
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from platformdirs import user_cache_path, user_data_path

from analytics.edition import COMPILED, compiled_code_dir
from analytics.errors import InputError


def default_data_dir() -> Path:
    """The folder that PRIMAFACIE_DATA_DIR names, or else the user's usual one for application data."""
    return Path(os.environ.get("PRIMAFACIE_DATA_DIR") or user_data_path("primafacie", appauthor=False))


def place_compiled_code(data_dir: Path | None = None) -> None:
    """Tells numba, in this process and its children, where it can keep compiled code.

    That is NUMBA_CACHE_DIR, or beside the sources, or failing those a folder that is this user's alone:
    whoever could write there could have their own code run.
    """
    if os.environ.get(COMPILED) and not _is_writable(compiled_code_dir()):
        del os.environ[COMPILED]
    if _is_writable(compiled_code_dir()):
        return
    for home in _homes(data_dir):
        if _is_private(home) and _is_writable(home / "compiled"):
            os.environ[COMPILED] = str(home / "compiled")
            return
    raise InputError(
        "There is nowhere to keep compiled code.", f"Set {COMPILED} to a folder that you can write."
    )


def _homes(data_dir: Path | None) -> Iterator[Path]:
    if data_dir:
        yield data_dir.expanduser().resolve()
    with suppress(RuntimeError):  # an account may have no home at all
        yield user_cache_path("primafacie", appauthor=False)
    with suppress(OSError):
        if hasattr(os, "getuid"):
            yield Path(tempfile.gettempdir(), f"primafacie-{os.getuid()}")
        for_now = Path(tempfile.mkdtemp(prefix="primafacie-"))  # someone else has taken that name
        atexit.register(_remove, for_now, os.getpid())
        yield for_now


def _remove(folder: Path, maker: int) -> None:
    if os.getpid() == maker:  # and not one of its forked workers
        shutil.rmtree(folder, ignore_errors=True)


def _is_private(folder: Path) -> bool:
    if not folder.is_absolute():
        return False
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        found = folder.lstat()
    except OSError:
        return False
    if not hasattr(os, "getuid"):  # on Windows a user's folders are private already
        return True
    return stat.S_ISDIR(found.st_mode) and found.st_uid == os.getuid() and not found.st_mode & 0o077


def _is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True
