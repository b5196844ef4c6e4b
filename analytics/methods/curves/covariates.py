"""The comparison's units, explanations and bands of tenure, as the Cox models take them."""

from dataclasses import dataclass

import numpy as np

from analytics.arrays import Floats, Integers, Mask
from analytics.errors import InputError
from analytics.stats.design import Explanation, Term, indicators, number_units
from analytics.stats.risk_sets import RiskSets, Stretches

MOST_TERMS = 30


@dataclass(frozen=True, eq=False)
class Covariates:
    """Arrays have a row for each spell of the flow."""

    complete: Mask  # no chosen column is blank
    stratum: Integers
    terms: list[Term]
    anniversaries: Integers  # (tenure bands − 1, spells): the day on which each later band starts
    tenure_names: list[str]
    adjustments: tuple[str, ...]  # how each column entered, in words
    warnings: tuple[str, ...]

    def usable(self, stretches: Stretches) -> Stretches:
        """The stretches of the complete spells, cut so that each lies in one band of tenure."""
        stretches = stretches.where(self.complete[stretches.spell])
        return stretches.split_on(self.anniversaries) if self.tenure_names else stretches

    def terms_of(self, stretches: Stretches) -> tuple[tuple[str, ...], Floats]:
        """The terms' names, and their values for each of the usable stretches, shape (stretches, terms)."""
        band = (self.anniversaries[:, stretches.spell] <= stretches.exit).sum(axis=0)
        terms = [(name, values[stretches.spell]) for name, values in self.terms]
        if self.tenure_names:
            terms += indicators(
                "Tenure", band, self.tenure_names, int(np.bincount(band).argmax()), np.unique(band)
            )
        matrix = np.column_stack([np.empty((len(stretches), 0)), *(values for _, values in terms)])
        return tuple(name for name, _ in terms), matrix.astype(np.float64)


def read_covariates(sets: RiskSets) -> Covariates:
    """The covariates that the comparison names. Rows with a blank in any of them are left out."""
    flow, comparison, rows = sets.flow, sets.comparison, sets.new_rows()
    named = set(map(rows.table.name, (*comparison.within, *comparison.adjust_for)))
    for column in (*comparison.protected, *comparison.reference):
        if rows.table.name(column) in named:
            raise InputError(
                f"“{column}” sets the groups, so the Cox model cannot also adjust or stratify by it."
            )
    units = number_units(rows, comparison.within)
    columns = dict.fromkeys(map(rows.table.name, comparison.adjust_for))
    explanations = [Explanation.read(rows, name, strict=True) for name in columns]
    terms: list[Term] = []
    for explanation in explanations:
        terms += explanation.terms(rows, MOST_TERMS - len(terms))
    days = np.array([flow.anniversary(years) for years in comparison.tenure_bands], np.int64)
    names = comparison.tenure_names
    adjustments = (
        *(each.in_words for each in explanations),
        *([f"tenure ({', '.join(names)})"] if names else []),
    )
    warnings = tuple(f"In the Cox models and the log-rank test: {text}" for text in rows.account)
    return Covariates(
        rows.kept, units.of_row, terms, days.reshape(-1, len(flow.exit)), names, adjustments, warnings
    )
