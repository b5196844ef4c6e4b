"""Tail probabilities that keep their accuracy when tiny, and never come out as zero."""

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
