"""What is reported of a log odds ratio's posterior."""

import math
from dataclasses import dataclass

from analytics.methods.surface.result import LARGEST_EXPONENT


@dataclass(frozen=True)
class Odds:
    probability: float  # that the ratio is above 1
    odds_ratio: float  # the posterior median
    lower: float  # its credible limits
    upper: float

    @classmethod
    def of_logs(cls, probability: float, *quantiles: float) -> "Odds":
        """`quantiles` are the log ratio's at `quantile_levels`."""
        return cls(float(probability), *(math.exp(min(value, LARGEST_EXPONENT)) for value in quantiles))


def quantile_levels(level: float) -> tuple[float, float, float]:
    """Of the median, and of the limits of the central credible interval."""
    return 0.5, (1 - level) / 2, (1 + level) / 2
