"""The Cox models and the log-rank test of one analysis."""

from dataclasses import dataclass, replace

import numpy as np

from analytics.claim.comparison import Comparison
from analytics.claim.groups import PROTECTED
from analytics.claim.outcome import Outcome
from analytics.decisions.pools import Pools
from analytics.decisions.risk_sets import RiskSets
from analytics.decisions.stretches import Stretches
from analytics.errors import InputError
from analytics.methods.curves.cox import Covariates, Effect, fit_cox, read_covariates
from analytics.methods.curves.groups import both_groups, years_above
from analytics.methods.curves.settings import CoxSettings
from analytics.methods.curves.trend import Trend, trend
from analytics.notices import Notice, Remedy
from analytics.progress import report
from analytics.records.flow import INVOLUNTARY, Window
from analytics.stats.significance import chi_squared_p

EVENTS_A_TERM = 10


@dataclass(frozen=True)
class LogRank:
    """The stratified log-rank test of the two groups."""

    observed: int  # terminations in the protected group
    expected: float  # had each day's terminations fallen evenly on those at risk
    chi_squared: float
    p: float


@dataclass(frozen=True, eq=False)
class Regressions:
    """The Cox models of the group and of age, with the tests that go with them."""

    dates: Window
    adjustments: tuple[str, ...]
    group: Effect
    trend: Trend | None  # None without a finite estimate
    log_rank: LogRank | None  # None when the groups were never at risk together at a termination
    age: Effect | None  # for each year above the reference age; None when a column sets the groups
    warnings: tuple[Notice, ...]


def regress(pools: Pools, settings: CoxSettings) -> Regressions:
    """The Cox models and the log-rank test, within the comparison's units."""
    flow, comparison = pools.flow, pools.comparison
    dates = _dates(flow.window, comparison.between(settings.cox_from, settings.cox_to))
    covariates = read_covariates(pools)

    def covered(records: Stretches) -> Stretches:
        records = covariates.usable(records)
        return records.between(flow.window.day(dates.start), flow.window.day(dates.end))

    records = covered(both_groups(pools))
    group = fit_cox(records, covariates, settings.level, pools.outcome)
    change = None
    if group.model:
        stratum = covariates.stratum[records.spell]
        mixed = np.intersect1d(stratum[records.value == PROTECTED], stratum[records.value != PROTECTED])
        change = trend(group.model, np.isin(group.model.sets.event_strata, mixed), settings.level)
    report(0.3)
    age = None
    if comparison.is_by_age:
        by_age = covered(years_above(flow, comparison.reference_age))
        age = fit_cox(by_age, covariates, settings.level, pools.outcome)

    warnings = covariates.warnings + group.warnings + (age.warnings if age else ())
    warnings += _overfitting(group.effect, len(covariates.terms) + 1, pools.outcome)
    return Regressions(
        dates,
        covariates.adjustments,
        group.effect,
        change,
        log_rank(records, covariates),
        age.effect if age else None,
        tuple(dict.fromkeys(warnings)),
    )


def log_rank(records: Stretches, covariates: Covariates) -> LogRank | None:
    """The log-rank test, or None where it has no variance.

    It is stratified, with the hypergeometric variance of each day's table. It takes no adjustment terms.
    """
    is_event = records.cause == INVOLUNTARY
    sets = RiskSets.of_choices(records.entry, records.last_day, covariates.stratum[records.spell], is_event)
    pool, chosen = sets.totals(records.value, 2, np.ones(len(records), np.int64), is_event.astype(np.int64))
    at_risk, events = pool.sum(axis=1), chosen.sum(axis=1)
    share = pool[:, PROTECTED] / at_risk
    variance = np.sum(events * share * (1 - share) * (at_risk - events) / np.maximum(at_risk - 1, 1))
    if variance == 0:
        return None
    observed, expected = int(chosen[:, PROTECTED].sum()), float(events @ share)
    statistic = float((observed - expected) ** 2 / variance)
    return LogRank(observed, expected, statistic, chi_squared_p(statistic, 1))


def _dates(window: Window, covered: Comparison) -> Window:
    first, last = covered.since or window.start, covered.until or window.end
    dates = replace(window, start=max(first, window.start), end=min(last, window.end))
    if dates.days < 1:
        raise InputError(
            f"The Cox models’ dates (cox_from {first}, cox_to {last}) hold no day of the window, "
            f"which runs from {window.start} to {window.end}.",
            Remedy("Change or clear them.", {"curves.cox_from": None, "curves.cox_to": None}),
        )
    return dates


def _overfitting(effect: Effect, terms: int, outcome: Outcome) -> tuple[Notice, ...]:
    if terms == 1 or effect.coefficient is None or effect.terminations >= EVENTS_A_TERM * terms:
        return ()
    fact = (
        f"The Cox model fits {terms} terms to {effect.terminations:,} {outcome.nouns}. With fewer than "
        f"{EVENTS_A_TERM} {outcome.nouns} a term, its estimate can be exaggerated."
    )
    return (Notice("cox-overfitted", fact),)
