"""What a method gives to Findings: its answer to each question, and the rule for which way that points."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum

from analytics.records.words import capitalised
from analytics.stats.ratio import Ratio
from components.ui.blocks import Block, Link

SIGNIFICANCE = 0.05
NONE = "None"  # in place of a number
PROBABILITY = "Probability of higher odds"


class Lean(Enum):
    """From the protected group's side."""

    WORSE = "Suggests a disadvantage"
    BETTER = "Suggests an advantage"
    UNCLEAR = "Unclear"
    NO_RESULT = "No result"


@dataclass(frozen=True)
class Finding:
    method: str  # as it reads in a sentence: "the surface"
    measure: str  # what kind of number it gives
    groups: str  # who is compared with whom, and when
    number: Link  # to the view that produced it
    size: str = ""  # the estimate behind a probability or p-value, or why there is no number
    lean: Lean = Lean.NO_RESULT

    @property
    def title(self) -> str:
        """The method's name, for a table."""
        return capitalised(self.method.removeprefix("the "))


@dataclass(frozen=True)
class Contribution:
    """What one method gives to the Findings page."""

    headline: Sequence[Block] = ()  # the first method to have one, and to follow the comparison, leads
    at_plaintiffs: Sequence[Sequence[Finding]] = ()  # rows, each with a finding for every plaintiff
    remarks: Sequence[Sequence[Block]] = ()  # for every plaintiff
    overall: Sequence[Finding] = ()
    is_about_exits: bool = True  # and not, say, about pay
    doubts: Sequence[Block] = ()  # what cuts the other way
    limits: Sequence[Block] = ()  # what the method's own data can and cannot show
    warnings: Sequence[str] = ()
    notes: Sequence[str] = ()  # how its data were read


def by_probability(probability: float, threshold: float) -> Lean:
    """The lean of a probability of faring worse: unclear unless it or its complement reaches `threshold`."""
    if probability >= threshold:
        return Lean.WORSE
    return Lean.BETTER if probability <= 1 - threshold else Lean.UNCLEAR


def by_test(p: float, is_worse: bool) -> Lean:
    """The way that a test leans: unclear unless `p` is significant."""
    if p >= SIGNIFICANCE:
        return Lean.UNCLEAR
    return Lean.WORSE if is_worse else Lean.BETTER


def by_interval(ratio: Ratio) -> Lean:
    """The way that a ratio of risks or odds leans: unclear where its interval holds 1."""
    if ratio.low > 1:
        return Lean.WORSE
    return Lean.BETTER if ratio.high < 1 else Lean.UNCLEAR
