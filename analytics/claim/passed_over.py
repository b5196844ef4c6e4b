"""Finds a plaintiff who was passed over in the pool of their date."""

import numpy as np

from analytics.arrays import Integers, Mask
from analytics.claim.outcome import Outcome
from analytics.claim.parties import Plaintiff
from analytics.records.careers.ids import id_keys
from analytics.records.flow import INVOLUNTARY, Flow
from analytics.records.words import long_date

NOBODY: Integers = np.empty(0, np.int64)


def in_pool(timeline: Flow, plaintiff: Plaintiff, words: Outcome) -> tuple[Integers, list[str]]:
    """The stays in the pool that may be a plaintiff's, and how they disagree with what was typed."""
    day, when = timeline.window.day(plaintiff.date), long_date(plaintiff.date)
    if not 1 <= day <= timeline.window.days:
        return NOBODY, [f"The date, {when}, is outside the window of the records."]
    stays, faults = (_by_id if plaintiff.id else _by_age)(timeline, plaintiff, words)
    if len(stays) and not chosen_on(timeline, day).any():
        faults.append(f"Nobody was {words.chosen} on {when}, so nobody was {words.passed_over} that day.")
    return stays, faults


def chosen_on(timeline: Flow, day: int) -> Mask:
    """The stays that end in being chosen on a day."""
    return (timeline.exit == day) & (timeline.cause == INVOLUNTARY)


def passed_over_on(timeline: Flow, day: int) -> Mask:
    """The stays that are in the pool on a day, and are not chosen on it."""
    return (timeline.entry < day) & (day <= timeline.exit) & ~chosen_on(timeline, day)


def _by_id(timeline: Flow, plaintiff: Plaintiff, words: Outcome) -> tuple[Integers, list[str]]:
    if not timeline.id_column:
        return NOBODY, [f"The file has no {words.person} ids to find “{plaintiff.id}” among."]
    ids = id_keys(timeline.table.column(timeline.id_column))
    own = np.flatnonzero(ids == id_keys([str(plaintiff.id)])[0])
    if not len(own):
        return own, [f"Nobody with the id “{plaintiff.id}” was ever in a pool."]
    day, when = timeline.window.day(plaintiff.date), long_date(plaintiff.date)
    days_off = np.maximum(np.maximum(timeline.entry[own] + 1 - day, day - timeline.exit[own]), 0)
    stay = own[np.lexsort((chosen_on(timeline, day)[own], days_off))[0]]
    where, faults = f"The record ({timeline.where([stay])})", []
    if days_off.min():
        nearest = timeline.window.date(np.clip(day, timeline.entry[stay] + 1, timeline.exit[stay]))
        faults.append(f"{where} is in no pool on {when}. Its nearest day in one is {long_date(nearest)}.")
    elif chosen_on(timeline, day)[stay]:
        faults.append(f"{where} shows that they were {words.chosen} on {when}, and not {words.passed_over}.")
    if (age := timeline.age_on(day)[stay]) != plaintiff.age:
        faults.append(
            f"{where} gives an age of {age} on that date, but the numbers are for age {plaintiff.age}."
        )
    return np.array([stay]), faults


def _by_age(timeline: Flow, plaintiff: Plaintiff, words: Outcome) -> tuple[Integers, list[str]]:
    day = timeline.window.day(plaintiff.date)
    stays = np.flatnonzero(passed_over_on(timeline, day) & (timeline.age_on(day) == plaintiff.age))
    if len(stays):
        return stays, []
    return stays, [f"Nobody aged {plaintiff.age} was {words.passed_over} on {long_date(plaintiff.date)}."]
