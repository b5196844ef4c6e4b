"""Gives every table its columns' roles and its part, and writes those guesses into the settings."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from analytics.errors import InputError
from analytics.notices import Notice
from analytics.records.careers.ids import NOBODY, number_people
from analytics.records.careers.production.account import (
    PARTS,
    PARTS_GUESSED,
    Assembly,
    Production,
    TableAccount,
)
from analytics.records.careers.production.mapped import MappedTable, about
from analytics.records.careers.production.parts import Candidate, settle_parts
from analytics.records.careers.production.roles import find_roles
from analytics.records.careers.settings import ROLES, TableUse
from analytics.records.places import places_in
from analytics.records.table import Contents, Table
from analytics.records.words import folded, quoted


def map_tables(contents: Contents, made: Production) -> list[MappedTable]:
    """Every table with its roles, its part and its people, the unused ones too."""
    given, tables = made.settings, _placed(contents.tables)
    names = [one.origin.name for one in tables]
    uses = {folded(name): use for name, use in given.tables.items()}
    if unknown := [name for name in given.tables if folded(name) not in map(folded, names)]:
        fact = f"`tables` names {quoted(unknown)}, but the tables are {quoted(names, 40)}."
        made.warnings.append(Notice("named-table-absent", fact))
    candidates = []
    for table in tables:
        use = uses.get(folded(table.origin.name), TableUse())
        candidates.append(Candidate(table, use, *find_roles(table, given, use, len(tables) == 1)))
    settle_parts(candidates)
    mapped = _with_people(candidates, made.account)
    for one, candidate in zip(mapped, candidates, strict=True):
        if one.part != "unused":
            warnings = candidate.warnings if one.part != "dated" or one.is_history else []
            made.warnings += [about(one.table, text) for text in (*one.table.warnings, *warnings)]
            made.notes += [
                about(one.table, text) for text in one.table.notes if text not in one.table.warnings
            ]
    made.notes += contents.unread(matters=False)
    made.warnings += contents.unread(matters=True)
    _pin_columns(mapped, made)
    if len(tables) > 1:
        _pin_parts(candidates, made)
    _check_joins(mapped)
    return mapped


def _placed(tables: Sequence[Table]) -> list[Table]:
    if len(tables) == 1:
        return list(tables)
    names = tuple(table.origin.name for table in tables)
    return [
        replace(
            table,
            lines=places_in(number, table.lines),
            skipped=tuple(replace(one, line=int(places_in(number, one.line))) for one in table.skipped),
            made_from=names,
        )
        for number, table in enumerate(tables)
    ]


def _with_people(candidates: Sequence[Candidate], account: Assembly) -> list[MappedTable]:
    people, account.keys = number_people([one.ids for one in candidates])
    mapped, first_row = [], 0
    for one, person in zip(candidates, people, strict=True):
        rows = first_row + np.arange(len(one.table.frame))
        whose = np.full(len(rows), NOBODY) if person is None else person
        mapped.append(MappedTable(one.table, one.roles, whose, rows, one.part))
        if one.part != "unused":
            first_row += len(rows)
    account.tables = tuple(map(TableAccount.of, mapped))
    return mapped


def _pin_columns(mapped: Sequence[MappedTable], made: Production) -> None:
    """Each role's column is named as in the table that has the first say on it."""
    used = sorted(
        (one for one in mapped if one.part != "unused"),
        key=lambda one: (one.part != "people", not one.is_history),
    )
    columns = {}
    for role in ROLES:
        voters = sorted(used, key=lambda one: not one.is_history) if role in ("reason", "effective") else used
        guess = next((one.roles[role] for one in voters if role in one.roles), "")
        columns[f"{role}_column"] = (made.settings.column(role) if len(mapped) > 1 else "") or guess
    made.settings = made.settings.replace(**columns)


def _pin_parts(candidates: Sequence[Candidate], made: Production) -> None:
    pairs = zip(made.account.tables, candidates, strict=True)
    uses = {one.name: one.use.replace(as_of=given.use.as_of) for one, given in pairs}
    made.settings = made.settings.replace(tables=uses)
    guessed = [one for one in candidates if one.use.part is None]
    sides = [
        f"{words}: {quoted(names, 20)}."
        for part, words in PARTS.items()
        if (names := [one.table.origin.name for one in guessed if one.part == part])
    ]
    if sides:
        fact = f"Each table's part was guessed. {' '.join(sides)}"
        made.warnings.append(Notice(PARTS_GUESSED, fact, "Set `tables` to confirm or change this."))


def _check_joins(mapped: Sequence[MappedTable]) -> None:
    if not any(one.part == "people" or one.is_history for one in mapped):
        raise InputError(
            "No table lists the people or their hires.", "Give one the part “people” in `tables`."
        )
    for one in mapped:
        if one.part in ("columns", "dated") and "id" not in one.roles:
            where = "`id_column`" if len(mapped) == 1 else "its id in `tables`"
            raise InputError(f"No id tells whose rows those of “{one.name}” are.", f"Set {where}.")
        if one.part == "dated" and "effective" not in one.roles:
            raise InputError(f"No column dates the rows of “{one.name}”.", "Set its date in `tables`.")
