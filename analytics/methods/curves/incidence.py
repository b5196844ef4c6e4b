"""Counts at risk, and the product-limit curves that follow from them.

Equation numbers are those of Tableman and Stahel. Arrays have shape (2 groups, days, ...).
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from analytics.decisions.risk_sets import RiskSets
from analytics.decisions.stretches import Stretches
from analytics.records.flow import INVOLUNTARY, OTHER_EXIT

Floats = NDArray[np.floating]
ALL = 1 - 1e-9  # a share that is 1 but for the rounding of weights


@dataclass(frozen=True, eq=False)
class DailyCounts:
    """The numbers at risk and leaving by each cause, shape (2 groups, days, ...)."""

    days: NDArray[np.int64]  # ascending, and including every day with an exit
    at_risk: Floats
    involuntary: Floats
    other: Floats

    def share(self, exits: Floats) -> Floats:
        """The exits as a share of those at risk: equation 13, with 0/0 = 0."""
        share = exits / np.where(self.at_risk > 0, self.at_risk, np.inf)
        return np.where(share > ALL, 1, share)


class WeightedCounter:
    """Counts the risk sets of some days under any weighting of the people.

    The weights are ones for the data, and the times that each person was drawn for a resample. A sparse
    matrix turns them into counts, so that one product counts a whole batch of resamples.
    """

    def __init__(self, records: Stretches, person: NDArray[np.int64], days: NDArray[np.int64]) -> None:
        sets = RiskSets.at_times(records.entry, records.last_day, days)
        self.days = days
        self.people = int(person.max()) + 1
        self._shape = (3, 2, len(sets) + 1)  # a change in the number at risk, or an exit by either cause
        exits = np.isin(records.cause, (INVOLUNTARY, OTHER_EXIT))
        kind = np.where(records.cause[exits] == INVOLUNTARY, 1, 2)
        places = [(0, records.value, sets.first), (0, records.value, sets.after)]
        rows = [np.ravel_multi_index(place, self._shape) for place in places]
        rows.append(np.ravel_multi_index((kind, records.value[exits], sets.after[exits] - 1), self._shape))
        signs = np.repeat([1.0, -1.0, 1.0], [len(part) for part in rows])
        self._changes = sparse.csc_array(
            (signs, (np.concatenate(rows), np.concatenate([person, person, person[exits]]))),
            shape=(np.prod(self._shape), self.people),
        )

    @property
    def rows(self) -> int:
        """The length of the longest array that one resample needs."""
        return max(self.people, len(self.days))

    def count(self, weights: Floats) -> DailyCounts:
        """The weighted numbers at risk and leaving. `weights` has shape (people,) or (people, resamples)."""
        changes, involuntary, other = (self._changes @ weights).reshape(*self._shape, *weights.shape[1:])
        return DailyCounts(self.days, changes.cumsum(axis=1)[:, :-1], involuntary[:, :-1], other[:, :-1])


@dataclass(frozen=True, eq=False)
class Incidence:
    """The chances of still being at risk, and of having left by each cause, shape (2 groups, days, ...)."""

    survival: Floats  # equation 3
    involuntary: Floats  # equation 11
    other: Floats

    @property
    def conditional_probability(self) -> Floats:
        """The chance of termination by each day, given no other exit: equation 12, in the form of equation 9.

        NaN once everyone has left for other reasons.
        """
        with np.errstate(invalid="ignore"):
            return self.involuntary / (self.survival + self.involuntary)

    @property
    def log_odds_ratio(self) -> Floats:
        """The log of the protected odds over the reference's, shape (days, ...).

        The odds of equation 9 are F₁/S.
        """
        with np.errstate(divide="ignore", invalid="ignore"):
            return log_ratio(self.involuntary / self.survival)


def incidence(counts: DailyCounts, first_day: int) -> Incidence:
    """The Kaplan-Meier and Aalen-Johansen estimates, for someone at risk as `first_day` begins."""
    shares = [counts.share(exits) for exits in (counts.involuntary, counts.other)]
    staying = 1 - counts.share(counts.involuntary + counts.other)
    staying[:, counts.days < first_day] = 1
    survival = staying.cumprod(axis=1)
    day_before = np.concatenate([np.ones_like(survival[:, :1]), survival[:, :-1]], axis=1)
    day_before[:, counts.days < first_day] = 0
    return Incidence(survival, *((day_before * share).cumsum(axis=1) for share in shares))


def log_ratio(by_group: Floats | list[Floats]) -> Floats:
    """The log of protected over reference: infinite where one is zero, NaN where both are."""
    reference, protected = by_group
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return np.log(protected / reference)
