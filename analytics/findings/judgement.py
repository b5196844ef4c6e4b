"""One analysis's answer to one question, and the rules for which way it points."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum
from typing import Any, Self

from analytics.claim.outcome import Outcome
from analytics.claim.parties import Plaintiff
from analytics.methods.headline import Headline
from analytics.records.words import listed
from analytics.stats.ratio import Ratio

MOST_NAMED = 3


class Lean(Enum):
    """Which way a result points, from the protected group's side."""

    WORSE = "disadvantage"
    BETTER = "advantage"
    UNCLEAR = "not significant"


LABELS = {
    Lean.WORSE: "Significant disadvantage",
    Lean.BETTER: "Significant advantage",
    Lean.UNCLEAR: "Not significant",
    None: "No finding",
}


def lean_of(p: float | None, is_worse: bool, significance: float) -> Lean:
    """Which way a two-sided test points. Without a p-value it is not significant."""
    if p is None or not p < significance:
        return Lean.UNCLEAR
    return Lean.WORSE if is_worse else Lean.BETTER


def named_plaintiffs(plaintiffs: Sequence[Plaintiff], places: Sequence[int]) -> str:
    """Some plaintiffs by name, or by their number where they are many."""
    if len(places) > MOST_NAMED:
        return f"{len(places)} of the {len(plaintiffs)} plaintiffs"
    return listed(plaintiffs[place].name for place in places)


@dataclass(frozen=True)
class Judgement:
    """One analysis's result for a plaintiff, a pay group or the workforce, held to the significance level."""

    analysis: str  # its key in the JSON, such as "cox"
    place: int | None = None  # of the plaintiff, or of a group in pay; None for the whole workforce
    lean: Lean | None = None  # None where it gives no verdict
    note: str | None = None  # why it gives none
    p: float | None = None  # two-sided
    probability: float | None = None  # posterior, of a disadvantage
    share: float | None = None  # of replays by lot with a probability at least as high
    is_informative: bool = True  # False where its outcome is fixed by its design

    @property
    def has_result(self) -> bool:
        """Whether it is informative, and has a verdict or a number."""
        return self.is_informative and (self.lean, self.p, self.probability) != (None, None, None)

    def by_test(self, p: float, is_worse: bool, significance: float) -> Self:
        """A copy that leans by a two-sided p-value."""
        return replace(self, p=p, lean=lean_of(p, is_worse, significance))

    def by_headline(self, headline: Headline, significance: float) -> Self:
        """A copy that leans by a headline's test, or else has the headline's reason for giving none."""
        if headline.p is None or headline.is_worse is None:
            return self.withheld(headline.note)
        return self.by_test(headline.p, headline.is_worse, significance)

    def by_shares(self, above: float, below: float, significance: float) -> Self:
        """A copy that leans by the shares of replays at least as high and as low; each has half the bar."""
        p = min(2 * above, 2 * below, 1.0)
        return replace(self, share=above).by_test(p, above < below, significance)

    def by_interval(self, ratio: Ratio, outcome: Outcome) -> Self:
        """A copy that leans by a confidence interval, which must be at the bar's level."""
        if ratio.low > 1 or ratio.high < 1:
            return replace(self, lean=Lean.WORSE if outcome.is_worse(ratio.low > 1) else Lean.BETTER)
        return replace(self, lean=Lean.UNCLEAR)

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
