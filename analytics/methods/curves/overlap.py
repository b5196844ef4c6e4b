"""Each group's rates among people who are alike, by overlap weights (Li, Morgan and Zaslavsky 2018).

A protected person weighs 1 − e and any other e, where e is the fitted chance of being protected, given the
unit and the explanations. On each day, each unit's weighted rates are then averaged. A unit with n₁ and n₀
people at risk, whose weights sum to w₁ and w₀, counts for (n₀w₁ + n₁w₀) / (n₁ + n₀). That is the sum of
either group's weights where the two agree. Without explanations it is Mantel and Haenszel's n₁n₀ / (n₁ + n₀).
A unit that lacks a group drops out.
"""

import numpy as np
from scipy import sparse
from scipy.special import expit

from analytics.arrays import Floats, Integers, Mask, numbered
from analytics.claim.groups import PROTECTED
from analytics.decisions.period_cells import patterns_of
from analytics.decisions.pools import Pools
from analytics.decisions.risk_sets import RiskSets
from analytics.decisions.stretches import Stretches
from analytics.methods.curves.incidence import DailyCounts
from analytics.records.flow import INVOLUNTARY, OTHER_EXIT, YEAR

RIDGE = 1e-3  # a precision, in person-years, that only keeps the slopes finite where the groups separate
MOST_STEPS, LONGEST_STEP, CONVERGED = 25, 2.0, 1e-4
NEGLIGIBLE_WEIGHT = 0.05  # as a share of the mean weight in the person's unit and group
TINY = 1e-9


class Propensity:
    """Logistic regression of being protected on the explanations, with an intercept for each unit.

    People who share a unit and a pattern of explanations are one row, weighted by their time at risk.
    """

    def __init__(self, unit: Integers, terms: Floats) -> None:
        """`unit` has shape (rows,), and `terms` (rows, terms)."""
        self._unit, self._terms = unit, terms
        self._by_unit = _summing(unit, int(unit.max()) + 1)
        self._start = np.zeros((len(unit), 1)), np.zeros((terms.shape[1], 1))

    def start_from(self, protected: Floats, everyone: Floats) -> None:
        """Makes the fit of these times, each of shape (rows, 1), the starting point of later fits."""
        self._start = self._fit(protected, everyone)

    def chances(self, protected: Floats, everyone: Floats) -> Floats:
        """Each row's chance of being protected, given years at risk. All have shape (rows, resamples)."""
        return expit(self._fit(protected, everyone)[0])

    def _fit(self, protected: Floats, everyone: Floats) -> tuple[Floats, Floats]:
        """The logits and slopes of every resample at once, by Newton's method, absorbing the intercepts."""
        terms, by_unit = self._terms, self._by_unit
        logits, slopes = (np.repeat(one, everyone.shape[1], axis=1) for one in self._start)
        for _ in range(MOST_STEPS):
            chance = expit(logits)
            residual, weight = protected - everyone * chance, everyone * chance * (1 - chance)
            unit_residual, unit_weight = by_unit @ residual, by_unit @ weight + TINY
            unit_sums = np.array([(by_unit * term) @ weight for term in terms.T])  # (terms, units, resamples)
            unit_means = unit_sums / unit_weight
            information = np.array([(terms.T * term) @ weight for term in terms.T]).T
            information -= unit_means.transpose(2, 0, 1) @ unit_sums.T
            score = terms.T @ residual - (unit_means * unit_residual).sum(axis=1) - RIDGE * slopes
            step = np.linalg.solve(information + RIDGE * np.eye(len(score)), score.T[..., None])[..., 0].T
            step *= LONGEST_STEP / np.maximum(np.abs(step).max(axis=0), LONGEST_STEP)
            shift = unit_residual / unit_weight - (unit_means * step[:, None]).sum(axis=0)
            change = terms @ step + np.clip(shift, -LONGEST_STEP, LONGEST_STEP)[self._unit]
            logits, slopes = logits + change, slopes + step
            if ((weight * change**2).sum(axis=0) <= CONVERGED * weight.sum(axis=0)).all():
                break
        return logits, slopes


class OverlapCounter:
    """Counts the risk sets of some days as `WeightedCounter` does, but among people who are alike."""

    def __init__(self, pools: Pools, records: Stretches, person: Integers, days: Integers) -> None:
        self.days, self.people = days, int(person.max()) + 1
        self._records, self._person = records, person
        self._unit = unit = pools.units.of_row[records.spell]
        sets = RiskSets.at_changes(records.entry, records.last_day, unit)
        size, group = len(sets) + 1, records.value
        self._changes = _summing(group * size + sets.first, 2 * size)
        self._changes -= _summing(group * size + sets.after, 2 * size)
        self._last_set = sets.after - 1
        # A unit's set stands from the day after the one before it. Its first is empty, so may stand anywhere.
        standing = RiskSets.at_times(np.minimum(np.roll(sets.time, 1), sets.time), sets.time, days)
        self._to_days = _summing(standing.first, len(days) + 1) - _summing(standing.after, len(days) + 1)
        pattern, terms = patterns_of(pools)
        self._row, example = numbered(unit, pattern[records.spell])
        self._model = None
        if terms.shape[1]:
            self._model = Propensity(unit[example], terms[pattern[records.spell[example]]])
            self._model.start_from(*self._years(np.ones((len(records), 1))))

    @property
    def rows(self) -> int:
        """The length of the longest array that one resample needs."""
        return max(self._changes.shape)

    def count(self, weights: Floats) -> DailyCounts:
        """Counts whose shares are the adjusted rates. `weights` is (people,) or (people, resamples)."""
        drawn = weights.reshape(self.people, -1)[self._person]
        people = self._in_sets(drawn)
        overlap = drawn * self._overlap(drawn) if self._model else drawn / 2
        totals = self._in_sets(overlap) if self._model else people / 2
        standard = (people[0] * totals[1] + people[1] * totals[0]) / np.maximum(people.sum(axis=0), 1)
        standard[(people == 0).any(axis=0)] = 0

        def exits(cause: int) -> Floats:
            leaves = self._records.cause == cause
            group, last = self._records.value[leaves], self._last_set[leaves]
            share = overlap[leaves] / np.maximum(totals[group, last], TINY)
            return self._by_group_and_day(leaves, standard[last] * share)

        at_risk = self._by_day(standard)
        at_risk[at_risk < TINY] = 0  # what rounding leaves of a running total
        counts = np.array([at_risk, at_risk]), exits(INVOLUNTARY), exits(OTHER_EXIT)
        return DailyCounts(self.days, *(one.reshape(2, -1, *weights.shape[1:]) for one in counts))

    def compared(self) -> DailyCounts:
        """The plain counts of those who had somebody like them in the other group to be compared with."""
        everyone = np.ones((len(self._records), 1))
        weight = self._overlap(everyone)[:, 0] if self._model else everyone[:, 0]
        side = 2 * self._unit + self._records.value
        counted = weight >= NEGLIGIBLE_WEIGHT * np.bincount(side, weight)[side] / np.bincount(side)[side]
        has_both = self._in_sets(everyone).min(axis=0) > 0
        at_risk = np.array(
            [self._by_day(one) for one in self._in_sets(everyone * counted[:, None]) * has_both]
        )
        leavers = (
            counted & has_both[self._last_set, 0] & (self._records.cause == cause)
            for cause in (INVOLUNTARY, OTHER_EXIT)
        )
        exits = (self._by_group_and_day(leaves, everyone[leaves]) for leaves in leavers)
        return DailyCounts(self.days, *(one[..., 0] for one in (at_risk, *exits)))

    def _years(self, drawn: Floats) -> tuple[Floats, Floats]:
        """The years at risk of the protected and of everyone, in each row of the model."""
        records, rows = self._records, int(self._row.max()) + 1
        years = _summing(self._row, rows) * ((records.last_day - records.entry) / YEAR)
        return (years * (records.value == PROTECTED)) @ drawn, years @ drawn

    def _overlap(self, drawn: Floats) -> Floats:
        """Each stretch's overlap weight, refitted for each resample: shape (stretches, resamples)."""
        assert self._model
        chance = self._model.chances(*self._years(drawn))[self._row]
        return np.where((self._records.value == PROTECTED)[:, None], 1 - chance, chance)

    def _in_sets(self, values: Floats) -> Floats:
        """The stretches' values summed in each unit's risk sets, shape (2 groups, sets, resamples)."""
        return (self._changes @ values).reshape(2, -1, values.shape[1]).cumsum(axis=1)[:, :-1]

    def _by_day(self, by_set: Floats) -> Floats:
        """The sum over the units on each day, shape (days, resamples)."""
        return (self._to_days @ by_set).cumsum(axis=0)[:-1]

    def _by_group_and_day(self, leaves: Mask, values: Floats) -> Floats:
        """The values of some stretches, summed by their last day: shape (2 groups, days, resamples)."""
        day = np.searchsorted(self.days, self._records.last_day[leaves])
        total = _summing(self._records.value[leaves] * len(self.days) + day, 2 * len(self.days)) @ values
        return total.reshape(2, len(self.days), -1)


def _summing(place: Integers, places: int) -> sparse.csr_array:
    """The matrix that adds each of some rows into its place."""
    return sparse.csr_array((np.ones(len(place)), (place, np.arange(len(place)))), (places, len(place)))
