"""A diskcache that may be wiped or damaged at any moment: it then starts again, empty."""

import hashlib
import pickle
import shutil
import sqlite3
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

import diskcache

Outcome = TypeVar("Outcome")
CHECKSUM_BYTES = hashlib.sha256().digest_size
PASSING_FAULTS = (sqlite3.SQLITE_FULL, sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED)


class Shelf:
    def __init__(self, folder: Path, max_bytes: int) -> None:
        self._folder, self._max_bytes = folder, max_bytes
        self._opened: tuple[int | None, diskcache.Cache] | None = None
        self._opening = threading.Lock()

    def get(self, key: str) -> tuple[Any, int] | None:
        """The value and its stored size. A damaged entry is a missing one, never a wrong number."""
        stored = self.use(lambda cache: cache.get(key, retry=True))
        if not isinstance(stored, bytes):
            return None
        pickled = memoryview(stored)[CHECKSUM_BYTES:]
        if stored[:CHECKSUM_BYTES] != _checksum(key, pickled):
            return None
        return pickle.loads(pickled), len(stored)

    def put(self, key: str, value: object, case_id: str, seconds: float | None = None) -> int:
        """Returns the stored size."""
        pickled = pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
        stored = _checksum(key, pickled) + pickled
        self.use(lambda cache: cache.set(key, stored, expire=seconds, tag=case_id, retry=True))
        return len(stored)

    def holds(self, key: str) -> bool:
        return self.use(lambda cache: key in cache)

    def keys(self) -> list[str]:
        return self.use(list)

    def delete(self, key: str) -> None:
        self.use(lambda cache: cache.delete(key, retry=True))

    def forget(self, case_id: str) -> None:
        self.use(lambda cache: cache.evict(case_id, retry=True))

    def use(self, operation: Callable[[diskcache.Cache], Outcome]) -> Outcome:
        try:
            return operation(self._cache())
        except sqlite3.DatabaseError as error:
            if getattr(error, "sqlite_errorcode", 0) & 0xFF in PASSING_FAULTS:
                raise
            shutil.rmtree(self._folder, ignore_errors=True)
            return operation(self._cache())

    def _cache(self) -> diskcache.Cache:
        with self._opening:
            # An open connection would go on writing to a deleted file, unseen by other workers.
            if self._opened is None or self._opened[0] != self._inode():
                self._folder.parent.mkdir(mode=0o700, exist_ok=True)
                self._folder.mkdir(mode=0o700, exist_ok=True)
                cache = diskcache.Cache(self._folder, size_limit=self._max_bytes, sqlite_secure_delete=1)
                self._opened = self._inode(), cache
            return self._opened[1]

    def _inode(self) -> int | None:
        with suppress(FileNotFoundError):
            return (self._folder / diskcache.core.DBNAME).stat().st_ino
        return None


def _checksum(key: str, pickled: bytes | memoryview) -> bytes:
    checksum = hashlib.sha256(key.encode())
    checksum.update(pickled)
    return checksum.digest()
