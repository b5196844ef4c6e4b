"""One method's answer to one question, and the rule for which way it points."""

from dataclasses import dataclass
from enum import Enum

from analytics.stats.ratio import Ratio
from components.ui.blocks import Link

SIGNIFICANCE = 0.05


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
        name = self.method.removeprefix("the ")
        return name[0].upper() + name[1:]


def by_probability(probability: float, threshold: float) -> Lean:
    if probability >= threshold:
        return Lean.WORSE
    return Lean.BETTER if probability <= 1 - threshold else Lean.UNCLEAR


def by_test(p: float, is_worse: bool) -> Lean:
    if p >= SIGNIFICANCE:
        return Lean.UNCLEAR
    return Lean.WORSE if is_worse else Lean.BETTER


def by_interval(ratio: Ratio) -> Lean:
    """The way that a ratio of risks or odds leans: unclear where its interval holds 1."""
    if ratio.low > 1:
        return Lean.WORSE
    return Lean.BETTER if ratio.high < 1 else Lean.UNCLEAR
