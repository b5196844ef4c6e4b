"""Computed results: on disk for every worker, and the most recent also in this worker's memory."""

import hashlib
import threading
import time
from collections import OrderedDict
from collections.abc import Callable
from functools import cache
from importlib.metadata import version
from typing import Any

from analytics.edition import source_digest
from analytics.engine import step_key
from analytics.errors import InputError
from cache.disk_store import DiskStore

# What a page is using stays, however large, or each of its requests would reload it.
ALWAYS_REMEMBERED, IN_USE_SECONDS = 4, 3


def result_key(case_id: str, step: Callable[..., Any], arguments: tuple[Any, ...]) -> str:
    """The key of a step's result in one case, which changes with the code and the numerical libraries."""
    digest = hashlib.sha256((_code_version() + step_key(step, arguments)).encode()).hexdigest()
    return f"{case_id}-{digest[:40]}"


@cache
def _code_version() -> str:
    """Changes with any line of the analytics or any numerical library, so no result outlives its code."""
    return " ".join([source_digest(), *map(version, ("numpy", "scipy", "pandas", "numba"))])


class Results:
    """The cache of steps' results, by the keys of `result_key`."""

    def __init__(self, store: DiskStore) -> None:
        self.store = store
        self._memory: OrderedDict[str, tuple[Any, int]] = OrderedDict()
        self._used: dict[str, float] = {}
        self._lock = threading.Lock()

    def get(self, key: str) -> tuple[Any] | None:
        """The result in a tuple, since a result may itself be None."""
        found = self._memory.get(key) or self.store.get(key)
        if found is None:
            return None
        self._remember(key, found)
        return (found[0],)

    def holds(self, key: str) -> bool:
        """Whether a result is in this worker's memory or on disk."""
        return key in self._memory or self.store.holds(key)

    def put(self, key: str, result: object, case_id: str) -> None:
        """Stores a result on disk and in memory. One larger than the whole cache is an error."""
        size = self.store.put(key, result, case_id)
        if size is None:
            raise InputError(
                "The result is larger than the server's result cache.", "Raise PRIMAFACIE_CACHE_MB."
            )
        self._remember(key, (result, size))

    def forget(self, case_id: str) -> None:
        """Removes a case's results from the disk and from this worker's memory."""
        self.store.forget(case_id)
        with self._lock:
            for key in [key for key in self._memory if key.startswith(case_id)]:
                del self._memory[key], self._used[key]

    def shed(self, size: int) -> int:
        """The bytes dropped from this worker's memory, least lately used first, in aiming for `size`."""
        dropped = 0
        with self._lock:
            latest = max(self._used.values(), default=0)
            while dropped < size and len(self._memory) > ALWAYS_REMEMBERED:
                if latest - self._used[oldest := next(iter(self._memory))] < IN_USE_SECONDS:
                    break
                dropped += self._memory.pop(oldest)[1]
                del self._used[oldest]
        return dropped

    def _remember(self, key: str, entry: tuple[Any, int]) -> None:
        with self._lock:
            self._memory[key], self._used[key] = entry, time.monotonic()
            self._memory.move_to_end(key)
