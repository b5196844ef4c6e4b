"""Compiles the numba kernels ahead of their use. Numba keeps them on disk, so this is slow only once."""

import os
from contextlib import suppress

from analytics.anticipatory import analyse as anticipatory
from analytics.surface import analyse as surface
from analytics.surface.mcmc import analyse as mcmc


def warm_pages() -> None:
    """Those that a worker runs itself."""
    surface.warm_up()
    anticipatory.warm_up_preview()


if __name__ == "__main__":
    # The samplers take far longer, and in a worker that would hold up its pages.
    with suppress(AttributeError):  # Windows has no nice
        os.nice(10)
    mcmc.warm_up()
    anticipatory.warm_up_sampler()
