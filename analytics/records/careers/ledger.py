"""Accounts for every row: used, merged into another, or set aside for a stated cause."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from analytics.records.row_notes import MERGED, NOTED, SET_ASIDE, RowNote
from analytics.records.table import Table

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
    HIRED_AFTER = SET_ASIDE, "Hired after the window", False
    LEFT_BEFORE = SET_ASIDE, "Left before the window", False
    FILTERED = SET_ASIDE, "Outside the chosen unit", False
    DUPLICATE = MERGED, "Exact duplicate of an earlier row", True
    SAME_SPELL = MERGED, "Same employee and hire date as another row", False
    INSIDE_SPELL = MERGED, "Lies within another spell of the same employee, so its exit is not counted", True
    OVERLAP = NOTED, "Overlaps another spell of the same employee; the shared days count once", True
    DISAGREE = (
        NOTED,
        "The employee's rows disagree on birth, exit or reason; the latest exit's row was used",
        True,
    )
    SHARED_ID = NOTED, "Same id but another birth and hire date; taken as different people", True
    LOOKALIKE = NOTED, "Identical to another row, with no id; kept, as they may be different people", True
    VANISHED = NOTED, "Stops appearing with no exit date; followed until last seen", True
    RETURNED = NOTED, "Listed again after an exit; taken as rehired at the start of that row's period", True
    MISSING_YEARS = NOTED, "Missing from some years between two rows; taken as employed throughout", True
    REHIRED = NOTED, "Rehired, and the earlier spell has no exit date; followed from the rehire", True
    NO_EXIT = NOTED, "An exit reason or status but no exit date; taken as still employed", True
    NO_REASON = NOTED, "An exit with no reason", True
    ACTIVE = NOTED, "Status is active despite an exit date; the exit was counted", True

    def __new__(cls, outcome: str, words: str, is_fault: bool) -> "Cause":
        cause = str.__new__(cls, words)
        cause._value_, cause.outcome, cause.is_fault = words, outcome, is_fault
        return cause


FAULTS = frozenset(cause for cause in Cause if cause.is_fault)


@dataclass(frozen=True, eq=False)
class Ledger:
    rows_read: int
    rows_used: int
    entries: tuple[RowNote, ...]  # a row has at most one entry that is not a note

    def count(self, outcome: str) -> int:
        """The number of rows listed with an outcome, summed over its causes."""
        return sum(len(entry.lines) for entry in self.entries if entry.outcome == outcome)

    @property
    def warnings(self) -> list[str]:
        """A sentence for each cause that is a fault."""
        return [entry.sentence for entry in self.entries if entry.cause in FAULTS]

    def listing(self, table: Table) -> pd.DataFrame:
        """A row for each line and cause, and for each title or total skipped, with the file's own cells."""
        skipped = [
            (line.line, SET_ASIDE if line.is_record else NOT_A_RECORD, f"{line.cause}: {line.text}")
            for line in table.skipped
        ]
        parts = [pd.DataFrame(skipped, columns=["Line", "Outcome", "Cause"]).astype({"Line": np.int64})] + [
            pd.DataFrame({"Line": entry.lines, "Outcome": entry.outcome, "Cause": str(entry.cause)})
            for entry in self.entries
            if entry.cause is not Cause.DAMAGED
        ]
        found = pd.concat(parts)
        rank = found["Outcome"].map({SET_ASIDE: 0, NOTED: 1, MERGED: 2, NOT_A_RECORD: 3})
        found = found.iloc[np.lexsort((found["Line"], rank))].reset_index(drop=True)
        cells = table.frame.set_axis(table.lines).reindex(found["Line"], fill_value="")
        cells = cells.rename(columns={name: f"{name} (in the file)" for name in found})
        return found.join(cells.reset_index(drop=True))

    def summary(self) -> dict[str, Any]:
        """The counts of rows and each cause's first LINES_IN_SUMMARY lines, for the JSON."""
        return {
            "rows_read": self.rows_read,
            "rows_used": self.rows_used,
            "rows_merged": self.count(MERGED),
            "rows_set_aside": self.count(SET_ASIDE),
            "entries": [
                {
                    "outcome": entry.outcome,
                    "cause": str(entry.cause),
                    "rows": len(entry.lines),
                    "lines": entry.lines[:LINES_IN_SUMMARY].tolist(),
                }
                for entry in self.entries
            ],
        }


class LedgerKeeper:
    """Builds a ledger while records, which carry their table's `row`, are checked."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._rows: dict[Cause, list[NDArray[np.int64]]] = {}

    def note(self, records: pd.DataFrame, where: ArrayLike, cause: Cause) -> None:
        """Enters the records that `where` marks under a cause."""
        self._rows.setdefault(cause, []).append(records["row"].to_numpy()[np.asarray(where)])

    def drop(self, records: pd.DataFrame, where: ArrayLike, cause: Cause) -> pd.DataFrame:
        """The records without those that `where` marks, which are entered under a cause."""
        self.note(records, where, cause)
        return records[~np.asarray(where)] if np.any(where) else records

    def close(self, used_rows: NDArray[np.int64]) -> Ledger:
        """The finished ledger, in which each row is used, merged or set aside at most once."""
        lines = self._table.lines
        # A row with a rehire date can give two spells. It is used if either is, and is counted once.
        is_counted = np.bincount(used_rows, minlength=len(lines)) > 0
        used = int(is_counted.sum())
        damaged = np.array([line.line for line in self._table.skipped if line.is_record], np.int64)
        entries = [RowNote(Cause.DAMAGED, damaged)]
        for cause in filter(self._rows.__contains__, Cause):
            rows = np.unique(np.concatenate(self._rows[cause]))
            if cause.outcome != NOTED:
                rows = rows[~is_counted[rows]]
                is_counted[rows] = True
            entries.append(RowNote(cause, lines[rows], cause.outcome))
        return Ledger(len(lines) + len(damaged), used, tuple(entry for entry in entries if len(entry.lines)))
