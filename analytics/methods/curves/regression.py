"""The Cox models and the log-rank test of one analysis."""

from dataclasses import dataclass, replace

import numpy as np

from analytics.errors import InputError
from analytics.methods.curves.covariates import Covariates, read_covariates
from analytics.methods.curves.cox import Effect, fit_cox
from analytics.methods.curves.groups import PROTECTED, Records, split_into_groups, years_above
from analytics.methods.curves.partial_likelihood import EventDays
from analytics.methods.curves.settings import Regression
from analytics.methods.curves.trend import Trend, trend
from analytics.progress import report
from analytics.records.flow import INVOLUNTARY, Flow, Window
from analytics.stats.significance import chi_squared_p

TERMINATIONS_A_TERM = 10


@dataclass(frozen=True)
class LogRank:
    observed: int  # terminations in the protected group
    expected: float  # had each day's terminations fallen evenly on those at risk
    chi_squared: float
    p: float


@dataclass(frozen=True, eq=False)
class Regressions:
    dates: Window
    adjustments: tuple[str, ...]
    group: Effect
    trend: Trend | None  # None without a finite estimate
    log_rank: LogRank | None  # None when the groups were never at risk together at a termination
    age: Effect | None  # for each year above the reference age; None when a column sets the groups
    warnings: tuple[str, ...]


def regress(flow: Flow, settings: Regression) -> Regressions:
    dates = _dates(flow.window, settings)
    covariates = read_covariates(flow, settings)

    def covered(records: Records) -> Records:
        records = records.where(covariates.complete[records.spell])
        return records.between(flow.window.day(dates.start), flow.window.day(dates.end))

    records = covered(split_into_groups(flow, settings).records)
    group = fit_cox(records, covariates, settings.level)
    change = None
    if group.model:
        stratum = covariates.stratum[records.spell]
        mixed = np.intersect1d(stratum[records.value == PROTECTED], stratum[records.value != PROTECTED])
        change = trend(group.model, np.isin(group.model.sets.event_strata, mixed), settings.level)
    report(0.3)
    age = None
    if settings.group_by is None:
        age = fit_cox(covered(years_above(flow, settings.reference_age)), covariates, settings.level)

    warnings = covariates.warnings + group.warnings + (age.warnings if age else ())
    return Regressions(
        dates,
        covariates.adjustments,
        group.effect,
        change,
        log_rank(records, covariates),
        age.effect if age else None,
        tuple(dict.fromkeys(warnings + _overfitting(group.effect, covariates))),
    )


def log_rank(records: Records, covariates: Covariates) -> LogRank | None:
    """Stratified, with the hypergeometric variance of each day's table. It takes no adjustment terms."""
    if not (records.cause == INVOLUNTARY).any():
        return None
    sets = EventDays(records, covariates.stratum[records.spell])
    at_risk = sets.sum_at_risk(np.ones(len(records)))
    share = sets.sum_at_risk(records.value.astype(float)) / at_risk
    variance = np.sum(sets.ties * share * (1 - share) * (at_risk - sets.ties) / np.maximum(at_risk - 1, 1))
    if variance == 0:
        return None
    observed, expected = int(records.value[sets.events].sum()), float(sets.ties @ share)
    statistic = float((observed - expected) ** 2 / variance)
    return LogRank(observed, expected, statistic, chi_squared_p(statistic, 1))


def _dates(window: Window, settings: Regression) -> Window:
    first, last = settings.cox_from or window.start, settings.cox_to or window.end
    dates = replace(window, start=max(first, window.start), end=min(last, window.end))
    if dates.days < 1:
        raise InputError(
            f"The Cox models’ dates (cox_from {first}, cox_to {last}) hold no day of the window, "
            f"which runs from {window.start} to {window.end}. Change or clear them."
        )
    return dates


def _overfitting(effect: Effect, covariates: Covariates) -> tuple[str, ...]:
    terms = len(covariates.term_names) + 1
    if terms == 1 or effect.coefficient is None or effect.terminations >= TERMINATIONS_A_TERM * terms:
        return ()
    return (
        f"The Cox model fits {terms} terms to {effect.terminations:,} terminations. With fewer than "
        f"{TERMINATIONS_A_TERM} terminations a term, its estimate can be exaggerated.",
    )
