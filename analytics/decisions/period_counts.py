"""Headcounts and terminations by period and band of age."""

from collections.abc import Sequence

import numpy as np

from analytics.arrays import Integers, Mask
from analytics.records.flow import INVOLUNTARY, Flow

BEYOND_ANY_AGE = 1000


def count_by_age(
    flow: Flow, last_days: Integers, edges: Sequence[int], cutoffs: Sequence[int]
) -> tuple[Integers, Integers]:
    """The numbers at risk and terminated, each of shape (periods, edges + 1); band 0 is under the first edge.

    An employee counts once in each period with a day at risk, at the age on the period's last day. But
    someone who leaves before the birthday at one of the `cutoffs`, which are among the edges, stays under it.
    """
    periods, bands = len(last_days), len(edges) + 1
    first, last = np.searchsorted(last_days, flow.entry + 1), np.searchsorted(last_days, flow.exit)
    band, last_band = (np.searchsorted(edges, flow.age_on(last_days[end]), "right") for end in (first, last))

    def tally(period: Integers, its_band: Integers) -> Integers:
        return np.bincount(period * bands + its_band, minlength=(periods + 1) * bands).reshape(-1, bands)

    # Each stay in a band adds one where it starts and takes one away after it ends.
    changes, ceilings = np.zeros((periods + 1, bands), np.int64), np.array([*edges, BEYOND_ANY_AGE])
    start, is_continued = _after_earlier_spells(flow, first, last)
    while (band <= last_band).any():
        next_birthday = flow.birthday(ceilings[np.minimum(band, bands - 1)])
        stop = np.minimum(np.searchsorted(last_days, next_birthday), last + 1)
        stays = start < stop
        changes += tally(start[stays], band[stays]) - tally(stop[stays], band[stays])
        start, band = np.maximum(start, stop), band + 1

    exit_band = band_in_period(flow, last_days[last], edges, cutoffs)
    # Of a person's spells that end in one period, the first termination decides, or else the last exit.
    ending = flow.person * periods + last
    fired = np.flatnonzero(flow.cause == INVOLUNTARY)
    fired = fired[np.argsort(flow.exit[fired], kind="stable")]
    fired = fired[np.unique(ending[fired], return_index=True)[1]]
    moved = np.flatnonzero((exit_band != last_band) & ~is_continued)
    moved = np.concatenate([fired, moved[~np.isin(ending[moved], ending[fired])]])
    at_risk = (
        changes.cumsum(axis=0) + tally(last[moved], exit_band[moved]) - tally(last[moved], last_band[moved])
    )
    return at_risk[:-1], tally(last[fired], exit_band[fired])[:-1]


def band_in_period(flow: Flow, last_day: Integers, edges: Sequence[int], cutoffs: Sequence[int]) -> Integers:
    """Each spell's band, by `count_by_age`'s rule, in the period that ends on its `last_day`."""
    band = np.searchsorted(edges, flow.age_on(last_day), "right")
    gone = np.flatnonzero(flow.exit < last_day)
    leavers = flow.times_of(gone)
    for age in sorted(cutoffs, reverse=True):
        birthday = leavers.birthday(age)
        band[gone[(leavers.exit < birthday) & (birthday <= last_day[gone])]] = list(edges).index(age)
    return band


def _after_earlier_spells(flow: Flow, first: Integers, last: Integers) -> tuple[Integers, Mask]:
    """Each spell's first period that no earlier spell reaches, and whether a later one shares its last."""
    order = np.lexsort((flow.exit, flow.person))
    rehired = flow.person[order[:-1]] == flow.person[order[1:]]
    earlier, later = order[:-1][rehired], order[1:][rehired]
    start, is_continued = first.copy(), np.zeros(len(first), bool)
    start[later] = np.maximum(first[later], last[earlier] + 1)
    is_continued[earlier] = first[later] <= last[earlier]
    return start, is_continued
