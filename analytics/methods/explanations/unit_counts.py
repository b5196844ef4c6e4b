"""The exact distribution of the number of a unit's protected employees who are chosen.

Each risk set keeps its number of terminations, and deals them by the odds that the explanations give.
Everything is in logarithms, so a far tail is as accurate as the middle.
"""

import math
from dataclasses import dataclass

import numba
import numpy as np
from scipy import special

from analytics.arrays import Floats, Integers, Mask
from analytics.decisions.risk_sets import Tally
from analytics.stats.ratio import Ratio

FARTHEST = 60.0  # a log odds ratio
NODES, WEIGHTS = np.polynomial.hermite_e.hermegauss(15)


@dataclass(frozen=True, eq=False)
class UnitCount:
    """Counts are from the least that the risk sets allow."""

    log_weights: Floats  # of each count, with no gap between the groups
    observed: int
    doubt: float = 0.0  # the standard error that fitting the explanations adds to the log odds ratio

    def chances(self, log_odds_ratio: float = 0.0) -> Floats:
        """The probability of each count under an odds ratio."""
        return special.softmax(self.log_weights + log_odds_ratio * np.arange(len(self.log_weights)))

    def spread_chances(self, log_odds_ratio: float = 0.0) -> Floats:
        """The same, averaged over the error in the explanations' fitted effects. Tests use these."""
        if not self.doubt:
            return self.chances(log_odds_ratio)
        tilts = np.outer(log_odds_ratio + self.doubt * NODES, np.arange(len(self.log_weights)))
        return WEIGHTS @ special.softmax(self.log_weights + tilts, axis=1) / WEIGHTS.sum()

    def variance(self, log_odds_ratio: float) -> float:
        """The count's variance under an odds ratio."""
        return float(self.chances(log_odds_ratio) @ self.excess(log_odds_ratio) ** 2)

    def excess(self, log_odds_ratio: float = 0.0) -> Floats:
        """Each count less the mean under an odds ratio."""
        counts = np.arange(len(self.log_weights))
        return counts - counts @ self.chances(log_odds_ratio)

    def deviances(self, log_odds_ratio: float) -> Floats:
        """For each count, twice the log likelihood that it gains by an odds ratio of its own, on a grid."""
        counts, step = np.arange(len(self.log_weights)), max(self.variance(log_odds_ratio), 1) ** -0.5
        tilts = log_odds_ratio + step * np.linspace(-12, 12, 241)
        likelihoods = special.log_softmax(self.log_weights + np.outer(tilts, counts), axis=1)
        return 2 * (likelihoods.max(axis=0) - likelihoods[len(tilts) // 2])

    def ratio(self, level: float) -> Ratio:
        """The conditional estimate of the odds ratio, with the interval that its two tails give."""
        from scipy.optimize import brentq  # slow to import

        seen, tail = self.observed, (1 - level) / 2
        logs = []
        for rising in (
            lambda log: -self.excess(log)[seen],
            lambda log: self.spread_chances(log)[seen:].sum() - tail,
            lambda log: tail - self.spread_chances(log)[: seen + 1].sum(),
        ):
            if rising(-FARTHEST) > -1e-9 or rising(FARTHEST) < 1e-9:
                logs.append(-math.inf if rising(-FARTHEST) > -1e-9 else math.inf)
            else:
                logs.append(brentq(rising, -FARTHEST, FARTHEST, xtol=1e-8))
        return Ratio.of_logs(logs[0], logs[1], logs[2], level)


def count_of(tally: Tally, cells: slice, log_odds: Floats) -> UnitCount:
    """The count over a run of whole risk sets. `log_odds` has a value for every cell of the tally."""
    chosen, protected = tally.chosen[cells], tally.protected[cells]
    weights, least = _log_weights(
        tally.risk_set[cells], tally.size[cells], chosen, protected, log_odds[cells]
    )
    return UnitCount(weights, int(chosen @ protected) - least)


@numba.njit(cache=True, nogil=True)
def _log_weights(
    risk_set: Integers, size: Integers, chosen: Integers, protected: Mask, log_odds: Floats
) -> tuple[Floats, int]:
    total, least, first = np.zeros(1), 0, 0
    while first < len(size):
        stop = np.searchsorted(risk_set, risk_set[first], side="right")
        dealt = chosen[first:stop].sum()
        ours, theirs = np.zeros(1), np.zeros(1)  # the weight of each number chosen from a group
        for cell in range(first, stop):
            ways = np.zeros(min(size[cell], dealt) + 1)
            for count in range(1, len(ways)):
                ways[count] = ways[count - 1] + math.log((size[cell] - count + 1) / count) + log_odds[cell]
            if protected[cell]:
                ours = _product(ours, ways, dealt)
            else:
                theirs = _product(theirs, ways, dealt)
        fewest = dealt - (len(theirs) - 1)
        both = ours[fewest:] + theirs[::-1][: len(ours) - fewest]
        total = _product(total, both - both.max(), len(total) + len(both))
        least, first = least + fewest, stop
    return total, least


@numba.njit(cache=True, nogil=True)
def _product(one: Floats, other: Floats, degree: int) -> Floats:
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
