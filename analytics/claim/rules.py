"""Rules that say which rows belong to a group: a value, several values, or a threshold on a number.

In an analysis file: `{ Sex = "F" }`, `{ Round = [1, 2, 3] }`, `{ Age = { at_least = 50 } }`, and for a
column of birth dates `{ Born = { at_least = 40, as_of = 2024-01-01 } }`.
"""

import operator
import re
from collections.abc import Set
from dataclasses import dataclass, field
from datetime import date
from typing import Annotated, Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pydantic import BeforeValidator, Field, model_validator

from analytics.arrays import Floats, Mask
from analytics.claim.races import joining
from analytics.claim.spellings import lookalikes, same_values
from analytics.errors import InputError
from analytics.lazy import cached_property
from analytics.notices import Notice, Seriousness
from analytics.records.columns.grades import grade_number
from analytics.records.columns.meaning import meaning_of, unknown_rows
from analytics.records.columns.names import GROUND, RACE
from analytics.records.columns.unknown import may_mean_unknown
from analytics.records.flow import NOT_RECORDED
from analytics.records.table import Table, distinct_texts, once_per_column
from analytics.records.values.bands import parse_bands
from analytics.records.values.dates import as_dates, date_column, settled_order
from analytics.records.values.spelling import Order
from analytics.records.words import (
    BLANK,
    counted,
    listed,
    long_date,
    name_words,
    natural_order,
    quoted,
    value_key,
)
from analytics.settings import Settings

# The least and the greatest that each value can be, NaN where there is none; and what was assumed.
Measure = tuple[Floats, Floats, tuple[Notice, ...]]

MOST_VALUES = 500
LIMITS = {
    "at_least": (operator.ge, "{} or more"),
    "above": (operator.gt, "over {}"),
    "at_most": (operator.le, "{} or less"),
    "below": (operator.lt, "under {}"),
}
SURE_SEPARATORS = r"\s*[;|\n]\s*"
ANY_SEPARATORS = r"\s*[;|,/+&]\s*| and | - "
RACES = r"white|caucasian|black|asian|hispanic|(american indian|native|pacific|middle eastern|other).*"


class Threshold(Settings):
    """A rule that a number, or an age worked out from a birth date, lies within limits."""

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

    def straddled(self, low: Floats, high: Floats) -> Mask:
        """Whether each band, from `low` to `high`, holds both numbers that meet the limits and others."""
        reached = [LIMITS[name][0](low, at) | LIMITS[name][0](high, at) for name, at in self.limits.items()]
        return np.logical_and.reduce(reached) & ~(self.holds(low) & self.holds(high))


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
    merged: dict[str, str] = field(default_factory=dict)  # a spelling such as "Female", and the key it joined
    unknown: frozenset[str] = BLANK  # the keys of the blank and of the column's marks for unknown

    @staticmethod
    def of(table: Table, name: str) -> "Categories":
        """The categories of a table's column, with the file's labels for its codes."""
        return _categories(table, name)

    @cached_property
    def _lookalikes(self) -> dict[tuple[str, str], None]:
        return dict.fromkeys(lookalikes([key for key in self.keys if key not in self.unknown]))

    def spelling_warnings(self, name: str, wanted: Set[str] | None = None) -> list[Notice]:
        """What was read as one value, and what may be one but was kept apart.

        With the `wanted` keys of a rule, only the values that fall on opposite sides of it are doubted.
        """
        label, warnings = dict(zip(self.keys, self.labels, strict=True)), []
        if self.merged:
            pairs = [f"“{spelling}” as “{label[key]}”" for spelling, key in self.merged.items()]
            fact = f"“{name}” spells a value in several ways. Read: {_first_few(pairs)}."
            warnings.append(Notice("spellings-merged", fact))
        alike = self._lookalikes
        if wanted is not None:
            keys = [key for key in self.keys if key not in self.unknown]
            longer = {(one, other): None for one in wanted for other in keys if _is_extension(one, other)}
            alike = {pair: None for pair in alike | longer if len(wanted & set(pair)) == 1}
            if len(keys) <= 6 and 1 < sum(key.isdecimal() for key in keys) < len(keys) - 1:
                fact = f"“{name}” mixes codes and words ({quoted(label[key] for key in keys)})."
                remedy = "If a code means the same as a word, name both in the rule."
                warnings.append(Notice("codes-and-words", fact, remedy))
        if alike:
            pairs = [f"“{label[one]}” and “{label[other]}”" for one, other in alike]
            advice = "correct the file" if wanted is None else "name both in the rule"
            fact = f"In “{name}”, these were kept apart: {_first_few(pairs)}."
            warnings.append(Notice("spellings-kept-apart", fact, f"If they mean the same, {advice}."))
        return warnings

    def among(self, keys: Set[str]) -> Mask:
        """The rows whose value has one of these keys."""
        return np.array([key in keys for key in self.keys], dtype=bool)[self.codes]

    @property
    def blank(self) -> Mask:
        """The rows whose value is blank or marks a missing one."""
        return self.among(self.unknown)


@once_per_column
def _categories(table: Table, name: str) -> Categories:
    spelling, spellings = distinct_texts(table, name)
    meanings = _meanings(table, name)
    labels: dict[str, str] = {}
    keys = [value_key(text) for text in spellings.tolist()]
    for key, text in zip(keys, spellings.tolist(), strict=True):
        labels.setdefault(key, meanings.get(key, text.strip()))
    ordered, column = sorted(labels, key=natural_order), meaning_of(table, name)
    unknown, are_grades = column.unknown_keys, column.kind == "grade"
    same = {} if meanings else same_values([key for key in ordered if key not in unknown], are_grades)
    ordered = [key for key in ordered if key not in same]
    position = {key: number for number, key in enumerate(ordered)}
    codes = np.array([position[same.get(key, key)] for key in keys], dtype=np.int64)[spelling]
    merged = {labels[key]: same[key] for key in same}
    codes.flags.writeable = False  # every caller shares them
    return Categories(codes, ordered, [labels[key] for key in ordered], merged, unknown)


@dataclass(frozen=True, eq=False)
class Match:
    """The rows that meet one rule, and those of which it can say nothing."""

    member: Mask
    missing: Mask  # blank or unreadable, and so neither in the group nor out of it
    holds_last_value: bool  # the group has the column's highest value, as 1 of 0 and 1, or M of F and M
    warnings: tuple[Notice, ...] = ()
    vague: tuple[str, ...] = ()  # values outside the group that may mean unknown, such as “Declined”
    straddling: Mask | None = None  # those of the missing that are a band on both sides of a threshold
    notes: tuple[Notice, ...] = ()


def undisclosed(table: Table, name: str, blanks: bool = True) -> Mask:
    """The rows whose value says it is unknown, as “Declined” does, and with `blanks` the blank ones."""
    values = Categories.of(table, name)
    labelled = zip(values.keys, values.labels, strict=True)
    vague = {key for key, label in labelled if is_vague(label)} | values.unknown
    return values.among(vague if blanks else vague - BLANK)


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


def match(table: Table, name: str, rule: Rule, spared: Rule | None = None) -> Match:
    """The rows that meet a rule on one column. It is an error if none does.

    A cell such as “Black; White” meets a rule for one of its values only where `spared` is given: the values
    that belong to the other group, if any.
    """
    if isinstance(rule, Threshold):
        return _match_threshold(table, name, rule)
    if not rule:
        raise InputError(f"Choose which values of “{name}” count.")
    return _match_values(table, name, rule, spared)


def measure(table: Table, name: str, rule: Threshold) -> Measure:
    """The numbers that a threshold is compared with. A band such as "60+" has two ends."""
    if rule.as_of:
        return _ages(table, name, rule.as_of, rule.date_order)
    low, high = parse_bands(table, name)
    if meaning_of(table, name).kind == "grade":  # “GS-9” is 9
        codes, labels = distinct_texts(table, name)
        numbers = np.array([grade_number(label) for label in labels.tolist()])[codes]
        low, high = (np.where(np.isnan(end), numbers, end) for end in (low, high))
    unknown = unknown_rows(table, name)
    return np.where(unknown, np.nan, low), np.where(unknown, np.nan, high), ()


def _match_values(table: Table, name: str, rule: tuple[str, ...], spared: Rule | None) -> Match:
    values = Categories.of(table, name)
    # An SPSS or Stata value may be named by its label, unless that is another value's code.
    known = dict(zip(map(value_key, values.labels), values.keys, strict=True))
    known |= {key: key for key in values.keys}
    known |= {value_key(spelling): key for spelling, key in values.merged.items()}
    wanted = {known[key] for key in map(value_key, rule) if key in known}
    if not wanted:
        raise _nobody(table, name, rule, f"Its values are {quoted(values.labels, most=30)}.")
    theirs = {known.get(key) for key in map(value_key, spared if isinstance(spared, tuple) else ())}
    lists = {key: label for key, label in _listing(name, values, wanted).items() if key not in theirs}
    are_counted = spared is not None and not table.stated.face_value
    warnings = values.spelling_warnings(name, wanted | set(lists))
    if lists:
        warnings.append(_several_values(describe(table, name, rule), list(lists.values()), are_counted))
        wanted |= set(lists) if are_counted else set()
    if absent := [value for value in rule if value_key(value) not in known]:
        warnings.append(
            Notice("value-absent", f"Nobody has {quoted(absent)} in “{name}”.", "Check the spelling.")
        )
    pairs = zip(values.keys, values.labels, strict=True)
    others = [label for key, label in pairs if key not in wanted and key not in values.unknown]
    vague = tuple(label for label in others if label != NOT_RECORDED and is_vague(label))
    member = values.among(wanted)
    last = [key for key in values.keys if key in wanted or key not in values.unknown][-1]
    unknown = values.blank | values.among({value_key(NOT_RECORDED)})
    return Match(member, unknown & ~member, last in wanted, tuple(warnings), vague)


def is_vague(label: str) -> bool:
    """Whether a value that is in use may still mean unknown. A “NA” in use was found or set to be a value."""
    return value_key(label) != "na" and may_mean_unknown(value_key(label))


def _listing(name: str, values: Categories, wanted: Set[str]) -> dict[str, str]:
    """The labels, by key, of the other values that list a wanted one among several."""
    is_ground, keys, found = re.search(GROUND, name_words(name)), set(values.keys), {}
    known = {
        key: label for key, label in zip(values.keys, values.labels, strict=True) if key not in values.unknown
    }
    joined = joining(known, wanted) if re.search(RACE, name_words(name)) else set()
    for key, label in known.items():
        if key in wanted:
            continue
        parts = {part.strip("[]'\" ") for part in re.split(ANY_SEPARATORS, key)} if is_ground else set()
        # “Black/African American” is one race, and “Black/White” two.
        has_another = any(part in keys or re.fullmatch(RACES, part) for part in parts - wanted)
        sure_parts = {value_key(part) for text in (key, label) for part in re.split(SURE_SEPARATORS, text)}
        if key in joined or wanted & sure_parts or (wanted & parts and has_another):
            found[key] = label
    return found


def _several_values(rule: str, labels: list[str], are_counted: bool) -> Notice:
    fact = f"Rows that list several values ({quoted(labels, most=4)}) count as "
    if are_counted:
        remedy = "To leave them out, add them to the column's marks for unknown (`unknown`)."
        return Notice("several-values", f"{fact}meeting “{rule}”.", remedy)
    return Notice("several-values", f"{fact}not meeting “{rule}”.", "To count them, name them in the rule.")


def _match_threshold(table: Table, name: str, rule: Threshold) -> Match:
    low, high, warnings = measure(table, name, rule)
    numbers = np.where(np.isinf(low), high, low)
    missing, straddling = np.isnan(numbers), rule.straddled(low, high)
    member = rule.holds(low) & rule.holds(high)
    if missing.all():
        kind = "birth dates before that day" if rule.as_of else "numbers (for birth dates, add `as_of`)"
        present = quoted(Categories.of(table, name).labels)
        raise _nobody(table, name, rule, f"It holds no {kind}. Its values are {present}.")
    if not member.any():
        present = f"The values run from {np.nanmin(numbers):g} to {np.nanmax(numbers):g}."
        if straddling.any():
            present = f"A band such as “{table.column(name)[straddling].iloc[0]}” lies on both sides of it."
        raise _nobody(table, name, rule, present)
    notes = []
    if (placed := (low < high) & ~straddling).any():
        bands = quoted(table.column(name)[placed].unique(), most=4)
        fact = f"A band in “{name}” ({bands}) counts on the side of the limit where all of it lies."
        notes.append(Notice("bands-placed", fact, seriousness=Seriousness.NOTE))
    holds_last = bool(member[np.nanargmax(numbers)])
    return Match(member, missing | straddling, holds_last, warnings, (), straddling, tuple(notes))


def _ages(table: Table, name: str, as_of: date, order: Order | None) -> Measure:
    """Completed years. 29 February falls on 1 March, and a birth is never after `as_of`."""
    column = date_column(table, name)
    readings = column.read(settled_order(column, table.frame, (), order))
    born = pd.DatetimeIndex(as_dates(readings, as_of.year))
    birthday_to_come = born.month * 100 + born.day > as_of.month * 100 + as_of.day
    ages = np.asarray(as_of.year - born.year - birthday_to_come, dtype=float)
    warnings = []
    if partial := int(((readings > 0) & (readings % 100 == 0)).sum()):
        births = f"{counted(partial, 'birth date')} in “{name}”"
        fact = f"{births} without a day: the middle of the month or year was assumed."
        warnings.append(Notice("partial-birth-dates", fact))
    ages = np.where((ages >= 10) & (ages <= 110), ages, np.nan)
    return ages, ages, tuple(warnings)


def _is_extension(one: str, other: str) -> bool:
    """Whether one key is the other with more words, as "black or african american" is."""
    short, long = sorted((one, other), key=len)
    return len(short) > 3 and bool(re.match(rf"{re.escape(short)}( or |/| ?\(| [-–] |,)", long))


def _first_few(pairs: list[str]) -> str:
    return "; ".join(pairs if len(pairs) <= 5 else [*pairs[:5], f"and {len(pairs) - 5:,} more"])


def _nobody(table: Table, name: str, rule: Rule, present: str) -> InputError:
    return InputError(f"Nobody meets the rule “{describe(table, name, rule)}” in column “{name}”. {present}")


def _meanings(table: Table, name: str) -> dict[str, str]:
    return {value_key(code): label for code, label in table.value_labels.get(table.name(name), {}).items()}
