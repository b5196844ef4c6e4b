"""From every table of a production to one roster and the values that change."""

from collections.abc import Sequence

import numpy as np

from analytics.records.careers.ledger import LedgerKeeper
from analytics.records.careers.mapping import RoleEvidence
from analytics.records.careers.production.account import Production
from analytics.records.careers.production.dated import Timeline
from analytics.records.careers.production.guessing import map_tables
from analytics.records.careers.production.history import EXIT, History, spells_of
from analytics.records.careers.production.joining import joined, one_roster, stacked
from analytics.records.careers.production.mapped import Calendar, Mapped, free_name
from analytics.records.careers.production.matching import match_ids
from analytics.records.careers.production.side_by_side import unfolded
from analytics.records.careers.production.splitting import split_columns, split_roster
from analytics.records.careers.settings import ROLES, FlowSettings
from analytics.records.table import Contents
from analytics.records.words import folded


def assemble(contents: Contents, made: Production) -> tuple[Mapped, LedgerKeeper]:
    """The roster, with a row for each spell or each piece of one, and the ledger of the rows so far."""
    given, mapped = made.settings, map_tables(contents, made)
    calendar, used = (
        Calendar(given, [one.table for one in mapped]),
        [one for one in mapped if one.part != "unused"],
    )
    keeper = LedgerKeeper([one.table for one in used], np.concatenate([one.person for one in used]))
    made.account.is_reshaped = len(used) > 1 or used[0].is_history

    lists = []
    if people := [unfolded(one, calendar, made) for one in used if one.part == "people"]:
        listed, made.account.disagreements = one_roster(people, keeper)
        lists.append(listed)
    facts = [calendar.plain(one) for one in used if one.part == "columns"]
    facts += [
        _split(one, calendar, keeper, made) for one in used if one.part == "dated" and not one.is_history
    ]
    history = None
    if histories := [one for one in used if one.is_history]:
        history = History.of(histories, calendar, keeper, made)
        own = split_columns(
            history.timeline.where(history.kind != EXIT), history.timeline, calendar, keeper, made
        )
        facts[:0] = [own] * len(lists)
        lists.append(own.take(~np.isin(own.person, lists[0].person)) if lists else own)
    roster = stacked(lists, source=False)
    for other in facts:
        roster, disagreements = joined(_giving_way(roster, other, given), other, calendar, keeper)
        made.account.disagreements += disagreements
    match_ids(mapped, roster, keeper, made)
    made.warnings += made.account.warnings
    if history:
        roster = spells_of(history, roster, calendar, keeper, made)
    elif "effective" in roster.roles:
        split_roster(roster, calendar, keeper, made)
    if made.account.is_reshaped:
        roster = calendar.with_formats(roster, [*roster.other_columns, *(one.column for one in made.changes)])
    return _finished(roster, used, given, made), keeper


def _split(dated: Mapped, calendar: Calendar, keeper: LedgerKeeper, made: Production) -> Mapped:
    rows = Timeline.of(dated, calendar, keeper)
    if RoleEvidence(dated.table, dated.roles["effective"]).precision < 3:
        made.assumptions.append(f"The values in “{dated.name}” count from the end of their month or year.")
    return split_columns(rows, rows, calendar, keeper, made)


def _giving_way(roster: Mapped, other: Mapped, given: FlowSettings) -> Mapped:
    """The roster without the roles for which the settings name a column of the other table."""
    named = (
        role
        for role, name in other.roles.items()
        if folded(name) == folded(given.column(role)) and role != "id"
    )
    return roster.with_frame(
        roster.frame, **{role: "" for role in named if not roster.table.has(other.roles[role])}
    )


def _finished(roster: Mapped, used: Sequence[Mapped], given: FlowSettings, made: Production) -> Mapped:
    """A flat column gives way to a dated one of its name, and a setting may name one that no table has."""
    dated = set() if "effective" in roster.roles else {folded(one.column) for one in made.changes}
    flat = [name for name in roster.other_columns if folded(name) in dated]
    frame = roster.frame.rename(columns={name: free_name(f"{name} (undated)", roster.frame) for name in flat})
    named = {role: name for role in ROLES if (name := given.column(role)) and " + " not in name}
    return roster.with_frame(
        frame, **{role: name for role, name in named.items() if not any(one.table.has(name) for one in used)}
    )
