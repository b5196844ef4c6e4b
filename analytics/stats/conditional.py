"""The exact likelihood of who was chosen, given how many were chosen in each risk set.

It is exp(Σ η of those chosen) over the elementary symmetric polynomial of that degree in exp(η), as in R's
`clogit(method = "exact")`. People who are alike within a risk set are one cell.

Adding one number to a set's η changes nothing, so they are shifted until independent choices would give the
number chosen on average. The polynomial is then the chance of that very number, which is never tiny. A short
Fourier sum gives it to rounding error, at a cost that does not grow with the number chosen.
"""

from dataclasses import dataclass

import numpy as np

from analytics.arrays import Floats, Integers
from analytics.compiled import compiled
from analytics.lazy import cached_property
from analytics.stand_ins import replaceable

NEGLIGIBLE = 38.0  # a Fourier term under exp(−38) is lost in rounding
CERTAIN = 300.0  # a logit this far from the last place chosen leaves no doubt, and its odds do not overflow
MOST_TERMS = 32  # the sum is longest, at 25 terms, where the total has a variance near 19


@dataclass(frozen=True, eq=False)
class Cells:
    """Groups of people who share a risk set and a linear predictor. Each array has shape (cells,)."""

    risk_set: Integers  # sorted; the numbers need not be consecutive
    size: Integers  # at least 1
    chosen: Integers

    @cached_property
    def starts(self) -> Integers:
        """Where each risk set starts: set g covers cells starts[g]:starts[g + 1]."""
        firsts = np.flatnonzero(np.diff(self.risk_set, prepend=self.risk_set[:1] - 1))
        return np.append(firsts, len(self.risk_set))


@replaceable
def conditional_likelihood(cells: Cells, predictor: Floats) -> tuple[float, Floats]:
    """The log likelihood, and each cell's expected number chosen, for a linear predictor of each cell.

    The gradient by the predictor is `cells.chosen` less the expected numbers. A set in which nobody or
    everybody was chosen adds nothing.
    """
    size, chosen = (np.ascontiguousarray(counts, np.int64) for counts in (cells.size, cells.chosen))
    expected = np.empty(len(size))
    predictor = np.ascontiguousarray(predictor, np.float64)
    return fill_expected(cells.starts, size, chosen, predictor, expected), expected


@compiled(error_model="numpy")
def fill_expected(
    starts: Integers, size: Integers, chosen: Integers, predictor: Floats, expected: Floats
) -> float:
    """Returns the log likelihood and fills in `expected`: `conditional_likelihood` for other kernels."""
    total, work = 0.0, np.empty((6, MOST_TERMS))
    for group in range(len(starts) - 1):
        cells = slice(starts[group], starts[group + 1])
        people, picked = 0, 0
        for cell in range(cells.start, cells.stop):
            people += size[cell]
            picked += chosen[cell]
        if picked in (0, people):
            for cell in range(cells.start, cells.stop):
                expected[cell] = chosen[cell]
        elif picked == 1:
            total += _one_chosen(size[cells], chosen[cells], predictor[cells], expected[cells])
        else:
            total += _tilt(size[cells], chosen[cells], predictor[cells], people, picked, expected[cells])
            total -= _condition(size[cells], people, picked, expected[cells], work)
    return total


@compiled(error_model="numpy")
def _one_chosen(size: Integers, chosen: Integers, predictor: Floats, expected: Floats) -> float:
    top, total, own = -np.inf, 0.0, 0.0
    for cell in range(len(size)):
        top = max(top, predictor[cell])
    for cell in range(len(size)):
        expected[cell] = size[cell] * np.exp(predictor[cell] - top)
        total += expected[cell]
        own += chosen[cell] * (predictor[cell] - top)
    for cell in range(len(size)):
        expected[cell] *= 1 / total
    return own - np.log(total)


@compiled(error_model="numpy")
def _tilt(
    size: Integers, chosen: Integers, predictor: Floats, people: int, picked: int, chances: Floats
) -> float:
    """Fills in independent chances that give about `picked` in all, and returns their log likelihood."""
    low, high, centre = np.inf, -np.inf, 0.0
    for cell in range(len(size)):
        low, high = min(low, predictor[cell]), max(high, predictor[cell])
        centre += size[cell] * predictor[cell] / people
    # Newton's method finds the predictor that has even odds, with bisection as its guard.
    plain = np.log(picked / (people - picked))
    low, high, even, anchor = low - plain, high - plain, centre - plain, np.inf
    odds = chances  # against `anchor`, which seldom has to move
    for _ in range(200):
        if abs(even - anchor) > CERTAIN / 10:
            anchor = even
            for cell in range(len(size)):
                odds[cell] = np.exp(min(max(predictor[cell] - anchor, -CERTAIN), CERTAIN))
        scale, excess, variance = np.exp(anchor - even), -float(picked), 0.0
        for cell in range(len(size)):
            spared = 1 / (1 + scale * odds[cell])
            excess += size[cell] * (1 - spared)
            variance += size[cell] * (1 - spared) * spared
        if not abs(excess) > 0.1:
            break
        low, high = (even, high) if excess > 0 else (low, even)
        even += excess / variance
        if not low < even < high:
            even = (low + high) / 2
    total = 0.0
    for cell in range(len(size)):
        logit, tilted = predictor[cell] - even, scale * odds[cell]
        chances[cell] = tilted / (1 + tilted)
        if logit > 0:
            total -= (size[cell] - chosen[cell]) * logit + size[cell] * np.log1p(1 / tilted)
        else:
            total += chosen[cell] * logit - size[cell] * np.log1p(tilted)
    return total


@compiled(error_model="numpy", fastmath=True)
def _condition(size: Integers, people: int, picked: int, chances: Floats, work: Floats) -> float:
    """Turns independent chances into expected numbers given `picked` in all; returns that total's log chance.

    The total's characteristic function is Π (q + p·exp(it))^size. Summed over `points` angles it gives the
    chance of `picked`, plus that of totals a multiple of `points` away, which are out of reach.
    """
    variance = 0.0
    for cell in range(len(size)):
        variance += size[cell] * chances[cell] * (1 - chances[cell])
    # An odd number avoids the angle π, where a factor can be zero.
    points = min(int(8.5 * np.sqrt(variance)) + 13, max(picked, people - picked) + 1) | 1
    cos, sin, real, imag, base_real, base_imag = work[0], work[1], work[2], work[3], work[4], work[5]
    # The angles are equally spaced, so each point on the unit circle is the last one times the first.
    angle, turn = 2 * np.pi / points, 2 * np.pi * (picked % points) / points
    step, back = complex(np.cos(angle), np.sin(angle)), complex(np.cos(turn), -np.sin(turn))
    terms, point, start = 0, step, 2 * back
    while terms < min(points // 2, MOST_TERMS):  # the angles below 0 mirror these, and 0 itself gives 1
        if variance * (1 - point.real) > NEGLIGIBLE:
            break
        cos[terms], sin[terms], real[terms], imag[terms] = point.real, point.imag, start.real, start.imag
        terms, point, start = terms + 1, point * step, start * back
    for cell in range(len(size)):
        p, power = chances[cell], size[cell]
        for k in range(terms):
            base_real[k], base_imag[k] = 1 - p + p * cos[k], p * sin[k]
        while power:  # by repeated squaring
            if power & 1:
                for k in range(terms):
                    a, b = base_real[k], base_imag[k]
                    real[k], imag[k] = real[k] * a - imag[k] * b, real[k] * b + imag[k] * a
            power >>= 1
            for k in range(terms if power else 0):
                a, b = base_real[k], base_imag[k]
                base_real[k], base_imag[k] = a * a - b * b, 2 * a * b
    total = 1.0
    for k in range(terms):
        total += real[k]
    for cell in range(len(size)):
        # Given that one member is chosen, their factor is exp(it): divide by p + q·exp(−it).
        p, given = chances[cell], 1.0
        for k in range(terms):
            a, b = p + (1 - p) * cos[k], (1 - p) * sin[k]
            given += (real[k] * a - imag[k] * b) / (a * a + b * b)
        chances[cell] = size[cell] * min(max(p * given / total, 0.0), 1.0)
    return np.log(total / points)
