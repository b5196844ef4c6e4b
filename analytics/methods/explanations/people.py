"""Those who could have been chosen, in one shape for flow data and for a list of decisions.

A list is a time line of one day. Whoever lacks a value in any of the comparison's columns is set aside here,
once, so every model is fitted to the same people.
"""

import re
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from analytics.arrays import Floats, Integers, Mask
from analytics.claim.comparison import Comparison, GroupName
from analytics.claim.groups import PROTECTED
from analytics.claim.people import ID
from analytics.claim.rows import Rows
from analytics.claim.rules import Categories
from analytics.errors import InputError
from analytics.methods.explanations.factors import TENURE, factors_of
from analytics.methods.selection.settings import Tabulation
from analytics.methods.selection.strata import read_decisions
from analytics.records.flow import INVOLUNTARY, Flow
from analytics.records.table import Table
from analytics.records.words import name_words, quoted
from analytics.stats.design import Explanation, Units
from analytics.stats.risk_sets import RiskSets

MOST_TERMS = 60


@dataclass(frozen=True, eq=False)
class Covariate:
    """An explanation that enters as terms. Stretches with the same value share a code."""

    explanation: Explanation
    names: list[str]  # of its terms; none if it is a constant
    codes: Integers  # (stretches,)
    terms: Floats  # (codes, terms)
    labels: list[str] | None  # of each code, unless it is a number


@dataclass(frozen=True, eq=False)
class People:
    """An array element is a stretch, at risk on day t when entry < t <= exit."""

    entry: Integers
    exit: Integers
    size: Integers  # the people it stands for
    chosen: Integers  # how many of them were terminated at its exit
    protected: Mask
    person: Integers
    unit: Integers
    unit_names: list[str]
    covariates: dict[str, Covariate]  # by the factor's key
    names: tuple[GroupName, GroupName]  # reference, protected
    rows: Rows

    @property
    def exposure(self) -> Integers:
        """The days at risk in each stretch; in a list of decisions, its people."""
        return self.size * (self.exit - self.entry)


@dataclass(frozen=True, eq=False)
class Records:
    """The data under a comparison. It costs nothing to make, so it can be the argument of a cached step."""

    data: Flow | Table
    comparison: Comparison  # by rules, for a table
    tabulation: Tabulation = field(default_factory=Tabulation)  # how Selection reads a table

    @property
    def digest(self) -> str:
        """The digests of the data, the comparison and the reading together, for a cache key."""
        return self.data.digest + self.comparison.digest + self.tabulation.digest

    @property
    def table(self) -> Table:
        """The data's own columns."""
        return self.data.table if isinstance(self.data, Flow) else self.data

    def identifies_people(self, column: str) -> bool:
        """Whether a column is the flow's id, or in a list is named as one and has a value for each row."""
        table = self.table
        if isinstance(self.data, Flow):
            return table.name(column) == self.data.id_column
        return bool(re.search(ID, name_words(column))) and table.column(column).is_unique

    @cached_property
    def people(self) -> People:
        """Everyone in either group. It is an error if none of them was chosen, or a column cannot serve."""
        comparison = self.comparison
        for column in filter(self.identifies_people, (*comparison.within, *comparison.adjust_for)):
            raise InputError(
                f"“{column}” identifies each employee, so nobody is left to compare them with. Untick it."
            )
        people = self._of_flow(self.data) if isinstance(self.data, Flow) else self._of_table(self.data)
        if not people.chosen.any():
            raise people.rows.error("Nobody in either group had the outcome, so there is nothing to explain.")
        if (terms := sum(len(one.names) for one in people.covariates.values())) > MOST_TERMS:
            raise InputError(
                f"These explanations make {terms:,} terms, and the limit is {MOST_TERMS}. Compare within a "
                "column that has many values, or untick one."
            )
        return people

    def _of_flow(self, flow: Flow) -> People:
        sets = RiskSets(flow, self.comparison)
        stretches = sets.stretches()
        return People(
            stretches.entry,
            stretches.exit,
            np.ones(len(stretches), np.int64),
            (stretches.cause == INVOLUNTARY).astype(np.int64),
            stretches.value == PROTECTED,
            sets.flow.person[stretches.spell],
            *self._likeness(sets.rows, sets.units, sets.explanations, stretches.spell),
            sets.groups.names,
            sets.rows,
        )

    def _of_table(self, table: Table) -> People:
        comparison = self.comparison
        lacking = [name for name in (*comparison.within, *comparison.adjust_for) if not table.has(name)]
        if lacking or comparison.tenure_bands:
            what = f"no column {quoted(lacking)}" if lacking else "no dates from which to work out tenure"
            raise InputError(f"The list of decisions has {what}. Untick that explanation.")
        decisions = read_decisions(table, self.tabulation, comparison)
        rows = decisions.rows
        columns = [factor.key for factor in factors_of(comparison.keeping(["adjust_for"]))]
        explanations = tuple(Explanation.read(rows, name, strict=True) for name in columns)
        if not decisions.count:
            rows.note_repeated_people()
        used = np.flatnonzero(rows.kept & (decisions.people > 0))
        size = decisions.people[used]
        return People(
            np.zeros_like(used),
            np.ones_like(used),
            size,
            size * decisions.adverse[used],
            decisions.protected[used],
            used,
            *self._likeness(rows, decisions.units, explanations, used),
            comparison.names(table),
            rows,
        )

    def _likeness(
        self, rows: Rows, units: Units, explanations: tuple[Explanation, ...], row: Integers
    ) -> tuple[Integers, list[str], dict[str, Covariate]]:
        keys = {
            rows.table.name(factor.key): factor.key
            for factor in factors_of(self.comparison.keeping(["adjust_for"]))
        }
        covariates = {
            TENURE if one.is_tenure else keys[rows.table.name(one.name)]: _covariate(one, rows, row)
            for one in explanations
        }
        return units.of_row[row], units.names, covariates


def numbered(*codes: Integers | Mask) -> tuple[Integers, Integers]:
    """A number from 0 for each combination of the codes, and the first position that has each number."""
    first, number = np.zeros(1, np.int64), np.zeros(len(codes[0]), np.int64)
    for each in codes:
        combined = number * (int(each.max(initial=0)) + 1) + each
        _, first, number = np.unique(combined, return_index=True, return_inverse=True)
    return number, first


def _covariate(explanation: Explanation, rows: Rows, row: Integers) -> Covariate:
    terms, values = explanation.terms(rows, MOST_TERMS), explanation.values
    if isinstance(values, Categories):
        codes, first = numbered(values.codes[row])
        labels = [values.labels[code] for code in values.codes[row[first]]]
    else:
        unrecorded = [] if explanation.unrecorded is None else [explanation.unrecorded[row]]
        (codes, first), labels = numbered(np.unique(values[row], return_inverse=True)[1], *unrecorded), None
    matrix = np.array([column[row[first]] for _, column in terms], float).reshape(len(terms), len(first)).T
    return Covariate(explanation, [name for name, _ in terms], codes, matrix, labels)
