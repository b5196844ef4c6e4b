"""Wilcoxon's signed-rank test, exact even with ties."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from analytics.stats.significance import bounded_p


@dataclass(frozen=True)
class SignedRank:
    """The result of a signed-rank test."""

    pairs: int  # with a difference other than zero
    higher: int  # with a positive difference
    statistic: float  # the sum of the ranks of the positive differences
    p_one_sided: float
    p_two_sided: float

    @property
    def p_at_worst(self) -> float:
        """The two-sided p-value had every difference been positive."""
        return bounded_p(2 * 0.5**self.pairs)


def signed_rank_test(differences: Sequence[Fraction]) -> SignedRank | None:
    """The exact test of paired differences, or None when all are zero.

    Zeros are dropped and ties share a rank. Fractions keep equal rates equal.
    """
    nonzero = [difference for difference in differences if difference]
    if not nonzero:
        return None
    sizes = sorted(map(abs, nonzero))
    doubled_ranks = [bisect_left(sizes, abs(one)) + bisect_right(sizes, abs(one)) + 1 for one in nonzero]
    observed = sum(rank for rank, one in zip(doubled_ranks, nonzero, strict=True) if one > 0)
    mass = np.ones(1)
    for rank in doubled_ranks:
        mass = (np.pad(mass, (0, rank)) + np.pad(mass, (rank, 0))) / 2
    upper, lower = mass[observed:].sum(), mass[: observed + 1].sum()
    return SignedRank(
        len(nonzero),
        sum(one > 0 for one in nonzero),
        observed / 2,
        bounded_p(upper),
        bounded_p(2 * min(upper, lower)),
    )
