"""Everything reported about one line of counts: a stratum, the pooled table, or a plaintiff's day."""

import math
from dataclasses import dataclass, replace
from typing import Any

from analytics.claim.outcome import TERMINATION, Outcome
from analytics.methods.selection import stratified
from analytics.methods.selection.settings import Inference
from analytics.stats import two_by_two
from analytics.stats.exact_counts import ExactTest, fisher_test, stratified_test
from analytics.stats.ratio import Ratio, spelled
from analytics.stats.significance import chi_squared_p
from analytics.stats.two_by_two import FourCounts


@dataclass(frozen=True)
class People:
    """The totals and rates of a sum over dates, with each person counted once."""

    protected_total: int
    others_total: int
    protected_rate: float | None
    others_rate: float | None
    four_fifths_ratio: float | None


@dataclass(frozen=True)
class TableTest:
    """The counts, rates, odds ratio and tests of one 2×2 table, or of a sum of them.

    The counts named "adverse" are of those chosen, also where being chosen is good.
    """

    name: str
    protected_adverse: int
    protected_total: int
    others_adverse: int
    others_total: int
    protected_rate: float | None  # of the adverse outcome
    others_rate: float | None
    expected: float  # adverse outcomes in the protected group, with no gap between the groups
    shortfall: float  # favourable outcomes that the protected group lacks
    four_fifths_ratio: float | None  # protected over others, in the rate of the favourable outcome
    note: str | None = None  # why something below is missing
    ratio: Ratio | None = None  # the odds ratio, with Woolf's interval
    standard_deviations: float | None = None
    g_squared: float | None = None
    g_squared_p: float | None = None
    fisher: ExactTest | None = None
    people: People | None = None  # where the totals count them again on every date

    def of_people(self, protected: int, others: int, outcome: Outcome) -> "TableTest":
        """The same table, with the rates of so many people."""
        rates = _quotient(self.protected_adverse, protected), _quotient(self.others_adverse, others)
        favoured = self.protected_adverse, self.others_adverse
        if outcome.is_adverse:
            favoured = protected - self.protected_adverse, others - self.others_adverse
        ratio = _quotient(favoured[0] * others, favoured[1] * protected)
        return replace(self, people=People(protected, others, *rates, ratio))

    @property
    def adverse(self) -> int:
        """The adverse outcomes of both groups."""
        return self.protected_adverse + self.others_adverse

    @property
    def informative(self) -> bool:
        """Whether the table holds both groups and both outcomes, and so has a test."""
        return self.fisher is not None

    def summary(self) -> dict[str, Any]:
        """The counts and tests for the JSON, with the odds ratio and its limits as plain numbers."""
        numbers = {name: value for name, value in vars(self).items() if name != "ratio"}
        return numbers | spelled(self.ratio, "odds_ratio", "low", "high")


def compare(name: str, table: FourCounts, level: float, outcome: Outcome = TERMINATION) -> TableTest:
    """The rates, odds ratio and tests of one table of shape (4,); no tests if it is uninformative."""
    a, b, c, d = map(int, table)
    expected, variance = map(float, two_by_two.hypergeometric_moments(table))
    counts = (name, a, a + b, c, c + d, _quotient(a, a + b), _quotient(c, c + d))
    harmed_first, shortfall = outcome.harmed_first(table), outcome.against * (a - expected)
    favoured, others_favoured = map(int, harmed_first[[1, 3]])
    description = (*counts, expected, shortfall, _quotient(favoured * (c + d), others_favoured * (a + b)))
    if why := two_by_two.why_uninformative(table, outcome):
        return TableTest(*description, note=f"{why.capitalize()}.")
    log, log_variance = map(float, two_by_two.woolf_terms(table))
    woolf = Ratio.wald(log, math.sqrt(log_variance), level)
    g_squared = two_by_two.deviance(table, two_by_two.fitted_cells(table, 1.0))
    return TableTest(
        *description,
        note=_zero_cell_note(a * d, b * c),
        ratio=replace(
            woolf,
            value=a * d / (b * c) if b * c else math.inf,
            low=woolf.low if a * d else 0.0,
            high=woolf.high if b * c else math.inf,
        ),
        standard_deviations=shortfall / math.sqrt(variance),
        g_squared=g_squared,
        g_squared_p=chi_squared_p(g_squared, 1),
        fisher=fisher_test(harmed_first),
    )


def compare_summed(name: str, cells: FourCounts, level: float, outcome: Outcome = TERMINATION) -> TableTest:
    """The test of several risk sets together, such as a unit's dates; `cells` has shape (risk sets, 4).

    The counts are totals. The expected count, the estimate and the tests come from the risk sets themselves,
    since the table of totals mixes dates on which the groups had other sizes.
    """
    totals, useful = compare(name, cells.sum(axis=0), level, outcome), cells[two_by_two.informative(cells)]
    if len(cells) < 2:
        return totals
    expected = float(two_by_two.hypergeometric_moments(cells)[0].sum())
    shortfall = outcome.against * (totals.protected_adverse - expected)
    totals = replace(totals, expected=expected, shortfall=shortfall)
    if not len(useful):
        unknown = dict.fromkeys(("ratio", "standard_deviations", "g_squared", "g_squared_p", "fisher"))
        return replace(totals, note="No risk set in it holds both groups and both outcomes.", **unknown)  # type: ignore[arg-type]
    common = stratified.mantel_haenszel(useful, Inference(level=level), outcome)
    informing = compare(name, useful.sum(axis=0), level, outcome)  # has any zero cell of the estimate
    g_squared = max(
        two_by_two.deviance(useful, two_by_two.fitted_cells(useful, 1.0)) - stratified.least_deviance(useful),
        0,
    )
    return replace(
        totals,
        note=None if common.estimate.ratio else informing.note,
        ratio=common.estimate.ratio or _unbounded(informing, common.observed - common.expected),
        standard_deviations=common.standard_deviations,
        g_squared=g_squared,
        g_squared_p=chi_squared_p(g_squared, 1),
        fisher=stratified_test(outcome.harmed_first(useful)) or informing.fisher,
    )


def _unbounded(totals: TableTest, surplus: float) -> Ratio:
    """Zero or infinite, with the one rough limit that the totals give."""
    assert totals.ratio
    if surplus > 0:
        return replace(totals.ratio, value=math.inf, high=math.inf)
    return replace(totals.ratio, value=0.0, low=0.0)


def _quotient(top: int, bottom: int) -> float | None:
    return top / bottom if bottom else None


def _zero_cell_note(top: int, bottom: int) -> str | None:
    if top and bottom:
        return None
    return f"A zero cell makes the odds ratio {'infinite' if top else 'zero'}."
