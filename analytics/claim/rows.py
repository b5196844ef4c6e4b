"""The rows of a table that an analysis uses, and an account of the rest."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from pydantic import Field

from analytics.arrays import Integers, Mask
from analytics.claim.people import repeated_people
from analytics.claim.rules import Match, Rule, Rules, Threshold, describe, is_vague, match
from analytics.errors import InputError
from analytics.notices import Notice, Remedy
from analytics.records.columns.meaning import (
    meaning_of,
    missed_at_face_value,
    refuse_uncalculated,
    unknown_rows,
)
from analytics.records.leaning import lean_of
from analytics.records.row_notes import NOTED, InNeitherGroup, RowNote, joined
from analytics.records.source import Source
from analytics.records.table import Table, distinct_texts, once_per_column, rows_with
from analytics.records.words import BLANK, quoted, value_key


class RowChoice(Source):
    """The settings that say which rows of a table a method analyses."""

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
        description="Columns, such as a disability, where a blank means “no” and not “unknown”.",
    )


class Rows:
    """The rows of a table that are still in an analysis, with the notices gathered while reading them.

    Masks span the whole table. A row with several faults is listed under the first.
    """

    def __init__(self, table: Table, choice: RowChoice, person: str = "employee") -> None:
        self.table = table
        self.person = person  # the outcome's word for one of those listed
        self.kept = np.ones(len(table.frame), dtype=bool)
        self.set_aside: list[RowNote] = []
        self.warnings = list(table.warnings)
        self._blank_means_no = set(map(table.name, choice.blank_means_no))
        self.notes: list[Notice] = []  # how the rows were read, where that is no reason for doubt
        self.in_neither_group = ~self.kept
        self._unknown: dict[str, Mask] = {}
        self._named: dict[str, set[str]] = {}  # by column, the keys that rules name, which are so no marks
        self._left_out = ~self.kept  # by choice, and not for a fault
        for name, rule in choice.include.items():
            outside = ~self.match(name, rule).member
            self._left_out = self._left_out | (outside & ~self.unknown_in([name]))
            self.drop(outside, f"outside “{describe(table, name, rule)}”")

    def drop(self, faulty: Mask, cause: str, kind: type[RowNote] = RowNote) -> None:
        """Sets the faulty rows aside, under a cause. It is an error if no rows are left."""
        if (newly := faulty & self.kept).any():
            self.set_aside.append(kind(cause, self._places(newly), tables=self.table.made_from))
            self.kept = self.kept & ~faulty
        if not self.kept.any():
            raise self.error("No rows are left.")

    def keep_groups(self, in_either: Mask) -> None:
        """Sets aside those who are in neither of the groups that are compared."""
        self.in_neither_group = self.in_neither_group | (self.kept & ~in_either)
        self.drop(~in_either, "in neither group", InNeitherGroup)

    def note(self, doubtful: Mask, cause: str) -> None:
        """Warns of rows that are still used."""
        if (used := doubtful & self.kept).any():
            self.warnings.append(RowNote(cause, self._places(used), NOTED, self.table.made_from).sentence)

    def warn(self, code: str, fact: str, remedy: Remedy | str | None = None) -> None:
        """Adds a warning that is about no rows in particular."""
        self.warnings.append(Notice(code, fact, remedy))

    def _places(self, rows: Mask) -> Integers:
        """The episodes of one spell share its place, which is named once."""
        lines = np.sort(self.table.lines[rows])  # quicker than np.unique, as they are mostly in order
        return lines[np.append(True, lines[1:] != lines[:-1])]

    def drop_missing(self, name: str, missing: Mask, kind: str = "number") -> None:
        """Sets aside the missing rows, telling the blanks from the text that could not be read."""
        refuse_uncalculated(self.table, name)
        self.warnings += missed_at_face_value(self.table, name)
        if not (missing & self.kept).any():
            return
        column = self.table.column(name)
        self.drop(missing & self.blank(name), f"“{name}” is blank or marked as missing")
        if (marked := missing & self.kept & self.unknown(name)).any():
            marks = quoted(column[marked].unique(), most=4).replace("” and “", "” or “")
            self.drop(marked, f"“{name}” is {marks}, which is taken to mean unknown")
        if (unread := missing & self.kept).any():
            self.drop(unread, f"“{name}” is not a {kind}, as in {quoted([column[unread].iloc[0]])}")

    def blank(self, name: str) -> Mask:
        """The rows in which a column is blank, or has a mark that stands for a blank, such as “N/A”."""
        return self.unknown(name) & _blank_rows(self.table, name)

    def unknown(self, name: str) -> Mask:
        """The rows in which a column is blank, or has a mark for unknown that no rule has named."""
        named = self._named.get(self.table.name(name), set())
        spared = [mark for mark in meaning_of(self.table, name).unknown if value_key(mark) in named]
        unknown = unknown_rows(self.table, name)
        return unknown & ~rows_with(self.table, name, spared) if spared else unknown

    def match(self, name: str, rule: Rule, rest_is_used: bool = True, spared: Rule | None = None) -> Match:
        """The rows that meet a rule. Those of which it can say nothing are set aside.

        `rest_is_used` says that the rows which do not meet the rule count as the others. `spared` is as
        for `rules.match`.
        """
        refuse_uncalculated(self.table, name)
        found = match(self.table, name, rule, spared)
        if not (isinstance(rule, Threshold) or self.table.stated.face_value):
            values = (*rule, *(spared if isinstance(spared, tuple) else ()))
            self._named.setdefault(self.table.name(name), set()).update(map(value_key, values))
        self.warnings.extend(found.warnings)
        self.notes.extend(found.notes)
        is_named_mark = unknown_rows(self.table, name) & ~self.unknown(name)
        marks = self._texts_in(name, is_named_mark & ~found.member & self.kept)
        if (vague := (*found.vague, *filter(is_vague, marks))) and rest_is_used:
            self.warn(
                "vague-values",
                f"Rows with {quoted(vague)} in “{name}” count as not meeting "
                f"“{describe(self.table, name, rule)}”.",
                "If that means unknown, add it to the column's marks for unknown (`unknown`), or say who is "
                "compared with (`reference`).",
            )
        missing = found.missing & ~is_named_mark
        if self.table.name(name) in self._blank_means_no:
            missing = missing & ~self.blank(name)
        elif not isinstance(rule, Threshold) and (missing & self.kept & ~self._marked(name)).any():
            self.warn(
                "blank-taken-as-unknown",
                f"A blank in “{name}” was taken as unknown. If it means “no”, the results are wrong.",
                Remedy("until you name the column under `blank_means_no`.", joined_by=" "),
            )
        own = self.table.name(name)
        self._unknown[own] = missing | self._unknown.get(own, False)
        if found.straddling is not None and (banded := found.straddling & self.kept).any():
            example = quoted([self.table.column(name)[banded].iloc[0]])
            self.drop(banded, f"“{name}” is a band on both sides of the limit, as in {example}")
        is_age = isinstance(rule, Threshold) and rule.as_of
        self.drop_missing(name, missing, "possible birth date" if is_age else "number")
        return found

    def _texts_in(self, name: str, rows: Mask) -> list[str]:
        """A column's distinct texts in some rows, in order of appearance."""
        codes, texts = distinct_texts(self.table, name)
        return [texts[code] for code in pd.unique(codes[rows])]

    def _marked(self, name: str) -> Mask:
        """The rows with a mark such as “Declined”, which cannot be a blank that means “no”."""
        return self.unknown(name) & ~self.blank(name)

    def match_all(self, rules: Rules, rest_is_used: bool = True) -> Mask:
        """The rows that meet every rule."""
        members = [self.match(name, rule, rest_is_used).member for name, rule in rules.items()]
        return np.logical_and.reduce([np.ones_like(self.kept), *members])

    def note_repeated_people(self) -> None:
        """Warns if an id repeats.

        A file with a row for each year or spell would pass for a larger workforce.
        """
        if found := repeated_people(self.table, self.kept):
            column, repeats = found
            self.warn(
                "repeated-people",
                f"“{column}” repeats on {self.table.where(repeats)}. Each row counts as a separate person, "
                "which distorts the result if they are not.",
                "Keep one row for each, such as one year's or the final step's, under “Only these people” "
                "(`include`).",
            )

    def unknown_in(self, columns: Iterable[str]) -> Mask:
        """The rows of which a rule on any of these columns could say nothing."""
        return np.logical_or.reduce([self._unknown[self.table.name(name)] for name in columns])

    def note_lean(
        self, among: Mask, member: Mask, known: Mask, who: str, people: Integers | None, rows: str
    ) -> None:
        """Says whether the faulty rows `among` some lean towards the members, against the rows kept."""
        faulty = among & ~self.kept & ~self._left_out
        lean = lean_of(faulty, member, known & (faulty | self.kept), who, people, rows)
        if lean.is_marked:
            self.warnings.append(lean.sentence)
        elif lean.sentence:
            self.notes.append(lean.sentence)

    @property
    def account(self) -> tuple[Notice, ...]:
        """A notice for each cause of setting rows aside, and then the warnings, each once."""
        return (*(one.sentence for one in self.set_aside), *dict.fromkeys(self.warnings))

    def error(self, cause: str, remedy: Remedy | str | None = None) -> InputError:
        """An error to raise, with the account of the rows set aside, as they are often the real cause."""
        return InputError(*joined("", [InputError(cause, remedy).notice, *self.account]))


@once_per_column
def _blank_rows(table: Table, name: str) -> Mask:
    marks = [mark for mark in meaning_of(table, name).unknown if value_key(mark) in BLANK]
    return rows_with(table, name, ["", *marks])
