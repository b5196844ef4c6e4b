"""What a method's page gives to Findings: its numbers in words. Their verdicts come from the study."""

from collections.abc import Sequence
from dataclasses import dataclass

from analytics.claim.outcome import Outcome
from analytics.records.words import capitalised
from components.ui.blocks import Block, Link

NONE = "None"  # in place of a number
TWO_SIDED = "p-value, two-sided"


def probability_name(outcome: Outcome) -> str:
    """What a posterior probability of a disadvantage is called: "Probability of higher odds"."""
    return f"Probability of {outcome.worse} odds"


@dataclass(frozen=True)
class Finding:
    """One number of one method, as a table of Findings shows it."""

    analysis: str  # as its judgement names it
    method: str  # as it reads in a sentence: "the surface"
    measure: str  # what kind of number it gives
    groups: str  # who is compared with whom, and when
    number: Link  # to the view that produced it
    size: str = ""  # the estimate behind a probability or p-value, or why there is no number
    place: int | None = None  # of its group, where a method has several

    @property
    def title(self) -> str:
        """The method's name, for a table."""
        return capitalised(self.method.removeprefix("the "))


@dataclass(frozen=True)
class Contribution:
    """What one method gives to the table of methods, and to the limits."""

    at_plaintiffs: Sequence[Sequence[Finding]] = ()  # rows, each with a finding for every plaintiff
    overall: Sequence[Finding] = ()
    limits: Sequence[Block] = ()  # what cuts the other way, and what the method's data cannot show
    warnings: Sequence[str] = ()
    notes: Sequence[str] = ()  # how its data were read
