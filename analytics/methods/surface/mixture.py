"""Probabilities and quantiles of a mixture of normals in each of many cells.

`means` and `deviations` have shape (nodes, cells); `weights`, of shape (nodes,), sum to 1.
The kernels run in single precision, which is good to about 1e-5 in a probability.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from analytics.arrays import Floats, Singles
from analytics.compiled import compiled
from analytics.stand_ins import replaceable

NEGLIGIBLE_MASS = 1e-4  # the lightest nodes, up to this much in all, are left out
BLOCK = 256  # cells solved together, few enough to stay in the processor's cache
TOLERANCE = 0.01  # the tail's relative error before the last Newton step, which leaves about its square
MOST_STEPS = 60
# Abramowitz and Stegun 26.2.19: 1 − Φ(z) = ½ (1 + d₁z + … + d₆z⁶)⁻¹⁶. It needs no exp, so it vectorises.
D1, D2, D3, D4, D5, D6 = map(
    np.float32, [0.0498673470, 0.0211410061, 0.0032776263, 0.0000380036, 0.0000488906, 0.0000053830]
)
HALF, ONE, FAR = map(np.float32, [0.5, 1, 7])


@replaceable
def probability_above_zero(weights: Floats, means: NDArray, deviations: NDArray) -> Floats:
    """The mixture's mass above zero in each cell, shape (cells,)."""
    nodes, kept = heaviest(weights)
    means, deviations = _singles(means), _singles(deviations)
    zero = np.zeros(means.shape[1], np.float32)
    return np.clip(1 - _distribution(nodes, kept, means, deviations, 0, zero)[0].astype(np.float64), 0, 1)


@replaceable
def quantile(share: float, weights: Floats, means: NDArray, deviations: NDArray) -> Floats:
    """The value in each cell below which `share` of the mixture lies, shape (cells,)."""
    nodes, kept = heaviest(weights)
    found = _quantile(share, ndtri(share), nodes, kept, _singles(means), _singles(deviations))
    return found.astype(np.float64)


def _singles(values: NDArray) -> Singles:
    return np.ascontiguousarray(values, np.float32)


def heaviest(weights: Floats) -> tuple[NDArray[np.int64], Singles]:
    """The nodes that matter, and their weights scaled to sum to 1."""
    order = np.argsort(weights)
    nodes = np.sort(order[weights[order].cumsum() > NEGLIGIBLE_MASS])
    return nodes, _singles(weights[nodes] / weights[nodes].sum())


@compiled(fastmath=True, error_model="numpy")
def _distribution(
    nodes: NDArray[np.int64], weights: Singles, means: Singles, deviations: Singles, first: int, at: Singles
) -> tuple[Singles, Singles]:
    """The distribution function and the density at `at`, for the cells from `first` on."""
    below, density = np.zeros_like(at), np.zeros_like(at)
    for index in range(len(nodes)):
        mean, deviation = means[nodes[index], first:], deviations[nodes[index], first:]
        weight = weights[index]
        for cell in range(len(at)):
            scale = ONE / deviation[cell]
            signed = (at[cell] - mean[cell]) * scale
            z = min(abs(signed), FAR)
            inverse = ONE / (ONE + z * (D1 + z * (D2 + z * (D3 + z * (D4 + z * (D5 + z * D6))))))
            slope = D1 + z * (
                np.float32(2 * D2)
                + z * (np.float32(3 * D3) + z * (np.float32(4 * D4) + z * np.float32(5 * D5)))
            )
            fourth = (inverse * inverse) * (inverse * inverse)
            tail = HALF * (fourth * fourth) * (fourth * fourth)
            below[cell] += weight * (ONE - tail if signed > 0 else tail)
            density[cell] += weight * np.float32(16) * tail * inverse * slope * scale
    return below, density


@compiled(fastmath=True, error_model="numpy")
def _quantile(
    share: float,
    score: float,
    nodes: NDArray[np.int64],
    weights: Singles,
    means: Singles,
    deviations: Singles,
) -> Singles:
    """Newton's method from the average of the nodes' own quantiles, which also bracket the answer."""
    found = np.zeros(means.shape[1], np.float32)
    for first in range(0, len(found), BLOCK):
        at = found[first : first + BLOCK]
        low, high = np.full(len(at), 1e30, np.float32), np.full(len(at), -1e30, np.float32)
        narrowest = low.copy()
        for index in range(len(nodes)):
            mean, deviation = means[nodes[index], first:], deviations[nodes[index], first:]
            for cell in range(len(at)):
                own = mean[cell] + np.float32(score) * deviation[cell]
                at[cell] += weights[index] * own
                low[cell], high[cell] = min(low[cell], own), max(high[cell], own)
                narrowest[cell] = min(narrowest[cell], deviation[cell])
        settled = np.zeros(len(at), np.bool_)
        for _ in range(MOST_STEPS):
            below, density = _distribution(nodes, weights, means, deviations, first, at)
            for cell in range(len(at)):
                if settled[cell]:
                    continue
                excess = below[cell] - share
                if excess > 0:
                    high[cell] = at[cell]
                else:
                    low[cell] = at[cell]
                newton = at[cell] - excess / max(density[cell], 1e-20)
                short = abs(newton - at[cell]) < narrowest[cell] / 4
                settled[cell] = short and abs(excess) < TOLERANCE * min(share, 1 - share)
                if low[cell] <= newton <= high[cell]:
                    at[cell] = newton
                elif not settled[cell]:
                    at[cell] = (low[cell] + high[cell]) / 2
            if settled.all():
                break
    return found
