"""Pay on several dates, over all of them, and on the day of hire."""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from analytics import progress
from analytics.claim.comparison import Comparison
from analytics.errors import InputError
from analytics.methods.pay.accounting import HidingFit, controls_that_hide
from analytics.methods.pay.design import Design, build_design, few_clusters
from analytics.methods.pay.orthogonal import DemingMoments
from analytics.methods.pay.payroll import Payroll, employed_on, hired
from analytics.methods.pay.regression import (
    PartFit,
    direct_fit,
    fit_part,
    fit_units,
    moments_of,
    without_rows,
)
from analytics.methods.pay.settings import PayModel
from analytics.notices import Notice
from analytics.records.flow import Flow
from analytics.records.row_notes import RowNote

MOST_TERMS = 40  # only the gaps are reported here, so categories are absorbed sooner than in the main fit
ALL_DATES, STARTING = "All dates together", "Starting pay"


@dataclass(frozen=True, eq=False)
class DatesFit:
    """The regression of each date, and that of all together with what is built on it."""

    dates: tuple[PartFit, ...]
    pooled: PartFit
    units: tuple[PartFit, ...] = ()
    hiding: tuple[HidingFit, ...] = ()
    set_aside: tuple[RowNote, ...] = ()
    warnings: tuple[Notice, ...] = ()
    moments: DemingMoments | None = None  # which give the reverse gaps of all dates together


def fit_careers(flow: Flow, dates: tuple[date, ...], model: PayModel, case: Comparison) -> DatesFit:
    """The regressions of those employed on each of some dates."""
    fit, window = fit_dates(employed_on(flow, dates), model, case), flow.window
    outside = f"The date is outside the window of the records, {window.start} to {window.end}."
    parts = (
        part if window.start <= when <= window.end else replace(part, note=outside)
        for when, part in zip(dates, fit.dates, strict=True)
    )
    return replace(fit, dates=tuple(parts))


def fit_dates(payroll: Payroll, model: PayModel, case: Comparison) -> DatesFit:
    """All dates together have an intercept for each unit on each date, and errors clustered by person."""
    if not len(payroll.table.lines):
        dates = tuple(PartFit(label, note="Nobody was employed on that date.") for label in payroll.dates)
        return DatesFit(dates, PartFit(ALL_DATES, note="Nobody was employed on any of the dates."))
    design, parts = build_design(payroll, model, case, MOST_TERMS), []
    for place, label in enumerate(payroll.dates):
        progress.report(place / len(payroll.dates))
        if len(rows := np.flatnonzero(design.date == place)):
            parts.append(fit_part(label, design.where(rows)))
        elif np.any(payroll.date == place):
            parts.append(PartFit(label, note="No row of that date could be used."))
        else:
            parts.append(PartFit(label, note="Nobody was employed on that date."))
    warnings = design.warnings
    if design.clusters is None:
        design = by_person(design)
        warnings += tuple(few_clusters("Clustering by person", design.person))
    direct = direct_fit(design)
    regression = without_rows(design.terms, direct, design)
    pooled = PartFit(ALL_DATES, design.people, len(design.pay), design.groups, regression)
    hiding, moments = controls_that_hide(design, direct), moments_of(design, direct)
    return DatesFit(tuple(parts), pooled, fit_units(design), hiding, design.set_aside, warnings, moments)


def by_person(design: Design) -> Design:
    """The design with each person's rows as a cluster."""
    return replace(design, clusters=design.person)


def fit_starting(flow: Flow, model: PayModel, case: Comparison, days: tuple[int, int]) -> PartFit:
    """Pay on a hire between two days, with an intercept for each year of hire. Nobody has any tenure then."""
    payroll = hired(flow, *days)
    if not (hires := len(payroll.table.lines)):
        when = "window" if days == (1, flow.window.days) else "period at issue"
        return PartFit(STARTING, note=f"Nobody was hired in the {when}.")
    try:
        design = build_design(payroll, model, case.model_copy(update={"tenure_bands": ()}), MOST_TERMS)
    except InputError as error:
        return PartFit(STARTING, note=error.cause)
    part = fit_part(STARTING, design)
    if part.note or part.rows == hires:
        return part
    return replace(part, note=f"It rests on {part.rows:,} of the {hires:,} hires.")
