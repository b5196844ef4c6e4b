"""What is said beside the pattern: the groups' names, the unadjusted ratio and the account of the rows."""

from dataclasses import dataclass

import numpy as np

from analytics.claim.comparison import GroupName
from analytics.decisions.decisions import Adapter
from analytics.findings.pattern import exact_ratio
from analytics.notices import Notice
from analytics.stats.ratio import Ratio


@dataclass(frozen=True)
class Context:
    """What a sentence about the pattern needs besides its headline."""

    names: tuple[GroupName, GroupName]  # reference, protected
    unadjusted: Ratio | None  # None where nothing is allowed for
    warnings: tuple[Notice, ...]


def context_of(adapter: Adapter, level: float) -> Context:
    """The context of some decisions. The unadjusted ratio is of the same people."""
    decisions, unadjusted = adapter.decisions, None
    if decisions.covariates or len(decisions.unit_names) > 1:
        sets = decisions.sets_within(np.zeros_like(decisions.unit))
        unadjusted = exact_ratio(
            sets.two_by_two(decisions.protected, decisions.size, decisions.chosen), level
        )
    return Context(decisions.names, unadjusted, decisions.rows.account)
