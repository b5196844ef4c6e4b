"""What the records themselves give reason to warn about, whichever method fitted them."""

from collections.abc import Iterator

import numpy as np
from scipy.special import pdtrc

from analytics.claim.outcome import Outcome
from analytics.methods.surface.grid import MOST_CELLS, MOST_PERIODS, Grid
from analytics.methods.surface.settings import ModelSettings
from analytics.notices import Notice, Remedy, Seriousness
from analytics.records.words import counted, listed

FEW_TERMINATIONS = 10
FEW_PERIODS = 3
WAVE_ALPHA = 1e-3  # the chance of any period being so busy at a steady rate
WAVE_FACTOR = 3  # times the steady rate


def cautions(grid: Grid, settings: ModelSettings, words: Outcome) -> tuple[Notice, ...]:
    """The warnings about the grid, thin evidence, and how the baseline suits the records."""
    about_baseline = _about_closures if settings.baseline == "free" else _about_waves
    return (
        *_about_the_grid(grid, settings),
        *_about_thin_evidence(grid, words),
        *about_baseline(grid, words),
        *(grid.account.warnings if grid.account else ()),
    )


def _about_the_grid(grid: Grid, settings: ModelSettings) -> Iterator[Notice]:
    if grid.period_days != settings.period_days:
        yield Notice(
            "periods-widened",
            f"Periods were widened from {settings.period_days} to {grid.period_days} days, since the grid "
            f"may have at most {MOST_CELLS:,} cells and {MOST_PERIODS:,} periods.",
        )
    if grid.band_years != settings.band_years:
        yield Notice(
            "bands-narrowed",
            f"Age bands were narrowed from {settings.band_years} years to {grid.band_years}, so that "
            f"{listed(map(str, grid.limits))} each start a band.",
        )
    if missing := int((~grid.comparable).sum()):
        yield Notice(
            "periods-without-reference",
            f"In {counted(missing, 'period')} nobody under {grid.reference_age} was "
            f"{grid.outcome.in_pool}. The odds ratio is undefined there and is left blank.",
        )


def _about_thin_evidence(grid: Grid, words: Outcome) -> Iterator[Notice]:
    total, older = int(grid.terminated.sum()), grid.terminated[:, grid.protected].sum()
    if not (older and grid.terminated[:, grid.reference].any()):
        spared = f"under {grid.reference_age}" if older else f"aged {grid.cutoff} or more"
        yield Notice(
            "group-never-chosen",
            f"Nobody {spared} was {words.chosen}. The records can show the direction of a difference, but "
            "its size depends heavily on the prior.",
        )
    if total < FEW_TERMINATIONS:
        yield Notice(
            "few-chosen",
            f"The records hold only {counted(total, words.full_noun)}, so the surface owes much to the "
            "prior.",
        )
    busy = int(grid.terminated.any(axis=1).sum())
    if busy <= FEW_PERIODS and busy < grid.periods:
        yield Notice(
            "few-periods",
            f"All {words.nouns} fall in {counted(busy, 'period')}. At other dates the surface is an "
            "extrapolation that the records cannot check.",
        )


def _about_closures(grid: Grid, words: Outcome) -> Iterator[Notice]:
    chosen, present = grid.terminated.sum(axis=1), grid.at_risk.sum(axis=1)
    if closures := int(((chosen > 0) & (chosen == present)).sum()):
        yield Notice(
            "everybody-chosen",
            f"In {counted(closures, 'period')} everybody at risk was {words.chosen}. That shows no choice "
            f"between ages, so those {words.nouns} do not count.",
        )


def _about_waves(grid: Grid, words: Outcome) -> Iterator[Notice]:
    """A wave is a period far busier than a steady rate allows, by a Poisson test (Bonferroni)."""
    chosen, present = grid.terminated.sum(axis=1), grid.at_risk.sum(axis=1)
    expected = present * chosen.sum() / present.sum()
    p_values = pdtrc(np.maximum(chosen - 1, 0), expected)
    waves = (chosen > WAVE_FACTOR * expected) & (p_values * grid.periods < WAVE_ALPHA)
    if waves.any():
        yield Notice(
            "waves-under-smooth-baseline",
            f"{words.nouns.capitalize()} come in waves: {chosen[waves].sum():,} of {chosen.sum():,} fall in "
            f"{counted(int(waves.sum()), 'period')}. The smooth baseline must bend to follow them, which "
            "distorts the comparison of ages and makes it depend on the basis.",
            Remedy("Prefer the free baseline.", {"surface.baseline": "free"}),
            Seriousness.SERIOUS,
        )
