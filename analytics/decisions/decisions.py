"""The one shape of a decision, and the base of the adapters that put records into it.

Whoever lacks a value in any of the comparison's columns is set aside by the adapter, once, so every model
is fitted to the same people.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Generic, TypeVar

import numpy as np
import pandas as pd

from analytics.arrays import Floats, Integers, Mask, numbered
from analytics.claim.comparison import Comparison, GroupName
from analytics.claim.factors import TENURE, factors_of
from analytics.claim.outcome import Outcome
from analytics.claim.rows import Rows
from analytics.claim.rules import Categories
from analytics.decisions.risk_sets import RiskSets, Tally, TooLarge
from analytics.decisions.thinning import thinned_cells
from analytics.errors import InputError
from analytics.lazy import cached_property
from analytics.records.flow import Flow
from analytics.records.table import Table
from analytics.stats.design import Explanation

MOST_TERMS = 60

Records = TypeVar("Records", Flow, Table)


@dataclass(frozen=True, eq=False)
class Covariate:
    """An explanation that enters a model as terms. Stretches with the same value share a code."""

    explanation: Explanation
    names: list[str]  # of its terms; none if it is a constant
    codes: Integers  # (stretches,)
    terms: Floats  # (codes, terms)
    labels: list[str] | None  # of each code, unless it is a number
    example: Integers  # for each code, a row of the table that has it

    @classmethod
    def of(cls, explanation: Explanation, rows: Rows, row: Integers) -> "Covariate":
        """The explanation for stretches that come from these rows of the table."""
        terms, values = explanation.terms(rows, MOST_TERMS), explanation.values
        if isinstance(values, Categories):
            codes, first = numbered(values.codes[row])
            labels = [values.labels[code] for code in values.codes[row[first]]]
        else:
            ranks = pd.factorize(values[row], sort=True, use_na_sentinel=False)[0]
            unrecorded = [] if explanation.unrecorded is None else [explanation.unrecorded[row]]
            (codes, first), labels = numbered(ranks, *unrecorded), None
        matrix = np.array([column[row[first]] for _, column in terms], float).reshape(len(terms), len(first))
        return cls(explanation, [name for name, _ in terms], codes, matrix.T, labels, row[first])


@dataclass(frozen=True, eq=False)
class Decisions:
    """Who could have been chosen, who was, on what day, and with what values before it.

    An array element is a stretch: the days t, with entry < t <= last_day, on which someone was in the pool
    and nothing about them changed. Anyone chosen was chosen on a stretch's last day. A plain list is a time
    line of one day.
    """

    entry: Integers
    last_day: Integers
    size: Integers  # the people it stands for
    chosen: Integers  # how many of them were chosen
    protected: Mask
    person: Integers
    unit: Integers
    unit_names: list[str]
    covariates: dict[str, Covariate]  # by the factor's key
    names: tuple[GroupName, GroupName]  # reference, protected
    outcome: Outcome
    rows: Rows  # the account of the records that were used
    is_of_applications: bool = False  # a unit is then one pool, and its day says only when it closed

    @property
    def exposure(self) -> Integers:
        """The days at risk in each stretch; in a list of decisions, its people."""
        return self.size * (self.last_day - self.entry)

    @cached_property
    def has_repeat_applicants(self) -> bool:
        """Whether anybody made more than one of the applications."""
        return self.is_of_applications and bool(np.bincount(self.person).max(initial=0) > 1)

    @cached_property
    def risk_sets(self) -> RiskSets:
        """A set for each unit and day on which somebody was chosen."""
        return self.sets_within(self.unit)

    def sets_within(self, unit: Integers) -> RiskSets:
        """A set for each day of choice in each of some units, which have a value for each stretch."""
        entry, last_day = self.entry, self.last_day
        if (
            self.is_of_applications and not unit.any()
        ):  # without units, their days would still keep pools apart
            entry, last_day = np.zeros_like(entry), np.full_like(entry, last_day.max())
        return RiskSets.of_choices(entry, last_day, unit, self.chosen > 0)

    @property
    def tables(self) -> Integers:
        """The 2×2 table of each of those sets, shape (sets, 4)."""
        return self.risk_sets.two_by_two(self.protected, self.size, self.chosen)

    def tally(self, by_unit: bool, *codes: Integers) -> Tally:
        """The head counts, on each day with a choice, of people who share their group and their `codes`.

        Where those would be too many, the largest pools are thinned.
        """
        unit = self.unit if by_unit else np.zeros_like(self.unit)
        sets = self.risk_sets if by_unit else self.sets_within(unit)
        kind, example = numbered(unit, self.protected, *codes)
        is_protected = self.protected[example]
        try:
            cells, is_thinned = sets.cells(kind, self.size, self.chosen), False
        except TooLarge:
            if (self.size != 1).any():
                raise
            cells, is_thinned = thinned_cells(
                sets, unit, kind, is_protected.astype(np.int64), self.chosen > 0
            )
        counts = cells.risk_set, cells.kind, cells.size, cells.chosen
        return Tally(*counts, sets.time, sets.unit, example, is_protected, is_thinned)


@dataclass(frozen=True, eq=False)
class Adapter(ABC, Generic[Records]):
    """Records under a comparison. It costs nothing to make, so it can be the argument of a cached step."""

    records: Records
    comparison: Comparison = field(default_factory=Comparison)

    @property
    def digest(self) -> str:
        """The digests of the records and the comparison together, for a cache key."""
        return self.records.digest + self.comparison.digest

    @property
    def outcome(self) -> Outcome:
        """What it means to be chosen."""
        return self.comparison.words

    @property
    def table(self) -> Table:
        """The records' own columns."""
        return self.records.table if isinstance(self.records, Flow) else self.records

    @abstractmethod
    def identifies_people(self, column: str) -> bool:
        """Whether a column has a value of its own for each person."""

    @abstractmethod
    def read(self) -> Decisions:
        """The decisions about everyone in either group."""

    @cached_property
    def decisions(self) -> Decisions:
        """The decisions, ready for a model. It is an error if nobody was chosen, or a column cannot serve."""
        for column in (*self.comparison.within, *self.comparison.adjust_for):
            if self.identifies_people(column):
                raise InputError(
                    f"“{column}” identifies each {self.outcome.person}, so nobody is left to compare them "
                    "with.",
                    "Untick it.",
                )
        found = self.read()
        if not found.chosen.any():
            raise found.rows.error("Nobody in either group had the outcome, so there is nothing to explain.")
        if (terms := sum(len(one.names) for one in found.covariates.values())) > MOST_TERMS:
            raise InputError(
                f"These explanations make {terms:,} terms, and the limit is {MOST_TERMS}.",
                "Compare within a column that has many values, or untick one.",
            )
        return found

    def covariates(
        self, explanations: Sequence[Explanation], rows: Rows, row: Integers
    ) -> dict[str, Covariate]:
        """The explanations by their factors' keys, for stretches that come from these rows of the table."""
        columns = factors_of(self.comparison.keeping(["adjust_for"]))
        keys = {rows.table.name(factor.key): factor.key for factor in columns}
        return {
            TENURE if one.is_tenure else keys[rows.table.name(one.name)]: Covariate.of(one, rows, row)
            for one in explanations
        }
