"""The age-band posterior for a held λ, by a route that shares nothing with the product but the counts.

It has the integrated Wiener process's own covariance matrix in place of a series, the exact conditional
likelihood in place of intercepts, and importance sampling in place of a normal approximation.
"""

import numpy as np
from scipy.optimize import minimize
from scipy.special import comb


def sampled_probabilities(result, draws):
    """For each plaintiff."""
    tally, bands = result.tally, len(result.tally.edges)
    root = _prior_root(result)
    busy = np.flatnonzero(tally.terminated.any(axis=1))
    size = root.shape[1] * bands

    def curves(normals, periods):
        return root[periods] @ normals.reshape(len(normals), -1, bands)

    def log_posterior(normals):
        ratios = curves(normals, busy)
        parts = (
            _conditional(ratios[:, k], tally.at_risk[i], tally.terminated[i]) for k, i in enumerate(busy)
        )
        return sum(parts) - (normals**2).sum(axis=1) / 2

    def slopes(point):
        steps = 1e-4 * np.eye(size)
        return (log_posterior(point - steps) - log_posterior(point + steps)) / 2e-4

    mode = minimize(lambda point: -log_posterior(point[None])[0], np.zeros(size), jac=slopes, tol=1e-3).x
    curvature = np.array([slopes(mode + step) - slopes(mode) for step in 1e-2 * np.eye(size)]) / 1e-2
    spread = np.linalg.cholesky(np.linalg.inv((curvature + curvature.T) / 2))
    normals = np.random.default_rng(0).standard_normal((draws, size))
    points = mode + normals @ spread.T
    logs = log_posterior(points) + (normals**2).sum(axis=1) / 2
    weights = np.exp(logs - logs.max())
    assert weights.sum() ** 2 / (weights**2).sum() > draws / 10
    return np.array(
        [
            np.average(
                curves(points, [tally.period_of(p.date)])[:, 0, tally.band_of(p.age)] > 0, weights=weights
            )
            for p in result.parties
        ]
    )


def _prior_root(result):
    tally, settings = result.tally, result.settings
    times = (tally.first_days - 1 + tally.last_days) / 2 / tally.window.days
    early, late = np.minimum.outer(times, times), np.maximum.outer(times, times)
    covariance = early**2 * (3 * late - early) / (6 * settings.smoothness)
    covariance += settings.slope_sd**2 * (1 + np.outer(times - 0.5, times - 0.5))
    if result.jump:
        after = tally.first_days >= tally.window.day(result.jump.date)
        covariance += settings.jump_scale**2 * np.outer(after, after)
    values, vectors = np.linalg.eigh(covariance)
    kept = values > 1e-4 * len(times)
    return vectors[:, kept] * np.sqrt(values[kept])


def _conditional(ratios, at_risk, terminated):
    """The log chance of who was terminated given how many, up to a constant; `ratios` is (draws, bands)."""
    total = terminated.sum()
    counts = np.arange(total + 1)
    ways = np.tile(comb(at_risk[0], counts), (len(ratios), 1))
    for people, ratio in zip(at_risk[1:], ratios.T, strict=True):
        own = comb(people, counts) * np.exp(np.outer(ratio.clip(-9, 9), counts))
        ways = np.column_stack([np.einsum("dk,dk->d", ways[:, : k + 1], own[:, k::-1]) for k in counts])
    return ratios.clip(-9, 9) @ terminated[1:] - np.log(ways[:, total])
