"""Importance sampling against the exact model, to tell when the live approximation is poor."""

import numpy as np
from scipy.special import expit

from analytics.arrays import Floats, Singles
from analytics.methods.surface.laplace import prior_precisions
from analytics.methods.surface.lattice import Lattice
from analytics.methods.surface.model import Counts, log_odds_ratio

POOR = 0.12  # standard deviations, which move a probability by up to 0.05
FEW_DRAWS, MANY_DRAWS = 200, 1200  # many are drawn only where few leave doubt
BATCH = 50  # draws at a time, to stay in the processor's cache
GROUP = 3  # neighbouring rungs are much alike, so the middle one stands for its group
HEAVIEST = 3
COMPARED_PERIODS = 8


def approximation_error(lattice: Lattice, weights: Floats) -> float:
    """The average of `node_error` over the heaviest nodes; `weights` has shape (anisotropies, rungs)."""
    rungs = weights.shape[1]
    firsts = np.arange(0, rungs, GROUP)
    pooled = np.add.reduceat(weights, firsts, axis=1)
    errors, masses = [], []
    for place in np.argsort(-pooled, axis=None)[:HEAVIEST]:
        row, group = divmod(int(place), len(firsts))
        node = row, min(group * GROUP + GROUP // 2, rungs - 1)
        if node not in lattice.checks:
            error = node_error(lattice, *node, FEW_DRAWS)
            lattice.checks[node] = error if error < POOR / 2 else node_error(lattice, *node, MANY_DRAWS)
        errors.append(lattice.checks[node])
        masses.append(pooled[row, group])
    return float(np.average(errors, weights=masses))


def node_error(lattice: Lattice, row: int, rung: int, draws: int) -> float:
    """How far the exact posterior's log odds ratios lie from the live ones, in standard deviations.

    It is the root mean square gap between their quantiles, by the Cornish-Fisher expansion, over the
    occupied protected cells of evenly spread periods.
    """
    path, grid = lattice.paths[row], lattice.grid
    # Mirrored pairs have no sampling error in their mean. The seed is fixed, since this only raises a flag.
    normals = np.random.default_rng(0).standard_normal((draws // 2, path.means.shape[1]))
    normals = np.concatenate([normals, -normals])
    coefficients = path.means[rung] + normals @ path.roots[rung].T
    log_weights = _log_posterior(lattice, row, rung, coefficients) + (normals**2).sum(axis=1) / 2
    weights = np.exp(log_weights - log_weights.max())

    usable = np.flatnonzero(grid.comparable & grid.occupied[:, grid.protected].any(axis=1))
    periods = usable[np.linspace(0, len(usable) - 1, COMPARED_PERIODS).astype(np.int64)]
    cells = np.add.outer(periods * grid.bands, np.arange(grid.bands))
    surfaces = (coefficients @ lattice.designs[row][cells.ravel()].T).reshape(-1, *cells.shape)
    ratios = log_odds_ratio(surfaces, grid.reference_shares[periods], lattice.baseline)
    node = row * len(lattice.log_smoothness) + rung
    scores = (ratios - lattice.means[node, cells]) / lattice.deviations[node, cells]
    scores = scores[:, grid.occupied[periods] & grid.protected]
    weights /= weights.sum()
    # Taking the draws' own higher moments away removes most of the sampling error.
    excess = weights - 1 / draws
    shift, stretch, skew = (
        weights @ scores,
        excess @ scores**2 / 2,
        excess @ (scores**2 * scores - 3 * scores) / 6,
    )
    return float(np.sqrt(np.mean(shift**2 + stretch**2 + 2 * skew**2)))


def _log_posterior(lattice: Lattice, row: int, rung: int, coefficients: Floats) -> Floats:
    """Of each draw given the node, up to a constant."""
    path, counts = lattice.paths[row], lattice.counts
    design, centre = lattice.designs[row][counts.cells], path.means[rung]
    logits = design @ centre
    if counts.intercepts:
        logits += np.repeat(path.intercepts[rung], np.diff(counts.starts))
    chances = np.clip(expit(logits), 1e-30, 1 - 1e-6).astype(np.float32)
    offsets = (coefficients - centre).astype(np.float32)
    batches = np.split(offsets, range(BATCH, len(offsets), BATCH))
    gains = np.concatenate([_likelihood_gain(counts, chances, batch @ design.T) for batch in batches])
    smoothness = np.exp(lattice.log_smoothness[rung])
    return gains - coefficients**2 @ prior_precisions(lattice.fixed_precisions, smoothness, len(centre)) / 2


def _likelihood_gain(counts: Counts, chances: Singles, changes: Singles) -> Floats:
    """What `changes` of the logits, shape (draws, rows), add to the log likelihood."""
    at_risk, terminated = counts.at_risk.astype(np.float32), counts.terminated.astype(np.float32)
    changes = np.clip(changes, -30, 30)
    gain, odds = changes @ terminated, chances * np.exp(changes)
    if counts.intercepts:
        # Each draw's intercepts are integrated out about their own best values.
        firsts, sizes = counts.starts[:-1], np.diff(counts.starts)
        fired = np.add.reduceat(terminated, firsts)
        for _ in range(3):
            moved = odds / (1 - chances + odds)
            expected = np.add.reduceat(at_risk * moved, firsts, axis=1) + 1e-30
            curvature = np.add.reduceat(at_risk * moved * (1 - moved), firsts, axis=1) + 1e-30
            step = np.clip(np.log(fired / expected) * np.minimum(expected / curvature, 4), -15, 15)
            odds *= np.repeat(np.exp(step), sizes, axis=1)
            gain += step @ fired
        gain -= np.log(curvature).sum(axis=1) / 2
    return gain - np.log(1 - chances + odds) @ at_risk
