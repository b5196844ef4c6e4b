"""The pay analysis. What depends on the variance ratio, the errors or the level needs no slow step."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from datetime import date as Date

import numpy as np
from scipy import special

from analytics.arrays import Floats
from analytics.claim.comparison import AS_BY_STATUTE, Comparison
from analytics.engine import Engine
from analytics.methods.pay.accounting import HidingFit
from analytics.methods.pay.design import Group
from analytics.methods.pay.fit import (
    FEWEST_RESAMPLES,
    Breakdown,
    PayFit,
    affordable_resamples,
    bootstrap,
    fit_table,
)
from analytics.methods.pay.orthogonal import DemingMoments
from analytics.methods.pay.over_time import DatesFit
from analytics.methods.pay.payroll import Payroll
from analytics.methods.pay.regression import LeastSquaresFit, PartFit
from analytics.methods.pay.result import (
    Amount,
    Bounds,
    Coefficient,
    Estimator,
    Explained,
    Gap,
    PayResult,
    PayStep,
    Regression,
    WithoutControl,
)
from analytics.methods.pay.settings import PayBootstrapSettings, PayModel, PaySettings
from analytics.notices import Notice, Remedy, Seriousness
from analytics.records.places import on_lines
from analytics.records.words import listed, quoted
from analytics.stats.significance import critical_value, normal_p, student_p

HIDES_GAP = "control-may-hide-gap"
SMALL_GROUP = 20
WEAK_INDEX = 0.25
NO_INDEX = Estimator({}, (), {}, "Undefined: within the groups, the qualifications explain none of the pay.")


@dataclass(frozen=True, eq=False)
class FurtherFits:
    """What only dated records give, to go with the regressions of one date."""

    date: str | None = None  # that one date, as the records write it
    day: Date | None = None  # the same, where it is a day of the careers
    over_time: DatesFit | None = None
    starting: PartFit | None = None
    warnings: tuple[Notice, ...] = ()


UNDATED = FurtherFits()


def analyse(
    payroll: Payroll,
    settings: PaySettings,
    engine: Engine,
    case: Comparison = AS_BY_STATUTE,
    further: FurtherFits = UNDATED,
) -> PayResult:
    """The gap by each estimator, for the settings' own groups or else for `case`, a comparison by rules."""
    fit, breakdown = engine.compute(fit_table, payroll, settings.only(PayModel), case)
    # The bootstrap draws single employees: too sure for clusters, and biased with very many intercepts.
    if settings.cluster_by or fit.absorbed:
        settings = settings.replace(resamples=0)
    resamples = min(settings.resamples, affordable_resamples(fit))
    resampled = None
    if fit.moments and resamples >= FEWEST_RESAMPLES:
        resampled = engine.compute(
            bootstrap, payroll, settings.only(PayBootstrapSettings).replace(resamples=resamples), case
        )
    warnings = (*fit.warnings, *_cautions(fit), *_bootstrap_cautions(fit, settings, resamples, resampled))
    if resampled and len(resampled.explained) < FEWEST_RESAMPLES:
        resampled = None
    direct, reverse = _direct(fit.groups, fit.direct, settings), _reverse(fit, settings)
    steps = tuple(
        PayStep(one.added, _direct(fit.groups, one.regression, settings).gaps) for one in breakdown.steps
    )
    own = PartFit(further.date or "", fit.people, len(fit.employees.pay), fit.groups, fit.direct)
    result = PayResult(
        settings=settings,
        groups=fit.groups,
        people=fit.people,
        controls=fit.controls,
        date=further.date,
        day=further.day,
        employees=fit.employees,
        on_date=_regression(own, fit, settings),
        direct=direct,
        orthogonal=_orthogonal(fit, resampled, settings),
        reverse=reverse,
        published_orthogonal=_published(fit, settings),
        steps=steps,
        explained=_explained(fit, breakdown, steps[0]),
        peters_belson=_peters_belson(fit, breakdown, settings),
        units=tuple(_regression(part, fit, settings) for part in breakdown.units),
        without_controls=tuple(_without(one, fit.groups, settings) for one in breakdown.hiding),
        starting=_regression(further.starting, fit, settings) if further.starting else None,
        bounds={
            group.column: Bounds.of(direct.gaps[group.column], reverse.gaps[group.column])
            for group in fit.groups
            if reverse.gaps
        },
        moments=fit.moments,
        resampled=resampled,
        set_aside=fit.set_aside,
        warnings=(*warnings, *further.warnings),
        notes=(*fit.notes, *_clustering_note(settings), *_absorbing_note(fit)),
    )
    if further.over_time:
        result = _over_time(result, fit, further.over_time)
    return result.telling(*_hiding_cautions(result, case))


def _over_time(result: PayResult, fit: PayFit, over_time: DatesFit) -> PayResult:
    """The result with each date's gap. The units, the controls and the rows set aside go by all dates."""
    settings = result.settings
    dates = [
        result.on_date if one.label == result.date else _regression(one, fit, settings)
        for one in over_time.dates
    ]
    missed = [
        Notice("date-without-gap", f"There is no gap for {one.label}. {one.note}")
        for one in dates
        if not one.gaps
    ]
    result = replace(result, dates=tuple(dates), pooled=_regression(over_time.pooled, fit, settings))
    if not over_time.pooled.regression:
        return replace(result, warnings=(*result.warnings, *missed))
    told = {notice.code for notice in over_time.warnings}
    groups = _named_as(over_time.pooled.groups, fit)
    reverse = over_time.moments.gaps(variance_ratio=0).tolist() if over_time.moments else []
    return replace(
        result,
        pooled_reverse={
            group.column: Amount.of(gap, group, settings.log)
            for group, gap in zip(groups, reverse, strict=False)
        },
        units=tuple(_regression(part, fit, settings) for part in over_time.units),
        without_controls=tuple(_without(one, groups, settings) for one in over_time.hiding),
        set_aside=over_time.set_aside,
        warnings=(*over_time.warnings, *(one for one in result.warnings if one.code not in told), *missed),
    )


def _named_as(groups: tuple[Group, ...], fit: PayFit) -> tuple[Group, ...]:
    """The groups under the main fit's keys, which those of an age on each date do not have."""
    return tuple(replace(one, column=main.column) for one, main in zip(groups, fit.groups, strict=False))


def _regression(part: PartFit, fit: PayFit, settings: PaySettings) -> Regression:
    groups = _named_as(part.groups, fit)
    gaps = _tested_gaps(groups, part.regression, settings) if part.regression else {}
    return Regression(
        part.label, part.people, part.rows, {one.column: one for one in groups}, gaps, part.note
    )


def _tested_gaps(groups: tuple[Group, ...], fit: LeastSquaresFit, settings: PaySettings) -> dict[str, Gap]:
    """The groups' gaps, each with the standard error that its test uses."""
    errors = fit.se["clustered" if fit.clusters else settings.errors][-len(groups) :].tolist()
    gaps = _direct(groups, fit, settings).gaps
    return {column: replace(gap, se=se) for (column, gap), se in zip(gaps.items(), errors, strict=True)}


def _without(fit: HidingFit, groups: tuple[Group, ...], settings: PaySettings) -> WithoutControl:
    gaps = _tested_gaps(groups, fit.without, settings)
    return WithoutControl(
        fit.name, {groups[place].column: gaps[groups[place].column] for place in fit.groups}
    )


def _hiding_cautions(result: PayResult, case: Comparison) -> Iterator[Notice]:
    lists = {
        "pay.qualifications": result.settings.qualifications,
        "pay.categories": result.settings.categories,
        "comparison.adjust_for": case.adjust_for,
    }
    for one in result.without_controls:
        both_ways = listed(
            f"{_in_words(result.gaps[column])} with it and {_in_words(gap)} without"
            + (f" for “{result.group(column).label}”" if len(result.groups) > 1 else "")
            for column, gap in one.gaps.items()
        )
        fact = (
            f"Allowing for “{one.name}” may hide part of the gap, if the employer's own decisions set it. "
            f"The gap is {both_ways}."
        )
        changes = {
            setting: [name for name in names if name != one.name]
            for setting, names in lists.items()
            if one.name in names
        }
        if one.name in case.within:  # the claim is then about pay within it, and no doubt is cast on that
            yield Notice(HIDES_GAP, fact, seriousness=Seriousness.NOTE)
        else:
            yield Notice(HIDES_GAP, fact, Remedy(f"Leave out “{one.name}”.", changes))


def _in_words(gap: Gap) -> str:
    return (f"{gap.money:+,.2f}" if gap.percent is None else f"{gap.percent:+.1f}%").replace("-", "−")


def _explained(fit: PayFit, breakdown: Breakdown, raw: PayStep) -> tuple[Explained, ...]:
    found = []
    for part in breakdown.parts:
        gaps = dict(zip((group.column for group in fit.groups), part.gaps.tolist(), strict=True))
        shares = {
            column: gap / whole if (whole := raw.gaps[column].estimate) else None
            for column, gap in gaps.items()
        }
        found.append(Explained(part.names, gaps, shares))
    return tuple(found)


def _peters_belson(fit: PayFit, breakdown: Breakdown, settings: PaySettings) -> Regression:
    groups, gaps, notes = {}, dict[str, Gap](), []
    for group, member, mean in zip(fit.groups, fit.employees.members.T, breakdown.peters_belson, strict=True):
        if not mean:
            notes.append(
                f"The reference group has too few like those in “{group.label}” to predict their pay."
            )
            continue
        groups[group.column] = counted = replace(group, mean_pay=mean.mean_pay)
        margin = float(special.stdtrit(mean.df, (1 + settings.level) / 2)) * mean.se
        p, low, high = (
            student_p(mean.estimate / mean.se, mean.df),
            mean.estimate - margin,
            mean.estimate + margin,
        )
        row = Coefficient("", mean.estimate, mean.se, p_two_sided=p, low=low, high=high)
        gaps |= _gaps((counted,), [row], settings)
        if left_out := int(member.sum()) - mean.employees:
            notes.append(
                f"It leaves out {left_out:,} in “{group.label}” whose unit or qualifications nobody in the "
                "reference group has."
            )
    return Regression(
        "Peters-Belson", fit.people, len(fit.employees.pay), groups, gaps, " ".join(notes) or None
    )


def _absorbing_note(fit: PayFit) -> Iterator[Notice]:
    if fit.absorbed:
        fact = (
            f"Each value of {quoted(fit.absorbed)} has its own intercept. With so many, the orthogonal fit "
            "has no interval."
        )
        yield Notice("categories-absorbed", fact, seriousness=Seriousness.NOTE)


def percentiles(draws: Floats, level: float) -> Floats:
    """The percentile bootstrap interval, shape (2, ...), of draws of shape (resamples, ...)."""
    return np.quantile(draws, [(1 - level) / 2, (1 + level) / 2], axis=0)


def _slope_and_gaps(moments: DemingMoments, variance_ratio: float) -> Floats:
    return np.concatenate([moments.slope(variance_ratio), moments.gaps(variance_ratio)], axis=-1)


def _direct(groups: tuple[Group, ...], direct: LeastSquaresFit, settings: PaySettings) -> Estimator:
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
    return Estimator(_gaps(groups, rows, settings), tuple(rows), statistics, note)


def _reverse(fit: PayFit, settings: PaySettings) -> Estimator:
    if not fit.reverse:
        return NO_INDEX
    coefficients = fit.reverse.coefficients.tolist()
    slope = coefficients[1]
    gaps = [Coefficient("", -coefficient / slope) for coefficient in coefficients[2:]]
    return Estimator(
        _gaps(fit.groups, gaps, settings),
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
        _gaps(fit.groups, rows, settings),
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
        _gaps(fit.groups, rows, settings),
        tuple(rows),
        {"log_likelihood": published.log_likelihood, "sigma": published.sigma},
        "The paper's formula measures distance to a separate line for each employee, not to the fitted "
        "plane. It depends on the columns' units and mostly repeats direct regression, so it is no second "
        "opinion.",
    )


def _gaps(groups: tuple[Group, ...], rows: list[Coefficient], settings: PaySettings) -> dict[str, Gap]:
    """The groups' gaps, which are the last rows of a table of coefficients."""
    gaps = {}
    for group, row in zip(groups, rows[-len(groups) :], strict=True):
        low, high = (
            None if end is None else Amount.of(end, group, settings.log) for end in (row.low, row.high)
        )
        amount = asdict(Amount.of(row.estimate, group, settings.log))
        gaps[group.column] = Gap(**amount, se=row.se, low=low, high=high, p_two_sided=row.p_two_sided)
    return gaps


def _clustering_note(settings: PaySettings) -> Iterator[Notice]:
    if settings.cluster_by:
        yield Notice(
            "errors-clustered",
            f"Direct regression's errors are clustered by “{settings.cluster_by}”. The orthogonal fit then "
            "has no interval, and the published fit's is not clustered.",
            seriousness=Seriousness.NOTE,
        )


def _cautions(fit: PayFit) -> Iterator[Notice]:
    if len(fit.direct.terms) == 1 + len(fit.groups) and not (fit.absorbed or fit.controls.within):
        yield Notice("raw-gaps", "No qualification is allowed for: these are raw gaps.")
    elif fit.moments and (explained := fit.moments.explained[0]) < WEAK_INDEX:
        yield Notice(
            "weak-qualifications",
            f"The qualifications explain only {explained:.1%} of the variation in pay within groups, so "
            "the reverse and orthogonal results are unstable.",
        )
    employees = fit.employees
    for number, group in enumerate(fit.groups):
        if (fewest := min(group.employees, fit.people - group.employees)) < SMALL_GROUP:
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
