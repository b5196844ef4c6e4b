"""A comparison by age, restated for a table that has a row for each person and no time line."""

from dataclasses import dataclass
from datetime import date

from analytics.claim.comparison import Comparison, is_age_column
from analytics.claim.rules import Threshold
from analytics.errors import InputError
from analytics.records.source import for_column
from analytics.records.table import Table
from analytics.records.values.spelling import Order
from analytics.records.words import quoted


@dataclass(frozen=True)
class Births:
    """A column of birth dates, and the day on which ages are taken from it."""

    column: str
    as_of: date
    date_order: Order | None


def as_rules(comparison: Comparison, table: Table, births: Births | None = None) -> Comparison:
    """The comparison with any ages turned into rules: on the birth dates, or else on the column of ages."""
    if not comparison.is_by_age:
        return comparison
    column = births.column if births else _age_column(table)
    ages = Threshold(
        at_least=comparison.cutoff,
        as_of=births.as_of if births else None,
        date_order=births.date_order if births else None,
    )
    reference = None
    if comparison.reference_age < comparison.cutoff:
        reference = {column: ages.replace(at_least=None, below=comparison.reference_age)}
    return comparison.by_rules({column: ages}, reference)  # type: ignore[arg-type]


def _age_column(table: Table) -> str:
    stated = [name for name in table.frame if for_column(table.stated.kinds, name) == "age"]
    unstated = [name for name in table.frame if not for_column(table.stated.kinds, name)]
    named = stated or list(filter(is_age_column, unstated))
    exact = [name for name in named if name.casefold() == "age"]
    if len(exact or named) != 1:
        found = f"{quoted(named)} could each hold the ages" if named else "it has no column of ages"
        raise InputError(
            f"Choose the protected group in this table (`protected`). The case compares by age, and {found}."
        )
    return (exact or named)[0]
