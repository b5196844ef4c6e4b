"""Exact tests for 2×2 tables with fixed margins: Fisher's for one table, and its sum over strata.

Every probability is a sum of products of positive terms, never 1 − cdf or a Fourier transform, so
a tail of 1e-200 is as accurate as one of 0.05.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from analytics.methods.selection.tables import FourCounts, hypergeometric_moments
from analytics.stats.significance import SMALLEST_P, bounded_p

LARGEST_VARIANCE = 1e6  # of a sum over strata: about 16 million people, and a few seconds
ROUGH_FLOOR = 1e-40
FINE_FLOOR = SMALLEST_P * 1e-7
SCALE = 1e153  # keeps the product of two tiny probabilities out of the slow, lossy subnormal range
TIE = 1e-7  # outcomes this near in relative probability are equally likely, as in R


@dataclass(frozen=True)
class ExactTest:
    """One-sided is the chance of at least as many adverse outcomes in the protected group."""

    p_one_sided: float
    p_two_sided: float
    mid_p_one_sided: float
    mid_p_two_sided: float
    p_at_worst: float  # two-sided, had the protected group fared as badly as the margins allow


@dataclass(frozen=True)
class _Distribution:
    first: int  # the count to which mass[0] belongs
    mass: NDArray[np.float64]

    def at(self, count: int) -> float:
        position = count - self.first
        return float(self.mass[position]) if 0 <= position < len(self.mass) else 0.0


def fisher_test(table: FourCounts) -> ExactTest:
    """Fisher's exact test of one table, which has shape (4,)."""
    return _tails(_hypergeometric(table, FINE_FLOOR), int(table[0]))


def stratified_test(cells: FourCounts) -> ExactTest | None:
    """The test of the total of cell a over strata, shape (strata, 4); None when there are too many people."""
    if len(cells) == 1:
        return fisher_test(cells[0])
    if hypergeometric_moments(cells)[1].sum() > LARGEST_VARIANCE:
        return None
    observed = int(cells[:, 0].sum())
    total = _sum_over_strata(cells, ROUGH_FLOOR)
    if total.at(observed) < ROUGH_FLOOR * 1e15:  # only then do the far tails, which cost most, matter
        total = _sum_over_strata(cells, FINE_FLOOR)
    return _tails(total, observed)


@dataclass(frozen=True, eq=False)
class Outcomes:
    """Every total of cell a that lots could well give, in rising order."""

    totals: NDArray[np.int64]
    chances: NDArray[np.float64]
    p: NDArray[np.float64]  # of each total, had it been seen


def outcomes(cells: FourCounts, is_one_sided: bool) -> Outcomes:
    """The outcomes of `stratified_test` on some strata, for which that test must exist."""
    total = _sum_over_strata(cells, ROUGH_FLOOR)
    mass, rising = total.mass, np.sort(total.mass)
    no_likelier = rising.cumsum()[np.searchsorted(rising, mass * (1 + TIE), "right") - 1]
    p = mass[::-1].cumsum()[::-1] if is_one_sided else no_likelier
    return Outcomes(total.first + np.arange(len(mass)), mass, p)


def _hypergeometric(table: FourCounts, floor: float) -> _Distribution:
    a, b, c, d = map(int, table)
    protected, adverse, people = a + b, a + c, a + b + c + d
    # Bernstein's inequality: beyond this reach from the mean, every probability is under 1e-308.
    mean = protected * adverse / max(people, 1)
    reach = 475 + 38 * (mean * (1 - protected / max(people, 1))) ** 0.5
    first, last = max(0, a - d, int(mean - reach)), min(protected, adverse, int(mean + reach))
    count = np.arange(first, last, dtype=float)
    steps = (protected - count) * (adverse - count) / ((count + 1) * (count + 1 + d - a))
    log_mass = np.zeros(len(count) + 1)
    np.cumsum(np.log(steps), out=log_mass[1:])
    mass = np.exp(log_mass - log_mass.max())
    return _trimmed(first, mass / mass.sum(), floor)


def _sum_over_strata(cells: FourCounts, floor: float) -> _Distribution:
    """Adds in pairs, so that most of the convolutions are short."""
    parts = [_hypergeometric(table, floor) for table in cells]
    while len(parts) > 1:
        pairs = zip(parts[::2], parts[1::2], strict=False)
        parts = [_add(one, other, floor) for one, other in pairs] + parts[len(parts) // 2 * 2 :]
    return parts[0]


def _add(one: _Distribution, other: _Distribution, floor: float) -> _Distribution:
    mass = np.convolve(one.mass * SCALE, other.mass * SCALE) / SCALE**2
    return _trimmed(one.first + other.first, mass, floor)


def _trimmed(first: int, mass: NDArray[np.float64], floor: float) -> _Distribution:
    if mass[0] > floor and mass[-1] > floor:
        return _Distribution(first, mass)
    kept = np.flatnonzero(mass > floor)
    return _Distribution(first + int(kept[0]), mass[kept[0] : kept[-1] + 1])


def _tails(distribution: _Distribution, observed: int) -> ExactTest:
    mass, seen = distribution.mass, distribution.at(observed)
    higher = mass[max(observed - distribution.first + 1, 0) :].sum()
    no_likelier = mass[mass <= seen * (1 + TIE)].sum()
    less_likely = mass[mass < seen * (1 - TIE)].sum()
    return ExactTest(
        p_one_sided=bounded_p(higher + seen),
        p_two_sided=bounded_p(no_likelier),
        mid_p_one_sided=bounded_p(higher + seen / 2),
        mid_p_two_sided=bounded_p((no_likelier + less_likely) / 2),
        p_at_worst=bounded_p(mass[mass <= mass[-1] * (1 + TIE)].sum()),
    )
