"""Arithmetic on 2×2 tables, held as arrays whose last axis is a, b, c, d:

           adverse  spared
protected     a       b
others        c       d
"""

import numpy as np
from numpy.typing import NDArray
from scipy import special

from analytics.arrays import Floats, Integers
from analytics.claim.outcome import TERMINATION, Outcome

FourCounts = NDArray[np.int64]

EMPTY_MARGINS = (
    "nobody in it is protected",
    "everyone in it is protected",
    "nobody in it {was_chosen}",
    "everyone in it {was_chosen}",
)


def margins(cells: FourCounts) -> Floats:
    """The numbers protected, others, adverse and spared, along the first axis."""
    a, b, c, d = cells.T.astype(float)
    return np.array([a + b, c + d, a + c, b + d])


def informative(cells: FourCounts) -> NDArray[np.bool_]:
    """Whether each table holds both groups and both outcomes.

    With an empty margin only one table is possible, so the stratum says nothing.
    """
    return np.asarray((margins(cells) > 0).all(axis=0))


def why_uninformative(table: FourCounts, outcome: Outcome = TERMINATION) -> str | None:
    """The reason that one table says nothing, as a clause; None if it is informative."""
    if table.sum() < 2:
        return "it holds only one person" if table.sum() else "it holds nobody"
    was_chosen = "had the adverse outcome" if outcome.is_adverse else f"was {outcome.chosen}"
    empty = (why for why, total in zip(EMPTY_MARGINS, margins(table), strict=True) if not total)
    return next((why.format(was_chosen=was_chosen) for why in empty), None)


def hypergeometric_moments(cells: FourCounts) -> tuple[Floats, Floats]:
    """The mean and variance of cell a, given the margins and no gap between the groups."""
    protected, others, adverse, spared = margins(cells)
    people = np.maximum(protected + others, 1)
    variance = protected * others * adverse * spared / (people**2 * np.maximum(people - 1, 1))
    return protected * adverse / people, variance


def fitted_cells(cells: FourCounts, odds_ratio: float) -> Floats:
    """The tables with the same margins as the informative `cells`, and the given odds ratio."""
    protected, others, adverse, spared = margins(cells)
    # Each cell has its own root: by subtraction, a tiny one would lose all its digits.
    corners = (
        _corner(protected, others, adverse, spared, odds_ratio),
        _corner(protected, others, spared, adverse, 1 / odds_ratio),
        _corner(others, protected, adverse, spared, 1 / odds_ratio),
        _corner(others, protected, spared, adverse, odds_ratio),
    )
    return np.stack(corners, axis=-1)


def _corner(row: Floats, other_row: Floats, column: Floats, other_column: Floats, ratio: float) -> Floats:
    """Solves x (other_row − column + x) = ratio (row − x)(column − x), with no special case at ratio 1."""
    slack = other_row - column
    linear = slack + ratio * (row + column)
    root = np.sqrt(
        slack**2 + (ratio * (row - column)) ** 2 + 2 * ratio * (row * other_row + column * other_column)
    )
    # Of the quadratic formula's two forms, take the one that adds. `linear` is negative only if ratio < 1.
    top = np.where(linear >= 0, 2 * ratio * row * column, root - linear)
    return top / np.where(linear >= 0, root + linear, 2 * (1 - ratio))


def deviance(cells: FourCounts, fitted: Floats) -> float:
    """G² = 2 Σ observed × log(observed / fitted)."""
    return max(2 * float(special.rel_entr(cells, fitted).sum()), 0.0)


def woolf_terms(cells: FourCounts) -> tuple[Floats, Floats]:
    """Each log odds ratio and its variance. A table with a zero has ½ added to all four cells."""
    filled = cells + 0.5 * (cells == 0).any(axis=-1, keepdims=True)
    return np.log(filled) @ np.array([1.0, -1, -1, 1]), (1 / filled).sum(axis=-1)


def totals(cells: NDArray, stratum: Integers) -> NDArray:
    """The sum of each stratum's tables, shape (strata, 4)."""
    sums = np.zeros((stratum.max() + 1, 4), cells.dtype)
    np.add.at(sums, stratum, cells)
    return sums


def apart(cells: FourCounts, stratum: Integers, strata: int) -> list[FourCounts]:
    """The tables of each stratum, of which there may be none."""
    ends = np.bincount(stratum, minlength=strata).cumsum()
    return np.split(cells[np.argsort(stratum, kind="stable")], ends[:-1])
