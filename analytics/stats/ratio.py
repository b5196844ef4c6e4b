"""A ratio with its interval: the one form in which every method reports an odds, hazard or risk ratio."""

import math
from dataclasses import dataclass, replace
from typing import Literal, Self

from analytics.stats.significance import critical_value

LARGEST_EXPONENT = 700  # keeps the ratio of a finite logarithm finite
# Only the prior sets a credible limit that lies beyond ABSURD, and VAGUE times from the other limit.
ABSURD, VAGUE = 1000, 100
IntervalKind = Literal["confidence", "credible"]


@dataclass(frozen=True)
class Ratio:
    """A ratio and its interval. The value or a limit is 0 or infinite where the data do not bound it."""

    value: float
    low: float
    high: float
    level: float  # of the interval
    kind: IntervalKind

    @classmethod
    def of_logs(
        cls, value: float, low: float, high: float, level: float, kind: IntervalKind = "confidence"
    ) -> Self:
        """The ratio whose value and limits have these natural logarithms."""
        return cls(_exp(value), _exp(low), _exp(high), level, kind)

    @classmethod
    def wald(cls, log: float, se: float, level: float) -> Self:
        """The ratio with the normal confidence interval of its logarithm."""
        margin = critical_value(level) * se
        return cls.of_logs(log, log - margin, log + margin, level)

    @property
    def log(self) -> float:
        """The natural logarithm of the value."""
        return _log(self.value)

    @property
    def log_limits(self) -> tuple[float, float]:
        """The natural logarithms of the limits."""
        return _log(self.low), _log(self.high)

    @property
    def one_sided(self) -> Self | None:
        """A credible interval less each limit that only the prior sets; None if the records set both."""
        if self.kind != "credible" or self.high <= VAGUE * self.low:
            return None
        low = self.low if self.low >= 1 / ABSURD else 0.0
        high = self.high if self.high <= ABSURD else math.inf
        return replace(self, low=low, high=high) if (low, high) != (self.low, self.high) else None

    def widened(self, design_effect: float) -> Self:
        """A normal interval, had the variance been so many times as large."""
        if design_effect == 1:
            return self
        low, high = (_exp(self.log + design_effect**0.5 * (limit - self.log)) for limit in self.log_limits)
        return replace(self, low=low, high=high)

    def power(self, units: float) -> Self:
        """The ratio for so many units, such as ten years, where this one is for a single unit."""
        value, low, high = (_exp(units * log) for log in (self.log, *self.log_limits))
        return replace(self, value=value, low=low, high=high)


def spelled(ratio: Ratio | None, value: str, low: str, high: str) -> dict[str, float | None]:
    """A ratio's numbers under the JSON keys that a method was released with."""
    numbers = (ratio.value, ratio.low, ratio.high) if ratio else (None, None, None)
    return dict(zip((value, low, high), numbers, strict=True))


def quantile_shares(level: float) -> tuple[float, float, float]:
    """The shares of a distribution below its median, and below the limits of its central interval."""
    return 0.5, (1 - level) / 2, (1 + level) / 2


def _exp(log: float) -> float:
    return math.exp(min(max(log, -LARGEST_EXPONENT), LARGEST_EXPONENT) if math.isfinite(log) else log)


def _log(value: float) -> float:
    return math.log(value) if value else -math.inf
