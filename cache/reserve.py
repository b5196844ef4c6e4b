"""Disk space that the cache holds back. Even to read a cache, SQLite must write a little as it opens it."""

import os
import shutil
import sqlite3
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

from cache.unexpected_errors import is_disk_full

Outcome = TypeVar("Outcome")
RESERVE_BYTES = 8 << 20
STEP_BYTES = 128 << 10  # a little at a time, since whatever filled the disk would take the rest


class Reserve:
    """A file of no content in the cache's folder, which shrinks when the disk is full."""

    def __init__(self, cache_dir: Path) -> None:
        self._path = cache_dir / "reserve"

    def refill(self) -> None:
        """Brings the reserve to its full size, if the disk has ample room."""
        with suppress(OSError):
            if self._size() < RESERVE_BYTES and shutil.disk_usage(self._path.parent).free > 2 * RESERVE_BYTES:
                self._path.touch(mode=0o600)
                # Random, or a file system that compresses would hold nothing back.
                self._path.write_bytes(os.urandom(STEP_BYTES) * (RESERVE_BYTES // STEP_BYTES))

    def drawn_on_for(self, operation: Callable[[], Outcome]) -> Outcome:
        """The outcome of an operation, which on a full disk is given space while any is left."""
        while True:
            try:
                return operation()
            except (OSError, sqlite3.Error) as error:
                if not (is_disk_full(error) and (size := self._size())):
                    raise
                os.truncate(self._path, max(size - STEP_BYTES, 0))

    def _size(self) -> int:
        with suppress(FileNotFoundError):
            return self._path.stat().st_size
        return 0
