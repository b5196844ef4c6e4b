"""How often the surface's check of fit fires, on seeded simulated employers."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.special import expit

from analytics.arrays import Floats
from analytics.decisions.pools import Pools
from analytics.methods.surface.grid import Grid, count_grid
from analytics.methods.surface.lattice import fit_grid
from analytics.methods.surface.live import LivePosterior
from analytics.methods.surface.prior import ANISOTROPIES, build_prior
from analytics.methods.surface.settings import ModelSettings, PriorSettings
from analytics.simulation import LAYOFFS, simulated_employer
from benchmarks.measuring import ARGUMENTS, sized

Truth = Callable[[Floats, Floats], Floats]  # the log odds at an age, and at a time from 0 to 1

SMOOTH: tuple[Truth, ...] = (
    lambda age, time: 0 * age,
    lambda age, time: np.log(2) * (age - 40) / 20,
    lambda age, time: 1.1 * np.exp(-0.5 * ((age - 56) / 8) ** 2) * time,
)
STEP: tuple[Truth, ...] = (lambda age, time: np.log(2) * (age >= 50),)
SETTINGS = ModelSettings(period_days=sized(28, 182))
YEARLY_RATE = 0.03


def redrawn(grid: Grid, truth: Truth, waves: bool, random: np.random.Generator) -> Grid:
    """The same headcounts, with terminations drawn under a truth: a steady trickle, and perhaps layoffs."""
    rates = np.full(grid.periods, YEARLY_RATE * grid.period_days / 365)
    for when, share in LAYOFFS.items():
        rates[grid.period_of(when)] += share * waves
    middle_ages = grid.ages.astype(np.float64) + (grid.band_years - 1) / 2
    effects = truth(middle_ages, np.linspace(0, 1, grid.periods)[:, None])
    terminated = random.binomial(grid.at_risk, expit(np.log(rates)[:, None] + effects))
    return replace(grid, terminated=terminated, risk_sets=None)  # each period's are decided on one day


def alarms(staff: int, truths: tuple[Truth, ...], employers: int) -> int:
    """The number of employers whose fit is called inadequate. Truths take turns, as do waves and none."""
    count = 0
    for seed in range(employers):
        grid = count_grid(Pools(simulated_employer(staff, seed).flow), SETTINGS)
        drawn = redrawn(grid, truths[seed % len(truths)], seed % 2 == 1, np.random.default_rng(seed))
        if drawn.terminated.any():  # or else there is no surface
            count += not fit_grid(drawn, SETTINGS, ANISOTROPIES).fit.adequate
    return count


def repairs(staff: int, employers: int) -> None:
    """Prints what a step at 50 does where the odds double there; at 48 the true odds ratio is 1."""
    found = []
    for seed in range(employers):
        grid = count_grid(Pools(simulated_employer(staff, seed).flow), SETTINGS)
        drawn = redrawn(grid, STEP[0], seed % 2 == 1, np.random.default_rng(seed))
        smooth, stepped = (
            LivePosterior.under(build_prior(PriorSettings(), drawn), fit_grid(drawn, settings, ANISOTROPIES))
            for settings in (SETTINGS, SETTINGS.replace(step_age=50))
        )
        cells = grid.cell(grid.periods // 2, 0) + np.flatnonzero(np.isin(grid.ages, (48, 50)))
        ratios = np.exp([each.quantile(0.5, cells) for each in (smooth, stepped)]).ravel()
        found.append([smooth.fit.step_age == 50, stepped.fit.adequate, *ratios])
    offered, adequate, *ratios = np.array(found, float).mean(axis=0)
    print(f"A step at 50 is offered for {offered:.0%} of {employers}, and with it {adequate:.0%} pass")
    print("Mean odds ratios at 48 and 50, without it and with it:", np.round(ratios, 2))


if __name__ == "__main__":
    scale = float(ARGUMENTS[0]) if ARGUMENTS else sized(1, 0)
    for name, truths, staff, employers in (
        ("Smooth", SMOOTH, 30, 400),
        ("Smooth", SMOOTH, 400, 400),
        ("Smooth", SMOOTH, 5000, 60),
        ("Smooth", SMOOTH, 50_000, 30),
        ("Step at 50", STEP, 5000, 20),
        ("Step at 50", STEP, 50_000, 20),
    ):
        total = max(round(employers * scale), 1)
        print(f"{name}, {staff:,} staff: {alarms(sized(staff, 100), truths, total)} of {total}", flush=True)
    repairs(sized(50_000, 100), max(round(20 * scale), 1))
