"""The slow parts of the pay analysis: the fits, the steps by qualification, and the bootstrap."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from analytics import progress
from analytics.arrays import Floats, Integers, Mask
from analytics.claim.comparison import Comparison
from analytics.errors import InputError
from analytics.methods.pay.accounting import HidingFit, Part, controls_that_hide, decompose
from analytics.methods.pay.controls import Controls
from analytics.methods.pay.design import Design, Group, build_design
from analytics.methods.pay.intercepts import Intercepts
from analytics.methods.pay.least_squares import FULL_LEVERAGE, LeastSquares, least_squares
from analytics.methods.pay.orthogonal import DemingMoments, resampled_moments
from analytics.methods.pay.payroll import Payroll
from analytics.methods.pay.published import PublishedFit, published_fit
from analytics.methods.pay.reference_equation import MeanResidual, mean_residual, reference_equation
from analytics.methods.pay.regression import (
    LeastSquaresFit,
    PartFit,
    direct_fit,
    fit_units,
    followed,
    index_of,
    moments_of,
    without_rows,
)
from analytics.methods.pay.settings import PayBootstrapSettings, PayModel
from analytics.notices import Notice, Seriousness
from analytics.records.row_notes import RowNote
from analytics.records.words import counted, listed, quoted

MOST_STEPS = 12  # any further qualifications enter together
FEWEST_RESAMPLES = 100
BOOTSTRAP_BUDGET = 1.2e12  # in the units of `affordable_resamples`: about half a minute


@dataclass(frozen=True, eq=False)
class Employees:
    """Each employee's pay, fit and influence, shape (employees,). Only `pay` is always in money."""

    rows: NDArray[np.int64]  # positions in the table
    lines: NDArray[np.int64]
    members: Mask  # (employees, groups)
    unit: Integers
    pay: Floats
    outcome: Floats
    index: Floats  # what the direct fit predicts from qualifications alone, outside every protected group
    residuals: Floats
    studentized: Floats
    leverage: Floats
    cooks_distance: Floats
    gaps_without: Floats  # (employees, groups): the direct gaps were this employee left out
    tables: tuple[str, ...] = ()  # their names, where `lines` are places in several


@dataclass(frozen=True, eq=False)
class PayFit:
    """The fits that depend on neither the variance ratio nor the level."""

    groups: tuple[Group, ...]
    people: int
    controls: Controls
    absorbed: tuple[str, ...]  # the qualifications with too many values for a coefficient each
    employees: Employees
    direct: LeastSquaresFit
    reverse: LeastSquaresFit | None  # None, like `moments`, when the qualifications explain nothing
    moments: DemingMoments | None
    published: PublishedFit | None
    set_aside: tuple[RowNote, ...]
    warnings: tuple[Notice, ...]
    notes: tuple[Notice, ...]


@dataclass(frozen=True, eq=False)
class StepFit:
    """The direct regression once some more qualifications have entered."""

    added: tuple[str, ...]  # the qualifications that enter; none for the raw gap
    regression: LeastSquaresFit


@dataclass(frozen=True, eq=False)
class Breakdown:
    """The direct gap taken apart: by qualification, by unit, and against the reference group's equation."""

    steps: tuple[StepFit, ...]
    parts: tuple[Part, ...]
    peters_belson: tuple[MeanResidual | None, ...]  # for each group
    units: tuple[PartFit, ...]
    hiding: tuple[HidingFit, ...]


def fit_table(payroll: Payroll, model: PayModel, case: Comparison) -> tuple[PayFit, Breakdown]:
    """The pay regressions of one date, for the model's own groups or else for `case`'s."""
    design = build_design(payroll, model, case)
    direct = direct_fit(design)
    residuals: tuple[MeanResidual | None, ...] = (None,) * len(design.groups)
    with suppress(InputError):  # the reference group is too small
        equation = reference_equation(design)
        residuals = tuple(mean_residual(design, equation, member) for member in design.members.T)
    hiding = controls_that_hide(design, direct)
    breakdown = Breakdown(_steps(design), decompose(design, direct), residuals, fit_units(design), hiding)
    return fit_design(design, direct), breakdown


def fit_design(design: Design, direct: LeastSquares) -> PayFit:
    """The reverse, orthogonal and published fits that go with a design's direct one."""
    employees = _employees(design, direct)
    moments, reverse = moments_of(design, direct), None
    if moments:
        units = Intercepts([design.unit]) if design.unit.any() else None
        columns = np.column_stack([design.outcome, employees.members])
        names = ("Pay", *(group.label for group in design.groups))
        reverse = without_rows(names, least_squares(columns, employees.index, units))
    unmatched = list(_unmatched(design))
    return PayFit(
        groups=design.groups,
        people=design.people,
        controls=design.controls,
        absorbed=tuple(design.absorbed),
        employees=employees,
        direct=without_rows(design.terms, direct, design),
        reverse=reverse,
        moments=moments,
        published=_published(design, direct),
        set_aside=design.set_aside,
        warnings=(
            *design.warnings,
            *_collinearity(design, direct),
            *(one for one in unmatched if one.seriousness),
        ),
        notes=(*design.notes, *(one for one in unmatched if not one.seriousness)),
    )


def _steps(design: Design) -> tuple[StepFit, ...]:
    """The regression with no qualification, within the units, and after each has entered in its order."""
    names, steps = list(design.qualifications), list[StepFit]()
    entering = [list(design.within), *([name] for name in names[: MOST_STEPS - 1]), names[MOST_STEPS - 1 :]]
    entering = [[], *filter(None, entering)]
    for place, added in enumerate(entering):
        progress.report(place / len(entering))
        so_far = design.without([name for later in entering[place + 1 :] for name in later])
        fit = least_squares(so_far.columns, so_far.outcome, so_far.intercepts)
        steps.append(StepFit(tuple(added), without_rows(so_far.terms, fit, so_far)))
    return tuple(steps)


def bootstrap(payroll: Payroll, settings: PayBootstrapSettings, case: Comparison) -> DemingMoments:
    """The orthogonal fit's moments in each resample of the employees. No qualification may be absorbed."""
    design = build_design(payroll, settings, case)
    qualifications = design.columns[:, direct_fit(design).kept[: -len(design.groups)]]
    unit = design.unit if design.unit.any() else None
    return resampled_moments(
        design.outcome, qualifications, design.members, settings.resamples, settings.seed, unit
    )


def affordable_resamples(fit: PayFit) -> int:
    """The most resamples that the bootstrap's budget allows.

    Counted in operations and not in seconds, so that every machine draws the same resamples.
    """
    terms = len(fit.direct.terms)
    return int(BOOTSTRAP_BUDGET / (len(fit.employees.pay) * (terms + 70) ** 2 / 2 + 10 * terms**3))


def _collinearity(design: Design, direct: LeastSquares) -> Iterator[Notice]:
    """A notice for the terms left out as collinear. Those that the intercepts alone give share one."""
    for number, earlier in direct.collinear.items():
        if earlier:
            fact = (
                f"follows exactly from {followed(design, earlier)} (they are collinear), so it was left out."
            )
            yield Notice("collinear-term", f"“{design.terms[number]}” {fact}")
    if given := [design.terms[number] for number, earlier in direct.collinear.items() if not earlier]:
        fact = f"Allowing for {followed(design, [])} already allows for {quoted(given, most=3)}."
        yield Notice("collinear-term", fact)


def _unmatched(design: Design) -> Iterator[Notice]:
    """The units and the qualifications that only one side of a comparison has."""
    factors = dict(design.absorbed)
    if design.within:
        factors[listed(design.within)] = design.unit
    terms = design.columns[:, : -len(design.groups)]
    indicators = [number for number, term in enumerate(terms.T) if ((term == 0) | (term == 1)).all()]
    for group, member in zip(design.groups, design.members.T, strict=True):
        for name, codes in factors.items():
            ours, everyone = np.bincount(codes, member), np.bincount(codes)
            if (is_one_sided := (everyone > 0) & ((ours == 0) | (ours == everyone))).any():
                alone = int(everyone[is_one_sided].sum())
                fact = (
                    f"In {is_one_sided.sum():,} of the {np.count_nonzero(everyone):,} values of {name}, "
                    f"everyone or nobody is in “{group.label}”. That leaves {counted(alone, 'employee')} "
                    "with nobody to be compared with."
                )
                is_most = 2 * alone > len(codes)
                yield Notice(
                    "one-group-units", fact, None, Seriousness.CAUTION if is_most else Seriousness.NOTE
                )
        holders = {design.terms[number]: member[terms[:, number] == 1] for number in indicators}
        if held := [term for term, side in holders.items() if len(side) > 1 and side.all() == side.any()]:
            fact = (
                f"Only one of the groups has {quoted(held, most=3)}. Those employees add little to the gap "
                f"for “{group.label}”, since their pay is put down to that."
            )
            yield Notice("one-group-qualification", fact, seriousness=Seriousness.NOTE)


def _employees(design: Design, direct: LeastSquares) -> Employees:
    members, count = design.members, len(design.groups)
    gaps, deleted = direct.coefficients[-count:], direct.deleted_residuals
    variance_without = (direct.sigma**2 * direct.df - direct.residuals * deleted) / (direct.df - 1)
    spread = np.maximum(variance_without, 1e-12 * direct.sigma**2)
    return Employees(
        rows=design.rows,
        lines=design.lines,
        members=members,
        unit=design.unit,
        pay=design.pay,
        outcome=design.outcome,
        index=index_of(design, direct),
        residuals=direct.residuals,
        studentized=deleted * np.sqrt((1 - np.minimum(direct.leverage, FULL_LEVERAGE)) / spread),
        leverage=direct.leverage,
        cooks_distance=deleted**2 * direct.leverage / ((len(deleted) - direct.df) * direct.sigma**2),
        gaps_without=gaps - direct.pseudoinverse[:, -count:] * deleted[:, None],
        tables=design.tables,
    )


def _published(design: Design, direct: LeastSquares) -> PublishedFit | None:
    """The published fit, made with the file's own coding and restated as protected minus others.

    Equation 12 depends on which side is coded 1, and the paper follows its file: male = 1, minority = 1.
    It has no place for intercepts, so it is given what they leave of each column, about the column's mean.
    """
    flipped = np.zeros(len(direct.kept), dtype=bool)
    flipped[-len(design.groups) :] = [not group.coded_high for group in design.groups]
    columns, outcome, overfit = design.columns[:, direct.kept], design.outcome, 1.0
    if intercepts := design.intercepts:
        columns, outcome = (intercepts.net(values) + values.mean(axis=0) for values in (columns, outcome))
        overfit = len(outcome) / (len(outcome) - intercepts.count + 1)
    columns[:, flipped] = 1 - columns[:, flipped]
    recode = np.diag([1.0, *np.where(flipped, -1, 1)])  # its own inverse
    recode[0, 1:] = flipped
    fit = published_fit(columns, outcome, recode @ direct.coefficients, recode @ direct.whitener)
    if fit is None:
        return None
    covariance = overfit * recode @ fit.covariance @ recode.T
    return PublishedFit(recode @ fit.coefficients, covariance, fit.sigma, fit.log_likelihood)
