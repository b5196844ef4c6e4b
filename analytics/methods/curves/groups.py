"""The stretches of time at risk that the curves and the Cox models work on."""

import numpy as np

from analytics.arrays import Integers
from analytics.decisions.pools import Pools
from analytics.decisions.stretches import Stretches
from analytics.errors import InputError
from analytics.methods.curves.incidence import WeightedCounter
from analytics.methods.curves.overlap import OverlapCounter
from analytics.records.flow import INVOLUNTARY, Flow


def both_groups(pools: Pools) -> Stretches:
    """The stretches of the reference and the protected group. It is an error if either has none."""
    stretches = pools.stretches()
    for group, name in enumerate(pools.groups.names):
        if not (stretches.value == group).any():
            raise InputError(
                f"There are no {name.phrase} in the window, so there is nothing to compare.",
                "Choose other groups, or widen the window.",
            )
    return stretches


def until_first_chosen(timeline: Flow) -> Flow:
    """The timeline less the stays that begin after their person was first chosen."""
    is_chosen = timeline.cause == INVOLUNTARY
    first = np.full(timeline.person.max() + 1, timeline.window.days)
    np.minimum.at(first, timeline.person[is_chosen], timeline.exit[is_chosen])
    kept = np.flatnonzero(timeline.entry < first[timeline.person])
    return timeline.parts(kept, timeline.entry[kept] + 1, timeline.exit[kept])


def counter_of(
    pools: Pools, records: Stretches, person: Integers, days: Integers
) -> WeightedCounter | OverlapCounter:
    """What counts the risk sets: among people who are alike, if the comparison says how."""
    if pools.comparison.adjusts:
        return OverlapCounter(pools, records, person, days)
    return WeightedCounter(records, person, days)


def years_above(flow: Flow, age: int) -> Stretches:
    """Spells split at every birthday after `age`, valued at the completed years above it."""
    return Stretches.by_age(flow, range(age + 1, int(flow.age_on(flow.exit).max()) + 1))
