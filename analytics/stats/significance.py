"""Tail probabilities that keep their accuracy when tiny, and never come out as zero."""

from scipy import special

SMALLEST_P = 1e-300


def bounded_p(probability: float) -> float:
    return min(max(float(probability), SMALLEST_P), 1.0)


def normal_p(z: float) -> tuple[float, float]:
    """The upper tail, and both tails."""
    return bounded_p(special.ndtr(-z)), bounded_p(2 * special.ndtr(-abs(z)))


def chi_squared_p(statistic: float, df: int) -> float:
    return bounded_p(special.chdtrc(df, max(statistic, 0.0)))


def student_p(t: float, df: int) -> float:
    """Both tails."""
    return bounded_p(2 * special.stdtr(df, -abs(t)))


def normal_reach(level: float) -> float:
    """How many standard errors a two-sided interval extends each way."""
    return float(special.ndtri((1 + level) / 2))
