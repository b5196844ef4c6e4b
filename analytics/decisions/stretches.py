"""Parts of spells, for the methods that follow people through time."""

from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from analytics.arrays import Integers, Mask
from analytics.records.flow import CENSORED, Flow


@dataclass(frozen=True, eq=False)
class Stretches:
    """Parts of spells over which `value` stays the same. At risk on day t when entry < t <= last_day."""

    spell: Integers  # position in the flow
    entry: Integers
    last_day: Integers
    cause: NDArray[np.int8]  # of leaving the pool after the last day
    value: Integers  # the group, or years above an age

    @classmethod
    def of(cls, flow: Flow, spell: Integers, value: Integers) -> Self:
        """A whole spell for each position in `spell`."""
        return cls(spell, flow.entry[spell], flow.exit[spell], flow.cause[spell], value)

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
        return cut.where(cut.entry < cut.last_day)
