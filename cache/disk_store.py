"""A diskcache that may be wiped or damaged at any moment: it then starts again, empty."""

import hashlib
import io
import pickle
import shutil
import sqlite3
import threading
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path
from typing import Any, TypeVar

import diskcache

from cache.cases import Deleted
from cache.reserve import Reserve
from cache.unexpected_errors import is_disk_full

Outcome = TypeVar("Outcome")
MARK_BYTES = 8  # an entry is its case's mark, a checksum, and the pickled value
HEAD_BYTES = MARK_BYTES + hashlib.sha256().digest_size
FILE_BYTES = 32 << 10  # an entry of this size has a file of its own, and a smaller one lies in the index
PASSING_FAULTS = (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED)
# What diskcache raises when its own bookkeeping is garbled.
DAMAGE = (sqlite3.DatabaseError, pickle.UnpicklingError, ValueError, TypeError, LookupError, AttributeError)


class DiskStore:
    """Values on disk that all workers share, each tagged with its case, or with "" if it has none."""

    def __init__(
        self, folder: Path, max_bytes: int | None = None, case_exists: Callable[[str], bool] = lambda _: True
    ) -> None:
        self.folder, self._max_bytes, self._case_exists = folder, max_bytes, case_exists
        self._opened: tuple[int | None, diskcache.Cache] | None = None
        self._opening = threading.Lock()

    def get(self, key: str) -> tuple[Any, int] | None:
        """The value and its stored size. A damaged entry is a missing one, never a wrong number."""
        stored = self.use(lambda cache: cache.get(key, retry=True))
        if not isinstance(stored, bytes):
            return None
        pickled = memoryview(stored)[HEAD_BYTES:]
        if stored[MARK_BYTES:HEAD_BYTES] != _checksum(key, pickled):
            return None
        return pickle.loads(pickled), len(stored)

    def put(
        self, key: str, value: object, case_id: str, seconds: float | None = None, is_rewritten: bool = False
    ) -> int | None:
        """The size at which this stores the value, or None if the value alone is over the cap.

        The oldest make room. A value that `is_rewritten` while others read it never gets a file, since no
        transaction covers the replacing of one. Raises Deleted.
        """
        pickled = pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
        stored = _mark(case_id) + _checksum(key, pickled) + pickled
        if self._max_bytes and len(stored) > self._max_bytes:
            return None

        def store(cache: diskcache.Cache) -> None:
            in_file = len(stored) >= FILE_BYTES and not is_rewritten
            with cache.transact(retry=True):
                self.require_case(case_id)
                cache.set(key, io.BytesIO(stored) if in_file else stored, seconds, read=in_file, tag=case_id)
            # diskcache's own culling works in tens, and would take the newest entry along.
            while self._max_bytes and cache.volume() > self._max_bytes:
                oldest = next((other for other in cache if other != key), None)
                if oldest is None or not cache.delete(oldest, retry=True):
                    break

        self.use(store)
        return len(stored)

    def require_case(self, case_id: str) -> None:
        """Raises Deleted if the case is gone.

        Asked in a transaction, this leaves no gap: a deletion that comes later waits to `forget` the write.
        """
        if case_id and not self._case_exists(case_id):
            raise Deleted

    def holds(self, key: str) -> bool:
        """Whether there is an entry under a key, which is not checked for damage."""
        return self.use(lambda cache: key in cache)

    def keys(self) -> list[str]:
        """The keys of all entries."""
        return self.use(list)

    def delete(self, key: str) -> None:
        """Removes an entry, if it is there."""
        self.use(lambda cache: cache.delete(key, retry=True))

    def forget(self, case_id: str) -> None:
        """Removes a case's entries.

        None of its bytes is left, neither in SQLite's log nor in a file that a crash orphaned.
        """
        self.use(lambda cache: cache.evict(case_id, retry=True))
        with closing(sqlite3.connect(self.folder / diskcache.core.DBNAME, timeout=30)) as connection:
            connection.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        for path in self.folder.glob("*/*/*.val"):
            with suppress(FileNotFoundError):
                with path.open("rb") as stream:
                    mark = stream.read(MARK_BYTES)
                if mark == _mark(case_id):
                    path.unlink()

    def wipe(self) -> None:
        """Removes the store's whole folder. The next use starts an empty one."""
        shutil.rmtree(self.folder, ignore_errors=True)

    def atomically(self, change: Callable[[], Outcome]) -> Outcome:
        """The outcome of `change`, run in one transaction of the store."""

        def in_transaction(cache: diskcache.Cache) -> Outcome:
            with cache.transact(retry=True):
                return change()

        return self.use(in_transaction)

    def use(self, operation: Callable[[diskcache.Cache], Outcome]) -> Outcome:
        """The outcome of an operation on the cache. A damaged cache is wiped, and it is tried once more."""
        try:
            return operation(self._cache())
        except DAMAGE as error:
            if getattr(error, "sqlite_errorcode", 0) & 0xFF in PASSING_FAULTS or is_disk_full(error):
                raise
            self.wipe()
            self._opened = None
            return operation(self._cache())

    def _cache(self) -> diskcache.Cache:
        # An open connection would go on writing to a deleted file, unseen by other workers.
        if (opened := self._opened) and opened[0] == self._inode():
            return opened[1]
        with self._opening:
            self.folder.parent.mkdir(mode=0o700, exist_ok=True)
            self.folder.mkdir(mode=0o700, exist_ok=True)
            cache = Reserve(self.folder.parent).drawn_on_for(self._open)
            self._opened = self._inode(), cache
            return cache

    def _open(self) -> diskcache.Cache:
        never = 1 << 40  # `put` says what goes in a file
        return diskcache.Cache(
            self.folder, eviction_policy="none", sqlite_secure_delete=1, disk_min_file_size=never
        )

    def _inode(self) -> int | None:
        with suppress(FileNotFoundError):
            return (self.folder / diskcache.core.DBNAME).stat().st_ino
        return None


def cases_cached(cache_dir: Path) -> set[str]:
    """The ids of the cases that have entries in the stores under a folder. Nothing there is changed."""
    found = set()
    for index in cache_dir.resolve().glob(f"*/{diskcache.core.DBNAME}"):
        # SQLite would make a log for an index that has none, unless told that nobody is writing.
        mode = "mode=ro" if Path(f"{index}-wal").exists() else "immutable=1"
        with suppress(sqlite3.Error), closing(sqlite3.connect(f"{index.as_uri()}?{mode}", uri=True)) as link:
            found |= {
                tag for (tag,) in link.execute("SELECT DISTINCT tag FROM Cache") if isinstance(tag, str)
            }
    return found - {""}


def _mark(case_id: str) -> bytes:
    return hashlib.sha256(case_id.encode()).digest()[:MARK_BYTES]


def _checksum(key: str, pickled: bytes | memoryview) -> bytes:
    checksum = hashlib.sha256(key.encode())
    checksum.update(pickled)
    return checksum.digest()
