"""What it means to be chosen: the words for it, and whether it is good or bad."""

from dataclasses import dataclass
from typing import TypeVar

from analytics.arrays import Floats, Integers
from analytics.records.words import with_article

Probability = TypeVar("Probability", float, Floats)


@dataclass(frozen=True)
class Outcome:
    """The words that every method and page uses for one kind of decision."""

    noun: str  # one choice of one person: "termination"
    full_noun: str  # where it could be mistaken for something else: "involuntary termination"
    chosen: str  # what was done to those chosen: "terminated"
    passed_over: str  # and to the rest of the pool: "kept"
    person: str  # one of the pool: "employee"
    is_adverse: bool  # whether being chosen is bad
    subject: str = ""  # what such decisions are called together, where the plural will not do: "hiring"
    has_careers: bool = True  # whether people stay in the pool, and so can be followed through time

    @property
    def nouns(self) -> str:
        """The plural of the noun: "terminations"."""
        return f"{self.noun}s"

    @property
    def people(self) -> str:
        """Those in the pool: "employees"."""
        return f"{self.person}s"

    @property
    def title(self) -> str:
        """The name of such decisions, for a heading: "Terminations"."""
        return (self.subject or self.nouns).capitalize()

    @property
    def in_pool(self) -> str:
        """What those who could be chosen were: "employed"."""
        return "employed" if self.is_adverse else "in the pool"

    @property
    def fully_chosen(self) -> str:
        """What was done to those chosen, where it could be mistaken: "involuntarily terminated"."""
        return f"involuntarily {self.chosen}" if self == TERMINATION else self.chosen

    @property
    def what_counts(self) -> str:
        """The settings that say who was chosen, as something to check."""
        return "which reasons count as involuntary" if self.is_adverse else f"what counts as {self.a_noun}"

    @property
    def a_noun(self) -> str:
        """The noun with its article: "an offer"."""
        return with_article(self.noun)

    @property
    def event(self) -> str:
        """What follows "the odds of": "termination", or "an offer"."""
        if self == ADVERSE_OUTCOME:
            return f"the {self.noun}"
        return self.a_noun if self == HIRING else self.noun

    @property
    def remaining(self) -> str:
        """What someone still is who has neither left nor been chosen: "employed"."""
        return "employed" if self.is_adverse else f"employed and not {self.chosen}"

    @property
    def harmed(self) -> str:
        """What was done to a plaintiff: "terminated", or "passed over"."""
        return self.chosen if self.is_adverse else self.passed_over

    @property
    def worse(self) -> str:
        """Which odds of being chosen are a disadvantage: "higher" or "lower"."""
        return "higher" if self.is_adverse else "lower"

    @property
    def worsening(self) -> str:
        """The change in those odds that makes a disadvantage greater: "rise" or "fall"."""
        return "rise" if self.is_adverse else "fall"

    @property
    def against(self) -> int:
        """The sign that turns a log odds ratio, or a surplus of those chosen, into a disadvantage."""
        return 1 if self.is_adverse else -1

    def probability_worse(self, of_higher_odds: Probability) -> Probability:
        """The probability of a disadvantage, from that of higher odds of being chosen."""
        return of_higher_odds if self.is_adverse else 1 - of_higher_odds

    def harmed_first(self, tables: Integers) -> Integers:
        """2×2 tables of those chosen and passed over, shape (..., 4), with each group's harmed put first."""
        return tables if self.is_adverse else tables[..., [1, 0, 3, 2]]

    def is_worse(self, is_chosen_more: bool) -> bool:
        """Whether a group fares worse, given whether it is chosen more often than the others."""
        return is_chosen_more == self.is_adverse


TERMINATION = Outcome("termination", "involuntary termination", "terminated", "kept", "employee", True)
PROMOTION = Outcome("promotion", "promotion", "promoted", "passed over", "employee", False)
HIRING = Outcome("offer", "job offer", "offered a job", "passed over", "applicant", False, "hiring", False)
# A plain list does not say what was decided, and the list that comes with a waiver is always of a layoff.
ADVERSE_OUTCOME = Outcome("adverse outcome", "adverse outcome", "chosen", "spared", "employee", True)
LAYOFF = Outcome("layoff", "layoff", "selected", "not selected", "employee", True)

# By the value of `comparison.outcome`. Each has its adapter in `decisions/adapters.py`.
OUTCOMES = {"termination": TERMINATION, "promotion": PROMOTION, "hiring": HIRING}
