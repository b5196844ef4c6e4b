"""Tail probabilities that keep their accuracy when tiny, and never come out as zero."""

from collections.abc import Sequence

from scipy import special

SMALLEST_P = 1e-300


def bounded_p(probability: float) -> float:
    """A probability kept between SMALLEST_P and 1."""
    return min(max(float(probability), SMALLEST_P), 1.0)


def normal_p(z: float) -> tuple[float, float]:
    """The standard normal's upper tail at `z`, and both tails."""
    return bounded_p(special.ndtr(-z)), bounded_p(2 * special.ndtr(-abs(z)))


def chi_squared_p(statistic: float, df: int) -> float:
    """The upper tail of the chi-squared distribution; a negative statistic counts as zero."""
    return bounded_p(special.chdtrc(df, max(statistic, 0.0)))


def student_p(t: float, df: int) -> float:
    """Both tails of Student's distribution, beyond ±`t`."""
    return bounded_p(2 * special.stdtr(df, -abs(t)))


def critical_value(level: float) -> float:
    """How many standard errors a two-sided interval extends each way."""
    return float(special.ndtri((1 + level) / 2))


def widened_tail(p: float, design_effect: float) -> float:
    """A one-sided p-value, had the variance been so many times as large."""
    return p if design_effect == 1 else bounded_p(special.ndtr(special.ndtri(p) / design_effect**0.5))


def widened_p(p: float, design_effect: float) -> float:
    """The same for a two-sided p-value."""
    return p if design_effect == 1 else 2 * widened_tail(p / 2, design_effect)


def widened_level(level: float, design_effect: float) -> float:
    """The level that a plain interval needs in order to agree, at `level`, with the widened test."""
    return level if design_effect == 1 else 1 - 2 * widened_tail((1 - level) / 2, 1 / design_effect)


def holm(p_values: Sequence[float]) -> list[float]:
    """Holm's (1979) step-down adjustment of some p-values for their number, in their own order."""
    adjusted, highest = [1.0] * len(p_values), 0.0
    for rank, place in enumerate(sorted(range(len(p_values)), key=lambda place: p_values[place])):
        highest = max(highest, (len(p_values) - rank) * p_values[place])
        adjusted[place] = min(highest, 1.0)
    return adjusted
