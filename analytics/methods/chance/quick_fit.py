"""The surface's posterior to second order around “no age effect”, for all replays at once.

There the curvature H is the same for every replay. With the score U and the prior's precisions Λ, a node's
mean is (H + Λ)⁻¹U and its log evidence ½Uᵀ(H + Λ)⁻¹U + ½ log |Λ| − ½ log |H + Λ|. One change of coordinates
for each ρ makes H + Λ diagonal at every λ.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from analytics.arrays import Floats, Integers, Mask
from analytics.methods.surface.live import LivePosterior
from analytics.methods.surface.weighing import weigh

NEGLIGIBLE_PRIOR = 1e-6  # a node with less of the prior is left out
CANDIDATES = 4  # cells of a replay, best by a rough measure, among which its highest probability is sought


@dataclass(frozen=True, eq=False)
class _Nodes:
    """The nodes of one ρ, in the coordinates that make their covariances diagonal."""

    row: int  # of the lattice
    columns: slice  # of the scores
    axes: Floats  # (columns, columns)
    variances: Floats  # (columns, nodes)
    log_weights: Floats  # (nodes,): the prior's, and the part of the evidence that no score changes


class QuickFit:
    """The quick fit under one posterior's prior. `scores` always have shape (replays, columns)."""

    def __init__(self, posterior: LivePosterior, curvature: Floats) -> None:
        self._lattice = lattice = posterior.lattice
        prior = weigh(np.zeros_like(posterior.weights), lattice.log_smoothness, posterior.prior)[0]
        ends = np.cumsum([0, *(design.shape[1] for design in lattice.designs)])
        self._nodes = []
        for row, used in enumerate(prior > NEGLIGIBLE_PRIOR):
            if used.any():
                columns, smoothness = slice(*ends[row : row + 2]), np.exp(lattice.log_smoothness[used])
                axes, variances, log_volumes = _diagonal(
                    curvature[columns, columns], lattice.fixed_precisions, smoothness
                )
                log_weights = np.log(prior[row, used]) + log_volumes
                self._nodes.append(_Nodes(row, columns, axes, variances, log_weights))

    def probability(self, scores: Floats, cells: Integers, shares: Floats | None = None) -> Floats:
        """Each replay's probability that the log odds ratio, averaged over some cells, is above 0."""
        found = np.zeros(len(scores))
        for nodes, turned, weights in self._weighed(scores):
            contrast = np.average(self._contrasts(nodes, cells), axis=0, weights=shares)
            slopes = contrast[:, None] * nodes.variances
            found += np.einsum("rn,rn->r", weights, ndtr(turned @ (slopes / np.sqrt(contrast @ slopes))))
        return found

    def highest(self, scores: Floats, cells: Integers, struck: Mask) -> Floats:
        """Each replay's highest probability among the cells that it struck; 0 if it struck none."""
        parts = [(*each, self._contrasts(each[0], cells)) for each in self._weighed(scores)]
        means, spreads = np.zeros((2, *struck.shape), np.float32)
        for nodes, turned, weights, contrasts in parts:
            variances, singles = (
                (weights @ nodes.variances.T).astype(np.float32),
                contrasts.astype(np.float32),
            )
            means += (turned.astype(np.float32) * variances) @ singles.T
            spreads += variances @ singles.T**2
        rough = np.where(struck, means / np.sqrt(spreads), -np.inf)
        found = np.zeros(len(scores))
        for _ in range(CANDIDATES):
            best, chance = rough.argmax(axis=1), np.zeros(len(scores))
            for nodes, turned, weights, contrasts in parts:
                mean, variance = (contrasts[best] * turned) @ nodes.variances, contrasts**2 @ nodes.variances
                chance += np.einsum("rn,rn->r", weights, ndtr(mean / np.sqrt(variance)[best]))
            place = np.arange(len(scores)), best
            found, rough[place] = np.maximum(found, chance * struck[place]), -np.inf
        return found

    def _weighed(self, scores: Floats) -> list[tuple[_Nodes, Floats, Floats]]:
        """Each ρ's nodes, the scores in their coordinates, and their posterior weights in each replay."""
        turned = [scores[:, nodes.columns] @ nodes.axes for nodes in self._nodes]
        logs = [
            u**2 @ (each.variances / 2) + each.log_weights
            for each, u in zip(self._nodes, turned, strict=True)
        ]
        top = np.max([each.max(axis=1) for each in logs], axis=0)[:, None]
        masses = [np.exp(each - top) for each in logs]
        total = np.sum([each.sum(axis=1) for each in masses], axis=0)[:, None]
        return list(zip(self._nodes, turned, [each / total for each in masses], strict=True))

    def _contrasts(self, nodes: _Nodes, cells: Integers) -> Floats:
        """The slopes of the cells' log odds ratios at “no age effect”, shape (cells, columns)."""
        grid, design = self._lattice.grid, self._lattice.designs[nodes.row]
        younger = design.reshape(grid.periods, grid.bands, -1)[:, : grid.reference_shares.shape[1]]
        periods, place = np.unique(cells // grid.bands, return_inverse=True)
        reference = np.einsum("pu,puk->pk", grid.reference_shares[periods], younger[periods])
        return (design[cells] - reference[place]) @ nodes.axes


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
