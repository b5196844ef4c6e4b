"""How strong a factor that is missing from the data would have to be to account for the odds ratio."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from analytics.decisions.risk_sets import Tally
from analytics.methods.explanations.estimate import OddsEstimate


@dataclass(frozen=True)
class Omitted:
    """A factor of strength 2 doubles the risk, and is twice as common in the group that fared worse."""

    risk_ratio: float | None  # of the group that fared worse; None where the odds ratio is 0 or infinite
    e_value: float | None
    e_value_of_limit: float  # to bring the interval to 1; 1 where it holds 1 already
    strongest: str | None  # the explanation whose omission moves the ratio most
    strongest_e_value: float | None  # the least strength that could move it so far


def e_value(risk_ratio: float) -> float:
    """The least strength of a factor that could by itself give a risk ratio, or its inverse."""
    ratio = max(risk_ratio, 1 / risk_ratio)
    return ratio + math.sqrt(ratio * (ratio - 1))


def omitted_factor(tally: Tally, full: OddsEstimate, dropped: Mapping[str, OddsEstimate]) -> Omitted | None:
    """The E-values of an estimate. `dropped` has the estimate without each explanation, by name."""
    if full.ratio is None:
        return None
    is_worse = full.ratio.value >= 1
    risk = _risk(tally, is_worse)

    def risk_ratio(odds_ratio: float) -> float:
        return risk + (1 - risk) * (odds_ratio if is_worse else 1 / odds_ratio)

    limit = e_value(risk_ratio(full.ratio.low if is_worse else full.ratio.high)) if full.lean else 1.0
    if full.se is None:
        return Omitted(None, None, limit, None, None)
    ratio = risk_ratio(full.ratio.value)
    strengths = {
        name: e_value(risk_ratio(one.ratio.value) / ratio)
        for name, one in dropped.items()
        if one.ratio and one.se
    }
    strongest = max(strengths, key=strengths.__getitem__, default=None)
    return Omitted(ratio, e_value(ratio), limit, strongest, strengths[strongest] if strongest else None)


def _risk(tally: Tally, of_protected: bool) -> float:
    """The share chosen among the colleagues, in group and risk set, of that group's members who were chosen.

    It is 0 where people go one at a time. In a large layoff it keeps the risk ratio under the odds ratio.
    """
    chosen, kept = (tally.tables[:, :2] if of_protected else tally.tables[:, 2:]).T
    return float(chosen @ ((chosen - 1) / np.maximum(chosen + kept - 1, 1)) / max(chosen.sum(), 1))
