"""The live posterior: a lattice wide enough for the prior, and that prior's weights on it."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from analytics.arrays import Floats
from analytics.decisions.pools import Pools
from analytics.engine import Engine
from analytics.methods.surface import mixture
from analytics.methods.surface.adequacy import FitCheck
from analytics.methods.surface.check import POOR, approximation_error
from analytics.methods.surface.lattice import USUAL_RUNGS, Lattice, fit_lattice
from analytics.methods.surface.prior import Prior, anisotropies_of, build_prior
from analytics.methods.surface.result import CellNumbers
from analytics.methods.surface.settings import ModelSettings, PosteriorSettings
from analytics.methods.surface.weighing import SmoothnessPosterior, weigh
from analytics.notices import Notice, Remedy, Seriousness

EDGE_MASS = 0.001  # more than this on an outermost rung widens the lattice
WIDENING = 12  # rungs, about a factor of 1000 in λ; large, so that few lattices are ever fitted
WIDEST_RUNGS = (-36, 41)

BEYOND_THE_LATTICE = Notice(
    "prior-beyond-lattice",
    "This prior reaches beyond the widest range of smoothness that the live fit covers.",
    "Choose a less extreme prior, or confirm with MCMC.",
    Seriousness.SERIOUS,
)
POOR_APPROXIMATION = Notice(
    "live-fit-poor",
    "A check shows that the live approximation is poor for these records and this prior.",
    Remedy("Confirm with MCMC before relying on the numbers.", {"surface.method": "mcmc"}),
    Seriousness.SERIOUS,
)


@dataclass(frozen=True, eq=False)
class LivePosterior:
    """The approximate posterior: a mixture of the lattice's normal fits, weighted under one prior."""

    lattice: Lattice
    prior: Prior
    weights: Floats  # of the nodes, shape (anisotropies, rungs)
    smoothness: SmoothnessPosterior
    method: ClassVar[str] = "live"

    @classmethod
    def under(cls, prior: Prior, lattice: Lattice) -> "LivePosterior":
        """The posterior that a prior gives by weighing a lattice's nodes."""
        return cls(lattice, prior, *weigh(lattice.log_evidence, lattice.log_smoothness, prior))

    @property
    def anisotropy_probabilities(self) -> Floats:
        """The posterior weight of each ρ, summed over the rungs of λ."""
        return self.weights.sum(axis=1)

    @property
    def fit(self) -> FitCheck:
        """Whether a smooth surface can follow the records."""
        return self.lattice.fit

    def probability(self, cells: CellNumbers) -> Floats:
        """The mixture's probability of a disadvantage in each cell."""
        higher = mixture.probability_above_zero(self.weights.ravel(), *self._moments(cells))
        return self.lattice.grid.outcome.probability_worse(higher)

    def quantile(self, share: float, cells: CellNumbers) -> Floats:
        """The mixture's quantile of each cell's log odds ratio."""
        return mixture.quantile(share, self.weights.ravel(), *self._moments(cells))

    def _moments(self, cells: CellNumbers) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
        return self.lattice.means[:, cells], self.lattice.deviations[:, cells]

    @property
    def crowded_edges(self) -> tuple[bool, bool]:
        """Whether mass reaches the smoothest rung, and the roughest."""
        smoothest, roughest = self.weights.sum(axis=0)[[0, -1]] > EDGE_MASS
        return smoothest, roughest

    @property
    def is_poor(self) -> bool:
        """Whether a check against the exact model shows the approximation to be poor."""
        return approximation_error(self.lattice, self.weights) > POOR

    @property
    def warnings(self) -> tuple[Notice, ...]:
        """The cautions that the prior reaches beyond the lattice, or that the approximation is poor."""
        found = [BEYOND_THE_LATTICE] if any(self.crowded_edges) else []
        if self.is_poor:
            found.append(POOR_APPROXIMATION)
        return tuple(found)


def live_posterior(pools: Pools, settings: PosteriorSettings, engine: Engine) -> LivePosterior:
    """The posterior under the settings' prior, on a lattice widened as far as it needs and may be.

    Once the lattice is there this costs well under a millisecond, so it can be asked for many priors.
    """
    model, anisotropies, rungs = settings.only(ModelSettings), anisotropies_of(settings), USUAL_RUNGS
    while True:
        lattice = engine.compute(fit_lattice, pools, model, anisotropies, rungs)
        posterior = LivePosterior.under(build_prior(settings, lattice.grid), lattice)
        smoother, rougher = posterior.crowded_edges
        wider = (
            max(rungs[0] - WIDENING * int(smoother), WIDEST_RUNGS[0]),
            min(rungs[1] + WIDENING * int(rougher), WIDEST_RUNGS[1]),
        )
        if wider == rungs:
            return posterior
        rungs = wider
