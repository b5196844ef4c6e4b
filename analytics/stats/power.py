"""The power of a test, and the smallest odds ratio that it would reliably have shown."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from analytics.claim.outcome import TERMINATION, Outcome
from analytics.stats.exact_counts import distribution_and_p_values
from analytics.stats.two_by_two import FourCounts

RELIABLY = 0.8  # the customary power
ODDS_RATIOS = (1, 1.1, 1.25, 1.6, 2, 3, 5, 10, 20)


@dataclass(frozen=True)
class ExactPower:
    """How likely the exact test is to find a disadvantage of a given size."""

    at_2: float  # the power at an odds ratio of 2, or of ½ where being chosen is good
    at_3: float
    smallest_odds_ratio: float | None  # nearest 1, that it reliably shows; None if beyond ODDS_RATIOS


def power_of(
    cells: FourCounts, level: float, is_one_sided: bool, outcome: Outcome = TERMINATION
) -> ExactPower:
    """The exact test's power, given the margins of `cells`, shape (strata, 4), and one odds ratio for all."""
    from scipy.optimize import brentq  # slow to import

    distribution, p_values = distribution_and_p_values(outcome.harmed_first(cells), is_one_sided)
    rejects = (p_values < round(1 - level, 10)) & (distribution.excess() > 0)

    def power(odds_ratio: float) -> float:
        return min(float(distribution.chances(np.log(odds_ratio))[rejects].sum()), 1.0)

    smallest = None
    if power(ODDS_RATIOS[-1]) > RELIABLY:
        smallest = brentq(lambda odds_ratio: RELIABLY - power(odds_ratio), 1, ODDS_RATIOS[-1])
    return ExactPower(power(2), power(3), smallest and smallest**outcome.against)


def smallest_shown(power: Callable[[float], float]) -> float | None:
    """The odds ratio at which `power` reaches RELIABLY; None if the largest of ODDS_RATIOS falls short.

    It tries them in rising order and interpolates between the last two, so `power` may be slow.
    """
    below = 0.0
    for lower, ratio in pairwise(ODDS_RATIOS):
        if (found := power(ratio)) >= RELIABLY:
            return float(np.exp(np.interp(RELIABLY, [below, found], np.log([lower, ratio]))))
        below = found
    return None
