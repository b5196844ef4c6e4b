"""Values that hold from a date: from the rows of a history to what is in force during each spell."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analytics.arrays import Integers, Mask, from_moments, moments, ranges
from analytics.errors import InputError
from analytics.records.careers.ledger import Cause, LedgerKeeper
from analytics.records.careers.production.mapped import Calendar, MappedTable
from analytics.records.careers.row_dates import MISSING
from analytics.records.columns.meaning import meaning_of
from analytics.records.flow import NOT_RECORDED, DatedValues
from analytics.records.table import Table
from analytics.records.values.numbers import parse_numbers
from analytics.records.words import NO_VALUE, folded, quoted

JOBS = 1 << 10  # an owner is a person times this, plus the job
NEARLY_ALL = 0.95


@dataclass(frozen=True, eq=False)
class Timeline:
    """A table's rows that have an employee and a date, in the order of their owner and of taking effect."""

    mapped: MappedTable
    at: Integers  # positions in the table
    owner: Integers  # the person and the job
    day: Integers
    sequence: Integers

    @classmethod
    def of(cls, mapped: MappedTable, calendar: Calendar, keeper: LedgerKeeper | None = None) -> "Timeline":
        """The timeline of a table with an effective date. Any `keeper` sets aside the rows without one."""
        day = calendar.days(mapped.table, mapped.roles["effective"], period_ends="action" not in mapped.roles)
        if keeper:
            keeper.note_rows(mapped.row[day <= MISSING], Cause.BAD_EFFECTIVE)
        at = np.flatnonzero((day > MISSING) & (mapped.person >= 0))
        if keeper and not len(at):
            role, remedy = (
                ("effective", "Set `date_format`.")
                if (mapped.person >= 0).any()
                else ("id", "Ask for it again.")
            )
            raise InputError(
                f"Column “{mapped.roles[role]}” of “{mapped.name}” cannot be read, such as "
                f"{quoted(mapped.cells(role)[:1])} on {mapped.table.where([0])}.",
                remedy,
            )
        steps = np.diff(day[at])[np.diff(mapped.person[at]) == 0]
        if (steps < 0).sum() > NEARLY_ALL * (steps != 0).sum():  # newest first, so also within a day
            at = at[::-1]
        sequence = np.zeros(len(day), np.int64)
        if "sequence" in mapped.roles:
            sequence = np.nan_to_num(parse_numbers(mapped.table, mapped.roles["sequence"])).astype(np.int64)
            at = at[np.argsort(sequence[at], kind="stable")]
        owner = mapped.person * JOBS + job_numbers(mapped)
        at = at[np.argsort(moments(owner[at], day[at]), kind="stable")]
        return cls(mapped, at, owner[at], day[at], sequence[at])

    def where(self, kept: Mask | Integers) -> "Timeline":
        """The rows that a mask keeps, or those at some positions."""
        return Timeline(self.mapped, self.at[kept], self.owner[kept], self.day[kept], self.sequence[kept])

    def values(self, name: str) -> tuple["Timeline", Integers, pd.Index]:
        """The rows in which a column is filled, their values' codes, and the texts of those."""
        codes, texts = pd.factorize(self.mapped.frame[name])
        is_filled = _is_a_value(self.mapped.table, name, texts)[codes[self.at]]
        return self.where(is_filled), codes[self.at[is_filled]], texts

    def is_constant(self, name: str) -> bool:
        """Whether a column is filled on nearly every row and changes for nobody, as a birth date or sex."""
        rows, codes, _ = self.values(name)
        is_same_person = np.diff(rows.owner // JOBS) == 0
        is_full = len(codes) >= NEARLY_ALL * len(self.at) and is_same_person.sum() > len(codes) / 4
        return bool(is_full and not np.diff(codes)[is_same_person].any())


def _is_a_value(table: Table, name: str, texts: pd.Index) -> Mask:
    """Which of a column's distinct texts are no blanks. “NA” may be a region."""
    keys = texts.str.lower()
    blanks = set(NO_VALUE)
    if "na" in keys and "na" not in meaning_of(table, name).unknown_keys:
        blanks.remove("na")
    return ~np.asarray(keys.isin(list(blanks)))


def job_numbers(mapped: MappedTable) -> Integers:
    """Each row's job among the employee's own, from 0 for the lowest number."""
    if "job" not in mapped.roles:
        return np.zeros(len(mapped.row), np.int64)
    jobs = pd.factorize(mapped.cells("job").str.lstrip("0").str.zfill(20), sort=True)[0]
    held, which = np.unique(moments(mapped.person, jobs), return_inverse=True)
    holder = from_moments(held)[0]
    return np.minimum(np.arange(len(held)) - np.searchsorted(holder, holder), JOBS - 1)[which]


@dataclass(frozen=True, eq=False)
class Changes:
    """One table's values of one column, by owner and then by day."""

    column: str
    owner: Integers
    day: Integers
    codes: Integers
    texts: pd.Index
    by_job: bool = False

    @classmethod
    def of(cls, timeline: Timeline, name: str, keeper: LedgerKeeper) -> "Changes":
        """A column's changes. A blank leaves the value as it was, and a day's last row wins."""
        rows, codes, texts = timeline.values(name)
        is_overruled = np.append((np.diff(rows.owner) == 0) & (np.diff(rows.day) == 0), False)[: len(codes)]
        is_tie = is_overruled[:-1] & (np.diff(rows.sequence) == 0) & (np.diff(codes) != 0)
        keeper.note_rows(rows.mapped.row[rows.at[:-1][is_tie]], Cause.SAME_DAY)
        kept = ~is_overruled
        return cls(name, rows.owner[kept], rows.day[kept], codes[kept], texts, "job" in rows.mapped.roles)

    def during(self, pieces: pd.DataFrame) -> tuple[Integers, Integers, Integers]:
        """The spell, day and code of each value that is in force in some pieces of spells."""
        spell, owner, first, last = (pieces[name].to_numpy() for name in ("spell", "owner", "hire", "exit"))
        owner = owner if self.by_job else owner // JOBS * JOBS
        known = moments(self.owner, self.day)
        low, high = (np.searchsorted(known, moments(owner, day), "right") for day in (first - 1, last))
        goes_on = np.append(False, np.diff(spell) == 0)
        is_other_job = goes_on & np.append(False, np.diff(owner) != 0)
        carried = (low > 0) & (np.append(self.owner, -1)[low - 1] == owner) & (~goes_on | is_other_job)
        piece, at = ranges(low - carried, high)
        day = np.where(is_other_job[piece], np.maximum(self.day[at], first[piece]), self.day[at])
        return spell[piece], day, self.codes[at]


def changes_between(pieces: pd.DataFrame, roster: MappedTable, names: Sequence[str]) -> list[Changes]:
    """The columns whose cells differ between the rows of one spell, each in force from its row's start."""
    goes_on = np.diff(pieces["spell"].to_numpy()) == 0
    found = []
    for name in names if goes_on.any() else ():
        codes, texts = pd.factorize(roster.frame[name])
        codes = codes[pieces["row"].to_numpy()]
        if np.diff(codes)[goes_on].any():
            kept = pieces[filled := _is_a_value(roster.table, name, texts)[codes]]
            owner, day = kept["owner"].to_numpy() // JOBS * JOBS, kept["hire"].to_numpy()
            order = np.argsort(moments(owner, day), kind="stable")
            found.append(Changes(name, owner[order], day[order], codes[filled][order], texts))
    return found


def in_force(changes: Sequence[Changes], pieces: pd.DataFrame, spells: int) -> dict[str, DatedValues]:
    """Each column's values during the spells. Tables that share a column's name add to one history of it.

    `pieces` are the rows that make up the spells, in order, with their `spell`, `owner`, `hire` and `exit`.
    """
    columns: dict[str, list[Changes]] = {}
    for one in changes:
        columns.setdefault(folded(one.column), []).append(one)
    return {each[0].column: _merged(each, pieces, spells) for each in columns.values()}


def actions_during(actions: Changes, pieces: pd.DataFrame, spells: Integers) -> DatedValues:
    """Every action during some spells, which are numbered afresh. A spell may be given several times."""
    spell, day, codes = actions.during(pieces)
    place, at = ranges(*(np.searchsorted(spell, spells, side) for side in ("left", "right")))
    return DatedValues(place, day[at], codes[at], actions.texts)


def _merged(changes: Sequence[Changes], pieces: pd.DataFrame, spells: int) -> DatedValues:
    texts = pd.Index([NOT_RECORDED], dtype="str")
    found = [(np.arange(spells), np.full(spells, MISSING), np.zeros(spells, np.int64))]
    for one in changes:
        spell, day, codes = one.during(pieces)
        found.append((spell, day, codes + len(texts)))
        texts = texts.append(one.texts)
    spell, day, codes = map(np.concatenate, zip(*found, strict=True))
    order = np.argsort(moments(spell, day), kind="stable")
    same, texts = pd.factorize(texts)
    order = order[np.append(np.diff(moments(spell, day)[order]) != 0, True)]
    spell, day, codes = spell[order], day[order], same[codes[order]]
    is_change = np.append(True, (np.diff(spell) != 0) | (np.diff(codes) != 0))
    return DatedValues(spell[is_change], day[is_change], codes[is_change].astype(np.int64), texts)
