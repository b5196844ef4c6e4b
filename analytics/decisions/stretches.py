"""Parts of spells, for the methods that follow people through time."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from analytics.arrays import Integers, Mask, ranges
from analytics.records.flow import CENSORED, Flow

BEYOND_ANY_AGE = 1000


@dataclass(frozen=True, eq=False)
class Stretches:
    """Parts of spells over which `value` stays the same. At risk on day t when entry < t <= last_day."""

    spell: Integers  # position in the flow
    entry: Integers
    last_day: Integers
    cause: NDArray[np.int8]  # of leaving the pool after the last day
    value: Integers  # the group, or the band of age

    @classmethod
    def of(cls, flow: Flow, spell: Integers, value: Integers) -> Self:
        """A whole spell for each position in `spell`."""
        return cls(spell, flow.entry[spell], flow.exit[spell], flow.cause[spell], value)

    @classmethod
    def by_age(cls, flow: Flow, edges: Sequence[int]) -> Self:
        """Spells cut at the birthdays of some rising ages, each part valued at the number of them reached."""
        youngest, oldest = (
            np.searchsorted(edges, flow.age_on(day), "right") for day in (flow.entry + 1, flow.exit)
        )
        spell, band = ranges(youngest, oldest + 1)
        people, ages = flow.times_of(spell), np.array([0, *edges, BEYOND_ANY_AGE])
        return cls.of(flow, spell, band).between(
            people.birthday(ages[band]), people.birthday(ages[band + 1]) - 1
        )

    def __len__(self) -> int:
        return len(self.spell)

    def where(self, kept: Mask | Integers) -> Self:
        """The stretches that a mask keeps, or those at some positions."""
        return type(self)(*(getattr(self, each.name)[kept] for each in fields(self)))

    def between(self, first: Integers | int, last: Integers | int) -> Self:
        """The part of each stretch from day `first` to day `last`. A later exit becomes a censoring."""
        cut = replace(
            self,
            entry=np.maximum(self.entry, first - 1),
            last_day=np.minimum(self.last_day, last),
            cause=np.where(self.last_day <= last, self.cause, np.int8(CENSORED)),
        )
        is_left = cut.entry < cut.last_day
        return cut if is_left.all() else cut.where(is_left)
