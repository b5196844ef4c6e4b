"""From every table of a production to one roster and the values that change."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from analytics.records.careers.ledger import Cause, LedgerKeeper
from analytics.records.careers.mapping import RoleEvidence
from analytics.records.careers.production.account import Production
from analytics.records.careers.production.dated import JOBS, Changes, Timeline
from analytics.records.careers.production.guessing import map_tables
from analytics.records.careers.production.history import EXIT, History, spells_of
from analytics.records.careers.production.joining import joined, one_roster, stacked
from analytics.records.careers.production.mapped import Calendar, MappedTable, free_name
from analytics.records.careers.production.matching import match_ids
from analytics.records.careers.production.side_by_side import unfolded
from analytics.records.careers.production.snapshots import as_snapshots, values_by_roster
from analytics.records.careers.row_dates import MISSING
from analytics.records.careers.settings import ROLES, FlowSettings
from analytics.records.table import Contents
from analytics.records.values.dates import split_names
from analytics.records.words import folded

OF_THE_PERSON = ("id", "birth", "age", "hire", "rehire", "exit")


def assemble(contents: Contents, made: Production) -> tuple[MappedTable, LedgerKeeper]:
    """The roster, with a row for each spell or each piece of one, and the ledger of the rows so far."""
    given, mapped = made.settings, map_tables(contents, made)
    calendar = Calendar(given, [one.table for one in mapped])
    used = [one for one in mapped if one.part != "unused"]
    keeper = LedgerKeeper([one.table for one in used], np.concatenate([one.person for one in used]))
    made.used = used
    made.account.is_reshaped = len(used) > 1 or used[0].is_history

    lists = []
    people = [unfolded(one, calendar, made) for one in used if one.part == "people"]
    if snapshots := as_snapshots(people, given, calendar, made):
        people, made.account.has_snapshots = snapshots.people, True
    if people:
        listed, made.account.disagreements = one_roster(people, keeper)
        lists.append(listed)
    facts = list(snapshots.exits) if snapshots else []
    facts += [calendar.plain(one) for one in used if one.part == "columns"]
    facts += [
        _split(one, calendar, keeper, made) for one in used if one.part == "dated" and not one.is_history
    ]
    history = None
    if histories := [one for one in used if one.is_history]:
        history = History.of(histories, calendar, keeper, made)
        own = _split_columns(
            history.timeline.where(history.kind != EXIT), history.timeline, calendar, keeper, made
        )
        if lists:  # the history adds columns to those listed, and rows for the rest
            facts.insert(0, own)
            own = own.take(~np.isin(own.person, lists[0].person))
        lists.append(own)
    roster = stacked(lists, source=False)
    for other in facts:
        roster, disagreements = joined(_giving_way(roster, other, given), other, calendar, keeper)
        made.account.disagreements += disagreements
    match_ids(mapped, roster, keeper, made)
    made.warnings += made.account.warnings
    if history:
        roster = spells_of(history, roster, calendar, keeper, made)
    elif "effective" in roster.roles:
        _split_roster(roster, calendar, keeper, made)
    if made.account.is_reshaped:
        roster = calendar.with_formats(roster, [*roster.other_columns, *(one.column for one in made.changes)])
    roster = _finished(roster, used, given, made)
    if snapshots and not history and "effective" not in roster.roles:
        made.changes += values_by_roster(roster, snapshots, calendar, keeper)
    return roster, keeper


def _split(dated: MappedTable, calendar: Calendar, keeper: LedgerKeeper, made: Production) -> MappedTable:
    rows = Timeline.of(dated, calendar, keeper)
    if RoleEvidence(dated.table, dated.roles["effective"]).precision < 3:
        made.assumptions.append(f"The values in “{dated.name}” count from the end of their month or year.")
    return _split_columns(rows, rows, calendar, keeper, made)


def _giving_way(roster: MappedTable, other: MappedTable, given: FlowSettings) -> MappedTable:
    """The roster without the roles for which the settings name a column of the other table."""
    named = (
        role
        for role, name in other.roles.items()
        if folded(name) == folded(given.column(role)) and role != "id"
    )
    return roster.with_frame(
        roster.frame, **{role: "" for role in named if not roster.table.has(other.roles[role])}
    )


def _finished(
    roster: MappedTable, used: Sequence[MappedTable], given: FlowSettings, made: Production
) -> MappedTable:
    """A flat column gives way to a dated one of its name, and a setting may name one that no table has."""
    dated = set() if "effective" in roster.roles else {folded(one.column) for one in made.changes}
    flat = [name for name in roster.other_columns if folded(name) in dated]
    frame = roster.frame.rename(columns={name: free_name(f"{name} (undated)", roster.frame) for name in flat})
    named = {role: name for role in ROLES if (name := given.column(role)) and " + " not in name}
    return roster.with_frame(
        frame, **{role: name for role, name in named.items() if not any(one.table.has(name) for one in used)}
    )


def _split_columns(
    rows: Timeline, everyone: Timeline, calendar: Calendar, keeper: LedgerKeeper, made: Production
) -> MappedTable:
    """A row for each employee with what never changes. The other columns are added to the changes.

    `rows` are those of `everyone` whose values are the employee's, which an exit's are not.
    """
    mapped, person = rows.mapped, everyone.owner // JOBS
    constant = [name for name in mapped.other_columns if rows.is_constant(name)]
    made.changes += [Changes.of(rows, name, keeper) for name in mapped.other_columns if name not in constant]
    roles = {role: name for role, name in mapped.roles.items() if role in OF_THE_PERSON}
    names = [part for name in roles.values() for part in split_names(mapped.table, name)] + constant
    first_rows = everyone.at[np.append(True, np.diff(person) != 0)[: len(person)]]
    found = replace(mapped.with_frame(mapped.frame[names]), roles=roles).take(first_rows)
    cells = {}
    for name in (name for name in names if name != roles["id"]):
        filled, codes, _ = (rows if name in constant else everyone).values(name)
        if name == roles.get("birth"):
            differs = (np.diff(filled.owner // JOBS) == 0) & (np.diff(codes) != 0)
            keeper.note_rows(mapped.row[filled.at[1:][differs]], Cause.OTHER_BIRTH)
        step = -1 if name == roles.get("hire") else 1  # the first hire, and the last of anything else
        at = np.full(person.max(initial=0) + 1, -1)
        at[(filled.owner // JOBS)[::step]] = filled.at[::step]
        cells[name] = pd.Series(
            mapped.frame[name].array.take(np.where(at[found.person] < 0, first_rows, at[found.person]))
        )
    return calendar.plain(found.with_frame(found.frame.assign(**cells)))


def _split_roster(roster: MappedTable, calendar: Calendar, keeper: LedgerKeeper, made: Production) -> None:
    """Adds the changes in a roster that has a dated row for each, with the hire and exit on every one."""
    # A row without a date still tells of its spell, so it is not set aside.
    rows = Timeline.of(roster, calendar)
    if "exit" in roster.roles and "hire" in roster.roles:
        hire, leave = (calendar.days(roster.table, roster.roles[role])[rows.at] for role in ("hire", "exit"))
        rows = rows.where((leave <= MISSING) | (rows.day < leave) | (rows.day <= hire))
    made.changes += [
        Changes.of(rows, name, keeper) for name in roster.other_columns if not rows.is_constant(name)
    ]
