"""What the pay analysis reports. A gap is protected minus others."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date as Date
from typing import Any

import numpy as np

from analytics.arrays import Floats
from analytics.claim.comparison import GroupName
from analytics.methods.headline import Headline
from analytics.methods.pay.controls import Controls
from analytics.methods.pay.design import Group
from analytics.methods.pay.fit import Employees
from analytics.methods.pay.orthogonal import DemingMoments
from analytics.methods.pay.plaintiffs import PlaintiffPay
from analytics.methods.pay.settings import PaySettings
from analytics.notices import Notice, Seriousness
from analytics.records.places import line_of, table_of
from analytics.records.row_notes import RowNote
from analytics.records.words import listed

METHODS = ("direct", "orthogonal", "reverse", "published_orthogonal")
MOST_INFLUENTIAL = 10


@dataclass(frozen=True)
class Amount:
    """A gap on the regression's scale, and measured against what the group would earn without it."""

    estimate: float
    percent: float | None  # None when the group would earn nothing without the gap
    money: float  # for the group's average member

    @classmethod
    def of(cls, gap: float, group: Group, log: bool) -> "Amount":
        """A gap with its size in percent and in money; `log` says that it is a gap in log pay."""
        # A nearly flat index can throw a bootstrap limit beyond what exp can hold.
        without = group.mean_pay * float(np.exp(-np.clip(gap, -100, 100))) if log else group.mean_pay - gap
        money = float(group.mean_pay - without)
        return cls(float(gap), float(100 * money / without) if without > 0 else None, money)


@dataclass(frozen=True)
class Gap(Amount):
    """One group's gap by one estimator, with its interval and test where it has them."""

    se: float | None = None  # of direct regression, always the classical one
    low: Amount | None = None
    high: Amount | None = None
    p_two_sided: float | None = None

    def headline(self, allowed_for: str) -> Headline:
        """The gap as a share of pay, with its p-value."""
        share = None if self.percent is None else self.percent / 100
        return Headline(allowed_for=allowed_for, is_worse=self.estimate < 0, gap=share, p=self.p_two_sided)


@dataclass(frozen=True)
class Coefficient:
    """A row of a table of coefficients. What the estimator does not give is None."""

    term: str
    estimate: float
    se: float | None = None
    se_hc1: float | None = None
    se_hc3: float | None = None
    t: float | None = None  # this and the rest use the errors chosen in the settings
    p_two_sided: float | None = None
    low: float | None = None
    high: float | None = None
    se_clustered: float | None = None


@dataclass(frozen=True)
class PayStep:
    """The gaps once some more qualifications have entered."""

    added: tuple[str, ...]  # the qualifications that enter; none for the raw gap
    gaps: dict[str, Gap]  # by direct regression


@dataclass(frozen=True)
class Regression:
    """The gaps of one date, one unit or the like. Each `se` is the one that its test uses."""

    label: str
    employees: int  # different people
    rows: int
    groups: dict[str, Group]  # by the group's column, like `gaps`
    gaps: dict[str, Gap]  # empty where there is no estimate
    note: str | None  # why there is none, or whom it leaves out


@dataclass(frozen=True)
class Explained:
    """The part of each group's raw gap that goes with some qualifications, by the group's column."""

    qualifications: tuple[str, ...]
    parts: dict[str, float]  # on the regression's scale
    shares: dict[str, float | None]  # of the raw gap


@dataclass(frozen=True)
class WithoutControl:
    """The gaps that are wider without a control which the employer sets."""

    name: str
    gaps: dict[str, Gap]


@dataclass(frozen=True)
class Estimator:
    """What one kind of regression gives."""

    gaps: dict[str, Gap]  # by the group's column; empty when the method is undefined
    coefficients: tuple[Coefficient, ...]
    statistics: dict[str, float]
    note: str  # the method's caveat, or why it is undefined

    def summary(self) -> dict[str, Any]:
        """The gaps, statistics, coefficients and note, for the JSON."""
        return {"gaps": self.gaps, **self.statistics, "coefficients": self.coefficients, "note": self.note}


@dataclass(frozen=True)
class Bounds:
    """The direct and the reverse gap, in order. They are estimates, and no confidence interval."""

    low: Amount
    high: Amount
    spans_zero: bool

    @classmethod
    def of(cls, direct: Amount, reverse: Amount) -> "Bounds":
        """The bounds that two gaps make, without their tests."""
        ends = (Amount(one.estimate, one.percent, one.money) for one in (direct, reverse))
        low, high = sorted(ends, key=lambda end: end.estimate)
        return cls(low, high, low.estimate <= 0 <= high.estimate)


@dataclass(frozen=True, eq=False)
class PayResult:
    """The gaps in pay by all four estimators, with the employees and cautions behind them."""

    settings: PaySettings
    groups: tuple[Group, ...]
    people: int  # fewer than the rows of `employees`, where some are on several
    controls: Controls
    date: str | None  # of the four estimators, where the records are dated
    day: Date | None  # the same, where it is a day of the careers
    employees: Employees
    on_date: Regression  # the direct regression, in the form of those of other dates
    direct: Estimator
    orthogonal: Estimator
    reverse: Estimator
    published_orthogonal: Estimator
    steps: tuple[PayStep, ...]
    explained: tuple[Explained, ...]
    peters_belson: Regression
    units: tuple[Regression, ...]  # this and the next go with `gaps`
    without_controls: tuple[WithoutControl, ...]
    starting: Regression | None
    bounds: dict[str, Bounds]  # by the group's column; empty without a reverse fit
    moments: DemingMoments | None
    resampled: DemingMoments | None
    set_aside: tuple[RowNote, ...]
    warnings: tuple[Notice, ...]
    notes: tuple[Notice, ...]  # how the data were read, where that is no reason for doubt
    dates: tuple[Regression, ...] = ()
    pooled: Regression | None = None  # of all of them together
    pooled_reverse: dict[str, Amount] = field(default_factory=dict)
    plaintiffs: tuple[PlaintiffPay, ...] = ()
    names: tuple[GroupName, GroupName] | None = None  # reference, protected; where the case has plain ones

    @property
    def leading(self) -> Regression:
        """The regression that answers the claim: that of all dates together, or else the direct one."""
        if self.pooled and self.pooled.gaps:
            return self.pooled
        return self.on_date

    @property
    def is_pooled(self) -> bool:
        """Whether the regression of all dates together leads."""
        return self.leading is self.pooled

    @property
    def gaps(self) -> dict[str, Gap]:
        """Each group's gap in the leading regression, by the group's column."""
        return self.leading.gaps

    @property
    def reverse_gaps(self) -> Mapping[str, Amount]:
        """The reverse gaps of the same rows as `gaps`; empty without a reverse fit."""
        return self.pooled_reverse if self.is_pooled else self.reverse.gaps

    @property
    def leading_bounds(self) -> dict[str, Bounds]:
        """The bounds that those make with `gaps`."""
        return {column: Bounds.of(self.gaps[column], gap) for column, gap in self.reverse_gaps.items()}

    def why_no_finding(self, column: str, significance: float) -> str | None:
        """Why a group's gap cannot be a finding, whatever its test says; None if it can."""
        if self.controls.lacking:
            return f"It does not allow for {listed(self.controls.lacking)}."
        bounds, p = self.leading_bounds.get(column), self.gaps[column].p_two_sided
        is_undone = bounds and bounds.spans_zero and p is not None and p < significance
        return "Direct and reverse regression point opposite ways." if is_undone else None

    def telling(self, *notices: Notice) -> "PayResult":
        """The result with further notices, each among the warnings or the notes by its seriousness."""
        warnings = (*self.warnings, *(one for one in notices if one.seriousness > Seriousness.NOTE))
        notes = (*self.notes, *(one for one in notices if one.seriousness == Seriousness.NOTE))
        return replace(self, warnings=warnings, notes=notes)

    def group(self, column: str) -> Group:
        """A group as the leading regression counts it."""
        return self.leading.groups[column]

    @property
    def headlines(self) -> tuple[Headline, ...]:
        """Each group's gap in the leading regression, in the order of `groups`."""
        qualifications = listed(name for step in self.steps for name in step.added)
        return tuple(self.gaps[group.column].headline(qualifications) for group in self.groups)

    @property
    def methods(self) -> dict[str, Estimator]:
        """The four estimators, by their names in METHODS."""
        return {name: getattr(self, name) for name in METHODS}

    @property
    def has_qualifications(self) -> bool:
        """Whether the direct fit allows for anything besides the groups."""
        return bool(self.explained)

    @property
    def shown_group(self) -> int:
        """The position of the group that is drawn; the last if the setting is beyond them."""
        return min(self.settings.shown_group, len(self.groups) - 1)

    def in_money(self, outcome: Floats) -> Floats:
        """Values on the regression's scale as amounts of pay."""
        return np.exp(outcome) if self.settings.log else outcome

    @property
    def influential(self) -> list[int]:
        """Positions in `employees` of those with the largest Cook's distance."""
        return np.argsort(-self.employees.cooks_distance, kind="stable")[:MOST_INFLUENTIAL].tolist()

    def summary(self) -> dict[str, Any]:
        """The `pay` section of the JSON: each estimator, the bounds and the most influential rows."""
        employees, columns = self.employees, [group.column for group in self.groups]
        return {
            "employees": len(employees.pay),
            "people": self.people,
            "date": self.date,
            "within": self.controls.within,
            "qualifications": self.controls.qualifications,
            "scale": "log pay" if self.settings.log else "pay",
            "groups": dict(zip(columns, self.groups, strict=True)),
            **{name: method.summary() for name, method in self.methods.items()},
            "steps": self.steps,
            "explained": self.explained,
            "peters_belson": self.peters_belson,
            "dates": self.dates,
            "pooled": self.pooled,
            "pooled_reverse": self.pooled_reverse,
            "starting": self.starting,
            "units": self.units,
            "without_controls": self.without_controls,
            "plaintiffs": self.plaintiffs,
            "bounds": self.bounds,
            "influential": [
                {
                    "line": line_of(employees.lines[one]),
                    "table": employees.tables[table_of(employees.lines[one])] if employees.tables else None,
                    "cooks_distance": employees.cooks_distance[one],
                    "gaps_without": dict(zip(columns, employees.gaps_without[one], strict=True)),
                }
                for one in self.influential
            ],
            "set_aside": self.set_aside,
            "warnings": self.warnings,
            "notes": self.notes,
        }
