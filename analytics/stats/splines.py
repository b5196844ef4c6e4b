"""Natural cubic splines, written so that each coefficient is the curve's height at one knot."""

import numpy as np

from analytics.arrays import Floats

KNOT_QUANTILES = (0.05, 0.275, 0.5, 0.725, 0.95)  # Harrell's, for five knots
FEWEST_KNOTS = 3


def knots_of(numbers: Floats) -> Floats:
    """Up to five of the numbers, rising. Where most are equal, they are spread over the distinct ones."""
    knots = np.unique(np.quantile(numbers, KNOT_QUANTILES, method="nearest"))
    if len(knots) < FEWEST_KNOTS:
        return np.unique(np.quantile(np.unique(numbers), KNOT_QUANTILES, method="nearest"))
    return knots


def cardinal_basis(numbers: Floats, knots: Floats) -> Floats:
    """For each knot, the natural spline that is 1 there and 0 at the others; shape (numbers, knots).

    It spans the same curves as R's `ns`. They are straight beyond the outer knots.
    """
    places = (knots - knots[0]) / np.ptp(knots)
    at_numbers = _truncated_powers((numbers - knots[0]) / np.ptp(knots), places)
    return at_numbers @ np.linalg.inv(_truncated_powers(places, places))


def _truncated_powers(x: Floats, knots: Floats) -> Floats:
    """The basis of Hastie, Tibshirani and Friedman's equation 5.4, for knots from 0 to 1."""
    inside, beyond = np.minimum(x, 1)[:, None], np.maximum(x - 1, 0)[:, None]
    width = 1 - knots[:-1]
    # Beyond the last knot the cubes cancel, and are left out so that a wild number loses no precision.
    cubics = np.maximum(inside - knots[:-1], 0) ** 3 / width + 3 * width * beyond
    return np.column_stack([np.ones_like(x), x, cubics[:, :-1] - cubics[:, -1:]])
