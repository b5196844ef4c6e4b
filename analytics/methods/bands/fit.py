"""The age-band model, fitted once at each of many values of λ, so that a new prior only weighs them anew.

    log odds ratio of band b in period i = a_b + c_b (t_i − ½) + J_b [after the jump] + W_b(t_i)/√λ

W_b is an integrated Wiener process on [0, 1], with covariance s²(3t − s)/6 for s ≤ t. The likelihood, with
any explanations, is that of the surface's free baseline.
"""

from dataclasses import dataclass
from datetime import date

import numpy as np

from analytics import progress
from analytics.arrays import Floats, Singles
from analytics.decisions.pools import Pools
from analytics.errors import InputError
from analytics.methods.bands.settings import BandModelSettings
from analytics.methods.bands.tally import BandCounts, count_bands
from analytics.methods.surface.laplace import fit_path
from analytics.methods.surface.likelihood import GridCounts
from analytics.methods.surface.model import counts_by_date

LOG_SMOOTHNESS = np.linspace(np.log(1e3), np.log(1e-6), 37)
TERMS = 30  # of the series; those left out add a variance of under 3e-7/λ to what a line can absorb


@dataclass(frozen=True, eq=False)
class NormalPosteriors:
    """A normal posterior at each value of λ, shape (values, quantities)."""

    means: Singles
    deviations: Singles


@dataclass(frozen=True, eq=False)
class BandFit:
    """The Laplace approximation to the posterior at each value of λ."""

    tally: BandCounts
    log_evidence: Floats  # at each of LOG_SMOOTHNESS
    curves: NormalPosteriors  # of the log odds ratios; quantity i × bands + b is band b in period i
    jumps: NormalPosteriors | None  # one for each band


def wiener_basis(times: Floats) -> Floats:
    """The integral of Brownian motion's Karhunen-Loève series, shape (times, TERMS)."""
    frequencies = (np.arange(TERMS) + 0.5) * np.pi
    return np.sqrt(2) * (1 - np.cos(np.outer(times, frequencies))) / frequencies**2


def fit_bands(
    pools: Pools, edges: tuple[int, ...], settings: BandModelSettings, jump: date | None
) -> BandFit:
    """The posterior of each band's log odds ratios, and of any jump, at every value of λ."""
    tally = count_bands(pools, edges, settings, jump)
    counts, bands = checked_counts(tally), tally.bands
    over_time, design, precisions = band_design(tally, settings, jump)
    path = fit_path(counts, design[counts.cells], precisions, np.exp(LOG_SMOOTHNESS), progress.report)
    path = path.leading(design.shape[1])

    def moments(terms: Floats) -> NormalPosteriors:
        rows = np.kron(terms, np.eye(bands))
        deviations = np.array([np.linalg.norm(rows @ root, axis=1) for root in path.roots], np.float32)
        return NormalPosteriors((path.means @ rows.T).astype(np.float32), deviations)

    jump_term = np.eye(over_time.shape[1])[[-TERMS - 1]]  # the last before the series
    jumps = None if jump is None else moments(jump_term)
    return BandFit(tally, path.log_evidence, moments(over_time), jumps)


def band_design(
    tally: BandCounts, settings: BandModelSettings, jump: date | None
) -> tuple[Floats, Floats, Floats]:
    """One curve's terms in each period, the design matrix of every cell, and its fixed prior precisions.

    The shapes are (periods, terms), (periods × groups, terms × bands) and (fixed terms × bands,).
    """
    times = (tally.first_days + tally.last_days - 1) / 2 / tally.window.days
    fixed, precisions = [np.ones_like(times), times - 0.5], [1 / settings.slope_sd**2] * 2
    if jump is not None:
        fixed.append((tally.first_days >= tally.window.day(jump)).astype(np.float64))
        precisions.append(settings.jump_scale**-2)
    over_time = np.column_stack([*fixed, wiener_basis(times)])
    # Column k × bands + b is term k of band b, so the terms with fixed precisions lead.
    design = np.kron(over_time, np.eye(tally.bands + 1)[:, 1:])
    return over_time, design, np.repeat(precisions, tally.bands)


def checked_counts(tally: BandCounts) -> GridCounts:
    """The informative cells of a tally; an InputError says why if there is no odds ratio to estimate."""
    for name, present in zip(tally.names, tally.at_risk.sum(axis=0), strict=True):
        if not present:
            raise InputError(
                f"There were no {name.phrase} in the window.", "Change the comparison or the bands."
            )
    counts = counts_by_date(tally.risk_sets, len(tally.names))
    if not (counts.cells % len(tally.names) == 0).any():
        words = tally.outcome
        raise InputError(
            f"On no day was somebody {words.chosen} and somebody {words.passed_over} while both "
            f"{tally.names[0].phrase} and protected ones were at risk, so there are no odds to compare.",
            f"Check the window, the bands, and {words.what_counts}.",
        )
    return counts
