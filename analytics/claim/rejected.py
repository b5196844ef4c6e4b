"""Finds a plaintiff's application, by id or by its date and their age on that day."""

import datetime

import numpy as np

from analytics.arrays import Integers
from analytics.claim.parties import Plaintiff
from analytics.records.careers.ids import id_keys
from analytics.records.flow import CENSORED, INVOLUNTARY, OTHER_EXIT, Flow
from analytics.records.words import long_date

NOBODY: Integers = np.empty(0, np.int64)
ENDINGS = {INVOLUNTARY: "got an offer", OTHER_EXIT: "withdrew"}


class Applicant(Plaintiff):
    """A plaintiff whose application was found. `date` is then the day of its pool."""

    applied: datetime.date
    lines: tuple[int, ...]  # of the applications that may be theirs


def applications_of(flow: Flow, plaintiff: Plaintiff) -> tuple[Integers, list[str]]:
    """The applications that may be a plaintiff's, and how they disagree with what was typed."""
    found, faults = _by_id(flow, plaintiff) if plaintiff.id else _by_date_and_age(flow, plaintiff)
    if len(found) and (cause := int(flow.cause[found[0]])) != CENSORED:
        faults.append(f"The record ({flow.where(found)}) shows that the applicant {ENDINGS[cause]}.")
    return found, faults


def _by_id(flow: Flow, plaintiff: Plaintiff) -> tuple[Integers, list[str]]:
    if not flow.id_column:
        return NOBODY, [f"The file has no applicant ids to find “{plaintiff.id}” among."]
    own = np.flatnonzero(id_keys(flow.table.column(flow.id_column)) == id_keys([str(plaintiff.id)])[0])
    if not len(own):
        return own, [f"No application has the id “{plaintiff.id}”."]
    day = flow.window.day(plaintiff.date)
    found = own[np.lexsort((flow.cause[own] != CENSORED, np.abs(flow.exit[own] - day)))[:1]]
    record, where, faults = flow.times_of(found), f"The record ({flow.where(found)})", []
    if flow.is_dated and record.exit[0] != day:
        applied = long_date(flow.window.date(record.exit[0]))
        faults.append(f"{where} has the application on {applied}, not on {long_date(plaintiff.date)}.")
    if not np.isnat(record.birth[0]) and (age := record.age_on(record.exit)[0]) != plaintiff.age:
        faults.append(
            f"{where} gives an age of {age} on applying, but the numbers are for age {plaintiff.age}."
        )
    return found, faults


def _by_date_and_age(flow: Flow, plaintiff: Plaintiff) -> tuple[Integers, list[str]]:
    if not flow.is_dated or np.isnat(flow.birth).all():
        return NOBODY, ["The file lacks dates or ages, so only an id can find an application."]
    day = flow.window.day(plaintiff.date)
    fits = (flow.exit == day) & (flow.age_on(day) == plaintiff.age)
    if not fits.any():
        return NOBODY, [f"Nobody aged {plaintiff.age} applied on {long_date(plaintiff.date)}."]
    rejected = fits & (flow.cause == CENSORED)
    return np.flatnonzero(rejected if rejected.any() else fits), []
