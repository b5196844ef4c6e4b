"""Head counts of people who are alike, in each risk set: a date with a termination, or a date and a unit."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from analytics.arrays import Integers, Mask, from_moments, moments, ranges
from analytics.errors import InputError
from analytics.methods.explanations.people import People, numbered

MOST_CELLS = 5_000_000


class TooLarge(InputError):
    """The risk sets hold more kinds of people than memory and patience allow."""


@dataclass(frozen=True, eq=False)
class Tally:
    """The first four arrays have an element a cell, in order of risk set. A kind is those who are alike."""

    risk_set: Integers  # from 0, without gaps
    kind: Integers
    size: Integers
    chosen: Integers
    day: Integers  # of each risk set
    unit: Integers  # of each risk set; 0 where they span the units
    example: Integers  # for each kind, one of its stretches
    is_protected: Mask  # for each kind

    @classmethod
    def of(cls, people: People, by_unit: bool, *codes: Integers) -> Self:
        """The cells of people who share their group and their `codes`."""
        unit = people.unit * by_unit
        kind, example = numbered(unit, people.protected, *codes)
        sets = np.unique(moments(unit, people.exit)[people.chosen > 0])
        # A stretch is in a run of risk sets. With the kinds' runs laid end to end, one total counts all.
        joins, leaves = (
            kind * (len(sets) + 1) + np.searchsorted(sets, moments(unit, day), "right")
            for day in (people.entry, people.exit)
        )
        turns, turn = np.unique(np.concatenate([joins, leaves]), return_inverse=True)
        present = np.bincount(turn, np.concatenate([people.size, -people.size])).cumsum().astype(np.int64)
        runs = np.flatnonzero(present)
        if (turns[runs + 1] - turns[runs]).sum() > MOST_CELLS:
            raise TooLarge(
                "Too many employees differ in these explanations for the exact method. Compare within units "
                "first, or put a column of numbers into bands."
            )
        run, cell = ranges(turns[runs], turns[runs + 1])
        ends = np.flatnonzero(people.chosen)
        chosen = np.bincount(np.searchsorted(cell, leaves[ends] - 1), people.chosen[ends], len(cell))
        kind, risk_set = np.divmod(cell, len(sets) + 1)
        order = np.argsort(risk_set, kind="stable")
        columns = (risk_set, kind, present[runs][run], chosen.astype(np.int64))
        set_unit, day = from_moments(sets)
        risk_set, kind, size, chosen = (column[order] for column in columns)
        return cls(risk_set, kind, size, chosen, day, set_unit, example, people.protected[example])

    @cached_property
    def protected(self) -> Mask:
        """Whether each cell is of the protected group."""
        return self.is_protected[self.kind]

    @cached_property
    def tables(self) -> Integers:
        """Each risk set's 2×2 table, shape (sets, 4): protected chosen and kept, then the others."""
        side, sides = 2 * self.risk_set + ~self.protected, 2 * len(self.day)
        counts = [np.bincount(side, each, sides) for each in (self.chosen, self.size - self.chosen)]
        return np.column_stack(counts).astype(np.int64).reshape(-1, 4)

    def where(self, sets: Mask) -> Self:
        """The cells of some of the risk sets, which are numbered afresh."""
        kept = sets[self.risk_set]
        return replace(
            self,
            risk_set=(sets.cumsum() - 1)[self.risk_set[kept]],
            kind=self.kind[kept],
            size=self.size[kept],
            chosen=self.chosen[kept],
            day=self.day[sets],
            unit=self.unit[sets],
        )
