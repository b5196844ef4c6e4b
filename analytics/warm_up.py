"""Compiles the numba kernels ahead of their use. Numba keeps them on disk, so this is slow only once."""

from analytics.anticipatory import analyse as anticipatory
from analytics.surface import analyse as surface
from analytics.surface.mcmc import analyse as mcmc


def warm_pages() -> None:
    """Those that a worker runs itself."""
    surface.warm_up()
    anticipatory.warm_up_preview()


def warm_samplers() -> None:
    mcmc.warm_up()
    anticipatory.warm_up_sampler()
