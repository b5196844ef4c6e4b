"""The one way to record rows that were set aside, merged or used with a doubt, and to join notices."""

from collections.abc import Sequence
from dataclasses import dataclass

from analytics.arrays import Integers
from analytics.notices import Notice, Remedy, Seriousness
from analytics.records.places import on_lines
from analytics.records.words import counted, mid_sentence

SET_ASIDE, MERGED, NOTED = "set aside", "merged", "noted"
IN_NEITHER_GROUP = "in-neither-group"  # the code of a notice


@dataclass(frozen=True, eq=False)
class RowNote:
    """Some rows of a file, what was done with them, and why."""

    cause: str
    lines: Integers  # of the file
    outcome: str = SET_ASIDE
    tables: tuple[str, ...] = ()  # their names, where `lines` are places in several

    @property
    def sentence(self) -> Notice:
        """The note in words: "2 rows set aside: no hire date (lines 4 and 9)."."""
        rows = counted(len(self.lines), "row")
        fact = f"{rows} {self.outcome}: {mid_sentence(self.cause)} ({on_lines(self.lines, self.tables)})."
        return Notice(f"rows-{self.outcome.replace(' ', '-')}", fact)


class InNeitherGroup(RowNote):
    """Rows that the comparison itself leaves out. Nothing is wrong with them."""

    @property
    def sentence(self) -> Notice:
        """The note in words, as no reason for doubt."""
        rows, lines = counted(len(self.lines), "row is", "rows are"), on_lines(self.lines, self.tables)
        fact = f"{rows} {self.cause}, and so not compared ({lines})."
        return Notice(IN_NEITHER_GROUP, fact, seriousness=Seriousness.NOTE)


@dataclass(frozen=True)
class _Remedies(Remedy):
    """The remedies of several notices that are told as one, each in its place after its own fact."""

    facts: str = ""
    whole: str = ""  # the facts with the remedies among them

    def after(self, fact: str) -> str:
        return fact.removesuffix(self.facts) + self.whole


def joined(opening: str, notices: Sequence[Notice]) -> tuple[str, Remedy | None]:
    """The fact and the remedy of one notice or error that tells several notices, after any opening."""
    start = [opening] if opening else []
    facts, whole = " ".join([*start, *(one.fact for one in notices)]), " ".join([*start, *notices])
    if facts == whole:
        return facts, None
    remedies = " ".join(one.remedy.text for one in notices if one.remedy)
    return facts, _Remedies(remedies, facts=facts, whole=whole)
