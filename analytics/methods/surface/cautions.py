"""What the records themselves give reason to warn about, whichever method fitted them."""

import numpy as np
from scipy.special import pdtrc

from analytics.methods.surface.grid import MOST_CELLS, MOST_PERIODS, Grid
from analytics.methods.surface.settings import ModelSettings
from analytics.records.words import listed

FEW_TERMINATIONS = 10
FEW_PERIODS = 3
WAVE_CHANCE = 1e-3  # of any period being so busy at a steady rate
WAVE_FACTOR = 3  # times the steady rate


def cautions(grid: Grid, settings: ModelSettings) -> tuple[str, ...]:
    """The warnings about the grid, thin evidence, and how the baseline suits the records."""
    found = [*_about_the_grid(grid, settings), *_about_thin_evidence(grid)]
    found += _about_free_periods(grid) if settings.baseline == "free" else _about_waves(grid)
    return (*found, *(grid.account.warnings if grid.account else ()))


def _periods(count: int) -> str:
    return "1 period" if count == 1 else f"{count:,} periods"


def _about_the_grid(grid: Grid, settings: ModelSettings) -> list[str]:
    found = []
    if grid.period_days != settings.period_days:
        found.append(
            f"Periods were widened from {settings.period_days} to {grid.period_days} days, since the grid "
            f"may have at most {MOST_CELLS:,} cells and {MOST_PERIODS:,} periods."
        )
    if grid.band_years != settings.band_years:
        found.append(
            f"Age bands were narrowed from {settings.band_years} years to {grid.band_years}, so that "
            f"{listed([str(age) for age in grid.limits])} each start a band."
        )
    if missing := int((~grid.comparable).sum()):
        found.append(
            f"In {_periods(missing)} nobody under {grid.reference_age} was employed. The odds ratio is "
            "undefined there and is left blank."
        )
    return found


def _about_thin_evidence(grid: Grid) -> list[str]:
    found = []
    total, older = grid.terminated.sum(), grid.terminated[:, grid.protected].sum()
    if not (older and grid.terminated[:, grid.reference].any()):
        spared = f"under {grid.reference_age}" if older else f"aged {grid.cutoff} or more"
        found.append(
            f"Nobody {spared} was terminated. The records can show the direction of a difference, but "
            "its size depends heavily on the prior."
        )
    if total < FEW_TERMINATIONS:
        found.append(
            f"The records hold only {total} involuntary termination{'s' * int(total != 1)}, so the "
            "surface owes much to the prior."
        )
    busy = int(grid.terminated.any(axis=1).sum())
    if busy <= FEW_PERIODS and busy < grid.periods:
        found.append(
            f"All terminations fall in {_periods(busy)}. At other dates the surface is an extrapolation "
            "that the records cannot check."
        )
    return found


def _about_free_periods(grid: Grid) -> list[str]:
    found = []
    fired, present = grid.terminated.sum(axis=1), grid.at_risk.sum(axis=1)
    if closures := int(((fired > 0) & (fired == present)).sum()):
        found.append(
            f"In {_periods(closures)} everybody at risk was terminated. That shows no choice between "
            "ages, so those terminations do not count."
        )
    return found


def _about_waves(grid: Grid) -> list[str]:
    fired, present = grid.terminated.sum(axis=1), grid.at_risk.sum(axis=1)
    expected = present * fired.sum() / present.sum()
    chances = pdtrc(np.maximum(fired - 1, 0), expected)
    waves = (fired > WAVE_FACTOR * expected) & (chances * grid.periods < WAVE_CHANCE)
    if not waves.any():
        return []
    return [
        f"Terminations come in waves: {fired[waves].sum():,} of {fired.sum():,} fall in "
        f"{_periods(int(waves.sum()))}. The smooth baseline must bend to follow them, which distorts the "
        "comparison of ages and makes it depend on the basis. Prefer the free baseline."
    ]
