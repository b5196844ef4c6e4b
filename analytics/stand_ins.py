"""Lets plain NumPy stand in for kernels that are still being compiled, to spare a first start the wait."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import wraps
from typing import Any, TypeVar, cast

import numpy as np
from numba.extending import overload

LONGEST = 20_000  # beyond this length of an array, waiting for the kernel is quicker and takes less memory

Function = TypeVar("Function", bound=Callable[..., Any])
StandIns = Mapping[Callable[..., Any], Callable[..., Any]]  # by the function that each replaces

_in_force: dict[Callable[..., Any], Callable[..., Any]] = {}


def replaceable(function: Function) -> Function:
    """The function, made to give way to its stand-in while one is in force.

    Kernels can call it, as after numba's `register_jitable`, and always get the function itself.
    """

    @wraps(function)
    def either(*arguments: Any) -> Any:
        stand_in = _in_force.get(either)
        return (stand_in if stand_in and _is_small(arguments) else function)(*arguments)

    overload(either, strict=False)(lambda *_: function)
    return cast("Function", either)


@contextmanager
def standing_in(stand_ins: StandIns) -> Iterator[None]:
    """Puts stand-ins in force within the block, for every thread."""
    _in_force.update(stand_ins)
    try:
        yield
    finally:
        _in_force.clear()


def _is_small(argument: object) -> bool:
    if isinstance(argument, tuple):
        return all(map(_is_small, argument))
    return not isinstance(argument, np.ndarray) or max(argument.shape) <= LONGEST
