"""Two checks that start from the surface's prior. The tests run them briefly, and `calibration` at length."""

from datetime import date

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit, logsumexp

from analytics.arrays import Floats
from analytics.decisions.pools import Pools
from analytics.engine import Engine
from analytics.methods.surface.analyse import analyse
from analytics.methods.surface.grid import count_grid
from analytics.methods.surface.likelihood import GridCounts
from analytics.methods.surface.mcmc.draws import Draws, sample_grid
from analytics.methods.surface.model import (
    design_matrix,
    linear_precisions,
    log_odds_ratio,
)
from analytics.methods.surface.prior import build_prior
from analytics.methods.surface.settings import SurfaceSettings
from analytics.records.flow import CENSORED, INVOLUNTARY, Flow, Window

WINDOW = Window(date(2019, 1, 1), date(2023, 6, 30))
JOBS = 200
TERMINATIONS = 100  # expected under the free baseline, half of them in waves
WAVES = 5
PLAUSIBLE_TERMINATIONS = range(30, 400)


class PriorEmployers:
    """Simulated employers whose surfaces are drawn from the prior.

    Whoever is terminated is replaced by someone of the same age, so all share one grid and one basis.
    """

    def __init__(self, settings: SurfaceSettings, seed: int = 1) -> None:
        self.settings, self.random = settings, np.random.default_rng(seed)
        self.births = WINDOW.dates(-365.25 * self.random.uniform(21, 62, JOBS))
        steady = self._flow(np.zeros((0, JOBS), bool), np.zeros(0, np.int64))
        self.grid = grid = count_grid(Pools(steady), settings)
        self.bands = (
            np.array([steady.age_on(day) for day in grid.last_days]) - grid.first_age
        ) // grid.band_years
        self.prior = build_prior(settings, grid)
        self.designs = [design_matrix(grid, settings, value) for value in self.prior.anisotropies]

    def draw(self) -> tuple[Flow, Floats]:
        """An employer's records, and its true log odds ratios.

        The smooth baseline's diffuse constant mostly has nobody terminated, or everybody. Keeping only
        plausible totals selects on the records alone, which leaves a posterior calibrated.
        """
        while True:
            surface = self._surface()
            chances = expit(surface + self._intercepts(surface))
            fired = self.random.random(self.bands.shape) < np.take_along_axis(chances, self.bands, axis=1)
            if fired.sum() in PLAUSIBLE_TERMINATIONS:
                truth = log_odds_ratio(surface, self.grid.reference_shares, self.settings.baseline)
                return self._flow(fired, self.grid.last_days), truth

    def _surface(self) -> Floats:
        model = self.random.choice(len(self.designs), p=self.prior.weights)
        smoothness = self.random.gamma(self.prior.shape) / self.prior.rates[model]
        precisions = np.full(self.designs[model].shape[1], smoothness)
        linear = linear_precisions(self.settings)
        precisions[: len(linear)] = linear
        return (self.designs[model] @ self.random.normal(0, precisions**-0.5)).reshape(
            self.grid.at_risk.shape
        )

    def _intercepts(self, surface: Floats) -> Floats | float:
        """A flat prior cannot be drawn from, so the free baseline gets a steady trickle and a few layoffs."""
        if self.settings.baseline == "smooth":
            return 0.0
        expected = np.full((self.grid.periods, 1), TERMINATIONS / 2 / self.grid.periods)
        expected[self.random.choice(self.grid.periods, WAVES, replace=False)] += TERMINATIONS / 2 / WAVES
        return np.log(expected) - logsumexp(surface, axis=1, b=self.grid.at_risk, keepdims=True)

    def _flow(self, fired: NDArray[np.bool_], last_days: NDArray[np.int64]) -> Flow:
        """`fired` has shape (periods, jobs); a termination falls on its period's last day."""
        spells = []
        for job in range(JOBS):
            hire = 1
            for day in last_days[fired[:, job]]:
                spells.append((job, hire, day, INVOLUNTARY))
                hire = day + 1
            if hire <= WINDOW.days:
                spells.append((job, hire, WINDOW.days, CENSORED))
        jobs, hires, exits, causes = np.array(spells).T
        people = np.arange(len(jobs))
        return Flow(WINDOW, people, self.births[jobs], hires, exits, causes.astype(np.int8), people + 2)


def coverage(settings: SurfaceSettings, employers: int) -> Floats:
    """For each employer, the share of occupied protected cells whose live interval holds the truth."""
    source, shares = PriorEmployers(settings), []
    cells = np.flatnonzero(source.grid.observed & source.grid.protected)
    for _ in range(employers):
        flow, truth = source.draw()
        lower, upper = analyse(flow, settings, (), Engine()).limits(cells)
        shares.append(np.mean((lower <= truth.flat[cells]) & (truth.flat[cells] <= upper)))
    return np.array(shares)


def draws_without_likelihood(settings: SurfaceSettings) -> tuple[Draws, Floats, Floats]:
    """The sampler's draws when nobody is at risk, the prior's weights of ρ, and its rate at each draw."""
    source = PriorEmployers(settings)
    nobody = GridCounts.plain(*np.zeros((4, 1), np.int64))
    draws, allowed = sample_grid(source.grid, nobody, settings, source.prior), source.prior.weights > 0
    return draws, source.prior.weights[allowed], source.prior.rates[allowed][draws.models]
