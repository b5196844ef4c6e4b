"""Standard errors that let the employees of one cluster, such as a department, share their luck."""

import numpy as np

from analytics.arrays import Floats, Integers
from analytics.claim.rows import Rows
from analytics.methods.pay.least_squares import LeastSquares
from analytics.notices import Notice
from analytics.stats.design import number_units

FEW_CLUSTERS = 30


def read_clusters(rows: Rows, column: str) -> Integers:
    """The cluster of each row that is kept, numbered from 0. Few give a warning, and one an error."""
    clusters = number_units(rows, [column]).of_row[rows.kept]
    sizes = np.bincount(clusters)
    if len(sizes) < 2:
        raise rows.error(
            f"“{column}” is the same for everyone analysed, so errors cannot be clustered by it."
        )
    # One large cluster among small ones counts for little more than one.
    if (worth := sizes.sum() ** 2 / (sizes**2).sum()) < FEW_CLUSTERS:
        fact = (
            f"“{column}” makes {len(sizes):,} clusters, worth about {worth:.0f} of equal size. With under "
            f"{FEW_CLUSTERS}, clustered errors are unreliable, and often too small."
        )
        rows.warnings.append(Notice("few-clusters", fact))
    return clusters


def clustered_errors(fit: LeastSquares, clusters: Integers) -> Floats:
    """Each coefficient's sandwich error, with the small-sample factor of Stata's `vce(cluster)`."""
    count, rows = clusters.max() + 1, len(clusters)
    squares = [(np.bincount(clusters, pull * fit.residuals) ** 2).sum() for pull in fit.pull.T]
    return np.sqrt(np.array(squares) * count / (count - 1) * (rows - 1) / fit.df)
