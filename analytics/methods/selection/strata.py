"""Counting people into a 2×2 table for each stratum, from a table or from typed counts."""

from dataclasses import dataclass

import numpy as np

from analytics.arrays import Integers, Mask
from analytics.claim.comparison import Comparison, name_of
from analytics.claim.groups import match_groups, note_leans, rows_under
from analytics.claim.people import head_counts
from analytics.claim.rows import Rows
from analytics.claim.written_once import filled_down
from analytics.errors import InputError
from analytics.methods.selection.settings import MOST_PEOPLE, MOST_STRATA, Tabulation
from analytics.methods.selection.tables import FourCounts
from analytics.records.row_notes import RowNote
from analytics.records.table import Table
from analytics.records.values.numbers import parse_numbers
from analytics.stats.design import Units, number_units


@dataclass(frozen=True, eq=False)
class Strata:
    names: list[str]
    cells: FourCounts  # (risk sets, 4)
    protected: str  # who, in words
    adverse: str
    others: str = "the others"
    set_aside: tuple[RowNote, ...] = ()
    warnings: tuple[str, ...] = ()
    stratum: Integers | None = None  # of each risk set, where a stratum is the sum of several
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Decisions:
    """The rows of a table of decisions. Arrays span the whole table."""

    rows: Rows
    units: Units
    adverse: Mask
    people: Integers  # that each row stands for
    reference: Mask
    protected: Mask
    count: str | None  # the column of head counts, given or found

    def cells(self, reference: Mask, protected: Mask) -> FourCounts:
        """A 2×2 table of two groups for each unit, shape (units, 4)."""
        used = self.rows.kept & (reference | protected)
        cell = (4 * self.units.of_row + 2 * ~protected + ~self.adverse)[used]
        return np.bincount(cell, self.people[used], 4 * len(self.units.names)).astype(np.int64).reshape(-1, 4)


def typed_strata(settings: Tabulation) -> Strata:
    """A stratum for each typed table. It is an error if there is none."""
    if not settings.tables:
        raise InputError("Type or paste at least one 2×2 table (`tables`).")
    names = [table.name or f"Table {number}" for number, table in enumerate(settings.tables, 1)]
    cells = [table.cells for table in settings.tables]
    return Strata(names, np.array(cells, dtype=np.int64), "The protected group", "The adverse outcome")


def table_strata(table: Table, settings: Tabulation, comparison: Comparison) -> Strata:
    """A stratum for each unit of a table of decisions, under a comparison by rules."""
    decisions = read_decisions(table, settings, comparison)
    rows, cells = decisions.rows, decisions.cells(decisions.reference, decisions.protected)
    if not decisions.count:
        rows.note_repeated_people()
    protected, adverse = (name_of(rules, table).label for rules in (comparison.protected, settings.adverse))
    others = name_of(comparison.reference, table).label if comparison.reference else Strata.others
    names, notes = decisions.units.names, tuple(dict.fromkeys(rows.notes))
    return Strata(names, cells, protected, adverse, others, tuple(rows.set_aside), rows.account, notes=notes)


def read_decisions(table: Table, settings: Tabulation, comparison: Comparison) -> Decisions:
    """Each row's outcome, group, unit and head count, under a comparison by rules."""
    _check_roles(table, settings, comparison)
    count, doubts = _count_column(table, settings, comparison)
    # Head counts are often laid out with the group, too, written once.
    headings = (*comparison.within, *settings.include, *(comparison.protected if count else ()))
    if settings.source != "disclosure":
        table = filled_down(table, headings, (*settings.blank_means_no, *comparison.blank_means_no))
    rows = rows_under(comparison, table, settings)
    rows.warnings += doubts
    adverse = rows.match_all(settings.adverse)
    groups = match_groups(rows, comparison)
    people = _people(rows, count)
    units = number_units(rows, comparison.within)
    check_strata(len(units.names))
    outcome = adverse, ~rows.unknown_in(settings.adverse), f"“{name_of(settings.adverse, table).label}”"
    note_leans(rows, comparison, groups, outcome, people)
    return Decisions(rows, units, adverse, people * rows.kept, *groups, count)


def _count_column(table: Table, settings: Tabulation, comparison: Comparison) -> tuple[str | None, list[str]]:
    """The column of head counts, and a warning if it was not given but found, or only suspected."""
    used = (
        *settings.adverse,
        *settings.include,
        *comparison.protected,
        *comparison.reference,
        *comparison.within,
    )
    if settings.count or not (found := head_counts(table, set(map(table.name, used)))):
        return settings.count, []
    name, is_sure = found
    if is_sure:
        return name, [
            f"Each row was taken to stand for as many people as “{name}” says. Set `count` to confirm it."
        ]
    return None, [
        f"“{name}” looks like a count of people, but each row was taken as one person. If it is one, the "
        "results are wrong until you set `count`."
    ]


def check_strata(count: int) -> None:
    """Raises an InputError if there are more than MOST_STRATA strata."""
    if count > MOST_STRATA:
        raise InputError(f"That makes {count:,} strata, and the limit is {MOST_STRATA:,}. Use broader ones.")


def _check_roles(table: Table, settings: Tabulation, comparison: Comparison) -> None:
    if not settings.adverse:
        raise InputError("Choose the column and the values that mean an adverse outcome (`adverse`).")
    if both := [
        name for name in settings.adverse if table.name(name) in map(table.name, comparison.protected)
    ]:
        raise InputError(f"“{both[0]}” cannot give both the outcome and the protected group.")


def _people(rows: Rows, count: str | None) -> Integers:
    if count is None:
        return np.ones(len(rows.kept), np.int64)
    people = parse_numbers(rows.table, count)
    rows.drop_missing(count, ~np.isfinite(people))
    if (wrong := rows.kept & ((people < 0) | (people != np.round(people)))).any():
        where = rows.table.where(wrong)
        raise InputError(
            f"“{count}” must hold whole numbers of people, none negative, and does not on {where}."
        )
    if people[rows.kept].sum() > MOST_PEOPLE:
        raise InputError(f"“{count}” adds up to more than {MOST_PEOPLE:,} people. Is it really a head count?")
    return np.nan_to_num(people).clip(0, MOST_PEOPLE).astype(np.int64)
