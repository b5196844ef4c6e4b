"""Compiles the numba kernels ahead of their use. Numba keeps them on disk, so this is slow only once."""

from analytics.methods.surface import analyse as surface
from analytics.methods.surface.mcmc import analyse as mcmc
from analytics.methods.timing import analyse as anticipatory


def warm_pages() -> None:
    """Those that a worker runs itself."""
    surface.warm_up()
    anticipatory.warm_up_preview()


def warm_samplers() -> None:
    mcmc.warm_up()
    anticipatory.warm_up_sampler()
