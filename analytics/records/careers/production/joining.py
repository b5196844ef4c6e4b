"""Puts tables one under the other, or side by side, and says where they disagree."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from analytics.arrays import Integers, Mask, moments
from analytics.records.careers.ledger import Cause, LedgerKeeper
from analytics.records.careers.production.mapped import Calendar, MappedTable, blanks, free_name, repeated
from analytics.records.careers.row_dates import MISSING
from analytics.records.table import Table
from analytics.records.words import NO_VALUE, folded

SOURCE = "Source table"
OF_THE_EXIT = (
    "exit",
    "decision",
    "reason",
    "status",
)  # these hold for one spell, and the rest for the person
OF_THE_ROW = ("hire", "rehire", "exit", "snapshot", "effective", "sequence", "action", "job")
NONE = -1  # in place of a row


@dataclass(frozen=True, eq=False)
class Disagreement:
    """Rows that give an employee another value than an earlier table does."""

    column: str
    places: Integers
    example: tuple[str, str]  # the value that was used, and the other


def stacked(tables: Sequence[MappedTable], source: bool = True) -> MappedTable:
    """The tables one under the other, their columns matched by role and then by name."""
    if len(tables) == 1:
        return tables[0]
    roles: dict[str, str] = {}
    names: dict[str, str] = {}
    frames = []
    for one in tables:
        own = {name: roles.setdefault(role, name) for role, name in one.roles.items()}
        frame = one.frame.drop(
            columns=[name for name in one.frame if name not in own and name in own.values()]
        )
        frames.append(
            frame.rename(columns=lambda name, own=own: own.get(name) or names.setdefault(folded(name), name))
        )
    frame = pd.concat(frames, ignore_index=True).fillna("").astype("str")
    if source:
        origins = pd.concat([repeated(one.name, len(one.row)) for one in tables], ignore_index=True)
        frame[free_name(SOURCE, frame)] = origins
    person, row, lines = (
        np.concatenate(each)
        for each in zip(*((one.person, one.row, one.table.lines) for one in tables), strict=True)
    )
    labels = {
        roles.get(next((r for r, n in one.roles.items() if n == name), ""), name): codes
        for one in tables
        for name, codes in one.table.value_labels.items()
    }
    table = replace(tables[0].table, frame=frame, lines=lines, value_labels=labels)
    return MappedTable(_with_marks_of(table, tables), roles, person, row)


def _with_marks_of(table: Table, parts: Sequence[MappedTable]) -> Table:
    """The table with the marks for unknown that each of its parts' files declares."""
    tables = (*(one.table for one in parts), table)
    marks = {name: its for one in tables for name, its in one.stated.declared_missing.items()}
    return replace(table, stated=table.stated.replace(declared_missing=marks))


def one_roster(tables: Sequence[MappedTable], keeper: LedgerKeeper) -> tuple[MappedTable, list[Disagreement]]:
    """Several lists of people as one, in which a spell that two of them have stands once.

    What one list lacks is filled in from the same employee's rows in the others.
    """
    roster = stacked(tables)
    if len(tables) == 1:
        return roster, []
    source = np.repeat(np.arange(len(tables)), [len(one.row) for one in tables])
    role_of = {name: role for role, name in roster.roles.items()}
    spell = _keys(roster, ("hire", "job"))
    frame = roster.frame.copy(deep=False)
    for name in frame.columns[:-1]:
        role = role_of.get(name, "")
        has_it = np.array([role in one.roles if role else one.table.has(name) for one in tables])[source]
        if has_it.all() or (role in ("id", *OF_THE_ROW) and role != "exit"):
            continue
        donor = _first_rows(spell, has_it & (frame[name] != "").to_numpy(), spell)
        if role not in OF_THE_EXIT:
            donor = np.where(donor == NONE, _first_rows(roster.person, has_it, roster.person), donor)
        frame[name] = frame[name].mask(~has_it, _cells_at(frame[name], donor))
    roster = roster.with_frame(frame)
    same = _keys(roster, OF_THE_ROW)
    first = _first_rows(same, np.ones(len(same), bool), same)
    is_repeat = (first != NONE) & (source[first] != source)
    keeper.note_rows(roster.row[is_repeat], Cause.IN_TWO_TABLES)
    _note_lookalikes(roster, source, keeper)
    repeats, disagreements = np.flatnonzero(is_repeat), []
    for name in frame.columns[:-1] if len(repeats) else ():
        if role_of.get(name) != "id":
            used, other = frame[name].take(first[repeats]), frame[name].take(repeats)
            disagreements += _disagreement(
                name, used, other, roster.table.lines[repeats], _differ(used, other)
            )
            frame[name] = _filled(
                frame[name], _cells_at(frame[name], _first_rows(first, is_repeat, np.arange(len(first))))
            )
    return roster.with_frame(frame).take(~is_repeat), disagreements


def _note_lookalikes(roster: MappedTable, source: Integers, keeper: LedgerKeeper) -> None:
    dates = [roster.roles[role] for role in ("birth", "age", "hire") if role in roster.roles]
    if len(dates) > 1 and (roster.person < 0).any():
        tables = pd.Series(source).groupby([roster.frame[name] for name in dates]).transform("nunique")
        keeper.note_rows(roster.row[(tables.to_numpy() > 1) & (roster.person < 0)], Cause.LOOKALIKE)


def joined(
    roster: MappedTable, other: MappedTable, calendar: Calendar, keeper: LedgerKeeper
) -> tuple[MappedTable, list[Disagreement]]:
    """The roster with another table's columns. Where both have a value, the roster's stands."""
    everyone = np.ones(len(other.row), bool)
    by_person = _first_rows(other.person, everyone, roster.person)
    by_spell = _exit_rows(roster, other, calendar, keeper) if "exit" in other.roles else by_person
    frame, roles, disagreements = roster.frame.copy(deep=False), dict(roster.roles), []
    role_of = {name: role for role, name in other.roles.items()}
    labels = dict(roster.table.value_labels)
    for name, cells in other.frame.items():
        role = role_of.get(str(name), "")
        if role == "id":
            continue
        is_filled = (cells != "").to_numpy()
        if role in OF_THE_EXIT:
            donor = by_spell
        else:
            donor = np.where(by_spell == NONE, _first_rows(other.person, is_filled, roster.person), by_spell)
        own = roles.get(role) or next((one for one in frame if folded(one) == folded(str(name))), "")
        if own and (own in roles.values()) != (roles.get(role) == own):  # the same name for another thing
            own = ""
        theirs = _cells_at(cells, donor)
        if not own:
            own = free_name(str(name), frame)
            roles |= {role: own} if role else {}
            labels |= {own: other.table.value_labels[str(name)]} if name in other.table.value_labels else {}
        frame[own] = _filled(frame[own], theirs) if own in frame else theirs
        disagreements += _unused_values(own, frame[own], roster.person, cells, other)
    table = _with_marks_of(replace(roster.table, frame=frame, value_labels=labels), [other])
    return replace(roster, table=table, roles=roles), disagreements


def _exit_rows(roster: MappedTable, exits: MappedTable, calendar: Calendar, keeper: LedgerKeeper) -> Integers:
    """For each row of the roster, the row of `exits` that ends it: the last one before the next hire."""
    day = calendar.days(exits.table, exits.roles["exit"])
    if "hire" not in roster.roles:
        order = np.argsort(-day, kind="stable")
        found = _first_rows(exits.person[order], day[order] != MISSING, roster.person)
        return np.where(found == NONE, NONE, order[found])
    hires = moments(roster.person, calendar.days(roster.table, roster.roles["hire"]))
    by_hire = np.argsort(hires, kind="stable")
    # An exit that cannot be read goes to the latest spell, where the reading will set it aside.
    at = (
        np.searchsorted(
            hires[by_hire], moments(exits.person, np.where(day < MISSING, -MISSING, day)), "right"
        )
        - 1
    )
    spell = np.where((at >= 0) & (roster.person[by_hire[at]] == exits.person), by_hire[at], NONE)
    is_exit = (day != MISSING) & (exits.person >= 0)
    order = np.argsort(-day, kind="stable")
    found = _first_rows(spell[order], is_exit[order], np.arange(len(hires)))
    found = np.where(found == NONE, NONE, order[found])
    is_lost = is_exit & np.isin(exits.person, roster.person) & ~np.isin(np.arange(len(day)), found)
    is_lost &= (spell == NONE) | (day != day[found[spell]])
    keeper.note_rows(exits.row[is_lost], Cause.EXIT_WITHOUT_SPELL)
    return found


def _unused_values(
    name: str, used: pd.Series, person: Integers, cells: pd.Series, other: MappedTable
) -> list[Disagreement]:
    """The other table's values that stand on none of the employee's rows."""
    codes = _codes(pd.concat([used, cells], ignore_index=True))
    ours, theirs = np.split(codes, [len(used)])
    is_known = (theirs != NONE) & (other.person >= 0) & np.isin(other.person, person[ours != NONE])
    differs = is_known & ~np.isin(moments(other.person, theirs), moments(person, ours))
    if not differs.any():
        return []
    standing = _cells_at(used, _first_rows(person, ours != NONE, other.person))
    return _disagreement(name, standing, cells, other.table.lines, differs)


def _disagreement(
    name: str, used: pd.Series, other: pd.Series, places: Integers, differs: Mask
) -> list[Disagreement]:
    at = int(differs.argmax())
    return [Disagreement(name, places[differs], (used.iloc[at], other.iloc[at]))] if differs.any() else []


def _differ(ours: pd.Series, theirs: pd.Series) -> Mask:
    left, right = np.split(_codes(pd.concat([ours, theirs], ignore_index=True)), 2)
    return (left != right) & (left != NONE) & (right != NONE)


def _codes(cells: pd.Series) -> Integers:
    """A number for each cell that is equal for the spellings of one value; NONE for a blank."""
    codes, distinct = pd.factorize(cells)
    keys = distinct.str.lower().str.removesuffix(".0")
    return pd.factorize(keys.where(~keys.isin(list(NO_VALUE))))[0][codes].astype(np.int64)


def _keys(roster: MappedTable, roles: Sequence[str]) -> Integers:
    """A number that rows share if they have the same employee and the same cells in these roles."""
    key = roster.person
    for role in (role for role in roles if role in roster.roles):
        key = pd.factorize(moments(key, _codes(roster.cells(role))))[0]
    return np.where(roster.person < 0, NONE, key)


def _first_rows(keys: Integers, among: Mask, wanted: Integers) -> Integers:
    """For each wanted key, the first of the marked rows that has it; NONE if none has, or the key is none."""
    rows = np.flatnonzero(among & (keys >= 0))[::-1]
    first = np.full(max(keys.max(initial=0), wanted.max(initial=0)) + 2, NONE)
    first[keys[rows]] = rows
    return first[np.maximum(wanted, NONE)]


def _cells_at(cells: pd.Series, rows: Integers) -> pd.Series:
    return pd.Series(pd.concat([cells, blanks(1)], ignore_index=True).array.take(rows))


def _filled(cells: pd.Series, spare: pd.Series) -> pd.Series:
    return cells.mask(cells == "", spare)
