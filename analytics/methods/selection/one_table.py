"""Everything reported about one 2×2 table: a stratum, the pooled table, or a plaintiff's day."""

import math
from dataclasses import dataclass

from analytics.methods.selection import tables
from analytics.methods.selection.exact import ExactTest, fisher_test
from analytics.methods.selection.tables import FourCounts
from analytics.stats.significance import chi_squared_p, normal_reach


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
    odds_ratio: float | None = None
    low: float | None = None  # Woolf's interval
    high: float | None = None
    standard_deviations: float | None = None
    g_squared: float | None = None
    g_squared_p: float | None = None
    fisher: ExactTest | None = None

    @property
    def informative(self) -> bool:
        return self.fisher is not None


def compare(name: str, table: FourCounts, level: float) -> TableTest:
    a, b, c, d = map(int, table)
    expected, variance = map(float, tables.hypergeometric_moments(table))
    counts = (name, a, a + b, c, c + d, _ratio(a, a + b), _ratio(c, c + d))
    description = (*counts, expected, a - expected, _ratio(b * (c + d), d * (a + b)))
    if why := tables.why_uninformative(table):
        return TableTest(*description, note=f"{why.capitalize()}.")
    centre, spread = map(float, tables.woolf_terms(table))
    reach = normal_reach(level) * math.sqrt(spread)
    g_squared = tables.deviance(table, tables.fitted_cells(table, 1.0))
    return TableTest(
        *description,
        note=_zero_cell_note(a * d, b * c),
        odds_ratio=_ratio(a * d, b * c),
        low=math.exp(centre - reach) if a * d else 0.0,
        high=math.exp(centre + reach) if b * c else None,
        standard_deviations=(a - expected) / math.sqrt(variance),
        g_squared=g_squared,
        g_squared_p=chi_squared_p(g_squared, 1),
        fisher=fisher_test(table),
    )


def _ratio(top: int, bottom: int) -> float | None:
    return top / bottom if bottom else None


def _zero_cell_note(top: int, bottom: int) -> str | None:
    if top and bottom:
        return None
    return f"A zero cell makes the odds ratio {'infinite' if top else 'zero'}."
