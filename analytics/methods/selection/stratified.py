"""Estimates and tests across strata. `cells` has shape (strata, 4) and holds informative strata only."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from analytics.arrays import Integers
from analytics.claim.outcome import TERMINATION, Outcome
from analytics.methods.selection.settings import Inference
from analytics.stats import two_by_two
from analytics.stats.ratio import Ratio, spelled
from analytics.stats.significance import chi_squared_p, normal_p
from analytics.stats.two_by_two import FourCounts


@dataclass(frozen=True)
class CommonOddsRatio:
    """An estimate with its Wald interval and test. All is None when the estimate is zero or infinite."""

    ratio: Ratio | None = None
    se: float | None = None  # of the log odds ratio
    z: float | None = None
    p_one_sided: float | None = None
    p_two_sided: float | None = None
    note: str | None = None

    def facing(self, outcome: Outcome) -> "CommonOddsRatio":
        """The same estimate, whose one-sided test is of a disadvantage in this outcome."""
        return self if self.z is None else replace(self, p_one_sided=normal_p(outcome.against * self.z)[0])

    def summary(self) -> dict[str, Any]:
        """The odds ratio, its logarithm, its limits and its test, for the JSON."""
        numbers = {name: value for name, value in vars(self).items() if name != "ratio"}
        log = {"log_odds_ratio": self.ratio and self.ratio.log}
        return spelled(self.ratio, "odds_ratio", "low", "high") | log | numbers


@dataclass(frozen=True)
class MantelHaenszel:
    """The Mantel-Haenszel estimate of the common odds ratio, and the Cochran-Mantel-Haenszel test."""

    estimate: CommonOddsRatio  # with the standard error chosen in the settings
    se: float | None  # Robins-Breslow-Greenland
    se_hauck: float | None
    observed: int
    expected: float
    shortfall: float
    standard_deviations: float  # never corrected for continuity
    statistic: float
    p_one_sided: float
    p_two_sided: float


@dataclass(frozen=True)
class ChiSquared:
    """A chi-squared test."""

    statistic: float
    df: int
    p: float

    @classmethod
    def of(cls, statistic: float, df: int) -> "ChiSquared":
        """The test of a statistic with its p-value; a negative statistic counts as zero."""
        return cls(max(float(statistic), 0.0), df, chi_squared_p(statistic, df))


@dataclass(frozen=True)
class Homogeneity:
    """Four tests of whether the strata share one odds ratio."""

    woolf: ChiSquared
    breslow_day: ChiSquared
    tarone: ChiSquared  # Breslow-Day with Tarone's correction
    likelihood_ratio: ChiSquared  # the residual deviance of the logistic model
    sparse: bool  # over a fifth of the fitted cells are under 5, so these tests are rough


def mantel_haenszel_odds_ratio(cells: FourCounts) -> float:
    """The Mantel-Haenszel estimate of the common odds ratio, which may be zero or infinite."""
    a, b, c, d = cells.T.astype(float)
    people = a + b + c + d
    top, bottom = float((a * d / people).sum()), float((b * c / people).sum())
    return top / bottom if bottom else math.inf


def mantel_haenszel(cells: FourCounts, settings: Inference, outcome: Outcome = TERMINATION) -> MantelHaenszel:
    """The Mantel-Haenszel estimate and test, with the settings' standard error and continuity correction."""
    odds_ratio = mantel_haenszel_odds_ratio(cells)
    se = se_hauck = None
    if 0 < odds_ratio < math.inf:
        se = _robins_breslow_greenland(cells)
        se_hauck = _hauck(cells) if cells.all() else None
        chosen = (se_hauck or se) if settings.standard_error == "hauck" else se
        estimate = _wald(math.log(odds_ratio), chosen, settings.level)
    else:
        estimate = _unbounded(odds_ratio)
    observed = int(cells[:, 0].sum())
    expected, variance = (float(moment.sum()) for moment in two_by_two.hypergeometric_moments(cells))
    shortfall, deviation = outcome.against * (observed - expected), math.sqrt(variance)
    correction = 0.5 if settings.continuity else 0.0
    statistic = max(abs(shortfall) - correction, 0.0) ** 2 / variance  # a correction stops at zero
    return MantelHaenszel(
        estimate=estimate.facing(outcome),
        se=se,
        se_hauck=se_hauck,
        observed=observed,
        expected=expected,
        shortfall=shortfall,
        standard_deviations=shortfall / deviation,
        statistic=statistic,
        p_one_sided=normal_p((shortfall - correction) / deviation)[0],
        p_two_sided=chi_squared_p(statistic, 1),
    )


def woolf(cells: FourCounts, level: float) -> CommonOddsRatio:
    """Woolf's estimate: the strata's log odds ratios, weighted by their precision."""
    logs, variances = two_by_two.woolf_terms(cells)
    note = None if cells.all() else "½ was added to each cell of the strata with a zero."
    return _wald(float(np.average(logs, weights=1 / variances)), (1 / variances).sum() ** -0.5, level, note)


def logistic(cells: FourCounts, level: float) -> CommonOddsRatio:
    """The maximum-likelihood fit of logit p = stratum + β × protected.

    Whatever β is, the stratum effects reproduce the margins, so one equation is left: Σ fitted a = Σ a.
    """
    from scipy.optimize import brentq  # slow to import

    start = mantel_haenszel_odds_ratio(cells)
    if not 0 < start < math.inf:
        return _unbounded(start)

    def excess(log_odds_ratio: float) -> float:
        return float((two_by_two.fitted_cells(cells, math.exp(log_odds_ratio)) - cells)[:, 0].sum())

    root = brentq(excess, -100, 100, xtol=1e-13)
    information = (1 / (1 / two_by_two.fitted_cells(cells, math.exp(root))).sum(axis=1)).sum()
    return _wald(root, information**-0.5, level)


def least_deviance(cells: FourCounts) -> float:
    """The deviance of the tables about their own common odds ratio; 0 where that fits exactly."""
    ratio = logistic(cells, 0.95).ratio if len(cells) > 1 else None
    return two_by_two.deviance(cells, two_by_two.fitted_cells(cells, ratio.value)) if ratio else 0.0


def homogeneity(
    cells: FourCounts, logistic_odds_ratio: float | None, stratum: Integers | None = None
) -> Homogeneity | None:
    """The tests of whether the strata share one odds ratio; None for one stratum or an unbounded ratio.

    `stratum` numbers each table's stratum from 0, where a stratum has several.
    """
    stratum = np.arange(len(cells)) if stratum is None else stratum
    df = int(stratum.max())
    if not df or not logistic_odds_ratio:
        return None
    logs, variances = two_by_two.woolf_terms(two_by_two.totals(cells, stratum))
    woolf_statistic = ((logs - np.average(logs, weights=1 / variances)) ** 2 / variances).sum()
    fitted = two_by_two.fitted_cells(cells, mantel_haenszel_odds_ratio(cells))
    residuals = np.bincount(stratum, cells[:, 0] - fitted[:, 0])
    cell_variances = np.bincount(stratum, 1 / (1 / fitted).sum(axis=1))
    breslow_day = (residuals**2 / cell_variances).sum()
    deviance = two_by_two.deviance(cells, two_by_two.fitted_cells(cells, logistic_odds_ratio))
    deviance -= sum(map(least_deviance, two_by_two.apart(cells, stratum, df + 1)))
    return Homogeneity(
        woolf=ChiSquared.of(woolf_statistic, df),
        breslow_day=ChiSquared.of(breslow_day, df),
        tarone=ChiSquared.of(breslow_day - residuals.sum() ** 2 / cell_variances.sum(), df),
        likelihood_ratio=ChiSquared.of(deviance, df),
        sparse=bool((two_by_two.totals(fitted, stratum) < 5).mean() > 0.2),
    )


def _robins_breslow_greenland(cells: FourCounts) -> float:
    a, b, c, d = cells.T.astype(float)
    people = a + b + c + d
    r, s, p = a * d / people, b * c / people, (a + d) / people
    q = 1 - p
    variance = p @ r / r.sum() ** 2 + (p @ s + q @ r) / (r.sum() * s.sum()) + q @ s / s.sum() ** 2
    return math.sqrt(variance / 2)


def _hauck(cells: FourCounts) -> float:
    weights = cells[:, 1] / cells.sum(axis=1) * cells[:, 2]
    return math.sqrt(weights**2 @ (1 / cells).sum(axis=1)) / float(weights.sum())


def _wald(log_odds_ratio: float, se: float, level: float, note: str | None = None) -> CommonOddsRatio:
    z = log_odds_ratio / se
    return CommonOddsRatio(Ratio.wald(log_odds_ratio, se, level), float(se), float(z), *normal_p(z), note)


def _unbounded(odds_ratio: float) -> CommonOddsRatio:
    size = "infinite" if odds_ratio else "zero"
    return CommonOddsRatio(note=f"Zero cells make the odds ratio {size}. Rely on the exact test.")
