"""What each column of a table holds, and first guesses at its part in a pay or selection analysis.

A guess is only ever offered. Nothing is analysed until someone accepts it.
"""

import re
from dataclasses import dataclass
from datetime import date
from typing import Any, Literal

import numpy as np

from analytics.claim.people import SURELY_A_COUNT
from analytics.claim.rules import Categories
from analytics.errors import InputError
from analytics.records.columns.meaning import Meaning, known_numbers, meaning_of
from analytics.records.columns.names import AGE, APPLIED
from analytics.records.table import Table
from analytics.records.words import UNIT_NAME, name_words, value_key

GOOD_OUTCOMES = {
    "hiring": r"\b(hired|hires|offers|offered|admitted)\b",
    "promotion": r"\b(promoted|promotions)\b",
}
MOST_LISTED = 300
FEW_VALUES = 12
NAMES = {
    "pay": r"\b(salary|pay|wages?|compensation|earnings|rate)\b",
    "earlier pay": r"begin|start|previous|prior|initial",
    "qualification": r"educ|degree|exp\b|experience|service|tenure|seniority|job ?time|job ?cat|grade|level",
    "group": r"\b(sex|gender|female|race|ethnicity|minority|protected)\b",
    "age": AGE,
    "outcome": r"outcome|decision|result|admit|status|reason|laid|layoff|rif\b|terminat|fired|reject|round",
    "bad if yes": r"laid|layoff|rif\b|terminat|fired|reject|round",
    "count": SURELY_A_COUNT + "|^(n|number|people)$",
    "stratum": UNIT_NAME,
}
PROTECTED_WORDS = r"f|female|wom[ae]n|black|african.*|hispanic.*|latin.*|minority|protected|y|yes|true"
ADVERSE_WORDS = (
    r"reject.*|denied|laid.*|lay ?off|rif|fired|terminated|dismissed|discharged|involuntary|not \w+ed"
)


@dataclass(frozen=True)
class Column:
    """What one column of a table holds."""

    name: str
    kind: Literal["numbers", "dates", "text"]  # how it is written; `meaning` says what that stands for
    values: dict[str, str]  # each distinct value as written, and its label; empty if there are many
    median: float | None
    meaning: Meaning | None = None  # None for a column that a setting names and the table lacks

    @property
    def holds_categories(self) -> bool:
        """Whether a model would take its values as categories, be they words or codes."""
        return self.kind != "dates" and not (self.meaning and self.meaning.is_quantity)

    def is_named(self, role: str) -> bool:
        """Whether the column's name suggests a role, which is a key of NAMES."""
        return bool(re.search(NAMES[role], name_words(self.name)))

    @property
    def has_few_values(self) -> bool:
        """Whether the column has from 1 to FEW_VALUES distinct values."""
        return 0 < len(self.values) <= FEW_VALUES

    def values_like(self, words: str) -> list[str]:
        """The values whose whole label, as a `value_key`, matches the pattern `words`."""
        return [value for value, label in self.values.items() if re.fullmatch(words, value_key(label))]


def profile_columns(table: Table) -> dict[str, Column]:
    """A description of what each column holds, by its name."""
    return {name: _profile(table, name) for name in table.frame}


def guess_rule(column: Column, as_of: date, adverse: bool = False) -> Any:
    """A rule in the form of the settings. An empty list leaves the values to be chosen."""
    if column.kind == "dates" and not adverse:
        return {"at_least": 40, "as_of": as_of}
    if not (column.kind == "dates" or column.holds_categories) and (
        column.is_named("age") or not column.has_few_values
    ):
        return guess_threshold(column)
    if adverse and not column.is_named("bad if yes"):
        return column.values_like(ADVERSE_WORDS)
    if column.kind == "numbers":  # only where 0 can mean "no": codes such as 1 and 2 could go either way
        others = [value for value in column.values if value_key(value) != "0"]
        coded = len(others) < len(column.values) and (adverse or len(others) == 1)
        sex = re.search("sex|gender", name_words(column.name))
        return column.values_like(PROTECTED_WORDS) or (others if coded and not sex else [])
    return column.values_like(f"{ADVERSE_WORDS}|y|yes|true" if adverse else PROTECTED_WORDS)


def guess_threshold(column: Column) -> dict[str, float]:
    """A rule of at least 40 for a column of ages, and otherwise of at least the median."""
    return {"at_least": 40 if column.is_named("age") else column.median or 0}


def guess_pay(columns: dict[str, Column], as_of: date) -> dict[str, Any]:
    """Guessed pay settings, or nothing when the pay or the groups are not evident."""
    pay = [
        column.name
        for column in columns.values()
        if column.kind == "numbers" and column.is_named("pay") and not column.is_named("earlier pay")
    ]
    groups = _rules(columns, "group", as_of) or _rules(columns, "age", as_of)
    if not pay or not groups:
        return {}
    qualifications = [
        name
        for name, column in columns.items()
        if column.is_named("qualification") and column.kind != "dates" and name not in (*pay, *groups)
    ]
    return {"pay": pay[0], "qualifications": qualifications, "protected": groups}


def outcome_counted(name: str) -> str | None:
    """The good outcome that a column's name speaks of, as `comparison.outcome` has it; None if none."""
    words = name_words(name)
    if re.search(r"\b(not|non|no|rate|percent|pct|date|year)\b|%", f"{words} {name}".lower()):
        return None
    return next((outcome for outcome, pattern in GOOD_OUTCOMES.items() if re.search(pattern, words)), None)


def guess_selection(columns: dict[str, Column], as_of: date) -> dict[str, Any]:
    """Guessed selection settings, or nothing when the outcome or the group is not evident."""
    adverse = _rules(columns, "outcome", as_of)
    groups = _rules(columns, "age", as_of) or _rules(columns, "group", as_of)
    numbers = [name for name, column in columns.items() if column.kind == "numbers"]
    applied = [name for name in numbers if re.search(APPLIED, name_words(name))]
    chosen = [name for name in numbers if outcome_counted(name) and name not in applied]
    if groups and applied and chosen and not adverse:
        counted = {"adverse": {}, "strata": [], "count": applied[0], "chosen": chosen[0]}
        return counted | {"protected": dict(list(groups.items())[:1])}
    if not adverse or not groups:
        return {}
    counts = [
        name for name, column in columns.items() if column.is_named("count") and column.kind == "numbers"
    ]
    return {
        "adverse": dict(list(adverse.items())[:1]),
        "protected": dict(list(groups.items())[:1]),
        "strata": [name for name, column in columns.items() if column.is_named("stratum")][:1],
        "count": counts[0] if counts else None,
    }


def _rules(columns: dict[str, Column], role: str, as_of: date) -> dict[str, Any]:
    named = [column for column in columns.values() if column.is_named(role) and column.kind != "dates"]
    rules = {column.name: guess_rule(column, as_of, adverse=role == "outcome") for column in named}
    return {name: rule for name, rule in rules.items() if rule}


def _profile(table: Table, name: str) -> Column:
    texts = table.frame[name]
    values = {}
    if texts.nunique() <= MOST_LISTED:
        categories = Categories.of(table, name)
        spellings = texts.iloc[np.unique(categories.codes, return_index=True)[1]].tolist()
        values = {text: label for text, label in zip(spellings, categories.labels, strict=True) if text}
    meaning = meaning_of(table, name)
    if meaning.kind == "date":
        return Column(name, "dates", values, None, meaning)
    if not meaning.is_numeric:
        return Column(name, "text", values, None, meaning)
    try:
        numbers = known_numbers(table, name)
    except InputError:  # the decimal mark is in doubt, which the analysis will say
        return Column(name, "numbers", values, None, meaning)
    median = None if np.isnan(numbers).all() else float(np.nanmedian(numbers))
    return Column(name, "numbers", values, median, meaning)
