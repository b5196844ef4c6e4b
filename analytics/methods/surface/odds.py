"""What is reported of a log odds ratio's posterior."""

from dataclasses import dataclass
from typing import Any

from analytics.stats.ratio import Ratio, spelled

KEYS = ("odds_ratio", "lower", "upper")  # of a posterior's ratio in the JSON


@dataclass(frozen=True)
class Odds:
    """The summary of an odds ratio's posterior."""

    probability: float  # of a disadvantage
    ratio: Ratio  # the posterior median and its central credible interval

    @classmethod
    def of_logs(cls, level: float, probability: float, median: float, low: float, high: float) -> "Odds":
        """The odds whose log ratio has this median and these limits."""
        return cls(float(probability), Ratio.of_logs(median, low, high, level, "credible"))

    def summary(self) -> dict[str, Any]:
        """The probability, the odds ratio and its limits, for the JSON."""
        return {"probability": self.probability, **spelled(self.ratio, *KEYS)}
