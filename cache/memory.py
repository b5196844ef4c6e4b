"""Bounds a worker's memory. Restarting the worker would do it too, but would end its fits and runs."""

import ctypes
import os
import sys
import threading
import time

import psutil
import pyarrow

from analytics.errors import InputError
from cache.results import Results

DEFAULT_WORKER_MB = 450
LOOK_SECONDS = 1
HEADROOM_BYTES = 20 << 20  # so that a worker near its bound is not trimmed at every look
M_ARENA_MAX = -8

_libc = ctypes.CDLL(None) if sys.platform == "linux" else None


def worker_bytes() -> int:
    """The memory that a worker should stay within, from PRIMAFACIE_WORKER_MB."""
    return megabytes_setting("PRIMAFACIE_WORKER_MB", DEFAULT_WORKER_MB)


def megabytes_setting(variable: str, default: int) -> int:
    """The bytes that an environment variable gives in megabytes."""
    megabytes = os.environ.get(variable, "").strip() or str(default)
    if not megabytes.isdecimal() or int(megabytes) < 1:
        raise InputError(f"{variable} must be a whole number of megabytes.")
    return int(megabytes) << 20


def bound_memory(results: Results) -> None:
    """Keeps this process within `worker_bytes` from now on, as far as the work under way allows."""
    bound = worker_bytes()
    if _libc and hasattr(_libc, "malloc_trim"):
        _libc.mallopt(M_ARENA_MAX, 1)  # glibc gives each thread a heap, and those it hardly ever shrinks

    def watch() -> None:
        while True:
            time.sleep(LOOK_SECONDS)
            trim(results, bound)

    threading.Thread(target=watch, name="memory", daemon=True).start()


def trim(results: Results, bound: int) -> None:
    """Above the bound, hands freed memory back, and then drops the results least lately used."""
    if _resident() > bound:
        _hand_back()
        if results.shed(_resident() - bound + HEADROOM_BYTES):
            _hand_back()


def _resident() -> int:
    return psutil.Process().memory_info().rss


def _hand_back() -> None:
    pyarrow.default_memory_pool().release_unused()
    if _libc and hasattr(_libc, "malloc_trim"):
        _libc.malloc_trim(0)
