"""The pattern's shortfall as Losses needs it: with the range that follows from the odds ratio's interval."""

import numpy as np

from analytics.decisions.pools import Pools
from analytics.findings.at_issue import ClaimedStudy, decisions_at_issue
from analytics.findings.judgement import Lean
from analytics.findings.pattern import Pattern, model_of
from analytics.methods.headline import Shortfall

LARGEST_LOG_ODDS = 25  # stands in for an infinite limit


def shortfall_of(study: ClaimedStudy, pattern: Pattern | None) -> Shortfall | None:
    """The shortfall in the decisions at issue; None without dated pools."""
    if pattern is None or (people := pattern.headline.shortfall) is None:
        return None
    if not isinstance(pools := decisions_at_issue(study), Pools):
        return None
    ratio = pattern.headline.ratio
    limits = study.engine.compute(shortfalls_at, pools, ratio.log_limits) if ratio else None
    return Shortfall(pools, people, limits, pattern.p, pattern.lean is Lean.WORSE, pattern.lean is not None)


def shortfalls_at(pools: Pools, log_limits: tuple[float, float]) -> tuple[float, float]:
    """The shortfalls to be expected in the same pools at two log odds ratios, the smaller first.

    The explanations keep their fitted coefficients, so the estimated ratio gives the observed shortfall.
    """
    model = model_of(pools)
    best = model.maximum()
    at_equal_odds = model.without_group(best, is_finite=not np.isnan(model.errors(best)[0]))

    def protected_chosen(log_odds: float) -> float:
        coefficients = at_equal_odds.copy()
        coefficients[0] = model.scale[0] * np.clip(log_odds, -LARGEST_LOG_ODDS, LARGEST_LOG_ODDS)
        return float(model.at(coefficients).expected[model.tally.protected].sum())

    low, high = sorted(
        pools.outcome.against * (protected_chosen(one) - protected_chosen(0)) for one in log_limits
    )
    return low, high
