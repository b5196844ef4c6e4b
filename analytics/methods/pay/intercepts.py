"""Fixed effects, absorbed: an intercept for each level of some factors, without a column for any.

The factor with the most levels is taken out by its means. The others are solved for together, from the
Schur complement of their cross-products. So the residuals, the rank and the leverages are all exact.
"""

from collections.abc import Sequence

import numpy as np
from scipy import linalg, sparse

from analytics.arrays import Floats, Integers, Mask
from analytics.errors import InputError
from analytics.lazy import cached_property

MOST_FURTHER_LEVELS = 5_000  # in the factors after the largest, whose cross-products are held in full
REDUNDANT = 1e-7  # a level with a smaller pivot follows from the others
BLOCK = 1024


def renumbered(codes: Integers) -> Integers:
    """The codes from 0 and without gaps, in the same order."""
    return (np.cumsum(np.bincount(codes) > 0) - 1)[codes]


class Intercepts:
    """The least-squares projection on some factors, each of shape (rows,).

    With `among`, the intercepts are fitted to those rows alone, and still apply to every row.
    """

    def __init__(self, factors: Sequence[Integers], among: Mask | None = None) -> None:
        self._first, *further = sorted(map(renumbered, factors), key=np.max, reverse=True)
        self._among = among
        sizes = np.bincount(self._first, among)
        self._shares = np.divide(1, sizes, out=np.zeros(len(sizes)), where=sizes > 0)
        self.count = int((sizes > 0).sum())  # of those that are independent, the constant among them
        self._further: Integers | None = None
        if further:
            self._solve_for(further)

    def _solve_for(self, further: list[Integers]) -> None:
        starts = np.cumsum([0, *(codes.max() + 1 for codes in further)])
        if starts[-1] > MOST_FURTHER_LEVELS:
            raise InputError(
                f"Besides the largest, the categories have {starts[-1]:,} values between them, and the limit "
                f"is {MOST_FURTHER_LEVELS:,}.",
                "Leave one out, or compare within them together (`comparison.within`).",
            )
        rows = len(self._first)
        self._further = np.column_stack(further) + starts[:-1]
        ends = np.arange(rows + 1) * len(further)
        self._indicators = sparse.csr_array((np.ones(self._further.size), self._further.ravel(), ends))
        counted = self._indicators
        if self._among is not None:
            counted = sparse.csr_array(counted * self._among[:, None])
        totals = sparse.csc_array((np.ones(rows), self._first, np.arange(rows + 1))) @ counted
        self._means = sparse.csr_array(totals * self._shares[:, None])  # (first's levels, further levels)
        products = (counted.T @ counted - totals.T @ self._means).toarray()
        self._inverse = np.zeros_like(products)
        if products.diagonal().max() > REDUNDANT:
            factor, order, rank, _ = linalg.lapack.dpstrf(products, tol=REDUNDANT, overwrite_a=True)
            upper = np.triu(linalg.lapack.dpotri(factor[:rank, :rank])[0])
            self._inverse[np.ix_(order[:rank] - 1, order[:rank] - 1)] = upper + np.triu(upper, 1).T
            self.count += rank

    def spread(self, values: Floats) -> Floats:
        """D(DᵀD)⁻Dᵀ `values`, where D has the indicators, and DᵀD counts only the rows that are fitted."""
        sums = np.bincount(self._first, values).astype(float, copy=False)
        if self._further is None:
            return (sums * self._shares)[self._first]
        effects = self._inverse @ (self._indicators.T @ values - self._means.T @ sums)
        return (sums * self._shares - self._means @ effects)[self._first] + self._indicators @ effects

    def net(self, values: Floats) -> Floats:
        """What the intercepts leave of `values`, of shape (rows,) or (rows, columns)."""
        if values.ndim == 2:
            return np.array([self.net(column) for column in values.T]).reshape(values.shape[::-1]).T
        return values - self.spread(values if self._among is None else values * self._among)

    @cached_property
    def leverage(self) -> Floats:
        """Each row's leverage in a regression on the intercepts alone."""
        leverage = self._shares[self._first]
        if self._further is None:
            return leverage
        for one in self._further.T:
            for other in self._further.T:
                leverage += self._inverse[one, other]
        for start in range(0, len(self._shares), BLOCK):
            means = self._means[start : start + BLOCK]
            solved = means @ self._inverse
            rows = np.flatnonzero(self._first // BLOCK == start // BLOCK)
            level = self._first[rows] - start
            leverage[rows] += (means * solved).sum(axis=1)[level]
            leverage[rows] -= 2 * solved[level[:, None], self._further[rows]].sum(axis=1)
        return leverage
