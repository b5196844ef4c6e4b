"""Compiles the numba kernels ahead of their use. Numba keeps them on disk, so this is slow only once."""

from analytics.case.methods import METHODS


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
