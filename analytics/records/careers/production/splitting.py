"""Splits a dated table's columns into those that never change and those that do."""

from dataclasses import replace

import numpy as np
import pandas as pd

from analytics.records.careers.ledger import Cause, LedgerKeeper
from analytics.records.careers.production.account import Production
from analytics.records.careers.production.dated import JOBS, Changes, Timeline
from analytics.records.careers.production.mapped import Calendar, Mapped
from analytics.records.careers.row_dates import MISSING
from analytics.records.values.dates import split_names

OF_THE_PERSON = ("id", "birth", "age", "hire", "rehire", "exit")


def split_columns(
    rows: Timeline, everyone: Timeline, calendar: Calendar, keeper: LedgerKeeper, made: Production
) -> Mapped:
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


def split_roster(roster: Mapped, calendar: Calendar, keeper: LedgerKeeper, made: Production) -> None:
    """Adds the changes in a roster that has a dated row for each, with the hire and exit on every one."""
    # A row without a date still tells of its spell, so it is not set aside.
    rows = Timeline.of(roster, calendar)
    if "exit" in roster.roles and "hire" in roster.roles:
        hire, leave = (calendar.days(roster.table, roster.roles[role])[rows.at] for role in ("hire", "exit"))
        rows = rows.where((leave <= MISSING) | (rows.day < leave) | (rows.day <= hire))
    made.changes += [
        Changes.of(rows, name, keeper) for name in roster.other_columns if not rows.is_constant(name)
    ]
