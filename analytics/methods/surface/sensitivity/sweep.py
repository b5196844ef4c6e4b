"""Each plaintiff's probability across the whole range of the smoothing slider."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from analytics.arrays import Floats
from analytics.decisions.pools import Pools
from analytics.engine import Engine
from analytics.errors import InputError
from analytics.lazy import cached_property
from analytics.methods.surface.live import LivePosterior, live_posterior
from analytics.methods.surface.prior import ANISOTROPIES, build_prior
from analytics.methods.surface.settings import PosteriorSettings
from analytics.notices import Notice

ROUGHNESS = np.logspace(-2, 2, 21)
HELD_SMOOTHNESS = np.logspace(2, -4, 25)
LEAST_MASS = 1e-200  # a lighter row of weights may have underflowed

STOPS_SHORT = Notice(
    "sweep-stops-short", "These records cannot support the roughest priors, so the range stops short of them."
)
POOR_AT_THE_ROUGH_END = Notice(
    "sweep-poor-when-rough",
    "At the rough end of the smoothing range the live approximation is poor.",
    "Confirm that end with MCMC before quoting it.",
)


@dataclass(frozen=True)
class Crossing:
    """A place where a sweep's probability passes the threshold."""

    at: float  # the value of the swept setting
    direction: Literal["rises", "falls"]  # as the prior gets rougher


@dataclass(frozen=True, eq=False)
class SweepCurve:
    """A probability at each value of the swept setting, from smooth to rough. NaN where no fit exists."""

    values: Floats
    probabilities: Floats

    @property
    def lowest(self) -> float:
        """The smallest probability among the values that have a fit."""
        return float(np.nanmin(self.probabilities))

    @property
    def highest(self) -> float:
        """The largest probability among the values that have a fit."""
        return float(np.nanmax(self.probabilities))

    def crossings(self, threshold: float) -> tuple[Crossing, ...]:
        """The places where the line crosses a threshold, interpolated on the log scale.

        A probability at the threshold has reached it.
        """
        known = ~np.isnan(self.probabilities)
        logs, excess = np.log(self.values[known]), self.probabilities[known] - threshold
        found = []
        for step in np.flatnonzero(np.diff(excess >= 0)):
            share = excess[step] / (excess[step] - excess[step + 1])
            at = float(np.exp(logs[step] + share * (logs[step + 1] - logs[step])))
            found.append(Crossing(at, "rises" if excess[step] < 0 else "falls"))
        return tuple(found)


@dataclass(frozen=True, eq=False)
class TriedPrior:
    """One of the priors that are tried."""

    changes: dict[str, Any]  # from the current settings
    posterior: LivePosterior
    probabilities: Floats  # in the sweep's cells


@dataclass(frozen=True, eq=False)
class PriorSweep:
    """The probability in some cells at each value of the roughness.

    Where λ is held the roughness has no effect, so λ itself is varied.
    """

    pools: Pools
    settings: PosteriorSettings
    cells: Sequence[int]
    engine: Engine

    @property
    def setting(self) -> str:
        """The name of the setting that is swept: "roughness", or "smoothness" where λ is held."""
        return "roughness" if self.settings.smoothness is None else "smoothness"

    @property
    def current(self) -> float:
        """The value that the swept setting has now."""
        return getattr(self.settings, self.setting)

    @cached_property
    def values(self) -> Floats:
        """The values of the swept setting, from smooth to rough, with the current value among them."""
        held = self.settings.smoothness is not None
        steps = HELD_SMOOTHNESS if held else ROUGHNESS
        rising = np.sort(np.append(steps[~np.isclose(steps, self.current, atol=0)], self.current))
        return rising[::-1] if held else rising

    @cached_property
    def _under_the_prior(self) -> list[TriedPrior | None]:
        return self._tried({}, self._posteriors(self.settings))

    @cached_property
    def _with_anisotropy_held(self) -> dict[float, list[TriedPrior | None]]:
        even = self._posteriors(self.settings.replace(anisotropy=(1,) * len(ANISOTROPIES)))
        return {
            anisotropy: self._tried(
                {"anisotropy": anisotropy},
                [self._given(row, *pair) for pair in zip(self.values.tolist(), even, strict=True)],
            )
            for row, anisotropy in enumerate(ANISOTROPIES)
        }

    @property
    def priors(self) -> list[TriedPrior]:
        """Every prior on any of the lines, less those that have no fit."""
        lines = (self._under_the_prior, *self._with_anisotropy_held.values())
        return [prior for line in lines for prior in line if prior]

    @cached_property
    def overall(self) -> tuple[SweepCurve, ...]:
        """A line for each cell, with the anisotropy as the current prior has it."""
        return self._lines(self._under_the_prior)

    @cached_property
    def by_anisotropy(self) -> dict[float, tuple[SweepCurve, ...]]:
        """A line for each cell, with the anisotropy held at each of the paper's six values."""
        return {value: self._lines(priors) for value, priors in self._with_anisotropy_held.items()}

    def under(self, changes: dict[str, Any]) -> TriedPrior | None:
        """A prior that need not lie on the lines; None if it has no fit."""
        try:
            return self._answered(
                changes, live_posterior(self.pools, self.settings.replace(**changes), self.engine)
            )
        except InputError:  # too rough for these records
            return None

    def _answered(self, changes: dict[str, Any], posterior: LivePosterior) -> TriedPrior:
        return TriedPrior(changes, posterior, posterior.probability(np.array(self.cells, np.int64)))

    def _tried(
        self, held: dict[str, Any], posteriors: Sequence[LivePosterior | None]
    ) -> list[TriedPrior | None]:
        smoothings = (
            {} if value == self.current else {self.setting: value} for value in self.values.tolist()
        )
        return [
            self._answered(held | smoothing, posterior) if posterior else None
            for smoothing, posterior in zip(smoothings, posteriors, strict=True)
        ]

    def _given(self, row: int, value: float, even: LivePosterior | None) -> LivePosterior | None:
        """The posterior given one value of ρ.

        That is one row of the weights under an even prior of ρ, so one weighing nearly always serves all six.
        """
        if even is not None and (mass := even.weights[row].sum()) > LEAST_MASS:
            weights = np.zeros_like(even.weights)
            weights[row] = even.weights[row] / mass
            prior = replace(even.prior, weights=np.eye(len(weights))[row])
            held = replace(even, prior=prior, weights=weights)
            if not any(held.crowded_edges):
                return held
        return self._posterior(self.settings.replace(anisotropy=ANISOTROPIES[row]), value, even)

    @property
    def warnings(self) -> tuple[Notice, ...]:
        """A caution if the roughest prior has no fit, or a poor one."""
        roughest = self._under_the_prior[-1]
        if roughest is None:
            return (STOPS_SHORT,)
        return (POOR_AT_THE_ROUGH_END,) if roughest.posterior.warnings else ()

    def _lines(self, priors: Sequence[TriedPrior | None]) -> tuple[SweepCurve, ...]:
        missing = np.full(len(self.cells), np.nan)
        table = np.array([each.probabilities if each else missing for each in priors])
        return tuple(SweepCurve(self.values, column) for column in table.T)

    def _posteriors(self, settings: PosteriorSettings) -> list[LivePosterior | None]:
        found: list[LivePosterior | None] = []
        for value in self.values.tolist():
            found.append(self._posterior(settings, value, found[-1] if found else None))
        return found

    def _posterior(
        self, settings: PosteriorSettings, value: float, near: LivePosterior | None
    ) -> LivePosterior | None:
        """Weighs a neighbour's lattice anew, and asks for another only if mass reaches its edge."""
        moved = settings.model_copy(update={self.setting: value})
        if near is not None:
            posterior = LivePosterior.under(build_prior(moved, near.lattice.grid), near.lattice)
            if not any(posterior.crowded_edges):
                return posterior
        try:
            return live_posterior(self.pools, moved, self.engine)
        except InputError:  # too rough for these records
            return None
