"""Counting people into a 2×2 table for each stratum, from a table or from typed counts."""

from dataclasses import dataclass

import numpy as np

from analytics.arrays import Integers
from analytics.claim.comparison import Comparison, name_of
from analytics.decisions.plain_list import read_list
from analytics.errors import InputError
from analytics.methods.selection.settings import MOST_STRATA, Tabulation
from analytics.notices import Notice
from analytics.records.row_notes import RowNote
from analytics.records.table import Table
from analytics.stats.two_by_two import FourCounts


@dataclass(frozen=True, eq=False)
class Strata:
    """The 2×2 tables to be tested, with the words for their groups and outcome."""

    names: list[str]
    cells: FourCounts  # (risk sets, 4)
    protected: str  # who, in words
    adverse: str
    others: str = "the others"
    set_aside: tuple[RowNote, ...] = ()
    warnings: tuple[Notice, ...] = ()
    stratum: Integers | None = None  # of each risk set, where a stratum is the sum of several
    notes: tuple[Notice, ...] = ()


def typed_strata(settings: Tabulation) -> Strata:
    """A stratum for each typed table. It is an error if there is none."""
    if not settings.tables:
        raise InputError("Type or paste at least one 2×2 table (`tables`).")
    names = [table.name or f"Table {number}" for number, table in enumerate(settings.tables, 1)]
    cells = [table.cells for table in settings.tables]
    return Strata(names, np.array(cells, dtype=np.int64), "The protected group", "The adverse outcome")


def table_strata(table: Table, settings: Tabulation, comparison: Comparison) -> Strata:
    """A stratum for each unit of a table of decisions, under a comparison by rules."""
    decisions = read_list(table, settings, comparison)
    check_strata(len(decisions.units.names))
    rows, cells = decisions.rows, decisions.cells(decisions.reference, decisions.protected)
    if not decisions.count:
        rows.note_repeated_people()
    protected, adverse = (name_of(rules, table).label for rules in (comparison.protected, settings.adverse))
    adverse = settings.chosen or adverse
    others = name_of(comparison.reference, table).label if comparison.reference else Strata.others
    names, notes = decisions.units.names, tuple(dict.fromkeys(rows.notes))
    return Strata(names, cells, protected, adverse, others, tuple(rows.set_aside), rows.account, notes=notes)


def check_strata(count: int) -> None:
    """Raises an InputError if there are more than MOST_STRATA strata."""
    if count > MOST_STRATA:
        raise InputError(
            f"That makes {count:,} strata, and the limit is {MOST_STRATA:,}.", "Use broader ones."
        )
