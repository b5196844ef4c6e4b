"""What it means to be chosen: the words for it, and whether it is good or bad."""

from dataclasses import dataclass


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
    def harmed(self) -> str:
        """What was done to a plaintiff: "terminated", or "passed over"."""
        return self.chosen if self.is_adverse else self.passed_over

    @property
    def worse(self) -> str:
        """Which odds of being chosen are a disadvantage: "higher" or "lower"."""
        return "higher" if self.is_adverse else "lower"

    @property
    def against(self) -> int:
        """The sign that turns a log odds ratio, or a surplus of those chosen, into a disadvantage."""
        return 1 if self.is_adverse else -1

    def is_worse(self, is_chosen_more: bool) -> bool:
        """Whether a group fares worse, given whether it is chosen more often than the others."""
        return is_chosen_more == self.is_adverse


TERMINATION = Outcome("termination", "involuntary termination", "terminated", "kept", "employee", True)
PROMOTION = Outcome("promotion", "promotion", "promoted", "passed over", "employee", False)
HIRING = Outcome("offer", "job offer", "offered a job", "passed over", "applicant", False, "hiring")
# A plain list does not say what was decided, and the list that comes with a waiver is always of a layoff.
ADVERSE_OUTCOME = Outcome("adverse outcome", "adverse outcome", "chosen", "spared", "employee", True)
LAYOFF = Outcome("layoff", "layoff", "selected", "not selected", "employee", True)

# By the value of `comparison.outcome`. Each has its adapter in `decisions/adapters.py`.
OUTCOMES = {"termination": TERMINATION, "promotion": PROMOTION, "hiring": HIRING}
