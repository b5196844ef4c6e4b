"""What a result says in one line. Findings, the bridge, the report's numbers and the JSON all read this."""

from dataclasses import dataclass

from analytics.decisions.pools import Pools
from analytics.stats.ratio import Ratio


@dataclass(frozen=True, kw_only=True)
class Headline:
    """A method fills in the numbers that it has. Counts are of the protected group, unless they say."""

    allowed_for: str  # what makes people alike, as "Unit and Rating"; empty if nothing does
    is_worse: bool | None = None  # whether the protected group fared worse; None without an estimate
    observed: int | None = None  # chosen
    expected: float | None = None  # chosen, had the groups been treated alike
    shortfall: float | None = None  # between those two; above 0 it is a disadvantage, whatever the outcome
    standard_deviations: float | None = None  # of the shortfall, and with its sign
    chosen_in_all: int | None = None  # in both groups
    compared: int | None = None  # of those, the ones who had somebody to be compared with
    ratio: Ratio | None = None  # of the odds or the hazards
    gap: float | None = None  # in pay, as a share of it
    probability: float | None = None  # posterior, of a disadvantage
    p: float | None = None  # two-sided
    smallest_p: float | None = None  # of an exact test, had the outcome gone wholly against the group
    design_effect: float = 1.0  # by which the variance was multiplied, to allow for repeat applicants
    note: str | None = None  # why there is no estimate, or how to read it


@dataclass(frozen=True, eq=False)
class Shortfall:
    """The whole group's shortfall, as the findings hand it to a method that builds on them."""

    pools: Pools  # the decisions at issue
    people: float
    limits: tuple[float, float] | None  # at the ends of the odds ratio's interval
    p: float | None
    is_significant: bool  # as a disadvantage
    has_verdict: bool  # False where the test cannot tell, or a flaw undoes it
