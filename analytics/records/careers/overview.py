"""Plain counts of a flow, before any model."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from analytics.records.flow import CENSORED, INVOLUNTARY, OTHER_EXIT, Flow

EXITS = {"involuntary": INVOLUNTARY, "other": OTHER_EXIT, "censored": CENSORED}


def totals(flow: Flow, protected_age: int) -> dict[str, int]:
    protected_entry = np.maximum(flow.entry, flow.birthday(protected_age) - 1)
    return {
        "employees": flow.employees,
        "spells": len(flow.exit),
        "involuntary": int((flow.cause == INVOLUNTARY).sum()),
        "other_exits": int((flow.cause == OTHER_EXIT).sum()),
        "person_days": int((flow.exit - flow.entry).sum()),
        "protected_person_days": int(np.maximum(flow.exit - protected_entry, 0).sum()),
    }


def exit_table(flow: Flow, protected_age: int) -> dict[str, dict[str, int]]:
    """Spells by age group on their last day and by how they ended."""
    is_protected = flow.birthday(protected_age) <= flow.exit
    return {
        group: {name: int((flow.cause[members] == cause).sum()) for name, cause in EXITS.items()}
        for group, members in (("protected", is_protected), ("younger", ~is_protected))
    }


@dataclass(frozen=True, eq=False)
class Timeline:
    """Arrays have the protected group first, then the younger."""

    days: NDArray[np.datetime64]
    headcount: NDArray[np.int64]  # shape (2, days)
    months: NDArray[np.datetime64]
    terminations: NDArray[np.int64]  # shape (2, months)


def timeline(flow: Flow, protected_age: int) -> Timeline:
    length, birthday = flow.window.days, flow.birthday(protected_age)
    turning = np.clip(birthday - 1, flow.entry, flow.exit)
    entered, turned, left = (
        np.bincount(day, minlength=length + 1).cumsum()[:length] for day in (flow.entry, turning, flow.exit)
    )
    days = flow.window.dates(np.arange(1, length + 1))
    months, month_of_day = np.unique(days.astype("datetime64[M]"), return_inverse=True)
    terminations = [
        np.bincount(month_of_day[flow.exit[group & (flow.cause == INVOLUNTARY)] - 1], minlength=len(months))
        for group in (birthday <= flow.exit, birthday > flow.exit)
    ]
    return Timeline(days, np.array([turned - left, entered - turned]), months, np.array(terminations))
