"""The direct regression of a design or of a part of one, kept without its rows."""

from dataclasses import dataclass

import numpy as np

from analytics import progress
from analytics.arrays import Floats
from analytics.errors import InputError
from analytics.methods.pay.design import Design, Group
from analytics.methods.pay.intercepts import Intercepts, renumbered
from analytics.methods.pay.least_squares import LeastSquares, clustered_errors, least_squares
from analytics.methods.pay.orthogonal import LEAST_EXPLAINED, DemingMoments, sample_moments
from analytics.records.words import quoted

EXACT = 1 - 1e-12  # an R² above this leaves no chance variation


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
class PartFit:
    """The direct regression of one date, one unit, or the like; or why there is none."""

    label: str
    people: int = 0
    rows: int = 0
    groups: tuple[Group, ...] = ()
    regression: LeastSquaresFit | None = None
    note: str | None = None


def direct_fit(design: Design) -> LeastSquares:
    """The regression of pay on all of a design. It is an error if a group's gap cannot be estimated."""
    for group, member in zip(design.groups, design.members.T, strict=True):
        if member.all() or not member.any():
            who = "Everyone" if member.all() else "Nobody"
            raise InputError(f"{who} is in “{group.label}”, so there is no comparison.")
    direct = least_squares(design.columns, design.outcome, design.intercepts)
    for number, earlier in direct.collinear.items():
        if number >= len(design.terms) - len(design.groups):
            raise InputError(
                f"Who is in “{design.terms[number]}” follows exactly from {followed(design, earlier)} (they "
                "are collinear), so its gap cannot be told apart from their effect.",
                "Leave one of them out.",
            )
    if direct.r_squared > EXACT:
        raise InputError(
            "The qualifications and groups give every employee's pay exactly, so there is no chance "
            "variation to test against.",
            "Check whether a qualification is pay under another name.",
        )
    return direct


def index_of(design: Design, direct: LeastSquares) -> Floats:
    """What the direct fit predicts for each row from qualifications alone, outside every protected group."""
    return design.outcome - direct.residuals - design.members @ direct.coefficients[-len(design.groups) :]


def moments_of(design: Design, direct: LeastSquares) -> DemingMoments | None:
    """The moments behind the reverse and orthogonal fits; None if the qualifications explain nothing."""
    cells = Intercepts([design.cells]) if np.ptp(design.cells) else None
    moments = sample_moments(design.outcome, index_of(design, direct), design.members, cells)
    return moments if moments.explained[0] >= LEAST_EXPLAINED else None


def followed(design: Design, earlier: list[int]) -> str:
    """What a collinear term follows from, in words: some earlier terms, with any intercepts."""
    return quoted([*(design.terms[one] for one in earlier), *design.within, *design.absorbed] or ["the date"])


def without_rows(names: tuple[str, ...], fit: LeastSquares, design: Design | None = None) -> LeastSquaresFit:
    """A fit's coefficients under their names, with clustered errors too if the design has clusters."""
    terms = ("Constant", *(names[number] for number in fit.kept))
    se, count = fit.se, None
    if design and design.clusters is not None:
        clusters = renumbered(design.clusters)
        if (count := int(clusters.max()) + 1) < 2:
            raise InputError("There is only one cluster, so errors cannot be clustered.")
        se = se | {"clustered": clustered_errors(fit, clusters)}
    return LeastSquaresFit(terms, fit.coefficients, se, fit.df, fit.sigma, fit.r_squared, count)


def fit_part(label: str, design: Design) -> PartFit:
    """A design's direct regression. What would be an error becomes the part's note."""
    counts = label, design.people, len(design.pay), design.groups
    try:
        return PartFit(*counts, without_rows(design.terms, direct_fit(design), design))
    except InputError as error:
        return PartFit(*counts, note=error.cause)


def fit_units(design: Design) -> tuple[PartFit, ...]:
    """A regression of its own for each unit; none unless there are several."""
    if len(design.unit_names) < 2:
        return ()
    order = np.argsort(design.unit, kind="stable")
    each = np.split(order, np.cumsum(np.bincount(design.unit))[:-1])
    parts = []
    for number, (name, rows) in enumerate(zip(design.unit_names, each, strict=True)):
        progress.report(number / len(each))
        parts.append(fit_part(name, design.where(rows).without(design.within)))
    return tuple(parts)
