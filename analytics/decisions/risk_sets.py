"""The one builder of risk sets: the pools from which choices were made, and their head counts.

It takes stretches, each in the pool at the times t with entry < t <= last. Time is counted in days, or in
periods for a model that works on a grid.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from analytics.arrays import HALF_SPAN, Integers, Mask, from_moments, moments, ranges
from analytics.errors import InputError
from analytics.lazy import cached_property

MOST_CELLS = 5_000_000


class TooLarge(InputError):
    """The risk sets hold more kinds of people than memory and patience allow."""


@dataclass(frozen=True, eq=False)
class HeadCounts:
    """A cell is the people of one kind in one risk set. Arrays have shape (cells,), by set and then kind."""

    risk_set: Integers
    kind: Integers
    size: Integers  # at least 1
    chosen: Integers


@dataclass(frozen=True, eq=False)
class RiskSets:
    """A risk set for some pairs of a unit and a time, in order of unit and then of time.

    In that order each stretch belongs to a run of consecutive sets, from `first` up to `after`.
    """

    unit: Integers  # (sets,)
    time: Integers  # (sets,)
    first: Integers  # (stretches,)
    after: Integers  # (stretches,)

    @classmethod
    def of_choices(cls, entry: Integers, last: Integers, unit: Integers, is_chosen: Mask) -> Self:
        """A set for each unit and time at which somebody was chosen."""
        return cls._at(np.unique(moments(unit[is_chosen], last[is_chosen])), entry, last, unit)

    @classmethod
    def at_changes(cls, entry: Integers, last: Integers, unit: Integers) -> Self:
        """A set for each unit and each time after which somebody joins it or leaves."""
        return cls._at(np.union1d(moments(unit, entry), moments(unit, last)), entry, last, unit)

    @classmethod
    def at_times(cls, entry: Integers, last: Integers, times: Integers) -> Self:
        """A set of everyone at each of some rising times, whether or not anybody was chosen."""
        return cls._at(moments(0, times), entry, last, 0)

    @classmethod
    def of_units(cls, unit: Integers, units: int) -> Self:
        """A set for each unit, where there is only one time."""
        return cls(np.arange(units), np.ones(units, np.int64), unit, unit + 1)

    @classmethod
    def _at(cls, sets: Integers, entry: Integers, last: Integers, unit: Integers | int) -> Self:
        units, times = from_moments(sets)
        count = np.bincount(units, minlength=np.max(unit, initial=0) + 1)
        if count.max() == 1:  # as with requisitions: a unit's one time needs no search
            start = (count.cumsum() - count)[unit]
            time_of_unit = np.full(len(count), HALF_SPAN)
            time_of_unit[units] = times
            own = time_of_unit[unit]
            return cls(units, times, start + (own <= entry), start + (own <= last))
        first, after = (np.searchsorted(sets, moments(unit, time), "right") for time in (entry, last))
        return cls(units, times, first, after)

    def __len__(self) -> int:
        return len(self.time)

    def totals(
        self, kind: Integers, kinds: int, size: Integers, chosen: Integers
    ) -> tuple[Integers, Integers]:
        """The numbers in the pool and chosen, each of shape (sets, kinds), where the kinds are few.

        The arrays have a value for each stretch. Those `chosen` are counted in their stretch's last set.
        """

        def by_set_and_kind(risk_set: Integers, people: Integers) -> Integers:
            counts = np.bincount(risk_set * kinds + kind, people, (len(self) + 1) * kinds)
            return counts.astype(np.int64).reshape(-1, kinds)

        changes = by_set_and_kind(self.first, size) - by_set_and_kind(self.after, size)
        return changes.cumsum(axis=0)[:-1], by_set_and_kind(self.after, chosen)[1:]

    def two_by_two(self, protected: Mask, size: Integers, chosen: Integers) -> Integers:
        """Each set's 2×2 table, shape (sets, 4): the protected chosen and passed over, then the others."""
        pool, taken = self.totals(np.where(protected, 0, 1), 2, size, chosen)
        return np.stack([taken, pool - taken], axis=-1).reshape(-1, 4)

    def cells(self, kind: Integers, size: Integers, chosen: Integers, most: int | None = None) -> HeadCounts:
        """The same counts as `totals`, where the kinds are many: only the cells that hold somebody."""
        most, set_of_kind = most or MOST_CELLS, np.zeros(kind.max(initial=0) + 1, np.int64)
        set_of_kind[kind] = self.first
        has_one_set = (set_of_kind[kind] == self.first) & (self.after - self.first <= 1)
        if has_one_set.all() and len(set_of_kind) <= most:  # as with applicants: each kind is then a cell
            people, taken = (np.zeros_like(set_of_kind) for _ in range(2))
            is_in_a_set = self.after > self.first
            np.add.at(people, kind, size * is_in_a_set)
            np.add.at(taken, kind, chosen * is_in_a_set)
            kinds = np.flatnonzero(people)
            kinds = kinds[np.argsort(set_of_kind[kinds], kind="stable")]
            return HeadCounts(set_of_kind[kinds], kinds, people[kinds], taken[kinds])
        # With the kinds' runs of sets laid end to end, one running total counts them all.
        joins, leaves = (kind * (len(self) + 1) + end for end in (self.first, self.after))
        changes, change = np.unique(np.concatenate([joins, leaves]), return_inverse=True)
        present = np.bincount(change, np.concatenate([size, -size])).cumsum().astype(np.int64)
        runs = np.flatnonzero(present)
        if (changes[runs + 1] - changes[runs]).sum() > most:
            raise TooLarge(
                "Too many employees differ in these explanations for the exact method.",
                "Compare within units first, or put a column of numbers into bands.",
            )
        run, cell = ranges(changes[runs], changes[runs + 1])
        ends = np.flatnonzero(chosen)
        taken = np.bincount(np.searchsorted(cell, leaves[ends] - 1), chosen[ends], len(cell))
        cell_kind, risk_set = np.divmod(cell, len(self) + 1)
        order = np.argsort(risk_set, kind="stable")
        columns = (risk_set, cell_kind, present[runs][run], taken.astype(np.int64))
        return HeadCounts(*(column[order] for column in columns))


@dataclass(frozen=True, eq=False)
class Tally(HeadCounts):
    """The head counts of two groups. A kind is those who share their group, unit and explanations."""

    day: Integers  # of each risk set
    unit: Integers  # of each risk set; 0 where they span the units
    example: Integers  # for each kind, one of its stretches
    is_protected: Mask  # for each kind
    is_thinned: bool = False

    @cached_property
    def protected(self) -> Mask:
        """Whether each cell is of the protected group."""
        return self.is_protected[self.kind]

    @cached_property
    def tables(self) -> Integers:
        """Each risk set's 2×2 table, as `RiskSets.two_by_two` lays it out."""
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
