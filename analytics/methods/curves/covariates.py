"""The comparison's units and explanations, as the Cox models take them."""

from dataclasses import dataclass

import numpy as np

from analytics.arrays import Floats, Integers, Mask
from analytics.decisions.stretches import Stretches
from analytics.decisions.terminations import Terminations
from analytics.errors import InputError
from analytics.stats.design import Term

MOST_TERMS = 30


@dataclass(frozen=True, eq=False)
class Covariates:
    """Arrays have a row for each episode of the flow."""

    complete: Mask  # no chosen column is blank
    stratum: Integers
    terms: list[Term]
    adjustments: tuple[str, ...]  # how each column entered, in words
    warnings: tuple[str, ...]

    def usable(self, stretches: Stretches) -> Stretches:
        """The stretches of the complete episodes."""
        return stretches.where(self.complete[stretches.spell])

    def terms_of(self, stretches: Stretches) -> tuple[tuple[str, ...], Floats]:
        """The terms' names, and their values for each of the usable stretches, shape (stretches, terms)."""
        columns = (values[stretches.spell] for _, values in self.terms)
        matrix = np.column_stack([np.empty((len(stretches), 0)), *columns])
        return tuple(name for name, _ in self.terms), matrix.astype(np.float64)


def read_covariates(sets: Terminations) -> Covariates:
    """The covariates that the comparison names. Rows with a blank in any of them are left out."""
    comparison, table = sets.comparison, sets.flow.table
    named = set(map(table.name, (*comparison.within, *comparison.adjust_for)))
    for column in (*comparison.protected, *comparison.reference):
        if table.name(column) in named:
            raise InputError(
                f"“{column}” sets the groups, so the Cox model cannot also adjust or stratify by it."
            )
    terms: list[Term] = []
    for explanation in sets.explanations:
        terms += explanation.terms(sets.rows, MOST_TERMS - len(terms))
    told = Terminations(sets.records, comparison.keeping()).rows.account
    warnings = (
        f"In the Cox models and the log-rank test: {text}" for text in sets.rows.account if text not in told
    )
    adjustments = tuple(each.in_words for each in sets.explanations)
    return Covariates(sets.rows.kept, sets.units.of_row, terms, adjustments, tuple(warnings))
