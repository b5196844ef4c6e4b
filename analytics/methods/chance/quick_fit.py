"""A model's posterior to second order around “no age effect”, for all replays at once.

There the curvature H is the same for every replay. With the score U and the prior's precisions Λ, a node's
mean is (H + Λ)⁻¹U and its log evidence ½Uᵀ(H + Λ)⁻¹U + ½ log |Λ| − ½ log |H + Λ|. One change of coordinates
for each ρ makes H + Λ diagonal at every λ. The evidence is carried to third order by `skew`.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from analytics.arrays import Floats, Integers, Mask
from analytics.methods.chance.skew import Skew
from analytics.methods.surface.prior import Prior
from analytics.methods.surface.weighing import weigh

NEGLIGIBLE_PRIOR = 1e-6  # a node with less of the prior is left out
SKEWED_AXES = 7  # the curved ones that the records inform most; the prior holds the rest near 0
CANDIDATES = 3  # cells of a replay, best by a rough measure, among which its highest probability is sought


@dataclass(frozen=True, eq=False)
class _Nodes:
    """The nodes of one ρ, in the coordinates that make their covariances diagonal."""

    columns: slice  # of the scores
    axes: Floats  # (columns, columns)
    variances: Floats  # (columns, nodes)
    log_weights: Floats  # (nodes,): the prior's, and the part of the evidence that no score changes
    leading: Integers  # the axes of `skew`
    skew: Skew


class QuickFit:
    """The quick fit under one prior. `widths` are the numbers of columns of each ρ's design matrix.

    `scores` have shape (replays, columns). A contrast gives a log odds ratio's slope by each column.
    """

    def __init__(
        self,
        curvature: Floats,
        skew_rows: Floats,
        widths: Sequence[int],
        fixed_precisions: Floats,
        log_smoothness: Floats,
        prior: Prior,
    ) -> None:
        masses = weigh(np.zeros((len(widths), len(log_smoothness))), log_smoothness, prior)[0]
        ends = np.cumsum([0, *widths])
        self._nodes = []
        for row, used in enumerate(masses > NEGLIGIBLE_PRIOR):
            if used.any():
                columns, smoothness = slice(*ends[row : row + 2]), np.exp(log_smoothness[used])
                axes, variances, log_volumes = _diagonal(
                    curvature[columns, columns], fixed_precisions, smoothness
                )
                log_weights = np.log(masses[row, used]) + log_volumes
                fixed, width = len(fixed_precisions), len(axes)
                leading = np.r_[:fixed, max(fixed, width - SKEWED_AXES) : width]
                skew = Skew(skew_rows[:, columns] @ axes[:, leading], variances[leading])
                self._nodes.append(_Nodes(columns, axes, variances, log_weights, leading, skew))

    def probability(self, scores: Floats, contrast: Floats) -> Floats:
        """Each replay's probability that one contrast is above 0."""
        found = np.zeros(len(scores))
        for nodes, turned, weights in self._weighed(scores):
            own = contrast[nodes.columns] @ nodes.axes
            slopes = own[:, None] * nodes.variances
            found += np.einsum("rn,rn->r", weights, ndtr(turned @ (slopes / np.sqrt(own @ slopes))))
        return found

    def maps(self, scores: Floats, contrasts: Floats) -> Floats:
        """The same for a few replays and many contrasts, shape (replays, contrasts)."""
        found = np.zeros((len(scores), len(contrasts)))
        for nodes, turned, weights in self._weighed(scores):
            own = contrasts[:, nodes.columns] @ nodes.axes
            means = (turned[:, None] * own) @ nodes.variances
            found += np.einsum("rn,rcn->rc", weights, ndtr(means / np.sqrt(own**2 @ nodes.variances)))
        return found

    def highest(self, scores: Floats, of_cells: Floats, struck: Mask) -> Floats:
        """Each replay's highest probability among the contrasts of the cells that it struck; 0 if none."""
        parts = [(*each, of_cells[:, each[0].columns] @ each[0].axes) for each in self._weighed(scores)]
        # The rough measure is the nodes' average mean over their average deviation.
        variances = np.hstack(
            [weights @ nodes.variances.T for nodes, _, weights, _ in parts], dtype=np.float32
        )
        all_turned = np.hstack([turned for _, turned, _, _ in parts], dtype=np.float32)
        slopes = np.hstack([contrasts for *_, contrasts in parts], dtype=np.float32)
        rough = (all_turned * variances) @ slopes.T / np.sqrt(variances @ slopes.T**2)
        rough[~struck] = -np.inf
        found = np.zeros(len(scores))
        for _ in range(CANDIDATES):
            best, chance = rough.argmax(axis=1), np.zeros(len(scores))
            for nodes, turned, weights, contrasts in parts:
                mean = (contrasts[best] * turned) @ nodes.variances
                deviation = np.sqrt(contrasts[best] ** 2 @ nodes.variances)
                chance += np.einsum("rn,rn->r", weights, ndtr(mean / deviation))
            place = np.arange(len(scores)), best
            found, rough[place] = np.maximum(found, chance * struck[place]), -np.inf
        return found

    def _weighed(self, scores: Floats) -> list[tuple[_Nodes, Floats, Floats]]:
        """Each ρ's nodes, the scores in their coordinates, and their posterior weights in each replay."""
        turned = [scores[:, nodes.columns] @ nodes.axes for nodes in self._nodes]
        logs = [
            u**2 @ (each.variances / 2) + each.log_weights + each.skew.log_evidence(u[:, each.leading])
            for each, u in zip(self._nodes, turned, strict=True)
        ]
        top = np.max([each.max(axis=1) for each in logs], axis=0)[:, None]
        masses = [np.exp(each - top) for each in logs]
        total = np.sum([each.sum(axis=1) for each in masses], axis=0)[:, None]
        return list(zip(self._nodes, turned, [each / total for each in masses], strict=True))


def _diagonal(
    curvature: Floats, fixed_precisions: Floats, smoothness: Floats
) -> tuple[Floats, Floats, Floats]:
    """Axes T such that (H + Λ)⁻¹ = T diag(variances) Tᵀ at each λ, those variances, and ½ log |Λ|/|H + Λ|.

    The last leaves out the linear columns' part, which all nodes share.
    """
    fixed = len(fixed_precisions)
    linear = curvature[:fixed, :fixed] + np.diag(fixed_precisions)
    explained = np.linalg.solve(linear, curvature[:fixed, fixed:])
    values, vectors = np.linalg.eigh(curvature[fixed:, fixed:] - curvature[fixed:, :fixed] @ explained)
    axes = np.zeros_like(curvature)
    axes[:fixed, :fixed] = np.linalg.inv(np.linalg.cholesky(linear)).T
    axes[:, fixed:] = np.vstack([-explained @ vectors, vectors])
    curved = 1 / (np.maximum(values, 0)[:, None] + smoothness)
    variances = np.vstack([np.ones((fixed, len(smoothness))), curved])
    return axes, variances, np.log(curved * smoothness).sum(axis=0) / 2
