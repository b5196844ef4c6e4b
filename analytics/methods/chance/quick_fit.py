"""A model's posterior to second order around “no age effect”, for all replays at once.

There the curvature H is the same for every replay. With the score U and the prior's precisions Λ, a node's
mean is (H + Λ)⁻¹U and its log evidence ½Uᵀ(H + Λ)⁻¹U + ½ log |Λ| − ½ log |H + Λ|. One change of coordinates
for each ρ makes H + Λ diagonal at every λ. The evidence is carried to third order by `Skew`.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np
from scipy.special import ndtr

from analytics.arrays import Floats, Integers, Mask, Singles
from analytics.methods.surface.prior import Prior
from analytics.methods.surface.weighing import weigh

NEGLIGIBLE_PRIOR = 1e-6  # a node with less of the prior is left out
SKEWED_AXES = 7  # the curved axes that the records inform most; the prior holds the rest near 0
CANDIDATES = 3  # a replay's highest probability is sought among so many cells, those with the largest z


class Skew:
    """What the likelihood's third derivative T adds to the log evidence of some nodes.

    Terminations are rare, so their counts are skewed: a cluster is likelier by chance than a normal score
    allows, and a gap less likely. To second order, rough nodes get too much weight for the one and too little
    for the other. With a node's mean μ and covariance Σ, the next terms are −T(μ, μ, μ)/6, for the height of
    the mode, and −T(Σ, μ)/2, for its width.

    T is the sum of the outer cubes of `rows`, shape (any, axes). On these axes every Σ is diagonal, with
    `variances` of shape (axes, nodes).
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


@dataclass(frozen=True, eq=False)
class _Nodes:
    """The nodes of one ρ, in the coordinates that make their covariances diagonal."""

    places: Integers  # among all the lattice's nodes
    columns: slice  # of the scores
    axes: Floats  # (columns, columns)
    variances: Floats  # (columns, nodes)
    log_weights: Floats  # (nodes,): the prior's, and the part of the evidence that no score changes
    leading: Integers  # the axes of `skew`
    skew: Skew


def prior_masses(prior: Prior, log_smoothness: Floats) -> Floats:
    """A prior's mass at each node, shape (anisotropies, rungs); 0 where it is negligible."""
    masses = weigh(np.zeros((len(prior.anisotropies), len(log_smoothness))), log_smoothness, prior)[0]
    return np.where(masses > NEGLIGIBLE_PRIOR, masses, 0.0)


class QuickFit:
    """The quick fit under one prior's `masses`. `widths` count the columns of each ρ's design matrix.

    `scores` have shape (replays, columns). A contrast gives a log odds ratio's slope by each column.
    """

    def __init__(
        self,
        curvature: Floats,
        skew_rows: Floats,
        widths: Sequence[int],
        fixed_precisions: Floats,
        log_smoothness: Floats,
        masses: Floats,
    ) -> None:
        self._masses = masses.ravel()
        ends = np.cumsum([0, *widths])
        self._nodes = []
        for row, used in enumerate(masses > 0):
            if used.any():
                columns, smoothness = slice(*ends[row : row + 2]), np.exp(log_smoothness[used])
                axes, variances, log_volumes = _diagonal(
                    curvature[columns, columns], fixed_precisions, smoothness
                )
                log_weights = np.log(masses[row, used]) + log_volumes
                fixed, width = len(fixed_precisions), len(axes)
                leading = np.r_[:fixed, max(fixed, width - SKEWED_AXES) : width]
                skew = Skew(skew_rows[:, columns] @ axes[:, leading], variances[leading])
                places = row * len(used) + np.flatnonzero(used)
                self._nodes.append(_Nodes(places, columns, axes, variances, log_weights, leading, skew))

    def probability(self, scores: Floats, contrast: Floats) -> Floats:
        """The probability that a contrast, shape (columns,), is above 0 in each replay, shape (replays,)."""
        found = np.zeros(len(scores))
        for nodes, rotated, weights in self._weighed(scores):
            found += np.einsum("rn,rn->r", weights, _above_zero(nodes, rotated, contrast))
        return found

    def probability_under(self, scores: Floats, contrast: Floats, others: Floats) -> Floats:
        """The same under other priors, shape (priors, replays), by weighing the nodes anew.

        `others` are their masses, shape (priors, anisotropies, rungs), with none where this prior has none.
        """
        above, total = np.zeros((2, len(others), len(scores)))
        for nodes, rotated, weights in self._weighed(scores):
            ratios = others.reshape(len(others), -1)[:, nodes.places] / self._masses[nodes.places]
            above += ratios @ (weights * _above_zero(nodes, rotated, contrast)).T
            total += ratios @ weights.T
        return above / total

    def maps(self, scores: Floats, contrasts: Floats) -> Floats:
        """The same for a few replays and many contrasts, shape (replays, contrasts)."""
        found = np.zeros((len(scores), len(contrasts)))
        for nodes, rotated, weights in self._weighed(scores):
            on_axes = contrasts[:, nodes.columns] @ nodes.axes
            means = (rotated[:, None] * on_axes) @ nodes.variances
            found += np.einsum("rn,rcn->rc", weights, ndtr(means / np.sqrt(on_axes**2 @ nodes.variances)))
        return found

    def highest(self, scores: Floats, contrasts: Floats, has_chosen: Mask) -> Floats:
        """Each replay's highest probability among the cells in which it chose somebody; 0 if there is none.

        `contrasts` has shape (cells, columns), and `has_chosen` (replays, cells).
        """
        parts = [
            (nodes, rotated, weights, contrasts[:, nodes.columns] @ nodes.axes)
            for nodes, rotated, weights in self._weighed(scores)
        ]
        # A rough z for every cell: the nodes' average mean over their average standard deviation.
        variances = np.hstack(
            [weights @ nodes.variances.T for nodes, _, weights, _ in parts], dtype=np.float32
        )
        all_rotated = np.hstack([rotated for _, rotated, _, _ in parts], dtype=np.float32)
        all_slopes = np.hstack([slopes for *_, slopes in parts], dtype=np.float32)
        z = (all_rotated * variances) @ all_slopes.T / np.sqrt(variances @ all_slopes.T**2)
        z[~has_chosen] = -np.inf
        found = np.zeros(len(scores))
        for _ in range(CANDIDATES):
            best, probability = z.argmax(axis=1), np.zeros(len(scores))
            for nodes, rotated, weights, slopes in parts:
                mean = (slopes[best] * rotated) @ nodes.variances
                deviation = np.sqrt(slopes[best] ** 2 @ nodes.variances)
                probability += np.einsum("rn,rn->r", weights, ndtr(mean / deviation))
            place = np.arange(len(scores)), best
            found = np.maximum(found, np.where(has_chosen[place], probability, 0))
            z[place] = -np.inf
        return found

    def _weighed(self, scores: Floats) -> list[tuple[_Nodes, Floats, Floats]]:
        """Each ρ's nodes, the scores in their coordinates, and their posterior weights in each replay."""
        rotated = [scores[:, nodes.columns] @ nodes.axes for nodes in self._nodes]
        logs = [
            u**2 @ (each.variances / 2) + each.log_weights + each.skew.log_evidence(u[:, each.leading])
            for each, u in zip(self._nodes, rotated, strict=True)
        ]
        top = np.max([each.max(axis=1) for each in logs], axis=0)[:, None]
        masses = [np.exp(each - top) for each in logs]
        total = np.sum([each.sum(axis=1) for each in masses], axis=0)[:, None]
        return list(zip(self._nodes, rotated, [each / total for each in masses], strict=True))


def _above_zero(nodes: _Nodes, rotated: Floats, contrast: Floats) -> Floats:
    """The probability that a contrast is above 0 in each replay and node."""
    on_axes = contrast[nodes.columns] @ nodes.axes
    slopes = on_axes[:, None] * nodes.variances
    return ndtr(rotated @ (slopes / np.sqrt(on_axes @ slopes)))


def _diagonal(
    curvature: Floats, fixed_precisions: Floats, smoothness: Floats
) -> tuple[Floats, Floats, Floats]:
    """Axes T such that (H + Λ)⁻¹ = T diag(variances) Tᵀ at each λ, those variances, and ½ log |Λ|/|H + Λ|.

    The last leaves out the linear columns' part, which all nodes share.
    """
    fixed = len(fixed_precisions)
    linear = curvature[:fixed, :fixed] + np.diag(fixed_precisions)
    explained = np.linalg.solve(linear, curvature[:fixed, fixed:])
    eigenvalues, eigenvectors = np.linalg.eigh(
        curvature[fixed:, fixed:] - curvature[fixed:, :fixed] @ explained
    )
    axes = np.zeros_like(curvature)
    axes[:fixed, :fixed] = np.linalg.inv(np.linalg.cholesky(linear)).T
    axes[:, fixed:] = np.vstack([-explained @ eigenvectors, eigenvectors])
    curved = 1 / (np.maximum(eigenvalues, 0)[:, None] + smoothness)
    variances = np.vstack([np.ones((fixed, len(smoothness))), curved])
    return axes, variances, np.log(curved * smoothness).sum(axis=0) / 2
