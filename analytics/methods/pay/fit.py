"""The slow parts of the pay analysis: the fits, the steps by qualification, and the bootstrap."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from analytics import progress
from analytics.arrays import Floats, Integers, Mask
from analytics.claim.comparison import Comparison
from analytics.errors import InputError
from analytics.methods.pay.design import Design, Group, build_design
from analytics.methods.pay.least_squares import FULL_LEVERAGE, LeastSquares, clustered_errors, least_squares
from analytics.methods.pay.orthogonal import LEAST_EXPLAINED, DemingMoments, resampled_moments, sample_moments
from analytics.methods.pay.published import PublishedFit, published_fit
from analytics.methods.pay.settings import PayBootstrapSettings, PayModel
from analytics.notices import Notice
from analytics.records.row_notes import RowNote
from analytics.records.table import Table
from analytics.records.words import quoted

MOST_STEPS = 12  # any further qualifications enter together
FEWEST_RESAMPLES = 100
BOOTSTRAP_BUDGET = 1.2e12  # in the units of `affordable_resamples`: about half a minute


@dataclass(frozen=True, eq=False)
class LeastSquaresFit:
    """A regression's named coefficients and standard errors, without its rows."""

    terms: tuple[str, ...]  # the constant first and the groups last
    coefficients: Floats
    se: dict[str, Floats]
    df: int
    sigma: float
    r_squared: float
    clusters: int | None = None  # if so, `se` also has "clustered"


@dataclass(frozen=True, eq=False)
class Employees:
    """Each employee's pay, fit and influence, shape (employees,). Only `pay` is always in money."""

    rows: NDArray[np.int64]  # positions in the table
    lines: NDArray[np.int64]
    members: Mask  # (employees, groups)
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


def fit_table(table: Table, model: PayModel, case: Comparison) -> PayFit:
    """The pay regressions of a table, for the model's own groups or else for `case`."""
    return fit_design(build_design(table, model, case))


def fit_design(design: Design) -> PayFit:
    """The direct, reverse and published fits of a design. Pay that is fitted exactly is an error."""
    direct = least_squares(design.columns, design.outcome)
    warnings = (*design.warnings, *_collinearity(design, direct))
    if direct.r_squared > 1 - 1e-12:
        raise InputError(
            "The qualifications and groups give every employee's pay exactly, so there is no chance "
            "variation to test against.",
            "Check whether a qualification is pay under another name.",
        )
    employees = _employees(design, direct)
    moments = sample_moments(design.outcome, employees.index, employees.members)
    reverse = None
    if moments.explained[0] >= LEAST_EXPLAINED:
        columns = np.column_stack([design.outcome, employees.members])
        names = ("Pay", *(group.label for group in design.groups))
        reverse = _regression_of(names, least_squares(columns, employees.index))
    return PayFit(
        groups=design.groups,
        employees=employees,
        direct=_regression_of(design.terms, direct, design.clusters),
        reverse=reverse,
        moments=moments if reverse else None,
        published=_published(design, direct),
        set_aside=design.set_aside,
        warnings=warnings,
        notes=design.notes,
    )


def fit_steps(table: Table, model: PayModel, case: Comparison) -> tuple[StepFit, ...]:
    """The regression with no qualification, and after each has entered in the order given."""
    design, steps = build_design(table, model, case), list[StepFit]()
    names = list(design.qualifications)
    entering = [[], *([name] for name in names[: MOST_STEPS - 1])]
    if together := names[MOST_STEPS - 1 :]:
        entering.append(together)
    terms = 0
    for added in entering:
        progress.report(len(steps) / len(entering))
        terms += sum(design.qualifications[name] for name in added)
        used = np.r_[:terms, len(design.terms) - len(design.groups) : len(design.terms)]
        fit = least_squares(design.columns[:, used], design.outcome)
        labels = tuple(design.terms[term] for term in used)
        steps.append(StepFit(tuple(added), _regression_of(labels, fit, design.clusters)))
    return tuple(steps)


def bootstrap(table: Table, settings: PayBootstrapSettings, case: Comparison) -> DemingMoments:
    """The orthogonal fit's moments in each resample of the table's employees."""
    design = build_design(table, settings, case)
    kept = least_squares(design.columns, design.outcome).kept
    qualifications = design.columns[:, kept[: -len(design.groups)]]
    return resampled_moments(
        design.outcome, qualifications, design.members, settings.resamples, settings.seed
    )


def affordable_resamples(fit: PayFit) -> int:
    """The most resamples that the bootstrap's budget allows.

    Counted in operations and not in seconds, so that every machine draws the same resamples.
    """
    terms = len(fit.direct.terms)
    return int(BOOTSTRAP_BUDGET / (len(fit.employees.pay) * (terms + 70) ** 2 / 2 + 10 * terms**3))


def _collinearity(design: Design, direct: LeastSquares) -> list[Notice]:
    """A notice for each term left out as collinear. A collinear group is an error, since it has no gap."""
    warnings = []
    for number, earlier in direct.collinear.items():
        name, others = design.terms[number], quoted(design.terms[one] for one in earlier)
        if number >= len(design.terms) - len(design.groups):
            raise InputError(
                f"Who is in “{name}” follows exactly from {others} (they are collinear), so its gap "
                "cannot be told apart from their effect.",
                "Leave one of them out.",
            )
        fact = f"“{name}” follows exactly from {others} (they are collinear), so it was left out."
        warnings.append(Notice("collinear-term", fact))
    return warnings


def _regression_of(
    names: tuple[str, ...], fit: LeastSquares, clusters: Integers | None = None
) -> LeastSquaresFit:
    """A fit's coefficients under their names, with clustered errors too if there are clusters."""
    terms = ("Constant", *(names[number] for number in fit.kept))
    se, count = fit.se, None
    if clusters is not None:
        se, count = se | {"clustered": clustered_errors(fit, clusters)}, int(clusters.max()) + 1
    return LeastSquaresFit(terms, fit.coefficients, se, fit.df, fit.sigma, fit.r_squared, count)


def _employees(design: Design, direct: LeastSquares) -> Employees:
    members, count = design.members, len(design.groups)
    gaps, deleted = direct.coefficients[-count:], direct.deleted_residuals
    variance_without = (direct.sigma**2 * direct.df - direct.residuals * deleted) / (direct.df - 1)
    spread = np.maximum(variance_without, 1e-12 * direct.sigma**2)
    return Employees(
        rows=design.rows,
        lines=design.lines,
        members=members,
        pay=design.pay,
        outcome=design.outcome,
        index=design.outcome - direct.residuals - members @ gaps,
        residuals=direct.residuals,
        studentized=deleted * np.sqrt((1 - np.minimum(direct.leverage, FULL_LEVERAGE)) / spread),
        leverage=direct.leverage,
        cooks_distance=deleted**2 * direct.leverage / (len(direct.coefficients) * direct.sigma**2),
        gaps_without=gaps - direct.pseudoinverse[:, -count:] * deleted[:, None],
        tables=design.tables,
    )


def _published(design: Design, direct: LeastSquares) -> PublishedFit | None:
    """The published fit, made with the file's own coding and restated as protected minus others.

    Equation 12 depends on which side is coded 1, and the paper follows its file: male = 1, minority = 1.
    """
    flipped = np.zeros(len(direct.kept), dtype=bool)
    flipped[-len(design.groups) :] = [not group.coded_high for group in design.groups]
    columns = design.columns[:, direct.kept]
    columns[:, flipped] = 1 - columns[:, flipped]
    recode = np.diag([1.0, *np.where(flipped, -1, 1)])  # its own inverse
    recode[0, 1:] = flipped
    fit = published_fit(columns, design.outcome, recode @ direct.coefficients, recode @ direct.whitener)
    if fit is None:
        return None
    covariance = recode @ fit.covariance @ recode.T
    return PublishedFit(recode @ fit.coefficients, covariance, fit.sigma, fit.log_likelihood)
