"""Importance sampling against the exact model, to tell when the live approximation is poor."""

import numpy as np
from scipy.special import expit

from analytics.arrays import Floats, Singles
from analytics.methods.surface.lattice import Lattice
from analytics.methods.surface.likelihood import GridCounts, fitted, logits_of
from analytics.methods.surface.model import log_odds_ratio, prior_precisions

POOR = 0.12  # standard deviations, which move a probability by up to 0.05
FEW_DRAWS, MANY_DRAWS = 200, 1200  # many are drawn only where few come near POOR
BATCH = 50  # draws at a time, to stay in the processor's cache
GROUP = 3  # neighbouring rungs are much alike, so the middle one stands for its group
HEAVIEST = 3  # groups that are checked
COMPARED_PERIODS = 8
MOST_SAMPLED = 30_000  # counts; sampling more would hold up a slider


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
            lattice.checks[node] = _error(lattice, *node)
        errors.append(lattice.checks[node])
        masses.append(pooled[row, group])
    return float(np.average(errors, weights=masses))


def _error(lattice: Lattice, row: int, rung: int) -> float:
    if lattice.grid.account:  # adjusted fits are dear to sample, and the rough figure is seldom too low
        rough = rough_error(lattice, row, rung)
        if rough < POOR or len(lattice.counts.row) > MOST_SAMPLED:
            return rough
    error = node_error(lattice, row, rung, FEW_DRAWS)
    return error if error < POOR / 2 else node_error(lattice, row, rung, MANY_DRAWS)


def rough_error(lattice: Lattice, row: int, rung: int) -> float:
    """What `node_error` would be if each cell's posterior were that of the log of one Poisson rate.

    Such a posterior has a skewness about equal to its standard deviation.
    """
    grid, node = lattice.grid, row * len(lattice.log_smoothness) + rung
    deviations = lattice.deviations[node, (grid.observed & grid.protected).ravel()]
    return float(np.sqrt(2 * np.mean(deviations**2)) / 6)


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
    design = lattice.designs[row][cells.ravel()]
    surfaces = (coefficients[:, : design.shape[1]] @ design.T).reshape(-1, *cells.shape)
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
    """The log posterior of each draw given the node, up to a constant, shape (draws,)."""
    counts, design = lattice.counts, lattice.designs[row][lattice.counts.cells]
    smoothness = np.exp(lattice.log_smoothness[rung])
    precisions = prior_precisions(
        lattice.fixed_precisions, smoothness, design.shape[1], counts.terms.shape[1]
    )
    log_prior = -(coefficients**2) @ precisions / 2
    if lattice.baseline == "smooth":
        return log_prior + _binomial_gains(counts, design, coefficients.astype(np.float32))
    doubles = design.astype(np.float64)
    return log_prior + [fitted(counts, logits_of(counts, doubles, draw))[0] for draw in coefficients]


def _binomial_gains(counts: GridCounts, design: Singles, draws: Singles) -> Floats:
    """Each draw's log likelihood less that at their mean, shape (draws,); in single precision for speed."""
    at_risk, terminated = counts.at_risk.astype(np.float32), counts.terminated.astype(np.float32)
    centre = draws.mean(axis=0)
    chances, gains = np.clip(expit(design @ centre), 1e-30, 1 - 1e-6), []
    for batch in np.split(draws - centre, range(BATCH, len(draws), BATCH)):
        changes = np.clip(batch @ design.T, -30, 30)
        gains.append(changes @ terminated - np.log(1 - chances + chances * np.exp(changes)) @ at_risk)
    return np.concatenate(gains)
