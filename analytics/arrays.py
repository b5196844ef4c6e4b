"""Names for the kinds of array that the methods pass around."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Singles = NDArray[np.float32]
Integers = NDArray[np.int64]


HALF_SPAN = 1 << 27  # more days than any date, or mark for none, lies from day 0
SLOTS_EACH = 4  # numbers are ranked without sorting while they are under so many times their count


def moments(owner: ArrayLike, day: ArrayLike) -> Integers:
    """One number for each pair of an owner, such as a person, and a day. They sort by owner, then by day."""
    return (2 * np.asarray(owner, np.int64) + 1) * HALF_SPAN + np.asarray(day, np.int64)


def from_moments(numbers: Integers) -> tuple[Integers, Integers]:
    """The owners and the days that `moments` joined."""
    owner, day = np.divmod(numbers, 2 * HALF_SPAN)
    return owner, day - HALF_SPAN


def ranges(starts: Integers, stops: Integers) -> tuple[Integers, Integers]:
    """Every number from each start up to its stop, as the position of its range and the number."""
    lengths = np.maximum(stops - starts, 0)
    which = np.repeat(np.arange(len(starts)), lengths)
    return which, np.arange(len(which)) + (starts - (lengths.cumsum() - lengths))[which]


def numbered(*codes: Integers | Mask) -> tuple[Integers, Integers]:
    """A number from 0 for each combination of the codes, and the first position that has each number."""
    number, *later = (np.asarray(each, np.int64) for each in codes)
    for each in later:
        values = int(each.max(initial=0)) + 1
        if int(number.max(initial=0)) * values > SLOTS_EACH * len(number):  # close the gaps first
            number, _ = _ranked(number)
        number = number * values + each
    return _ranked(number)


def _ranked(values: Integers) -> tuple[Integers, Integers]:
    """Each value's rank among the distinct ones, and the first position of each of those."""
    count = len(values)
    if not count or values.min() < 0 or values.max() > SLOTS_EACH * count:
        _, first, rank = np.unique(values, return_index=True, return_inverse=True)
        return rank, first
    # Small numbers need no sorting: each has its own slot.
    first = np.full(values.max() + 1, count)
    np.minimum.at(first, values, np.arange(count))
    is_present = first < count
    return (is_present.cumsum() - 1)[values], first[is_present]
