"""Tests whose outcome is fixed by their design, and which so tell nothing either way."""

from analytics.methods.selection.signed_rank import SignedRank
from analytics.stats.exact_counts import ExactTest

LONE = "With one {noun} to compare, the p-value only reflects the sizes of the groups."
TOO_FEW = "With so few to compare, no outcome could have shown a significant disadvantage."


def why_fixed(
    test: ExactTest | SignedRank, level: float, chosen: int | None = None, noun: str = ""
) -> str | None:
    """Why a test cannot tell at a confidence level, or None if it can.

    `chosen` are those with somebody to be compared with. A lone one is the reason that the test is
    run, and so is no evidence.
    """
    if chosen == 1:
        return LONE.format(noun=noun)
    return TOO_FEW if min(test.p_two_sided, test.p_at_worst) >= round(1 - level, 10) else None
