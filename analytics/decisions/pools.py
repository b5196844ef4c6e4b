"""A timeline under a comparison: the pools from which people were chosen, whatever the outcome."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from analytics.arrays import Integers, Mask, moments
from analytics.claim.groups import PROTECTED, REFERENCE, Groups, rows_under
from analytics.claim.rows import RowChoice, Rows
from analytics.claim.rules import Categories
from analytics.decisions.decisions import Adapter, Decisions
from analytics.decisions.period_counts import count_by_age
from analytics.decisions.risk_sets import RiskSets
from analytics.decisions.stretches import Stretches
from analytics.lazy import cached_property
from analytics.records.careers.plausibility import undated_warnings
from analytics.records.flow import INVOLUNTARY, Flow
from analytics.stats.design import Explanation, Units, number_units


@dataclass(frozen=True, eq=False)
class DatedTables:
    """A 2×2 table for each unit and day with a choice, in order of date."""

    day: Integers
    unit: Integers
    counts: Integers  # (tables, 4): protected chosen and passed over, then the reference group's


@dataclass(frozen=True, eq=False)
class Pools(Adapter[Flow]):
    """A timeline under a comparison, as decisions and in the forms that only dated records can take."""

    choice: RowChoice = field(default_factory=RowChoice)  # a method's own limits on who is counted

    @property
    def digest(self) -> str:
        """The digests of the flow, the comparison and the choice of rows together, for a cache key."""
        return super().digest + self.choice.digest

    def identifies_people(self, column: str) -> bool:
        """Whether a column is the flow's id."""
        return self.table.name(column) == self.records.id_column

    def read(self) -> Decisions:
        """The period at issue, cut wherever anything that the comparison looks at changes."""
        stretches = self.stretches().between(*self.comparison.days_at_issue(self.records.window))
        return Decisions(
            entry=stretches.entry,
            last_day=stretches.last_day,
            size=np.ones(len(stretches), np.int64),
            chosen=(stretches.cause == INVOLUNTARY).astype(np.int64),
            protected=stretches.value == PROTECTED,
            person=self.flow.person[stretches.spell],
            unit=self.units.of_row[stretches.spell],
            unit_names=self.units.names,
            covariates=self.covariates(self.explanations, self.rows, stretches.spell),
            names=self.groups.names,
            outcome=self.outcome,
            rows=self.rows,
            is_of_applications=self.records.is_of_applications,
        )

    @cached_property
    def flow(self) -> Flow:
        """The records as episodes, over each of which all that the comparison looks at stays the same."""
        comparison = self.comparison
        rules = (*comparison.protected, *comparison.reference, *self.choice.include)
        columns = (*rules, *comparison.within, *comparison.adjust_for)
        records = self.records.lagged((*comparison.within, *comparison.adjust_for), comparison.lag_days)
        return records.in_force(columns, self._tenure_edges)

    @property
    def _tenure_edges(self) -> Sequence[int]:
        """The completed years at which the allowance for tenure changes: each one, for a curve."""
        if not (self.comparison.tenure_bands and self.comparison.shape == "flexible"):
            return self.comparison.tenure_bands
        return range(1, int((self.records.exit - self.records.hire).max() // 365) + 1)

    def new_rows(self) -> Rows:
        """The rows before any is placed in a group or a unit, for a caller who may set more aside."""
        return rows_under(self.comparison, self.flow.table, self.choice)

    @cached_property
    def _placed(self) -> tuple[Rows, Groups, Units, tuple[Explanation, ...]]:
        rows = self.new_rows()
        groups = Groups.of(self.flow, self.comparison, rows)
        units = number_units(rows, self.comparison.within)
        columns = dict.fromkeys(map(rows.table.name, self.comparison.adjust_for))
        explanations = [Explanation.read(rows, name, strict=True) for name in columns]
        rows.warnings += self.records.warnings
        rows.warnings += undated_warnings(
            self.records, (*self.comparison.within, *columns), self.outcome.person
        )
        if self.comparison.tenure_bands:
            explanations.append(self._tenure())
        if rows.set_aside:
            self._note_lean(rows, groups)
        return rows, groups, units, tuple(one.in_shape(self.comparison.shape, rows) for one in explanations)

    def _note_lean(self, rows: Rows, groups: Groups) -> None:
        """Each spell counts once, by its last episode and its group on its last day."""
        lines, (reference, protected) = self.flow.lines, groups.on(self.flow.exit)
        is_last = np.append(lines[1:] != lines[:-1], True)
        known = (reference | protected) & is_last
        rows.note_lean(known, protected, known, groups.names[1].phrase, None, "The rows set aside")

    def _tenure(self) -> Explanation:
        flow, names = self.flow, self.comparison.tenure_names
        if self.comparison.shape == "flexible":
            return Explanation("Tenure", flow.tenure_on(flow.exit).astype(float), is_tenure=True)
        band = np.sum(
            [flow.anniversary(years) <= flow.exit for years in self.comparison.tenure_bands], axis=0
        )
        return Explanation("Tenure", Categories(band, names, names), is_tenure=True)

    @property
    def rows(self) -> Rows:
        """The spells that are used, and the account of the rest."""
        return self._placed[0]

    @property
    def groups(self) -> Groups:
        """Each spell's days in each group."""
        return self._placed[1]

    @property
    def units(self) -> Units:
        """The units within which people are compared."""
        return self._placed[2]

    @property
    def explanations(self) -> tuple[Explanation, ...]:
        """Each column to allow for, and then tenure, with a value for each episode."""
        return self._placed[3]

    def stretches(self, groups: Groups | None = None) -> Stretches:
        """Each spell's time in the reference group and in the protected group, valued at the group."""
        flow, groups = self.flow, groups or self.groups
        reference = np.flatnonzero(self.rows.kept & (flow.entry + 1 < groups.reference_before))
        protected = np.flatnonzero(self.rows.kept & (groups.protected_from <= flow.exit))
        group = np.repeat([REFERENCE, PROTECTED], [len(reference), len(protected)])
        first = np.concatenate([np.ones_like(reference), groups.protected_from[protected]])
        last = np.concatenate([groups.reference_before[reference] - 1, flow.exit[protected]])
        return Stretches.of(flow, np.concatenate([reference, protected]), group).between(first, last)

    def by_date(self, first: int, last: int, groups: Groups | None = None) -> DatedTables:
        """The risk sets of the days from `first` to `last`. `groups` stands in for the comparison's."""
        stretches = self.stretches(groups).between(first, last)
        is_chosen = stretches.cause == INVOLUNTARY
        unit = self.units.of_row[stretches.spell]
        sets = RiskSets.of_choices(stretches.entry, stretches.last_day, unit, is_chosen)
        everyone = np.ones(len(stretches), np.int64)
        counts = sets.two_by_two(stretches.value == PROTECTED, everyone, is_chosen.astype(np.int64))
        order = np.argsort(sets.time, kind="stable")
        return DatedTables(sets.time[order], sets.unit[order], counts[order])

    def in_period(self, first: int, last: int, reference: Mask, protected: Mask) -> Integers:
        """A 2×2 table for each unit, shape (units, 4), of all employed on any day from `first` to `last`.

        Someone with two spells in the period counts once, and someone who moves counts where they end it.
        """
        flow = self.flow
        present = self.rows.kept & (flow.entry < last) & (flow.exit >= first) & (protected | reference)
        present &= ~(flow.goes_on & np.roll(present, -1))
        is_chosen = ((flow.cause == INVOLUNTARY) & (flow.exit <= last))[present]
        unit, protected = self.units.of_row[present], protected[present]
        person_and_side = moments(flow.person[present], 2 * unit + protected)
        _, example, once = np.unique(person_and_side, return_index=True, return_inverse=True)
        chosen = (np.bincount(once, is_chosen, len(example)) > 0).astype(np.int64)
        sets = RiskSets.of_units(unit[example], len(self.units.names))
        return sets.two_by_two(protected[example], np.ones_like(chosen), chosen)

    def by_period(self, last_days: Integers, edges: Sequence[int] = ()) -> tuple[Integers, Integers]:
        """The numbers at risk and terminated, each of shape (periods, groups), the reference group first.

        In a comparison by age, each of `edges` starts a protected band of its own. Otherwise there is one.
        """
        if not self.comparison.is_by_age:
            parts = [count_by_age(self.flow.times_of(who), last_days, (), ()) for who in self.groups.on(0)]
            at_risk, terminated = map(np.hstack, zip(*parts, strict=True))
            return at_risk, terminated
        ages = sorted({self.comparison.reference_age, *edges})
        used = [0, *(ages.index(edge) + 1 for edge in edges)]
        at_risk, terminated = count_by_age(self.flow, last_days, ages, ages)
        return at_risk[:, used], terminated[:, used]
