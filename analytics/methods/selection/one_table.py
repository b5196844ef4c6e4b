"""Everything reported about one 2×2 table: a stratum, the pooled table, or a plaintiff's day."""

import math
from dataclasses import dataclass, replace
from typing import Any

from analytics.methods.selection import tables
from analytics.methods.selection.exact import ExactTest, fisher_test
from analytics.methods.selection.tables import FourCounts
from analytics.stats.ratio import Ratio, spelled
from analytics.stats.significance import chi_squared_p


@dataclass(frozen=True)
class TableTest:
    name: str
    protected_adverse: int
    protected_total: int
    others_adverse: int
    others_total: int
    protected_rate: float | None  # of the adverse outcome
    others_rate: float | None
    expected: float  # adverse outcomes in the protected group, were they dealt out by lot
    shortfall: float  # favourable outcomes that the protected group lacks: actual adverse minus expected
    four_fifths_ratio: float | None  # protected over others, in the rate of the favourable outcome
    note: str | None = None  # why something below is missing
    ratio: Ratio | None = None  # the odds ratio, with Woolf's interval
    standard_deviations: float | None = None
    g_squared: float | None = None
    g_squared_p: float | None = None
    fisher: ExactTest | None = None

    @property
    def informative(self) -> bool:
        """Whether the table holds both groups and both outcomes, and so has a test."""
        return self.fisher is not None

    def summary(self) -> dict[str, Any]:
        """The counts and tests for the JSON, with the odds ratio and its limits as plain numbers."""
        numbers = {name: value for name, value in vars(self).items() if name != "ratio"}
        return numbers | spelled(self.ratio, "odds_ratio", "low", "high")


def compare(name: str, table: FourCounts, level: float) -> TableTest:
    """The rates, odds ratio and tests of one table of shape (4,); no tests if it is uninformative."""
    a, b, c, d = map(int, table)
    expected, variance = map(float, tables.hypergeometric_moments(table))
    counts = (name, a, a + b, c, c + d, _quotient(a, a + b), _quotient(c, c + d))
    description = (*counts, expected, a - expected, _quotient(b * (c + d), d * (a + b)))
    if why := tables.why_uninformative(table):
        return TableTest(*description, note=f"{why.capitalize()}.")
    centre, spread = map(float, tables.woolf_terms(table))
    woolf = Ratio.wald(centre, math.sqrt(spread), level)
    g_squared = tables.deviance(table, tables.fitted_cells(table, 1.0))
    return TableTest(
        *description,
        note=_zero_cell_note(a * d, b * c),
        ratio=replace(
            woolf,
            value=a * d / (b * c) if b * c else math.inf,
            low=woolf.low if a * d else 0.0,
            high=woolf.high if b * c else math.inf,
        ),
        standard_deviations=(a - expected) / math.sqrt(variance),
        g_squared=g_squared,
        g_squared_p=chi_squared_p(g_squared, 1),
        fisher=fisher_test(table),
    )


def _quotient(top: int, bottom: int) -> float | None:
    return top / bottom if bottom else None


def _zero_cell_note(top: int, bottom: int) -> str | None:
    if top and bottom:
        return None
    return f"A zero cell makes the odds ratio {'infinite' if top else 'zero'}."
