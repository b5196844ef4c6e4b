"""The columns that a section's numbers rest on, each with what it was taken to mean."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from analytics.claim.ages_in_tables import as_rules
from analytics.claim.comparison import Comparison
from analytics.errors import InputError
from analytics.records.columns.meaning import Meaning, meaning_of
from analytics.records.table import Table
from analytics.records.words import folded
from analytics.settings import Settings

# The settings, of any section, that name columns whose kind or marks can change a result.
NAMING_COLUMNS = (
    "pay",
    "adverse",
    "protected",
    "reference",
    "each_of",
    "include",
    "within",
    "strata",
    "stratify_by",
    "adjust_for",
    "qualifications",
    "cluster_by",
    "column",
)


def columns_named(settings: Settings) -> list[str]:
    """The columns that some settings name."""
    values: Iterable[Any] = (getattr(settings, name, None) for name in NAMING_COLUMNS)
    return [name for value in values if value for name in ([value] if isinstance(value, str) else value)]


def as_used(meaning: Meaning, settings: Settings) -> Meaning:
    """The meaning within one section. Pay's `categories` says that numbers are codes, for Pay alone."""
    is_listed = folded(meaning.name) in map(folded, getattr(settings, "categories", ()))
    return replace(meaning, kind="category", is_set=True) if is_listed else meaning


def meanings_used(table: Table, settings: Settings, comparison: Comparison, has_ages: bool) -> list[Meaning]:
    """Those of the columns that a section and its comparison name. `has_ages` adds a column of ages."""
    with suppress(InputError):  # the section's own result says why
        comparison = as_rules(comparison, table) if has_ages else comparison
    names = map(table.name, filter(table.has, (*columns_named(settings), *columns_named(comparison))))
    return [as_used(meaning_of(table, name), settings) for name in dict.fromkeys(names)]
