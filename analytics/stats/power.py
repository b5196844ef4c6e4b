"""The smallest odds ratio that a test would reliably have shown."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

RELIABLY = 0.8  # the customary power
ODDS_RATIOS = (1, 1.1, 1.25, 1.6, 2, 3, 5, 10, 20)


def smallest_shown(power: Callable[[float], float]) -> float | None:
    """The odds ratio at which `power` reaches RELIABLY; None if the largest of ODDS_RATIOS falls short.

    It tries them in rising order and interpolates between the last two, so `power` may be slow.
    """
    below = 0.0
    for lower, ratio in pairwise(ODDS_RATIOS):
        if (found := power(ratio)) >= RELIABLY:
            return float(np.exp(np.interp(RELIABLY, [below, found], np.log([lower, ratio]))))
        below = found
    return None
