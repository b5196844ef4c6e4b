"""Random draws from the distribution in `conditional.py`: who is chosen in one risk set, many times over."""

import numpy as np

from analytics.arrays import Floats, Integers
from analytics.errors import InputError

# From so many chosen, or people × chosen, draws at equal odds are quicker by cell than by person.
MANY, LARGE_TABLE = 20, 50_000
LARGEST_TABLE = 40_000_000  # people × chosen in a risk set with unequal odds, which bounds the memory


def draw_chosen(
    size: Integers, logits: Floats, chosen: int, times: int, random: np.random.Generator
) -> Integers:
    """The cell of each person chosen, shape (times, chosen), for cells of `size` people.

    The chance of a set of people is in proportion to the product of their odds, as in `stats/conditional.py`.
    """
    cells = np.arange(len(size))
    if _is_large(size, chosen) and np.ptp(logits) == 0:
        tallies = draw_counts(size, chosen, times, random)
        return np.repeat(np.tile(cells, times), tallies.ravel()).reshape(times, chosen)
    cell = np.repeat(cells, size)
    if chosen * len(cell) > LARGEST_TABLE:
        raise InputError(
            f"A layoff of {chosen:,} among {len(cell):,} is too large to deal at unequal odds.",
            "Compare within a column such as department.",
        )
    return cell[_people(logits[cell], chosen, times, random)]


def draw_counts(size: Integers, chosen: int, times: int, random: np.random.Generator) -> Integers:
    """Multivariate hypergeometric draws of the number chosen in each cell, shape (times, cells)."""
    if _is_large(size, chosen):
        return random.multivariate_hypergeometric(size, chosen, times)
    places = (
        draw_chosen(size, np.zeros(len(size)), chosen, times, random) + len(size) * np.arange(times)[:, None]
    )
    return np.bincount(places.ravel(), minlength=times * len(size)).reshape(times, -1)


def _is_large(size: Integers, chosen: int) -> bool:
    return chosen >= MANY or max(chosen, 1) * int(size.sum()) > LARGE_TABLE


def _people(logits: Floats, chosen: int, times: int, random: np.random.Generator) -> Integers:
    """Walks down the list of people, jumping from each one chosen to the next."""
    # ways[k, j] is the log of the summed odds of every way to choose k people from the j-th on.
    ways = np.full((chosen + 1, len(logits) + 1), -np.inf)
    ways[0] = 0
    for left in range(1, chosen + 1):
        ways[left, :-1] = np.logaddexp.accumulate((logits + ways[left - 1, 1:])[::-1])[::-1]
    people, start = np.empty((times, chosen), np.int64), np.zeros(times, np.int64)
    for left in range(chosen, 0, -1):
        # The chance of passing over everyone before j is exp(ways[left, j] − ways[left, start]).
        falling = -ways[left]
        start = np.searchsorted(falling, falling[start] + random.exponential(size=times), "right")
        people[:, left - 1] = start - 1
    return people
