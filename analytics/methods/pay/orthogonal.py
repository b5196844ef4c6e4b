"""Errors-in-variables (Deming) regression of pay on the qualification index, and its bootstrap.

The groups and units are exact, so they are partialled out. The index is pay's own projection, so within
them its covariance with pay equals its variance. A handful of numbers then give the gap at any ratio of
error variances, which is why a slider needs no refit and no new resamples.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from analytics import progress
from analytics.arrays import Floats, Integers
from analytics.methods.pay.intercepts import Intercepts

LEAST_EXPLAINED = 1e-3  # with less, the index is noise, and a slope on it means nothing
SINGULAR = 1e-9


@dataclass(frozen=True, eq=False)
class DemingMoments:
    """The moments that fix a Deming regression: of the sample, or of each resample along a first axis."""

    explained: Floats  # (1,): the share of pay's variance within groups that the index explains
    pay_gaps: Floats  # (groups,): the groups' coefficients when pay is regressed on them alone
    index_gaps: Floats  # (groups,): the same for the index

    def slope(self, variance_ratio: float) -> Floats:
        """The slope of pay on the index.

        It tends to 1 as the ratio grows (direct), and to 1 / explained as it shrinks (reverse).
        """
        lead = 1 / self.explained - variance_ratio
        return (lead + np.sqrt(lead**2 + 4 * variance_ratio)) / 2

    def gaps(self, variance_ratio: float) -> Floats:
        """Each group's gap in pay at this ratio of error variances, shape (..., groups)."""
        return self.pay_gaps - self.slope(variance_ratio) * self.index_gaps


def sample_moments(
    pay: Floats, index: Floats, members: NDArray[np.bool_], units: Intercepts | None = None
) -> DemingMoments:
    """The moments of the sample itself; `members` has shape (employees, groups)."""
    exact, both = np.column_stack([np.ones(len(pay)), members]), np.column_stack([pay, index])
    if units:
        exact[:, 1:], both = units.net(exact[:, 1:]), units.net(both)
    coefficients = np.linalg.solve(exact.T @ exact, exact.T @ both)
    pay_squares, index_squares = np.square(both - exact @ coefficients).sum(axis=0)
    return DemingMoments(np.array([index_squares / pay_squares]), *coefficients[1:].T)


def resampled_moments(
    pay: Floats,
    qualifications: Floats,
    members: NDArray[np.bool_],
    resamples: int,
    seed: int,
    unit: Integers | None = None,
) -> DemingMoments:
    """The moments of each resample of a stratified bootstrap, with the index refitted.

    `qualifications` has shape (employees, terms), and `members` (employees, groups). The strata are the
    combinations of groups. A resample in which a group is collinear with the qualifications is left out.
    """
    pattern = members @ (2 ** np.arange(members.shape[1]))
    order = np.argsort(pattern, kind="stable")
    starts, sizes = np.unique(pattern[order], return_index=True, return_counts=True)[1:]
    first, size = np.repeat(starts, sizes), np.repeat(sizes, sizes)
    # An orthonormal basis gives the same index, and keeps the cross-products well conditioned.
    basis = np.linalg.qr(qualifications - qualifications.mean(axis=0))[0]
    data = np.column_stack([np.ones(len(pay)), members, basis, pay - pay.mean()])[order]
    random = np.random.default_rng(seed)
    found = []
    for done in range(resamples):
        if done % 10 == 0:
            progress.report(done / resamples)
        times = np.bincount(first + (random.random(len(pay)) * size).astype(np.int64), minlength=len(pay))
        if unit is None:
            drawn = np.flatnonzero(times > 0)
            weighted = data.take(drawn, axis=0)
            weighted *= np.sqrt(times[drawn])[:, None]
        else:
            weighted = np.repeat(data, times, axis=0)
            weighted[:, 1:] = Intercepts([np.repeat(unit[order], times)]).net(weighted[:, 1:])
        if (moments := _from_products(weighted.T @ weighted, 1 + members.shape[1])) is not None:
            found.append(moments)
    groups = members.shape[1]
    return DemingMoments(*np.split(np.reshape(found, (-1, 1 + 2 * groups)), [1, 1 + groups], axis=1))


def _from_products(products: Floats, exact: int) -> Floats | None:
    """The moments in one row, from the cross-products of constant, groups, qualifications, pay."""
    if np.linalg.eigvalsh(products[:exact, :exact])[0] < SINGULAR:  # no unit drawn has both groups
        return None
    on_groups = np.linalg.solve(products[:exact, :exact], products[:exact, exact:])
    within = products[exact:, exact:] - products[exact:, :exact] @ on_groups
    eigenvalues, eigenvectors = np.linalg.eigh(within[:-1, :-1])
    varies = eigenvalues > SINGULAR  # a rare category may be missing from a resample
    if np.abs(on_groups[1:, :-1] @ eigenvectors[:, ~varies]).max(initial=0) > 1e-7 or not within[-1, -1] > 0:
        return None
    weights = eigenvectors[:, varies] @ (eigenvectors[:, varies].T @ within[:-1, -1] / eigenvalues[varies])
    explained = max(weights @ within[:-1, -1] / within[-1, -1], SINGULAR)
    return np.concatenate([[explained], on_groups[1:, -1], on_groups[1:, :-1] @ weights])
