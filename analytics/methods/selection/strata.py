"""Counting people into a 2×2 table for each stratum, from a table or from typed counts."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from analytics.claim.rows import Rows, SetAside
from analytics.claim.rules import Categories, Mask, Rules, describe
from analytics.errors import InputError
from analytics.methods.selection.settings import MOST_PEOPLE, MOST_STRATA, Tabulation
from analytics.methods.selection.tables import FourCounts
from analytics.records.table import Table
from analytics.records.values.numbers import parse_numbers
from analytics.records.words import on_lines

EVERYONE = "Everyone"


@dataclass(frozen=True, eq=False)
class Strata:
    names: list[str]
    cells: FourCounts  # (strata, 4)
    protected: str  # who, in words
    adverse: str
    set_aside: tuple[SetAside, ...] = ()
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Decisions:
    """The rows used of a table, before anyone is called protected."""

    rows: Rows
    names: list[str]
    stratum: NDArray[np.int64]
    adverse: Mask
    people: NDArray[np.int64]

    def cells(self, protected: Mask) -> FourCounts:
        """`protected` spans the whole table."""
        cell = 4 * self.stratum + 2 * ~protected[self.rows.kept] + ~self.adverse
        return np.bincount(cell, self.people, 4 * len(self.names)).astype(np.int64).reshape(-1, 4)


def typed_strata(settings: Tabulation) -> Strata:
    if not settings.tables:
        raise InputError("Type or paste at least one 2×2 table (`tables`).")
    names = [table.name or f"Table {number}" for number, table in enumerate(settings.tables, 1)]
    cells = [table.cells for table in settings.tables]
    return Strata(names, np.array(cells, dtype=np.int64), "The protected group", "The adverse outcome")


def table_strata(table: Table, settings: Tabulation) -> Strata:
    decisions, protected = read_decisions(table, settings)
    rows = decisions.rows
    if not settings.count:
        rows.note_repeated_people()
    labels = describe_all(table, settings.protected), describe_all(table, settings.adverse)
    return Strata(decisions.names, decisions.cells(protected), *labels, tuple(rows.set_aside), rows.account)


def read_decisions(table: Table, settings: Tabulation) -> tuple[Decisions, Mask]:
    """Also gives who is protected."""
    _check_roles(table, settings)
    rows = Rows(table, settings)
    adverse = rows.match_all(settings.adverse)
    protected = rows.match_all(settings.protected)
    people = _people(rows, settings.count)
    names, stratum = number_strata(rows, settings.strata)
    return Decisions(rows, names, stratum, adverse[rows.kept], people[rows.kept].astype(np.int64)), protected


def number_strata(rows: Rows, columns: tuple[str, ...]) -> tuple[list[str], NDArray[np.int64]]:
    """The strata's names, and the stratum of each row still kept once those with a blank are set aside."""
    categories = {name: Categories.of(rows.table, name) for name in columns}
    for name, values in categories.items():
        rows.drop_missing(name, values.blank)
    kept = np.flatnonzero(rows.kept)
    stratum, first = np.zeros(len(kept), dtype=np.int64), np.zeros(1, dtype=np.int64)
    for values in categories.values():
        combined = stratum * len(values.labels) + values.codes[kept]
        _, first, stratum = np.unique(combined, return_index=True, return_inverse=True)
    check_strata(len(first))
    names = [
        ", ".join(f"{name} {values.labels[values.codes[row]]}" for name, values in categories.items())
        for row in kept[first]
    ]
    return [name or EVERYONE for name in names], stratum


def check_strata(count: int) -> None:
    if count > MOST_STRATA:
        raise InputError(f"That makes {count:,} strata, and the limit is {MOST_STRATA:,}. Use broader ones.")


def describe_all(table: Table, rules: Rules) -> str:
    return "; ".join(describe(table, name, rule) for name, rule in rules.items())


def _check_roles(table: Table, settings: Tabulation) -> None:
    if not settings.adverse:
        raise InputError("Choose the column and the values that mean an adverse outcome (`adverse`).")
    if not settings.protected:
        raise InputError("Choose the protected group (`protected`).")
    if both := [name for name in settings.adverse if table.name(name) in map(table.name, settings.protected)]:
        raise InputError(f"“{both[0]}” cannot give both the outcome and the protected group.")


def _people(rows: Rows, count: str | None) -> NDArray[np.float64]:
    if count is None:
        return np.ones(len(rows.kept))
    people = parse_numbers(rows.table, count)
    rows.drop_missing(count, ~np.isfinite(people))
    if (wrong := rows.kept & ((people < 0) | (people != np.round(people)))).any():
        where = on_lines(rows.table.lines[wrong])
        raise InputError(
            f"“{count}” must hold whole numbers of people, none negative, and does not on {where}."
        )
    if people[rows.kept].sum() > MOST_PEOPLE:
        raise InputError(f"“{count}” adds up to more than {MOST_PEOPLE:,} people. Is it really a head count?")
    return people
