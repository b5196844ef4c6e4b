"""The one way to record rows that were set aside, merged or used with a doubt."""

from dataclasses import dataclass

from analytics.arrays import Integers
from analytics.records.places import on_lines
from analytics.records.words import counted, mid_sentence

SET_ASIDE, MERGED, NOTED = "set aside", "merged", "noted"


@dataclass(frozen=True, eq=False)
class RowNote:
    cause: str
    lines: Integers  # of the file
    outcome: str = SET_ASIDE
    tables: tuple[str, ...] = ()  # their names, where `lines` are places in several

    @property
    def sentence(self) -> str:
        """The note in words: "2 rows set aside: no hire date (lines 4 and 9)."."""
        rows = counted(len(self.lines), "row")
        return f"{rows} {self.outcome}: {mid_sentence(self.cause)} ({on_lines(self.lines, self.tables)})."
