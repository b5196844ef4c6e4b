"""Accounts for every row: used, merged into another, or set aside for a stated cause."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analytics.arrays import Integers, Mask
from analytics.notices import Notice
from analytics.records.places import line_of, place_columns, table_of
from analytics.records.row_notes import MERGED, NOTED, SET_ASIDE, RowNote
from analytics.records.table import SkippedLine, Table, cells_at

NOT_A_RECORD = "not a record"
LINES_IN_SUMMARY = 1_000


class Cause(StrEnum):
    """A cause in words, given with its outcome and whether it is a fault that deserves a warning."""

    outcome: str
    is_fault: bool

    DAMAGED = SET_ASIDE, "The line could not be split into the header's columns", False
    NO_BIRTH = SET_ASIDE, "No birth date or age", True
    BAD_BIRTH = SET_ASIDE, "The birth date or age cannot be read", True
    NO_HIRE = SET_ASIDE, "No hire date", True
    BAD_HIRE = SET_ASIDE, "The hire date cannot be read", True
    BAD_EXIT = SET_ASIDE, "The exit date cannot be read", True
    BAD_SNAPSHOT = SET_ASIDE, "The year of the row cannot be read", True
    EXIT_BEFORE_HIRE = SET_ASIDE, "Exit before hire", True
    IMPOSSIBLE_AGE = SET_ASIDE, "Impossible age: under 14 at hire, or over 100 while employed", True
    BAD_EFFECTIVE = SET_ASIDE, "The effective date is blank or cannot be read", True
    NO_ID = SET_ASIDE, "No id, so it cannot be joined to an employee", True
    UNMATCHED = SET_ASIDE, "Its id is not among the people", True
    EXIT_WITHOUT_SPELL = SET_ASIDE, "An exit from an earlier spell, whose hire date no table gives", True
    HIRED_AFTER = SET_ASIDE, "Hired after the window", False
    LEFT_BEFORE = SET_ASIDE, "Left before the window", False
    FILTERED = SET_ASIDE, "Outside the chosen unit", False
    NOT_ANALYSED = SET_ASIDE, "A further row of an employee who is not analysed", False
    BAD_APPLIED = (
        SET_ASIDE,
        "The date of the application is blank, unreadable or years from all the others",
        True,
    )
    NO_STAGE = SET_ASIDE, "No stage", True
    NO_APPLICATION = SET_ASIDE, "Its id is not among the applicants", True
    HIRE_WITHOUT_APPLICATION = SET_ASIDE, "A hire with no application", True
    JOINED = MERGED, "Joined to an application by its id", False
    STEP = MERGED, "Another step of the same application", False
    REAPPLIED = MERGED, "Same applicant and requisition as another row; the furthest was used", True
    IN_TWO_TABLES = MERGED, "The same spell stands in another table", False
    DUPLICATE = MERGED, "Exact duplicate of an earlier row", True
    SAME_SPELL = MERGED, "Same employee and hire date as another row", False
    INSIDE_SPELL = MERGED, "Lies within another spell of the same employee, so its exit is not counted", True
    SECOND_JOB = MERGED, "A second job held during another, so its end is no exit", True
    OVERLAP = NOTED, "Overlaps another spell of the same employee; the shared days count once", True
    MOVED = NOTED, "One job ends and the next begins, which is no exit", False
    CONTINUED = NOTED, "Another job goes on, or starts by the next day, so this is no exit", True
    RESCINDED = NOTED, "An exit that was rescinded, and is not counted", True
    SECOND_EXIT = NOTED, "A second exit with no start between; the first was counted", True
    AFTER_EXIT = NOTED, "A change over six months after an exit, with no new start; not counted", True
    NO_START = NOTED, "A history with no hire; followed from its first row", True
    EARLIER_HIRE = NOTED, "Hired earlier than the history says; the earlier date was used", True
    OTHER_EXIT_DATE = NOTED, "The history has another exit date, which was used", True
    EXIT_NOT_IN_HISTORY = NOTED, "An exit that the history lacks; it was counted unless one came before", True
    SAME_DAY = NOTED, "Another row of that date, with no higher sequence number, has another value", True
    BIRTH_CENTURY = NOTED, "Born after the hire; taken as the wrong century, and read 100 years earlier", True
    DISAGREE = (
        NOTED,
        "The employee's rows disagree on birth, exit or reason; the latest exit's row was used",
        True,
    )
    OTHER_BIRTH = NOTED, "Another birth date than the employee's row before; the last was used", True
    SHARED_ID = NOTED, "Same id but another birth and hire date; taken as different people", True
    LOOKALIKE = NOTED, "Identical to another row, with no id; kept, as they may be different people", True
    VANISHED = NOTED, "Stops appearing with no exit date; followed until last seen", True
    RETURNED = NOTED, "Listed again after an exit; taken as rehired at the start of that row's period", True
    MISSING_YEARS = NOTED, "Missing from some years between two rows; taken as employed throughout", True
    REHIRED = NOTED, "Rehired, and the earlier spell has no exit date; followed from the rehire", True
    NO_EXIT = NOTED, "An exit reason or status but no exit date; taken as still employed", True
    NO_REASON = NOTED, "An exit with no reason", True
    BAD_DECISION = NOTED, "The decision date cannot be read, and was not used", True
    DECISION_AFTER_EXIT = NOTED, "The decision date is after the exit, and was not used", True
    DECISION_BEFORE_HIRE = NOTED, "The decision date is before the hire, and was not used", True
    DECISION_WITHOUT_EXIT = NOTED, "A decision date but no exit date; taken as still employed", True
    CONSIDERED_AND_KEPT = NOTED, "Marked as not selected, so the decision date was not used", False
    ONLY_CONSIDERED = NOTED, "Too many with this decision date stayed, so it was not used", False
    EARLY_DECISION = NOTED, "The decision date is over a year before the exit; it was used", True
    SECOND_DECISION = NOTED, "A later decision date for the same exit; the earliest was used", True
    ACTIVE = NOTED, "Status is active despite an exit date; the exit was counted", True
    ONLY_THE_OFFER = NOTED, "An offer with no application or earlier step; it was counted", True
    HIRED_WITHOUT_OFFER = NOTED, "A hire with no offer on record; it was counted as one", True
    OFFER_TOO_EARLY = (
        NOTED,
        "The disposition speaks of an offer, but the stage does not; not counted as one",
        True,
    )
    STAGE_UNTOLD = NOTED, "The stage says only how the application ended, and not how far it got", True
    UNCLEAR_STAGE = NOTED, "A stage's cell is no date, yes or no; taken as not reached", True
    WHICH_APPLICATION = (
        NOTED,
        "A hire who applied more than once; the furthest and latest got the offer",
        True,
    )
    ANSWERS_DIFFER = NOTED, "Another row with this id has other values; the last was used", True
    AGE_UNKNOWN = NOTED, "Aged under 14 or over 100 on applying; the age was taken as unknown", True

    def __new__(cls, outcome: str, words: str, is_fault: bool) -> "Cause":
        cause = str.__new__(cls, words)
        cause._value_, cause.outcome, cause.is_fault = words, outcome, is_fault
        return cause


FAULTS = frozenset(cause for cause in Cause if cause.is_fault)


@dataclass(frozen=True, eq=False)
class Ledger:
    """What became of every row that was read."""

    rows_read: int
    rows_used: int
    entries: tuple[RowNote, ...]  # a row has at most one entry that is not a note
    skipped: tuple[SkippedLine, ...] = ()
    tables: tuple[str, ...] = ()  # their names, where there are several

    def count(self, outcome: str) -> int:
        """The number of rows listed with an outcome, summed over its causes."""
        return sum(len(entry.lines) for entry in self.entries if entry.outcome == outcome)

    @property
    def unusable(self) -> int:
        """The number of rows set aside for a fault, and not for lying outside the window or the unit."""
        faults = (entry for entry in self.entries if entry.cause in FAULTS or entry.cause == Cause.DAMAGED)
        return sum(len(entry.lines) for entry in faults if entry.outcome == SET_ASIDE)

    @property
    def warnings(self) -> list[Notice]:
        """A sentence for each cause that is a fault."""
        return [entry.sentence for entry in self.entries if entry.cause in FAULTS]

    def listing(self, tables: Sequence[Table]) -> pd.DataFrame:
        """A row for each line and cause, and for each title or total skipped, with the file's own cells.

        An employee who is not analysed stands once, without their further rows.
        """
        skipped = [
            (line.line, SET_ASIDE if line.is_record else NOT_A_RECORD, f"{line.cause}: {line.text}")
            for line in self.skipped
        ]
        parts = [pd.DataFrame(skipped, columns=["Line", "Outcome", "Cause"]).astype({"Line": np.int64})] + [
            pd.DataFrame({"Line": entry.lines, "Outcome": entry.outcome, "Cause": str(entry.cause)})
            for entry in self.entries
            if entry.cause not in (Cause.DAMAGED, Cause.NOT_ANALYSED)
        ]
        found = pd.concat(parts)
        rank = found["Outcome"].map({SET_ASIDE: 0, NOTED: 1, MERGED: 2, NOT_A_RECORD: 3})
        found = found.iloc[np.lexsort((found["Line"], rank))].reset_index(drop=True)
        places = found.pop("Line").to_numpy()
        found = pd.DataFrame(place_columns(places, self.tables)).join(found)
        cells = cells_at(tables, places)
        return found.join(cells.rename(columns={name: f"{name} (in the file)" for name in found}))

    def summary(self) -> dict[str, Any]:
        """The counts of rows, and each cause's first LINES_IN_SUMMARY lines in each table, for the JSON."""
        return {
            "rows_read": self.rows_read,
            "rows_used": self.rows_used,
            "rows_merged": self.count(MERGED),
            "rows_set_aside": self.count(SET_ASIDE),
            "entries": [
                {
                    "outcome": entry.outcome,
                    "cause": str(entry.cause),
                    **({"table": self.tables[table]} if self.tables else {}),
                    "rows": len(places := entry.lines[table_of(entry.lines) == table]),
                    "lines": line_of(places[:LINES_IN_SUMMARY]).tolist(),
                }
                for entry in self.entries
                for table in np.unique(table_of(entry.lines))
            ],
        }


class LedgerKeeper:
    """Builds a ledger while rows are checked. The tables' rows are numbered through from 0.

    `person` tells whose each row is. Records carry their position in the roster as `row`.
    """

    def __init__(self, tables: Sequence[Table], person: Integers) -> None:
        self._tables, self._person = tables, person
        self._roster = np.arange(len(person))
        self._rows: dict[Cause, list[Integers]] = {}

    def follow(self, roster: Integers) -> None:
        """Takes the row from which each row of the roster was made."""
        self._roster = roster

    def note_rows(self, rows: Integers, cause: Cause) -> None:
        """Enters some of the tables' rows under a cause."""
        self._rows.setdefault(cause, []).append(rows)

    def note(self, records: pd.DataFrame, where: ArrayLike, cause: Cause) -> None:
        """Enters the records that `where` marks under a cause."""
        self.note_rows(self._roster[records["row"].to_numpy()[np.asarray(where)]], cause)

    def drop(self, records: pd.DataFrame, where: ArrayLike, cause: Cause) -> pd.DataFrame:
        """The records without those that `where` marks, which are entered under a cause."""
        self.note(records, where, cause)
        return records[~np.asarray(where)] if np.any(where) else records

    def unusable(self) -> Mask:
        """The rows of the roster that were set aside for a fault of theirs."""
        faults = [cause for cause in self._rows if cause.is_fault and cause.outcome == SET_ASIDE]
        return np.isin(
            self._roster,
            np.concatenate([self._roster[:0], *(rows for cause in faults for rows in self._rows[cause])]),
        )

    def close(self, used: Integers) -> Ledger:
        """The finished ledger, in which each row is used, merged or set aside once.

        `used` are rows of the roster. A row that nothing was said of shares the fate of its employee.
        """
        lines, names = np.concatenate([one.lines for one in self._tables]), self._tables[0].made_from
        # A row with a rehire date can give two spells. It is used if either is, and is counted once.
        is_counted = np.bincount(self._roster[used], minlength=len(lines)) > 0
        is_analysed = is_counted | ((self._person >= 0) & np.isin(self._person, self._person[is_counted]))
        skipped = tuple(line for table in self._tables for line in table.skipped)
        found = {Cause.DAMAGED: np.array([line.line for line in skipped if line.is_record], np.int64)}
        for cause in (cause for cause in Cause if cause in self._rows):
            rows = np.unique(np.concatenate(self._rows[cause]))
            if cause.outcome != NOTED:
                rows = rows[~is_counted[rows]]
                is_counted[rows] = True
            found[cause] = lines[rows]
        found[Cause.NOT_ANALYSED] = lines[~is_counted & ~is_analysed]
        entries = tuple(
            RowNote(cause, found[cause], cause.outcome, names) for cause in Cause if len(found.get(cause, ()))
        )
        read = len(lines) + len(found[Cause.DAMAGED])
        unused = sum(len(entry.lines) for entry in entries if entry.outcome != NOTED)
        return Ledger(read, read - unused, entries, skipped, names)
