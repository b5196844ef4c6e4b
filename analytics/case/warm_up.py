"""Compiles the numba kernels ahead of their use. Numba keeps them on disk, so this is slow only once."""

from collections.abc import Callable

from analytics.case.methods import METHODS
from analytics.methods.surface.plain import STAND_INS
from analytics.stand_ins import standing_in


def warm_worker(wait_for_kernels: Callable[[], None]) -> None:
    """Has NumPy stand in while another process compiles the pages' kernels, and then loads them.

    Compiling here would hold Python's lock, and so slow every request.
    """
    with standing_in(STAND_INS):
        wait_for_kernels()
    warm_pages()


def compile_pages() -> None:
    """Compiles the pages' kernels, starting with those for which nothing can stand in."""
    with standing_in(STAND_INS):
        warm_pages()
    warm_pages()


def warm_pages() -> None:
    """Compiles the kernels that a worker runs itself."""
    for method in METHODS:
        if method.warm_up:
            method.warm_up()


def warm_samplers() -> None:
    """Compiles the kernels of the MCMC runs."""
    for method in METHODS:
        if method.warm_up_sampler:
            method.warm_up_sampler()
