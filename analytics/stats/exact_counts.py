"""The exact distribution of the number of the protected group chosen, given each risk set's margins.

Everything is a sum of products of positive terms, never 1 − cdf or a Fourier transform, so a tail of 1e-200
is as accurate as one of 0.05. Plain 2×2 tables are convolved as probabilities, which is quick for millions of
people. Risk sets whose members have unequal odds are convolved in logarithms.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from analytics.arrays import Floats, Integers, Mask
from analytics.compiled import compiled
from analytics.stats.ratio import Ratio
from analytics.stats.significance import SMALLEST_P, bounded_p
from analytics.stats.two_by_two import FourCounts, hypergeometric_moments

LARGEST_VARIANCE = 1e6  # of a sum over strata: about 16 million people, and a few seconds
ROUGH_FLOOR = 1e-40
FINE_FLOOR = SMALLEST_P * 1e-7
SCALE = 1e153  # keeps the product of two tiny probabilities out of the slow, lossy subnormal range
FARTHEST = 60.0  # the largest log odds ratio at which an estimate or a limit is sought
TIE = 1e-7  # outcomes this near in relative probability are equally likely, as in R


@dataclass(frozen=True)
class ExactTest:
    """An exact test's p-values. One-sided is the chance of at least as many chosen in the protected group."""

    p_one_sided: float
    p_two_sided: float
    mid_p_one_sided: float
    mid_p_two_sided: float
    p_at_worst: float  # two-sided, had the protected group fared as badly as the margins allow


@dataclass(frozen=True, eq=False)
class CountDistribution:
    """The count's distribution under any common odds ratio. Each array has shape (possible counts,)."""

    first: int  # the count to which log_weights[0] belongs
    log_weights: Floats  # with no gap between the groups, up to a constant

    def chances(self, log_odds_ratio: float | Floats = 0.0) -> Floats:
        """The probability of each count under an odds ratio; a row for each, if there are several."""
        return special.softmax(self.tilted(log_odds_ratio), axis=-1)

    def tilted(self, log_odds_ratio: float | Floats) -> Floats:
        """The log weights under an odds ratio, which multiplies a count's weight once for each person."""
        return self.log_weights + np.multiply.outer(log_odds_ratio, np.arange(len(self.log_weights)))

    def excess(self, log_odds_ratio: float = 0.0) -> Floats:
        """Each count less the mean under an odds ratio."""
        counts = np.arange(len(self.log_weights))
        return counts - counts @ self.chances(log_odds_ratio)

    def variance(self, log_odds_ratio: float) -> float:
        """The count's variance under an odds ratio."""
        return float(self.chances(log_odds_ratio) @ self.excess(log_odds_ratio) ** 2)


@dataclass(frozen=True)
class _Mass:
    """A probability mass function with its negligible ends cut off."""

    first: int  # the count to which mass[0] belongs
    mass: Floats

    def at(self, count: int) -> float:
        position = count - self.first
        return float(self.mass[position]) if 0 <= position < len(self.mass) else 0.0


def fisher_test(table: FourCounts) -> ExactTest:
    """Fisher's exact test of one table, which has shape (4,)."""
    return _tails(_hypergeometric(table, FINE_FLOOR), int(table[0]))


def stratified_test(cells: FourCounts) -> ExactTest | None:
    """Birch's exact test of the total of cell a; `cells` is (strata, 4). None with too many people."""
    if len(cells) == 1:
        return fisher_test(cells[0])
    if hypergeometric_moments(cells)[1].sum() > LARGEST_VARIANCE:
        return None
    observed = int(cells[:, 0].sum())
    total = _sum_over_strata(cells, ROUGH_FLOOR)
    if total.at(observed) < ROUGH_FLOOR * 1e15:  # only then do the far tails, which cost most, matter
        total = _sum_over_strata(cells, FINE_FLOOR)
    return _tails(total, observed)


def binomial_sum_p(sizes: Integers, shares: Floats, observed: int) -> float:
    """The exact two-sided p-value of a sum of independent binomial counts. Arrays have shape (units,)."""
    distinct, which = np.unique(shares, return_inverse=True)
    parts = list(map(_binomial, np.bincount(which, sizes).astype(int).tolist(), distinct.tolist()))
    return _tails(_sum_in_pairs(parts, FINE_FLOOR), observed).p_two_sided


def _binomial(size: int, share: float) -> _Mass:
    count = np.arange(size + 1)
    ways = -special.gammaln(count + 1) - special.gammaln(size - count + 1)
    return _trimmed(
        0,
        special.softmax(ways + special.xlogy(count, share) + special.xlog1py(size - count, -share)),
        FINE_FLOOR,
    )


def distribution_and_p_values(cells: FourCounts, is_one_sided: bool) -> tuple[CountDistribution, Floats]:
    """The distribution behind `stratified_test`, which must exist, and each count's p-value were it seen."""
    total = _sum_over_strata(cells, ROUGH_FLOOR)
    mass, rising = total.mass, np.sort(total.mass)
    no_likelier = rising.cumsum()[np.searchsorted(rising, mass * (1 + TIE), "right") - 1]
    p_values = mass[::-1].cumsum()[::-1] if is_one_sided else no_likelier
    return CountDistribution(total.first, np.log(mass)), p_values


def matching_ratio(cells: FourCounts, level: float) -> Ratio | None:
    """The conditional maximum-likelihood odds ratio, with the interval that inverts `stratified_test`.

    The interval leaves out 1 exactly when the two-sided test is significant (Fay 2010, Biostatistics 11,
    373). `cells` is (strata, 4), all informative. None with too many people, or a count too far in a tail.
    """
    variance = hypergeometric_moments(cells)[1].sum()
    if variance > LARGEST_VARIANCE:
        return None
    floor, observed = FINE_FLOOR if variance < 1000 else ROUGH_FLOOR, int(cells[:, 0].sum())
    total = _sum_over_strata(cells, floor)
    if total.at(observed) < floor ** (1 / 3):  # the interval would reach the tail that was cut off
        return None
    counts, seen = CountDistribution(total.first, np.log(total.mass)), observed - total.first

    def is_accepted(log: float) -> bool:
        chances = counts.chances(log)
        return bool(chances[chances <= chances[seen] * (1 + TIE)].sum() >= round(1 - level, 10))

    def limit(farthest: float) -> float:
        if is_accepted(farthest):
            return math.copysign(math.inf, farthest)
        # The p-value does not fall steadily, so the test itself says on which side of 1 the limit lies.
        if min(best, farthest) <= 0 <= max(best, farthest):
            return _edge(is_accepted, 0, farthest) if is_accepted(0) else _edge(is_accepted, best, 0)
        return _edge(is_accepted, best, farthest)

    best = _edge(lambda log: counts.excess(log)[seen] > 0, -FARTHEST, FARTHEST)
    unbounded = {0: -math.inf, len(total.mass) - 1: math.inf}.get(seen)
    if unbounded:
        best = math.copysign(FARTHEST, unbounded)
    return Ratio.of_logs(unbounded or best, limit(-FARTHEST), limit(FARTHEST), level)


def _edge(holds: Callable[[float], bool], inside: float, outside: float) -> float:
    """Where a condition stops holding, between a point at which it holds and one at which it does not."""
    while abs(outside - inside) > 1e-9:
        middle = (inside + outside) / 2
        inside, outside = (middle, outside) if holds(middle) else (inside, middle)
    return (inside + outside) / 2


def distribution_at_odds(
    risk_set: Integers, size: Integers, chosen: Integers, protected: Mask, log_odds: Floats
) -> CountDistribution:
    """The distribution where each cell of like people has its own odds. Arrays are (cells,), by risk set."""
    log_weights, first = _log_weights(risk_set, size, chosen, protected, log_odds)
    return CountDistribution(first, log_weights)


def _hypergeometric(table: FourCounts, floor: float) -> _Mass:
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


def _sum_over_strata(cells: FourCounts, floor: float) -> _Mass:
    return _sum_in_pairs([_hypergeometric(table, floor) for table in cells], floor)


def _sum_in_pairs(parts: list[_Mass], floor: float) -> _Mass:
    """Adds in pairs, so that most of the convolutions are short."""
    while len(parts) > 1:
        pairs = zip(parts[::2], parts[1::2], strict=False)
        parts = [_add(one, other, floor) for one, other in pairs] + parts[len(parts) // 2 * 2 :]
    return parts[0]


def _add(one: _Mass, other: _Mass, floor: float) -> _Mass:
    mass = np.convolve(one.mass * SCALE, other.mass * SCALE) / SCALE**2
    return _trimmed(one.first + other.first, mass, floor)


def _trimmed(first: int, mass: Floats, floor: float) -> _Mass:
    if mass[0] > floor and mass[-1] > floor:
        return _Mass(first, mass)
    kept = np.flatnonzero(mass > floor)
    return _Mass(first + int(kept[0]), mass[kept[0] : kept[-1] + 1])


def _tails(distribution: _Mass, observed: int) -> ExactTest:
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


@compiled()
def _log_weights(
    risk_set: Integers, size: Integers, chosen: Integers, protected: Mask, log_odds: Floats
) -> tuple[Floats, int]:
    """The log weight of each possible count, and the least of those counts."""
    total, least, first = np.zeros(1), 0, 0
    while first < len(size):
        stop = np.searchsorted(risk_set, risk_set[first], side="right")
        in_all = chosen[first:stop].sum()
        of_protected, of_others = np.zeros(1), np.zeros(1)  # the log weight of each number chosen
        for cell in range(first, stop):
            ways = np.zeros(min(size[cell], in_all) + 1)
            for count in range(1, len(ways)):
                ways[count] = ways[count - 1] + math.log((size[cell] - count + 1) / count) + log_odds[cell]
            if protected[cell]:
                of_protected = _log_convolve(of_protected, ways, in_all)
            else:
                of_others = _log_convolve(of_others, ways, in_all)
        fewest = in_all - (len(of_others) - 1)
        both = of_protected[fewest:] + of_others[::-1][: len(of_protected) - fewest]
        total = _log_convolve(total, both - both.max(), len(total) + len(both))
        least, first = least + fewest, stop
    return total, least


@compiled()
def _log_convolve(one: Floats, other: Floats, degree: int) -> Floats:
    """The product of two polynomials up to a degree, each given by the logarithms of its coefficients."""
    product = np.empty(min(len(one) + len(other) - 2, degree) + 1)
    for power in range(len(product)):
        low, high = max(0, power - len(other) + 1), min(power, len(one) - 1) + 1
        largest, total = -np.inf, 0.0
        for part in range(low, high):
            largest = max(largest, one[part] + other[power - part])
        for part in range(low, high):
            total += math.exp(one[part] + other[power - part] - largest)
        product[power] = largest + math.log(total)
    return product
