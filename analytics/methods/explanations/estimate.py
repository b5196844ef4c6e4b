"""The protected group's odds ratio under one set of explanations, also where it is infinite or undefined."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from analytics.claim.outcome import Outcome
from analytics.methods.explanations.regression import ConditionalLogit, LikelihoodPoint
from analytics.notices import Notice
from analytics.stats.ratio import Ratio, spelled
from analytics.stats.significance import SMALLEST_P, bounded_p, normal_p, widened_level, widened_p
from analytics.stats.two_by_two import informative

FARTHEST = 25.0  # the largest log odds ratio at which a limit is sought
NOBODY_ALIKE = Notice(
    "nobody-alike",
    "Nobody who was chosen has anyone of the other group to be compared with, as happens with units of one.",
    "Use broader units.",
)
SAME_AS_GROUP = Notice(
    "explanation-is-group",
    "The explanations tell the groups apart, so nobody is alike across them.",
    "Untick the one that does.",
)
SAME_AS_OUTCOME = Notice(
    "explanation-is-outcome",
    "The explanations alone tell who was chosen, and leave nothing to compare.",
    "Untick any column that was filled in afterwards, or use fewer.",
)


@dataclass(frozen=True)
class OddsEstimate:
    """The protected group's odds of being chosen over the reference group's, or why there is none."""

    compared: int  # those chosen whose risk set holds both groups and both outcomes
    ratio: Ratio | None = None
    se: float | None = None  # of its logarithm; None where that is infinite
    p: float | None = None  # two-sided
    note: Notice | None = None  # why there is no ratio, or how an infinite one was tested

    @property
    def lean(self) -> int:
        """1 where the interval lies above 1, −1 where it lies below, and otherwise 0."""
        if self.ratio and self.ratio.low > 1:
            return 1
        return -1 if self.ratio and self.ratio.high < 1 else 0

    def is_against(self, outcome: Outcome) -> bool:
        """Whether the whole interval lies on the side of 1 where the protected group fares worse."""
        return self.lean != 0 and outcome.is_worse(self.lean > 0)

    def summary(self) -> dict[str, Any]:
        """The estimate's numbers, for the JSON."""
        numbers = {"log_odds_ratio": self.ratio and self.ratio.log, "se": self.se, "p": self.p}
        ratio = spelled(self.ratio, "odds_ratio", "lower", "upper")
        return numbers | ratio | {"compared": self.compared, "note": self.note}


def estimate(model: ConditionalLogit, level: float, best: LikelihoodPoint | None = None) -> OddsEstimate:
    """The group's odds ratio with Wald's interval and test, or with one limit where it is infinite.

    Both allow for repeat applicants.
    """
    tables = model.tally.tables
    compared = int(tables[informative(tables)][:, [0, 2]].sum())
    if not compared:
        return OddsEstimate(0, note=NOBODY_ALIKE)
    if model.repeated[0]:
        return OddsEstimate(compared, note=SAME_AS_GROUP)
    best = best or model.maximum()
    se = model.errors(best)[0] / model.scale[0] * math.sqrt(model.design_effect)
    if math.isnan(se):
        return _unbounded(model, best, level, compared)
    return wald(best.coefficients[0] / model.scale[0], se, level, compared)


def wald(log: float, se: float, level: float, compared: int) -> OddsEstimate:
    """The estimate that a log odds ratio and its standard error give."""
    return OddsEstimate(compared, Ratio.wald(log, se, level), float(se), normal_p(log / se)[1])


def _unbounded(model: ConditionalLogit, best: LikelihoodPoint, level: float, compared: int) -> OddsEstimate:
    """The outcome is the most one-sided possible, so its likelihood is its own tail probability.

    Relative to the likelihood's upper bound, that is exact without other terms. Any others are refitted.
    """
    from scipy.optimize import brentq  # slow to import

    others = np.arange(len(model.scale)) > 0

    def log_tail(log: float) -> float:
        start = np.where(others, 0.0, log * model.scale[0])
        return model.maximum(start, others).log_likelihood - best.log_likelihood

    tail = (1 - widened_level(level, model.design_effect)) / 2
    at_no_difference, wanted = log_tail(0), math.log(max(tail, SMALLEST_P))
    if at_no_difference > -1e-6:
        return OddsEstimate(compared, note=SAME_AS_OUTCOME)
    is_higher = bool(best.coefficients[0] > 0)
    infinity = math.inf if is_higher else -math.inf
    farthest, limit = math.copysign(FARTHEST, infinity), -infinity
    if log_tail(-farthest) < wanted < log_tail(farthest):
        limit = brentq(lambda log: log_tail(log) - wanted, -FARTHEST, FARTHEST, xtol=1e-7)
    ratio = Ratio.of_logs(infinity, min(limit, infinity), max(limit, infinity), level)
    way = "against" if model.outcome.is_worse(is_higher) else "in favour of"
    how = "come from the chance of that, with the explanations as fitted" if others.any() else "are exact"
    how = how if model.design_effect == 1 else "are widened for repeat applicants"
    note = Notice(
        "one-limit",
        f"The outcome could not have gone more {way} the protected group, so the odds ratio has only one "
        f"limit. That limit and the p-value (one tail, doubled) {how}.",
    )
    p = widened_p(bounded_p(2 * math.exp(at_no_difference)), model.design_effect)
    return OddsEstimate(compared, ratio, None, p, note)
