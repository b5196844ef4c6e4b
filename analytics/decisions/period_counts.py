"""Careers on a time line of periods, for the models that work on a grid of time and age.

A person counts once in each period with a day at risk, at the age on the period's last day. But someone who
leaves before the birthday at one of the cut-offs stays under it.
"""

from collections.abc import Sequence

import numpy as np

from analytics.arrays import Integers, from_moments, moments, ranges
from analytics.decisions.risk_sets import RiskSets
from analytics.decisions.stretches import BEYOND_ANY_AGE
from analytics.records.flow import INVOLUNTARY, Flow


def count_by_age(
    flow: Flow, last_days: Integers, edges: Sequence[int], cutoffs: Sequence[int]
) -> tuple[Integers, Integers]:
    """The numbers at risk and chosen, each of shape (periods, edges + 1); band 0 is under the first edge.

    The `cutoffs` are among the edges.
    """
    first, last = _periods_spoken_for(flow, last_days)
    speaks = first <= last
    flow, first, last = flow.times_of(speaks), first[speaks], last[speaks]
    # A spell's last period is a stretch of its own, since a leaver's band there has its own rule.
    last_band = _band_in_period(flow, last_days[last], edges, cutoffs)
    entry, until, band = _stays_in_bands(flow, last_days, first, last - 1, edges)
    sets = RiskSets.at_times(np.append(entry, last - 1), np.append(until, last), np.arange(len(last_days)))
    chosen = np.append(np.zeros_like(band), flow.cause == INVOLUNTARY)
    return sets.totals(np.append(band, last_band), len(edges) + 1, np.ones_like(chosen), chosen)


def _stays_in_bands(
    flow: Flow, last_days: Integers, first: Integers, last: Integers, edges: Sequence[int]
) -> tuple[Integers, Integers, Integers]:
    """Each spell's periods, cut where it enters a new band: the period before, the last, and the band."""
    youngest, oldest = (np.searchsorted(edges, flow.age_on(last_days[end]), "right") for end in (first, last))
    spell, band = ranges(youngest, np.where(first <= last, oldest + 1, 0))
    next_birthday = flow.times_of(spell).birthday(np.array([*edges, BEYOND_ANY_AGE])[band])
    until = np.minimum(np.searchsorted(last_days, next_birthday) - 1, last[spell])
    entry = np.where(band == youngest[spell], first[spell] - 1, np.roll(until, 1))
    return entry, until, band


def _band_in_period(flow: Flow, last_day: Integers, edges: Sequence[int], cutoffs: Sequence[int]) -> Integers:
    """Each spell's band in the period that ends on its `last_day`."""
    band = np.searchsorted(edges, flow.age_on(last_day), "right")
    gone = np.flatnonzero(flow.exit < last_day)
    leavers = flow.times_of(gone)
    for age in sorted(cutoffs, reverse=True):
        birthday = leavers.birthday(age)
        band[gone[(leavers.exit < birthday) & (birthday <= last_day[gone])]] = list(edges).index(age)
    return band


def _periods_spoken_for(flow: Flow, last_days: Integers) -> tuple[Integers, Integers]:
    """The first and the last period in which each spell gives its person's values.

    Where a person has several spells in one period, the first that ends in being chosen speaks for them, or
    else the last. A spell that speaks in no period has its first after its last.
    """
    order = np.lexsort((flow.exit, flow.person))
    person, is_chosen = flow.person[order], flow.cause[order] == INVOLUNTARY
    first, last = (np.searchsorted(last_days, days[order]) for days in (flow.entry + 1, flow.exit))
    gives_way = np.append(person[1:] == person[:-1], False) & ~is_chosen
    last = np.where(gives_way, np.minimum(last, np.roll(first, -1) - 1), last)
    # No spell speaks in or before a period in which an earlier one of the same person ended in being chosen.
    first_free = np.maximum.accumulate(moments(person, np.where(is_chosen, last + 1, 0)))
    first = from_moments(np.maximum(moments(person, first), np.append(0, first_free[:-1])))[1]
    back = np.argsort(order)
    return first[back], last[back]
