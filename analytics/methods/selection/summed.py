"""A stratum that is the sum of several risk sets, such as a unit's dates of termination.

Its counts are totals. Its expected count, estimate and tests come from the risk sets themselves, since the
table of totals mixes dates on which the groups had other sizes.
"""

import math
from dataclasses import replace

from analytics.methods.selection import stratified, tables
from analytics.methods.selection.exact import stratified_test
from analytics.methods.selection.one_table import TableTest, compare
from analytics.methods.selection.settings import Inference
from analytics.methods.selection.tables import FourCounts
from analytics.stats.ratio import Ratio
from analytics.stats.significance import chi_squared_p


def compare_summed(name: str, cells: FourCounts, level: float) -> TableTest:
    """The test of risk sets taken together; `cells` has shape (risk sets, 4)."""
    totals, useful = compare(name, cells.sum(axis=0), level), cells[tables.informative(cells)]
    if len(cells) < 2:
        return totals
    expected = float(tables.hypergeometric_moments(cells)[0].sum())
    totals = replace(totals, expected=expected, shortfall=totals.protected_adverse - expected)
    if not len(useful):
        unknown = dict.fromkeys(("ratio", "standard_deviations", "g_squared", "g_squared_p", "fisher"))
        return replace(totals, note="No risk set in it holds both groups and both outcomes.", **unknown)  # type: ignore[arg-type]
    common = stratified.mantel_haenszel(useful, Inference(level=level))
    informing = compare(name, useful.sum(axis=0), level)  # has the zero cell, if the estimate is unbounded
    g_squared = max(
        tables.deviance(useful, tables.fitted_cells(useful, 1.0)) - stratified.least_deviance(useful), 0
    )
    return replace(
        totals,
        note=None if common.estimate.ratio else informing.note,
        ratio=common.estimate.ratio or _unbounded(informing, common.shortfall),
        standard_deviations=common.standard_deviations,
        g_squared=g_squared,
        g_squared_p=chi_squared_p(g_squared, 1),
        fisher=stratified_test(useful) or informing.fisher,
    )


def _unbounded(totals: TableTest, shortfall: float) -> Ratio:
    """Zero or infinite, with the one rough limit that the totals give."""
    assert totals.ratio
    if shortfall > 0:
        return replace(totals.ratio, value=math.inf, high=math.inf)
    return replace(totals.ratio, value=0.0, low=0.0)
