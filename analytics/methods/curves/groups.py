"""The stretches of time at risk that the curves and the Cox models work on."""

import numpy as np

from analytics.arrays import ranges
from analytics.decisions.stretches import Stretches
from analytics.decisions.terminations import Terminations
from analytics.errors import InputError
from analytics.records.flow import Flow


def both_groups(terminations: Terminations) -> Stretches:
    """The stretches of the reference and the protected group. It is an error if either has none."""
    stretches = terminations.stretches()
    for group, name in enumerate(terminations.groups.names):
        if not (stretches.value == group).any():
            raise InputError(
                f"There are no {name.phrase} in the window, so there is nothing to compare.",
                "Choose other groups, or widen the window.",
            )
    return stretches


def years_above(flow: Flow, age: int) -> Stretches:
    """Spells split at every birthday after `age`, valued at the completed years above it."""
    first = np.maximum(flow.age_on(flow.entry + 1), age)
    spell, ages = ranges(first, np.maximum(flow.age_on(flow.exit), age) + 1)
    piece_owners = flow.times_of(spell)
    begins = np.where(ages > age, piece_owners.birthday(ages), 1)
    return Stretches.of(flow, spell, ages - age).between(begins, piece_owners.birthday(ages + 1) - 1)
