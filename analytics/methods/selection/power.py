"""The power of the exact test: how likely it is to find a disadvantage of a given size."""

from dataclasses import dataclass

import numpy as np
from scipy.special import softmax

from analytics.methods.selection.exact import Outcomes, outcomes
from analytics.methods.selection.tables import FourCounts
from analytics.stats.power import ODDS_RATIOS, RELIABLY


@dataclass(frozen=True)
class Power:
    at_2: float  # the power at an odds ratio of 2
    at_3: float
    smallest_odds_ratio: (
        float | None
    )  # that the test reliably shows; None if above the largest of ODDS_RATIOS


def power_of(cells: FourCounts, level: float, is_one_sided: bool) -> Power:
    """The power of the exact test on some strata, given their margins and one odds ratio for all."""
    from scipy.optimize import brentq  # slow to import

    possible, alpha = outcomes(cells, is_one_sided), round(1 - level, 10)

    def lacking(odds_ratio: float) -> float:
        return RELIABLY - _power(possible, alpha, odds_ratio)

    smallest = brentq(lacking, 1, ODDS_RATIOS[-1]) if lacking(ODDS_RATIOS[-1]) < 0 else None
    return Power(_power(possible, alpha, 2), _power(possible, alpha, 3), smallest)


def _power(possible: Outcomes, alpha: float, odds_ratio: float) -> float:
    """Given the margins, each total's chance is multiplied by the odds ratio to the power of that total."""
    excess = possible.totals - possible.totals @ possible.chances
    chances = softmax(np.log(possible.chances) + excess * np.log(odds_ratio))
    return min(float(chances[(possible.p < alpha) & (excess > 0)].sum()), 1.0)
