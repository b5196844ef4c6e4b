"""Rows that hold more than one spell, or date their exits in more than one column."""

import re
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from analytics.notices import Notice, Remedy
from analytics.records.careers.mapping import RoleEvidence
from analytics.records.careers.production.account import Production
from analytics.records.careers.production.mapped import Calendar, MappedTable
from analytics.records.careers.row_dates import MISSING, OPEN, day_of
from analytics.records.careers.suggestions import is_no_reason
from analytics.records.words import quoted

OF_A_SPELL = ("hire", "exit", "reason")
Spell = tuple[str, str, str]  # the columns of those; "" for none
KIND_OF_EXIT = (
    r"retire|death|deceased|\bdied|resign|lay ?off|laid off|\brif\b|dismiss|discharg|\bquit|fired|redundan"
)
NOT_YET = r"eligib|expect|project|plan|normal|earliest|notice|notif|letter|submit|enrol|benefit"
DATE_WORDS = r"(?i)\bdate( of)?\b|\b(dt|on)\b|(?<=[a-z])(date|dt)$"
NEARLY_ALL = 0.9


def unfolded(mapped: MappedTable, calendar: Calendar, made: Production) -> MappedTable:
    """A list of people with a row for each spell and one exit column, and plain dates if it meets others."""
    given, table = calendar.settings, mapped.table
    spells = tuple(one for one in given.other_spells or () if not table.made_from or table.has(one[0]))
    exits = tuple(name for name in given.other_exit_columns or () if not table.made_from or table.has(name))
    if not {"hire", "exit"} <= set(mapped.roles):
        spells, exits = (), ()
    elif given.other_spells is None and (found := _find_spells(mapped, calendar)):
        own = next((one for one in found if one[0] == mapped.roles["hire"]), found[0])
        spells, roles = tuple(one for one in found if one is not own), dict(zip(OF_A_SPELL, own, strict=True))
        mapped = mapped.with_frame(mapped.frame, **roles, rehire="")
        made.settle(**roles, rehire="")
        fact = f"A row holds several spells, from {quoted(one[0] for one in found)}."
        made.warnings.append(Notice("spells-guessed", fact, "Set `other_spells` to confirm this."))
    elif given.other_exit_columns is None and (exits := _find_exit_columns(mapped, calendar)):
        made.settle(exit=made.settings.column("exit"))
        fact = f"The dates in {quoted(exits)} were also taken as exits."
        advice = "Set `other_exit_columns` to confirm or change this."
        remedy = Remedy(advice, {"flow.other_exit_columns": list(exits)})
        made.warnings.append(Notice("exit-columns-guessed", fact, remedy))
    made.settings = made.settings.replace(
        other_spells=tuple(dict.fromkeys((*(made.settings.other_spells or ()), *spells))),
        other_exit_columns=tuple(dict.fromkeys((*(made.settings.other_exit_columns or ()), *exits))),
    )
    made.account.is_reshaped |= bool(spells or exits)
    mapped = calendar.plain(mapped) if made.account.is_reshaped else mapped
    mapped = _with_exits(mapped, exits, calendar) if exits else mapped
    return _with_spells(mapped, spells, calendar) if spells else mapped


def _find_spells(mapped: MappedTable, calendar: Calendar) -> tuple[Spell, ...]:
    """The columns of the row's spells, if it has several: pairs of hires and exits that follow each other."""
    columns = [
        RoleEvidence(mapped.table, name) for name in mapped.frame if name != mapped.roles.get("decision")
    ]
    starts = [one.name for one in columns if _is_date_of(one, "hire", 2) or _is_date_of(one, "rehire", 0)]
    ends = [one.name for one in columns if _is_date_of(one, "exit", 1)]
    if min(len(starts), len(ends)) < 2 or len(starts) - len(ends) not in (0, 1):
        return ()
    reasons = [one.name for one in columns if one.rank("reason") in (0, 1) and one.name not in ends]
    reasons = reasons if len(reasons) == len(ends) else [mapped.roles.get("reason", "")]
    spells = [
        (start, *(names[at] if at < len(names) else "" for names in (ends, reasons)))
        for at, start in enumerate(starts)
    ]
    (hire, leave), (other_hire, other_leave) = (
        [calendar.days(mapped.table, name) for name in spell[:2]] for spell in spells[:2]
    )
    has_both = (hire > MISSING) & (other_hire > MISSING)
    follows = ((leave > MISSING) & (leave <= other_hire)) | ((other_leave > MISSING) & (other_leave <= hire))
    is_apart = (follows & (hire != other_hire))[has_both]
    return tuple(spells) if len(is_apart) and is_apart.mean() >= NEARLY_ALL else ()  # type: ignore[arg-type]


def _is_date_of(column: RoleEvidence, role: str, weakest: int) -> bool:
    """A late spell's column may be empty."""
    rank = column.rank(role)
    return rank is not None and rank <= weakest and (column.sample.empty or column.holds_days)


def _with_spells(mapped: MappedTable, others: tuple[Spell, ...], calendar: Calendar) -> MappedTable:
    """The table with a row for each further spell that has a hire date. Its own dates are already plain."""
    table, rows = mapped.table, [np.arange(len(mapped.row))]
    cells = {role: [mapped.cells(role)] for role in OF_A_SPELL}
    for hire, leave, reason in others:
        hires = calendar.plain_cells(table, hire)
        none = mapped.cells("")
        exits = calendar.plain_cells(table, leave) if leave else none
        rows.append(at := np.flatnonzero(calendar.days(table, hire) != MISSING))
        for role, column in zip(cells, (hires, exits, table.column(reason) if reason else none), strict=True):
            cells[role].append(column.take(at))
    unfolded = mapped.take(np.concatenate(rows))
    for role, columns in cells.items():
        if role in mapped.roles:
            unfolded = unfolded.with_cells(role, pd.concat(columns, ignore_index=True), role)
    # Without an id, the row itself ties its spells together.
    unfolded = replace(unfolded, person=np.where(unfolded.person < 0, -2 - unfolded.row, unfolded.person))
    used = [table.name(name) for spell in others for name in spell if name]
    return unfolded.with_frame(unfolded.frame.drop(columns=used))


def _find_exit_columns(mapped: MappedTable, calendar: Calendar) -> tuple[str, ...]:
    """The columns, named for a kind of exit, that date exits which the exit column lacks."""
    named = [RoleEvidence(mapped.table, name) for name in mapped.other_columns]
    named = [
        one for one in named if one.is_named(KIND_OF_EXIT) and not one.is_named(NOT_YET) and one.holds_days
    ]
    if not named:
        return ()
    is_open, found = calendar.days(mapped.table, mapped.roles["exit"]) == MISSING, []
    for column in named:
        days = calendar.days(mapped.table, column.name)
        added = days[is_open & (days > MISSING)]
        # A date that nearly everyone has, or that has not come yet, is a forecast.
        if (
            0 < len(added) < NEARLY_ALL * is_open.sum()
            and (added <= day_of(calendar.settings.read_on or date.max)).mean() >= NEARLY_ALL
        ):
            found.append(column.name)
    return tuple(found)


def _with_exits(mapped: MappedTable, others: tuple[str, ...], calendar: Calendar) -> MappedTable:
    """The table with each row's earliest exit in the exit column, and its column's name for a reason."""
    own, hire = mapped.roles["exit"], calendar.days(mapped.table, mapped.roles["hire"])
    exits, reasons, earliest = mapped.cells("exit"), mapped.cells("reason"), np.full(len(hire), OPEN)
    codes, distinct = pd.factorize(reasons)
    has_no_reason = np.array([is_no_reason(text) for text in distinct.tolist()])[codes]
    for name in (own, *others):
        days = calendar.days(mapped.table, name)
        is_earlier = (days > MISSING) & (days < earliest) & ((days >= hire) | (name == own))
        if name != own:
            exits = exits.mask(is_earlier, calendar.plain_cells(mapped.table, name))
        if name != own or RoleEvidence(mapped.table, name).is_named(KIND_OF_EXIT):
            # A reason beside a later exit belongs to that one.
            is_unexplained = is_earlier & (has_no_reason | (earliest < OPEN))
            reasons = reasons.mask(is_unexplained, _kind(name))
        earliest = np.where(is_earlier, days, earliest)
    return mapped.with_cells("exit", exits, own).with_cells("reason", reasons, "Reason (as read)")


def _kind(name: str) -> str:
    return " ".join(re.sub(DATE_WORDS, " ", name.replace("_", " ")).split()) or name
