"""How a prior weighs the nodes of a lattice."""

from dataclasses import dataclass

import numpy as np
from scipy.special import gammaincinv

from analytics.arrays import Floats
from analytics.methods.surface.prior import Prior

POINTS_A_RUNG = 8  # fine enough for the narrowest prior that the settings allow


@dataclass(frozen=True, eq=False)
class SmoothnessPosterior:
    """The posterior of log λ as a histogram; a held λ has one bin."""

    log_values: Floats  # the bins' centres, rising in even steps
    masses: Floats  # sum to 1

    def quantile(self, share: float) -> float:
        """The λ, not its logarithm, below which `share` of the mass lies."""
        return float(np.exp(np.interp(share, self.masses.cumsum() - self.masses / 2, self.log_values)))


def weigh(log_evidence: Floats, log_smoothness: Floats, prior: Prior) -> tuple[Floats, SmoothnessPosterior]:
    """The posterior weight of each node, shape (anisotropies, rungs) as `log_evidence`.

    The evidence is interpolated between the rungs, which fall in even steps, and each point's mass is
    shared between its two neighbours. So a narrow prior or a held λ needs no node of its own.
    """
    rungs, step = len(log_smoothness), log_smoothness[0] - log_smoothness[1]
    if prior.held_smoothness is None:
        places = np.linspace(rungs - 1, 0, (rungs - 1) * POINTS_A_RUNG + 1)
        log_values = log_smoothness[0] - step * places
        log_masses = _cubic(log_evidence, places) + prior.log_density(log_values)
    else:
        log_values = np.log([prior.held_smoothness])
        places = np.clip((log_smoothness[0] - log_values) / step, 0, rungs - 1)
        log_masses = _cubic(log_evidence, places)
    with np.errstate(divide="ignore"):
        log_masses += np.log(prior.weights)[:, None]
    masses = np.exp(log_masses - log_masses.max())
    masses /= masses.sum()
    nearness = np.maximum(1 - np.abs(places[:, None] - np.arange(rungs)), 0)
    return masses @ nearness, SmoothnessPosterior(log_values, masses.sum(axis=0))


def _cubic(values: Floats, places: Floats) -> Floats:
    """Cubic Lagrange interpolation of each row at fractional indices, shape (rows, places)."""
    second = np.clip(places.astype(np.int64), 1, values.shape[1] - 3)
    u = places - second
    return (
        values[:, second - 1] * (-u * (u - 1) * (u - 2) / 6)
        + values[:, second] * ((u + 1) * (u - 1) * (u - 2) / 2)
        + values[:, second + 1] * (-(u + 1) * u * (u - 2) / 2)
        + values[:, second + 2] * ((u + 1) * u * (u - 1) / 6)
    )


def smoothness_prior(prior: Prior) -> SmoothnessPosterior:
    """The prior of a λ that is not held, over all ρ, in the posterior's form."""
    tails = np.log(gammaincinv(prior.shape, [1e-5, 1 - 1e-5]))
    log_values = np.linspace(tails[0] - np.log(prior.rates.max()), tails[1] - np.log(prior.rates.min()), 500)
    masses = prior.weights @ np.exp(prior.log_density(log_values))
    return SmoothnessPosterior(log_values, masses / masses.sum())
