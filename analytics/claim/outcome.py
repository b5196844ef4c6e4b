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

    @property
    def nouns(self) -> str:
        """The plural of the noun: "terminations"."""
        return f"{self.noun}s"

    @property
    def people(self) -> str:
        """Those in the pool: "employees"."""
        return f"{self.person}s"

    def is_worse(self, is_chosen_more: bool) -> bool:
        """Whether a group fares worse, given whether it is chosen more often than the others."""
        return is_chosen_more == self.is_adverse


TERMINATION = Outcome("termination", "involuntary termination", "terminated", "kept", "employee", True)
# A plain list does not say what was decided, and the list that comes with a waiver is always of a layoff.
ADVERSE_OUTCOME = Outcome("adverse outcome", "adverse outcome", "chosen", "spared", "employee", True)
LAYOFF = Outcome("layoff", "layoff", "selected", "not selected", "employee", True)

# By the value of `comparison.outcome`. Each has its adapter in `decisions/adapters.py`.
OUTCOMES = {"termination": TERMINATION}
