"""The pay analysis. What depends on the variance ratio, the errors or the level needs no slow step."""

from collections.abc import Iterator
from dataclasses import asdict, replace

import numpy as np
from scipy import special

from analytics.arrays import Floats
from analytics.claim.comparison import AS_BY_STATUTE, Comparison
from analytics.engine import Engine
from analytics.methods.pay.design import Group
from analytics.methods.pay.fit import (
    FEWEST_RESAMPLES,
    LeastSquaresFit,
    PayFit,
    affordable_resamples,
    bootstrap,
    fit_steps,
    fit_table,
)
from analytics.methods.pay.orthogonal import DemingMoments
from analytics.methods.pay.result import Amount, Bounds, Coefficient, Estimator, Gap, PayResult, PayStep
from analytics.methods.pay.settings import PayBootstrapSettings, PayModel, PaySettings
from analytics.notices import Notice, Seriousness
from analytics.records.places import on_lines
from analytics.records.table import Table
from analytics.stats.significance import critical_value, normal_p, student_p

SMALL_GROUP = 20
WEAK_INDEX = 0.25
NO_INDEX = Estimator({}, (), {}, "Undefined: within the groups, the qualifications explain none of the pay.")
AS_OF_UNUSED = Notice(
    "as-of-unused", "`as_of` was not used: a pay file of its own has no dates of employment."
)


def analyse(
    table: Table, settings: PaySettings, engine: Engine, case: Comparison = AS_BY_STATUTE
) -> PayResult:
    """The gap by each estimator, for the settings' own groups or else for `case`, a comparison by rules."""
    groups = Comparison(blank_means_no=case.blank_means_no) if settings.protected else case.keeping()
    case = groups.model_copy(update={"shape": case.shape})  # which the qualifications take
    fit = engine.compute(fit_table, table, settings.only(PayModel), case)
    steps = engine.compute(fit_steps, table, settings.only(PayModel), case)
    if settings.cluster_by:  # the bootstrap draws single employees, and would be too sure
        settings = settings.replace(resamples=0)
    resamples = min(settings.resamples, affordable_resamples(fit))
    resampled = None
    if fit.moments and resamples >= FEWEST_RESAMPLES:
        resampled = engine.compute(
            bootstrap, table, settings.only(PayBootstrapSettings).replace(resamples=resamples), case
        )
    warnings = (*fit.warnings, *_cautions(fit), *_bootstrap_cautions(fit, settings, resamples, resampled))
    if settings.as_of and settings.file:
        warnings += (AS_OF_UNUSED,)
    if resampled and len(resampled.explained) < FEWEST_RESAMPLES:
        resampled = None
    direct, reverse = _direct(fit, fit.direct, settings), _reverse(fit, settings)
    return PayResult(
        settings=settings,
        groups=fit.groups,
        employees=fit.employees,
        direct=direct,
        orthogonal=_orthogonal(fit, resampled, settings),
        reverse=reverse,
        published_orthogonal=_published(fit, settings),
        steps=tuple(PayStep(step.added, _direct(fit, step.regression, settings).gaps) for step in steps),
        bounds={
            group.column: _bounds(direct.gaps[group.column], reverse.gaps[group.column], group, settings)
            for group in fit.groups
            if reverse.gaps
        },
        moments=fit.moments,
        resampled=resampled,
        set_aside=fit.set_aside,
        warnings=warnings,
        notes=(*fit.notes, *_clustering_note(settings)),
    )


def percentiles(draws: Floats, level: float) -> Floats:
    """The percentile bootstrap interval, shape (2, ...), of draws of shape (resamples, ...)."""
    return np.quantile(draws, [(1 - level) / 2, (1 + level) / 2], axis=0)


def _slope_and_gaps(moments: DemingMoments, variance_ratio: float) -> Floats:
    return np.concatenate([moments.slope(variance_ratio), moments.gaps(variance_ratio)], axis=-1)


def _direct(fit: PayFit, direct: LeastSquaresFit, settings: PaySettings) -> Estimator:
    errors, df = ("clustered", direct.clusters - 1) if direct.clusters else (settings.errors, direct.df)
    rows = []
    critical = float(special.stdtrit(df, (1 + settings.level) / 2))
    for number, (term, estimate) in enumerate(zip(direct.terms, direct.coefficients.tolist(), strict=True)):
        classical, hc1, hc3 = (float(direct.se[kind][number]) for kind in ("classical", "HC1", "HC3"))
        se = max(float(direct.se[errors][number]), 1e-15 * classical)  # a robust one can be zero
        t, low, high = estimate / se, estimate - critical * se, estimate + critical * se
        p, clustered = student_p(t, df), se if direct.clusters else None
        rows.append(Coefficient(term, estimate, classical, hc1, hc3, t, p, low, high, clustered))
    statistics = {"r_squared": direct.r_squared, "sigma": direct.sigma, "df": direct.df}
    if direct.clusters:
        statistics["clusters"] = direct.clusters
    note = "Assumes that the qualifications are measured without error."
    return Estimator(_gaps(fit, rows, settings), tuple(rows), statistics, note)


def _reverse(fit: PayFit, settings: PaySettings) -> Estimator:
    if not fit.reverse:
        return NO_INDEX
    coefficients = fit.reverse.coefficients.tolist()
    slope = coefficients[1]
    gaps = [Coefficient("", -coefficient / slope) for coefficient in coefficients[2:]]
    return Estimator(
        _gaps(fit, gaps, settings),
        tuple(map(Coefficient, fit.reverse.terms, coefficients, fit.reverse.se["classical"].tolist())),
        {"slope": slope, "r_squared": fit.reverse.r_squared, "sigma": fit.reverse.sigma},
        "Assumes that pay follows true qualifications without error. It is a bound, with no valid test.",
    )


def _orthogonal(fit: PayFit, resampled: DemingMoments | None, settings: PaySettings) -> Estimator:
    if not fit.moments:
        return NO_INDEX
    ratio, employees = settings.variance_ratio, fit.employees
    estimates = _slope_and_gaps(fit.moments, ratio).tolist()
    terms = ["Qualification index", *(group.label for group in fit.groups)]
    rows = list(map(Coefficient, terms, estimates))
    if resampled:
        draws = _slope_and_gaps(resampled, ratio)
        spreads = zip(
            rows,
            draws.std(axis=0, ddof=1).tolist(),
            *percentiles(draws, settings.level).tolist(),
            strict=True,
        )
        rows = [replace(row, se=se, low=low, high=high) for row, se, low, high in spreads]
    slope, *gaps = estimates
    constant = np.mean(employees.outcome - slope * employees.index - employees.members @ gaps)
    return Estimator(
        _gaps(fit, rows, settings),
        (Coefficient("Constant", float(constant)), *rows),
        {"slope": slope, "variance_ratio": ratio, "resamples": len(resampled.explained) if resampled else 0},
        "Allows for error in both pay and qualifications, in a ratio that the data cannot reveal.",
    )


def _published(fit: PayFit, settings: PaySettings) -> Estimator:
    if not (published := fit.published):
        return Estimator({}, (), {}, "Undefined: the published formula has no minimum for these data.")
    critical, rows = critical_value(settings.level), []
    errors = np.sqrt(published.covariance.diagonal()).tolist()
    for term, estimate, se in zip(fit.direct.terms, published.coefficients.tolist(), errors, strict=True):
        z, low, high = estimate / se, estimate - critical * se, estimate + critical * se
        rows.append(Coefficient(term, estimate, se, t=z, p_two_sided=normal_p(z)[1], low=low, high=high))
    return Estimator(
        _gaps(fit, rows, settings),
        tuple(rows),
        {"log_likelihood": published.log_likelihood, "sigma": published.sigma},
        "The paper's formula measures distance to a separate line for each employee, not to the fitted "
        "plane. It depends on the columns' units and mostly repeats direct regression, so it is no second "
        "opinion.",
    )


def _gaps(fit: PayFit, rows: list[Coefficient], settings: PaySettings) -> dict[str, Gap]:
    """The groups' gaps, which are the last rows of a table of coefficients."""
    gaps = {}
    for group, row in zip(fit.groups, rows[-len(fit.groups) :], strict=True):
        low, high = (
            None if end is None else Amount.of(end, group, settings.log) for end in (row.low, row.high)
        )
        amount = asdict(Amount.of(row.estimate, group, settings.log))
        gaps[group.column] = Gap(**amount, se=row.se, low=low, high=high, p_two_sided=row.p_two_sided)
    return gaps


def _bounds(direct: Gap, reverse: Gap, group: Group, settings: PaySettings) -> Bounds:
    low, high = sorted((direct.estimate, reverse.estimate))
    return Bounds(Amount.of(low, group, settings.log), Amount.of(high, group, settings.log), low <= 0 <= high)


def _clustering_note(settings: PaySettings) -> Iterator[Notice]:
    if settings.cluster_by:
        yield Notice(
            "errors-clustered",
            f"Direct regression's errors are clustered by “{settings.cluster_by}”. The orthogonal fit then "
            "has no interval, and the published fit's is not clustered.",
            seriousness=Seriousness.NOTE,
        )


def _cautions(fit: PayFit) -> Iterator[Notice]:
    if len(fit.direct.terms) == 1 + len(fit.groups):
        yield Notice("raw-gaps", "No qualification is allowed for: these are raw gaps.")
    elif fit.moments and (explained := fit.moments.explained[0]) < WEAK_INDEX:
        yield Notice(
            "weak-qualifications",
            f"The qualifications explain only {explained:.1%} of the variation in pay within groups, so "
            "the reverse and orthogonal results are unstable.",
        )
    employees = fit.employees
    for number, group in enumerate(fit.groups):
        if (fewest := min(group.employees, len(employees.pay) - group.employees)) < SMALL_GROUP:
            side = "in" if fewest == group.employees else "outside"
            yield Notice(
                "small-pay-group",
                f"Only {fewest} of the employees {'is' if fewest == 1 else 'are'} {side} “{group.label}”. "
                "With so few, robust errors and bootstrap intervals are too narrow.",
            )
        term = number - len(fit.groups)  # the groups are the last terms
        shifts = np.abs(employees.gaps_without[:, number] - fit.direct.coefficients[term])
        if (decisive := shifts > fit.direct.se["classical"][term] / 2).any():
            yield Notice(
                "influential-employee",
                f"Leaving out one employee moves the gap for “{group.label}” by over half a standard error "
                f"({on_lines(employees.lines[decisive], employees.tables)}).",
                "Check those records.",
            )


def _bootstrap_cautions(
    fit: PayFit, settings: PaySettings, drawn: int, resampled: DemingMoments | None
) -> Iterator[Notice]:
    if fit.moments and drawn < settings.resamples:
        yield Notice(
            "bootstrap-cut",
            f"The model is so large that the bootstrap was cut to {drawn if resampled else 0:,} resamples.",
        )
    if resampled and (lost := drawn - len(resampled.explained)):
        yield Notice(
            "resamples-lost",
            f"In {lost:,} of {drawn:,} bootstrap resamples a group could not be told apart from the "
            "qualifications. They were left out, so the orthogonal fit is less certain than it looks.",
        )
