"""The one way to declare a kernel whose compiled code is kept on disk.

A kernel holds a copy of every function and constant that it uses, but numba renews it only when its own file
changes. So each edition of the whole source has a folder of its own.
"""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import InTreeCacheLocator

from analytics.edition import kernels_dir


class EditionLocator(InTreeCacheLocator):
    """Tells numba where a kernel is kept: in this edition's folder, under the name of its package."""

    def __init__(self, function: Callable[..., Any], file: str) -> None:
        super().__init__(function, file)
        self._folder: Path = kernels_dir() / function.__module__.rpartition(".")[0]

    def get_cache_path(self) -> str:
        """The kernel's folder."""
        return str(self._folder)


def compiled(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """`numba.njit` with these options, for a kernel that lets go of Python's lock and is kept on disk."""

    def declare(function: Callable[..., Any]) -> Any:
        # Set each time, since numba resets it whenever one of its environment variables changes.
        numba.config.CACHE_LOCATOR_CLASSES = f"{__name__}.{EditionLocator.__name__}"  # type: ignore[attr-defined]
        can_keep = EditionLocator.from_function(function, function.__code__.co_filename) is not None
        return numba.njit(nogil=True, cache=can_keep, **options)(function)

    return declare
