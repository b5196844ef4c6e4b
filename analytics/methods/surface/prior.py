"""The prior of the anisotropy ρ and the smoothness λ (section 3.1)."""

from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln, stdtrit

from analytics.arrays import Floats
from analytics.methods.surface.basis import thin_plate
from analytics.methods.surface.grid import Grid
from analytics.methods.surface.settings import PriorSettings

ANISOTROPIES = (8.0, 4.0, 2.0, 1.0, 0.5, 0.25)
PRESET_WEIGHTS = {
    "preferred": (0.08, 0.16, 0.26, 0.26, 0.16, 0.08),  # Table 2
    "time-smooth": (0.5, 0.25, 0.125, 0.0625, 0.03125, 0.03125),  # Table 6
}
PAPER_RATES = (5.04, 4.26, 3.93, 4.30, 5.81, 9.90)  # Table 3


@dataclass(frozen=True, eq=False)
class Prior:
    """The joint prior of ρ and λ.

    ρ = anisotropies[r] with probability weights[r]; then λ is gamma(shape, rates[r]), unless it is held.
    """

    anisotropies: tuple[float, ...]
    weights: Floats  # sum to 1; some may be 0
    shape: float
    rates: Floats
    held_smoothness: float | None

    def log_density(self, log_smoothness: Floats) -> Floats:
        """The prior's log density of log λ given each ρ, shape (anisotropies, points)."""
        scaled = np.log(self.rates)[:, None] + log_smoothness
        return self.shape * scaled - np.exp(scaled) - gammaln(self.shape)


def anisotropies_of(settings: PriorSettings) -> tuple[float, ...]:
    """The paper's six values, or a held value that is not among them."""
    held = settings.anisotropy
    return (held,) if isinstance(held, float) and held not in ANISOTROPIES else ANISOTROPIES


def anisotropy_weights(settings: PriorSettings) -> Floats:
    """The prior probability of each of `anisotropies_of`, after any tilt."""
    chosen, anisotropies = settings.anisotropy, np.array(anisotropies_of(settings))
    if isinstance(chosen, float):
        return (anisotropies == chosen).astype(np.float64)
    weights = np.array(PRESET_WEIGHTS[chosen] if isinstance(chosen, str) else chosen)
    tilted = weights / weights.max() * anisotropies**settings.tilt
    return tilted / tilted.sum()


def build_prior(settings: PriorSettings, grid: Grid) -> Prior:
    """The prior that the settings describe. Only elicited rates depend on the grid."""
    anisotropies = anisotropies_of(settings)
    if settings.rates == "elicited":
        rates = _elicited_rates(settings, grid, anisotropies)
    else:
        # Between the printed values the rate is interpolated on log scales; beyond them it stays level.
        printed = np.log(ANISOTROPIES[::-1]), np.log(PAPER_RATES[::-1])
        rates = np.exp(np.interp(np.log(anisotropies), *printed))
    weights = anisotropy_weights(settings)
    return Prior(anisotropies, weights, settings.shape, settings.roughness * rates, settings.smoothness)


def contrast_variance(half_stretch: float, age_gap: float, anisotropy: float) -> float:
    """V of section 3.1: λ times the prior variance of Δt²Δa β, for steps on the unit square."""
    times, ages = np.tile(np.arange(3) * half_stretch, 2), np.repeat([0, age_gap], 3)
    contrast = np.array([1, -2, 1, -1, 2, -1])
    return float(contrast @ thin_plate(times[:, None] - times, ages[:, None] - ages, anisotropy) @ contrast)


def _elicited_rates(settings: PriorSettings, grid: Grid, anisotropies: tuple[float, ...]) -> Floats:
    """The gamma rate for each ρ that gives the elicited bound its stated probability.

    The contrast over √(V·rate/shape) is Student t with 2·shape degrees of freedom.
    """
    half_stretch = settings.elicited_days / 2 / (max(grid.periods - 1, 1) * grid.period_days)
    age_gap = settings.elicited_years / grid.age_span
    variances = np.array([contrast_variance(half_stretch, age_gap, value) for value in anisotropies])
    t = stdtrit(2 * settings.shape, (1 + settings.elicited_confidence) / 2)
    return settings.shape * (settings.elicited_percent / 100) ** 2 / (variances * t**2)
