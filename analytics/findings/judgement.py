"""One analysis's answer to one question, and the rules for which way it points."""

from dataclasses import dataclass, replace
from enum import Enum
from typing import Any, Self

from analytics.stats.ratio import Ratio


class Lean(Enum):
    """From the protected group's side."""

    WORSE = "disadvantage"
    BETTER = "advantage"
    UNCLEAR = "not significant"


@dataclass(frozen=True)
class Judgement:
    analysis: str  # its key in the JSON, such as "cox"
    place: int | None = None  # of the plaintiff, or of a group in pay; None for the whole workforce
    lean: Lean | None = None  # None where it gives no verdict
    note: str | None = None  # why it gives none
    p: float | None = None  # two-sided
    probability: float | None = None  # posterior, of higher odds
    share: float | None = None  # of replays by lot with a probability at least as high
    is_informative: bool = True  # False where its outcome is fixed by its design

    @property
    def has_result(self) -> bool:
        """Whether it is informative, and has a verdict or a number."""
        return self.is_informative and (self.lean, self.p, self.probability) != (None, None, None)

    def by_test(self, p: float, is_worse: bool, significance: float) -> Self:
        """A copy that leans by a two-sided p-value."""
        way = Lean.WORSE if is_worse else Lean.BETTER
        return replace(self, p=p, lean=way if p < significance else Lean.UNCLEAR)

    def by_shares(self, above: float, below: float, significance: float) -> Self:
        """A copy that leans by the shares of replays at least as high and as low; each has half the bar."""
        p = min(2 * above, 2 * below, 1.0)
        return replace(self, share=above).by_test(p, above < below, significance)

    def by_interval(self, ratio: Ratio) -> Self:
        """A copy that leans by a confidence interval, which must be at the bar's level."""
        return replace(
            self, lean=Lean.WORSE if ratio.low > 1 else Lean.BETTER if ratio.high < 1 else Lean.UNCLEAR
        )

    def withheld(self, why: str | None) -> Self:
        """A copy that gives no verdict, if there is a reason not to."""
        return replace(self, lean=None, note=why) if why else self

    def uninformative(self, why: str | None) -> Self:
        """A copy without a verdict or a p-value, if there is a reason that the test cannot tell."""
        return replace(self.withheld(why), p=None, is_informative=False) if why else self

    def summary(self) -> dict[str, Any]:
        """The judgement for the JSON."""
        values = {name: value for name, value in vars(self).items() if name != "lean"}
        return values | {"verdict": self.lean and self.lean.value}
