"""The rows of a table that an analysis uses, and an account of the rest."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from analytics.claim.rules import Categories, Mask, Match, Rule, Rules, Threshold, describe, match
from analytics.errors import InputError
from analytics.records.careers.mapping import NAMES
from analytics.records.source import Source
from analytics.records.table import Table
from analytics.records.words import counted, name_words, on_lines, quoted


class RowChoice(Source):
    include: Rules = Field(
        default={},
        max_length=10,
        title="Only these people",
        description="Rules that a row must meet to be analysed at all.",
    )
    blank_means_no: tuple[str, ...] = Field(
        (),
        max_length=30,
        title="Blank means no in",
        description="Columns, such as a termination reason, where a blank means “no” and not “unknown”.",
    )


@dataclass(frozen=True, eq=False)
class SetAside:
    cause: str
    lines: NDArray[np.int64]

    @property
    def sentence(self) -> str:
        return f"{counted(len(self.lines), 'row')} set aside: {self.cause} ({on_lines(self.lines.tolist())})."


class Rows:
    """Masks span the whole table. A row with several faults is listed under the first."""

    def __init__(self, table: Table, choice: RowChoice) -> None:
        self.table = table
        self.kept = np.ones(len(table.frame), dtype=bool)
        self.set_aside: list[SetAside] = []
        self.warnings = list(table.warnings)
        self._blank_means_no = set(map(table.name, choice.blank_means_no))
        for name, rule in choice.include.items():
            self.drop(~self.match(name, rule).member, f"outside “{describe(table, name, rule)}”")

    def drop(self, faulty: Mask, cause: str) -> None:
        if (newly := faulty & self.kept).any():
            self.set_aside.append(SetAside(cause, self.table.lines[newly]))
            self.kept = self.kept & ~faulty
        if not self.kept.any():
            raise self.error("No rows are left.")

    def drop_missing(self, name: str, missing: Mask, kind: str = "number") -> None:
        """Tells the blanks among the missing from the text that could not be read."""
        if not (missing & self.kept).any():
            return
        column = self.table.column(name)
        self.drop(missing & self.blank(name), f"“{name}” is blank or marked as missing")
        if (unread := missing & self.kept).any():
            self.drop(unread, f"“{name}” is not a {kind}, as in {quoted([column[unread].iloc[0]])}")

    def blank(self, name: str) -> Mask:
        return Categories.of(self.table, name).blank

    def match(self, name: str, rule: Rule) -> Match:
        """Also sets aside the rows of which the rule can say nothing."""
        found = match(self.table, name, rule)
        self.warnings.extend(found.warnings)
        missing = found.missing
        if self.table.name(name) in self._blank_means_no:
            missing = missing & ~self.blank(name)
        elif not isinstance(rule, Threshold) and (missing & self.kept).any():
            self.warnings.append(
                f"A blank in “{name}” was taken as unknown. If it means “no”, the results are wrong "
                "until you name the column under “Blank means no in” (`blank_means_no`)."
            )
        is_age = isinstance(rule, Threshold) and rule.as_of
        self.drop_missing(name, missing, "possible birth date" if is_age else "number")
        return found

    def match_all(self, rules: Rules) -> Mask:
        members = [self.match(name, rule).member for name, rule in rules.items()]
        return np.logical_and.reduce([np.ones_like(self.kept), *members])

    def note_repeated_people(self) -> None:
        """A file with a row for each year or spell would pass for a larger workforce."""
        for name in self.table.frame:
            if any(re.search(pattern, name_words(name)) for pattern in NAMES["id"]):
                ids = self.table.frame[name]
                counted_rows = self.kept & (ids != "").to_numpy()
                if (repeats := ids[counted_rows].duplicated().to_numpy()).any():
                    self.warnings.append(
                        f"“{name}” repeats on {on_lines(self.table.lines[counted_rows][repeats].tolist())}. "
                        "Each row counts as a separate person, which overstates the evidence if they are "
                        "not. Keep one row for each, such as one year's, under “Only these people” "
                        "(`include`)."
                    )
                return

    @property
    def account(self) -> tuple[str, ...]:
        return (*(one.sentence for one in self.set_aside), *self.warnings)

    def error(self, message: str) -> InputError:
        """Rows set aside are often the real cause of a failure, so it names them."""
        return InputError(" ".join([message, *self.account]))
