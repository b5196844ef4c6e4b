"""Rules that say which rows belong to a group: a value, several values, or a threshold on a number.

In an analysis file: `{ Sex = "F" }`, `{ Round = [1, 2, 3] }`, `{ Age = { at_least = 50 } }`, and for a
column of birth dates `{ Born = { at_least = 40, as_of = 2024-01-01 } }`.
"""

import operator
import re
from collections.abc import Set
from dataclasses import dataclass
from datetime import date
from typing import Annotated, Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pydantic import BeforeValidator, Field, model_validator

from analytics.arrays import Mask
from analytics.errors import InputError
from analytics.records.flow import NOT_RECORDED
from analytics.records.table import Table
from analytics.records.values.dates import as_dates, date_column, settled_order
from analytics.records.values.numbers import parse_numbers
from analytics.records.values.spelling import Order
from analytics.records.words import NO_VALUE, counted, folded, listed, long_date, quoted
from analytics.settings import Settings

Measure = tuple[NDArray[np.float64], tuple[str, ...]]  # NaN where there is no number, and what was assumed

MOST_VALUES = 500
LIMITS = {
    "at_least": (operator.ge, "{} or more"),
    "above": (operator.gt, "over {}"),
    "at_most": (operator.le, "{} or less"),
    "below": (operator.lt, "under {}"),
}
BLANK = NO_VALUE - {"none", "nil", "not applicable"} | {"#n/a"}  # "None" is a real answer to "Degree"
UNKNOWN = re.compile(
    r"\?+|unk|unknown|.*\bmissing\b.*|undisclosed|unspecified|declined?\b.*|prefer not\b.*"
    r"|not (available|disclosed|given|known|reported|specified|stated)"
)


class Threshold(Settings):
    at_least: float | None = None
    above: float | None = None
    at_most: float | None = None
    below: float | None = None
    as_of: date | None = Field(None, description="The column holds birth dates: compare ages on this day.")
    date_order: Order | None = Field(None, description="For birth dates whose order is ambiguous.")

    @model_validator(mode="after")
    def _has_a_limit(self) -> Self:
        if not self.limits:
            raise ValueError("a threshold needs at_least, above, at_most or below")
        return self

    @property
    def limits(self) -> dict[str, float]:
        """The limits that are set, by their names in LIMITS."""
        return {name: getattr(self, name) for name in LIMITS if getattr(self, name) is not None}

    def holds(self, numbers: NDArray[np.float64]) -> Mask:
        """Whether each number meets every limit; NaN never does."""
        return np.logical_and.reduce([LIMITS[name][0](numbers, at) for name, at in self.limits.items()])


def _as_rule(given: Any) -> tuple[str, ...] | Threshold:
    if isinstance(given, dict | Threshold):
        try:
            return Threshold.parse(dict(given))
        except InputError as error:
            raise ValueError(str(error)) from None
    values = given if isinstance(given, list | tuple) else [given]
    if len(values) > MOST_VALUES or not all(isinstance(v, str | int | float | date) for v in values):
        raise ValueError(f"give a value, a list of up to {MOST_VALUES}, or a threshold such as at_least = 40")
    return tuple(map(str, values))


Rule = Annotated[tuple[str, ...] | Threshold, BeforeValidator(_as_rule)]
Rules = dict[str, Rule]  # by column


@dataclass(frozen=True, eq=False)
class Categories:
    """A column's distinct values, in natural order. Spellings of one value share the first one's label."""

    codes: NDArray[np.int64]  # each row's position in `labels`
    keys: list[str]
    labels: list[str]

    @classmethod
    def of(cls, table: Table, name: str) -> Self:
        """The categories of a table's column, with the file's labels for its codes."""
        spelling, spellings = pd.factorize(table.column(name))
        meanings = _meanings(table, name)
        labels: dict[str, str] = {}
        keys = [value_key(text) for text in spellings.tolist()]
        for key, text in zip(keys, spellings.tolist(), strict=True):
            labels.setdefault(key, meanings.get(key, text.strip()))
        ordered = sorted(labels, key=_natural_order)
        position = {key: number for number, key in enumerate(ordered)}
        codes = np.array([position[key] for key in keys], dtype=np.int64)[spelling]
        return cls(codes, ordered, [labels[key] for key in ordered])

    def among(self, keys: Set[str]) -> Mask:
        """The rows whose value has one of these keys."""
        return np.array([key in keys for key in self.keys], dtype=bool)[self.codes]

    @property
    def blank(self) -> Mask:
        """The rows whose value is blank or marks a missing one."""
        return self.among(BLANK)


@dataclass(frozen=True, eq=False)
class Match:
    member: Mask
    missing: Mask  # blank or unreadable, and so neither in the group nor out of it
    holds_last_value: (
        bool  # whether the group has the column's highest value, as 1 of 0 and 1, or M of F and M
    )
    warnings: tuple[str, ...] = ()
    vague: tuple[str, ...] = ()  # values outside the group that may mean unknown, such as “Declined”


def describe(table: Table | None, name: str, rule: Rule) -> str:
    """A rule as a label, such as "Sex: F". A table supplies the labels of its coded values."""
    if isinstance(rule, Threshold) and rule.as_of:
        return f"Age on {long_date(rule.as_of)}: {_wanted(table, name, rule)}"
    return f"{name}: {_wanted(table, name, rule)}"


def clause(table: Table | None, name: str, rule: Rule) -> str:
    """A rule as it follows the word "employees", such as "whose Sex is F"."""
    if isinstance(rule, Threshold) and rule.as_of:
        return f"aged {_wanted(table, name, rule)} on {long_date(rule.as_of)}"
    return f"whose {name} is {_wanted(table, name, rule)}"


def _wanted(table: Table | None, name: str, rule: Rule) -> str:
    if isinstance(rule, Threshold):
        return " and ".join(LIMITS[kind][1].format(f"{at:.12g}") for kind, at in rule.limits.items())
    meanings = _meanings(table, name) if table else {}
    values = [meanings.get(value_key(value), value.strip() or "(blank)") for value in rule]
    shown = values if len(values) <= 6 else [*values[:5], f"{len(values) - 5} more"]
    return listed(shown, "or") or "not chosen yet"


def match(table: Table, name: str, rule: Rule) -> Match:
    """The rows that meet a rule on one column. It is an error if none does."""
    if isinstance(rule, Threshold):
        return _match_threshold(table, name, rule)
    if not rule:
        raise InputError(f"Choose which values of “{name}” count.")
    return _match_values(table, name, rule)


def measure(table: Table, name: str, rule: Threshold) -> Measure:
    """The numbers that a threshold is compared with."""
    return _ages(table, name, rule.as_of, rule.date_order) if rule.as_of else (parse_numbers(table, name), ())


def _match_values(table: Table, name: str, rule: tuple[str, ...]) -> Match:
    values = Categories.of(table, name)
    # An SPSS or Stata value may be named by its label, unless that is another value's code.
    known = dict(zip(map(value_key, values.labels), values.keys, strict=True)) | {
        key: key for key in values.keys
    }
    wanted = {known[key] for key in map(value_key, rule) if key in known}
    if not wanted:
        raise _nobody(table, name, rule, f"Its values are {quoted(values.labels, most=30)}.")
    warnings = []
    if absent := [value for value in rule if value_key(value) not in known]:
        warnings.append(f"Nobody has {quoted(absent)} in “{name}”. Check the spelling.")
    pairs = zip(values.keys, values.labels, strict=True)
    vague = tuple(label for key, label in pairs if key not in wanted and UNKNOWN.fullmatch(folded(label)))
    member, last = values.among(wanted), [key for key in values.keys if key in wanted or key not in BLANK][-1]
    unknown = values.blank | values.among({value_key(NOT_RECORDED)})
    return Match(member, unknown & ~member, last in wanted, tuple(warnings), vague)


def _match_threshold(table: Table, name: str, rule: Threshold) -> Match:
    numbers, warnings = measure(table, name, rule)
    missing, member = np.isnan(numbers), rule.holds(numbers)
    if missing.all():
        kind = "birth dates before that day" if rule.as_of else "numbers (for birth dates, add `as_of`)"
        present = quoted(Categories.of(table, name).labels)
        raise _nobody(table, name, rule, f"It holds no {kind}. Its values are {present}.")
    if not member.any():
        present = f"The values run from {np.nanmin(numbers):g} to {np.nanmax(numbers):g}."
        raise _nobody(table, name, rule, present)
    return Match(member, missing, bool(member[np.nanargmax(numbers)]), warnings)


def _ages(table: Table, name: str, as_of: date, order: Order | None) -> Measure:
    """Completed years. 29 February falls on 1 March, and a birth is never after `as_of`."""
    column = date_column(table, name)
    readings = column.read(settled_order(column, table.frame, (), order))
    born = pd.DatetimeIndex(as_dates(readings, as_of.year))
    birthday_to_come = born.month * 100 + born.day > as_of.month * 100 + as_of.day
    ages = np.asarray(as_of.year - born.year - birthday_to_come, dtype=float)
    warnings = []
    if partial := int(((readings > 0) & (readings % 100 == 0)).sum()):
        warnings.append(
            f"{counted(partial, 'birth date')} in “{name}” without a day: the middle of the month or "
            "year was assumed."
        )
    return np.where((ages >= 10) & (ages <= 110), ages, np.nan), tuple(warnings)


def _nobody(table: Table, name: str, rule: Rule, present: str) -> InputError:
    return InputError(f"Nobody meets the rule “{describe(table, name, rule)}” in column “{name}”. {present}")


def _meanings(table: Table, name: str) -> dict[str, str]:
    return {value_key(code): label for code, label in table.value_labels.get(table.name(name), {}).items()}


def value_key(text: str) -> str:
    """A key that is the same for spellings of one value, such as "F" and " f", or "1" and "1.0"."""
    key = folded(text)
    whole = re.fullmatch(r"(-?\d+)\.0+", key)
    return whole[1] if whole else key


def _natural_order(key: str) -> list[str]:
    """Puts "grade 2" before "grade 10"."""
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", key)]
