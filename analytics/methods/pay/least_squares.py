"""Ordinary least squares by QR, with robust errors, influence, and the naming of collinear columns."""

from dataclasses import dataclass

import numpy as np
from scipy import linalg

from analytics.arrays import Floats, Integers
from analytics.errors import InputError
from analytics.methods.pay.intercepts import Intercepts

COLLINEAR = 1e-7  # a column with less of its length outside the earlier columns is their combination, as in R
BLOCK = 2048
FULL_LEVERAGE = 1 - 1e-9


@dataclass(frozen=True, eq=False)
class LeastSquares:
    """An ordinary least-squares fit. Arrays over terms have the constant first, then the kept columns."""

    kept: list[int]  # columns that are no combination of earlier ones
    collinear: dict[int, list[int]]  # each other column, and the earlier ones that it combines
    coefficients: Floats
    se: dict[str, Floats]  # "classical", "HC1", "HC3"
    residuals: Floats
    leverage: Floats
    pseudoinverse: Floats  # (rows, terms): X(XᵀX)⁻¹, how each coefficient moves with each outcome
    whitener: Floats  # (terms, terms): W with (XW)ᵀ(XW) = I
    r_squared: float
    df: int  # of the residuals

    @property
    def sigma(self) -> float:
        """The residual standard deviation."""
        return float(np.sqrt(self.residuals @ self.residuals / self.df))

    @property
    def deleted_residuals(self) -> Floats:
        """Each row's residual from the fit without it; zero for a row that has a coefficient to itself."""
        return _deleted(self.residuals, self.leverage)


def least_squares(columns: Floats, outcome: Floats, intercepts: Intercepts | None = None) -> LeastSquares:
    """The regression of `outcome` on a constant and `columns` (rows, k), with any `intercepts` absorbed.

    The constant is then their mean, as in Stata's `areg`. Under two degrees of freedom is an error.
    """
    rows, count = columns.shape
    means, outcome_mean = columns.mean(axis=0), outcome.mean()
    centred = np.empty((rows, count + 1), order="F")
    np.subtract(columns, means, out=centred[:, :count])
    centred[:, count] = outcome - outcome_mean
    total = centred[:, count] @ centred[:, count]
    if intercepts:
        for column in centred.T:
            rest = intercepts.net(column)
            column[:] = rest if rest @ rest > COLLINEAR**2 * (column @ column) else 0
    # The small triangle has the same inner products as the data, so all but the residuals come from it.
    # Taken block by block, the work stays in the processor's cache.
    triangle = _triangle(np.vstack([_triangle(centred[at : at + BLOCK]) for at in range(0, rows, BLOCK)]))
    kept, collinear = _independent(triangle[:, :count])
    fitted = len(kept) + (intercepts.count if intercepts else 1)
    if (df := rows - fitted) < 2:
        raise InputError(
            f"Too few rows: {fitted:,} coefficients need {fitted + 2:,}, and there are {rows:,}.",
            "Use fewer qualifications or broader categories.",
        )
    reduced = _triangle(triangle[:, [*kept, count]])
    inverse = linalg.solve_triangular(reduced[:-1, :-1], np.eye(len(kept)))
    slopes = inverse @ reduced[:-1, -1]

    predictors = centred[:, kept] if collinear else centred[:, :count]
    residuals = centred[:, count] - predictors @ slopes
    basis = (inverse.T @ predictors.T).T  # column by column in memory, like the data
    leverage = (intercepts.leverage if intercepts else 1 / rows) + np.einsum("ij,ij->i", basis, basis)
    whitener = linalg.block_diag(rows**-0.5, inverse)
    whitener[0, 1:] = -means[kept] @ inverse
    pseudoinverse = (whitener[:, 1:] @ basis.T).T
    pseudoinverse[:, 0] += 1 / rows

    squares = residuals @ residuals
    robust = np.array([residuals**2 * rows / df, _deleted(residuals, leverage) ** 2]) @ np.square(
        pseudoinverse
    )
    variances = {"classical": (whitener**2).sum(axis=1) * squares / df, "HC1": robust[0], "HC3": robust[1]}
    return LeastSquares(
        kept=kept,
        collinear=collinear,
        coefficients=np.concatenate([[outcome_mean - means[kept] @ slopes], slopes]),
        se={kind: np.sqrt(variance) for kind, variance in variances.items()},
        residuals=residuals,
        leverage=leverage,
        pseudoinverse=pseudoinverse,
        whitener=whitener,
        r_squared=float(1 - squares / total) if total else 1.0,
        df=df,
    )


def clustered_errors(fit: LeastSquares, clusters: Integers) -> Floats:
    """Cluster-robust (sandwich) standard errors, with the small-sample factor of Stata's `vce(cluster)`.

    `clusters` has shape (rows,) and is numbered from 0. The result has shape (terms,).
    """
    count, rows = clusters.max() + 1, len(clusters)
    squares = [(np.bincount(clusters, weights * fit.residuals) ** 2).sum() for weights in fit.pseudoinverse.T]
    return np.sqrt(np.array(squares) * count / (count - 1) * (rows - 1) / fit.df)


def _triangle(matrix: Floats) -> Floats:
    """R of the QR decomposition."""
    return linalg.qr(matrix, mode="raw", check_finite=False)[1]


def _deleted(residuals: Floats, leverage: Floats) -> Floats:
    return np.divide(residuals, 1 - leverage, out=np.zeros_like(residuals), where=leverage < FULL_LEVERAGE)


def _independent(columns: Floats) -> tuple[list[int], dict[int, list[int]]]:
    """Gram-Schmidt in the order given, so that of two collinear columns the later is left out."""
    lengths = np.linalg.norm(columns, axis=0)
    basis = np.empty((len(columns), 0))
    kept: list[int] = []
    collinear: dict[int, list[int]] = {}
    for number, column in enumerate(columns.T):
        rest = column - basis @ (basis.T @ column)
        rest -= basis @ (basis.T @ rest)  # once more, for the rounding error of the first pass
        if np.linalg.norm(rest) > COLLINEAR * lengths[number]:
            kept.append(number)
            basis = np.column_stack([basis, rest / np.linalg.norm(rest)])
        elif not lengths[number]:
            collinear[number] = []
        else:
            weights = linalg.solve_triangular(basis.T @ columns[:, kept], basis.T @ column)
            used = np.abs(weights) * lengths[kept] > 1e-6 * lengths[number]
            collinear[number] = [kept[position] for position in np.flatnonzero(used)]
    return kept, collinear
