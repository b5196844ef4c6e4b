"""What the likelihood's third derivative T adds to the quick fit's log evidence.

Terminations are rare, so their counts are skewed: a cluster is likelier by chance than a normal score allows,
and a gap less likely. To second order, rough nodes get too much weight for the one and too little for the
other. With a node's mean μ and covariance Σ, the next terms are −T(μ, μ, μ)/6, for the height of the mode,
and −T(Σ, μ)/2, for its width.
"""

from itertools import combinations_with_replacement

import numpy as np

from analytics.arrays import Floats, Singles


class Skew:
    """Those terms for some nodes, in coordinates where their `variances`, (axes, nodes), are diagonal.

    T is the sum of the outer cubes of `rows`, shape (any, axes).
    """

    def __init__(self, rows: Floats, variances: Floats) -> None:
        axes = len(variances)
        third = np.array([(rows * each[:, None]).T @ rows for each in rows.T])
        self._triples = i, j, k = np.array(list(combinations_with_replacement(range(axes), 3))).T
        orders = np.array([6, 3, 1])[(i == j).astype(int) + (j == k)]
        cubic = (-orders * third[i, j, k] / 6)[:, None] * variances[i] * variances[j] * variances[k]
        self._cubic, self._variances = cubic.astype(np.float32), variances
        self._linear = -variances * (np.einsum("ijj->ij", third) @ variances) / 2

    def log_evidence(self, scores: Floats) -> Floats:
        """What to add for each replay and node, from scores of shape (replays, axes)."""
        by_axis: Singles = np.ascontiguousarray(scores.T, np.float32)
        i, j, k = self._triples
        height = (by_axis[i] * by_axis[j] * by_axis[k]).T @ self._cubic
        gain = scores**2 @ (self._variances / 2)
        # Far out, a cubic would swamp the second-order gain G. G/(1 − cubic/G) agrees to third order and does
        # not: it is Bernstein's form of a Poisson count's deviance. A count of none has a ratio of a third.
        ratio = np.minimum(height / (gain + 1e-300), 1 / 3)
        return gain * ratio / (1 - ratio) + scores @ self._linear
