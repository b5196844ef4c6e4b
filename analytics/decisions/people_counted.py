"""The people who faced some decisions. Rates are of these, never of person-dates.

Each counts once, and again if they return to the pool after being chosen, as people do after a promotion.
"""

import numpy as np

from analytics.arrays import Integers, Mask, moments
from analytics.decisions.decisions import Decisions


def days_of_choice(decisions: Decisions) -> Integers:
    """The days on which somebody was chosen, in order; for applications, the day of every pool."""
    return np.unique(decisions.last_day[(decisions.chosen > 0) | decisions.is_of_applications])


def people_in_all(decisions: Decisions, days: Integers | None = None) -> tuple[int, int]:
    """The protected people and the others in the pool on any day of choice, or on any of some in order."""
    days = days_of_choice(decisions) if days is None else days
    counted = _counted_once(decisions, days, np.zeros_like(decisions.unit))
    size, protected = decisions.size[counted], decisions.protected[counted]
    return int(size[protected].sum()), int(size[~protected].sum())


def people_by_unit(decisions: Decisions) -> list[tuple[int, int]]:
    """The same two numbers for each unit."""
    counted = _counted_once(decisions, days_of_choice(decisions), decisions.unit)
    side = (2 * decisions.unit + ~decisions.protected)[counted]
    people = np.bincount(side, decisions.size[counted], 2 * len(decisions.unit_names)).astype(int).tolist()
    return list(zip(people[::2], people[1::2], strict=True))


def _counted_once(decisions: Decisions, days: Integers, place: Integers) -> Mask:
    """Each person's last stretch on those days in each place, and any that ended in their being chosen."""
    if decisions.is_of_applications:  # a rate is of applications, whoever made them
        return np.isin(decisions.last_day, days)
    first, after = (np.searchsorted(days, day, "right") for day in (decisions.entry, decisions.last_day))
    present = np.flatnonzero(after > first)
    latest_first = present[np.argsort(-decisions.last_day[present], kind="stable")]
    last = np.unique(moments(decisions.person, place)[latest_first], return_index=True)[1]
    counted = (decisions.chosen > 0) & np.isin(decisions.last_day, days)
    counted[latest_first[last]] = True
    return counted
