"""The gamma distribution of the wait at one level, in forms that numba can cache."""

import math

import numpy as np

from analytics.methods.timing.kernels import kernel

# One level of one cohort's level process. The logarithms are kept because every person needs them.
STAGE = np.dtype(
    [
        ("shape", "f8"),  # ζ
        ("rate", "f8"),  # η, a year
        ("stay", "f8"),  # φ, the chance that this level is final
        ("log_start", "f8"),  # of the chance of starting at this level
        ("log_move", "f8"),  # log(1 − φ)
        ("log_scale", "f8"),  # log(η^ζ / Γ(ζ))
    ]
)
PRECISION = 1e-10


@kernel
def set_stage(stage: np.void, shape: float, rate: float, stay: float) -> None:
    """Fills in a stage's ζ, η and φ, and the logarithms that follow from them."""
    stage["shape"], stage["rate"], stage["stay"] = shape, rate, stay
    stage["log_move"] = math.log1p(-stay)
    stage["log_scale"] = shape * math.log(rate) - math.lgamma(shape)


@kernel
def log_density(stage: np.void, wait: float) -> float:
    """The log of the stage's gamma density at a wait."""
    return stage["log_scale"] + (stage["shape"] - 1) * math.log(wait) - stage["rate"] * wait


@kernel
def survival(stage: np.void, wait: float) -> float:
    """The chance of a longer wait: Abramowitz and Stegun's series 6.5.29 and continued fraction 6.5.31."""
    if wait <= 0:
        return 1.0
    shape, x = stage["shape"], stage["rate"] * wait
    front = math.exp(stage["log_scale"] + shape * math.log(wait) - x)
    if x < shape + 4:
        total = term = 1 / shape
        divisor = shape
        while term > PRECISION * total:
            divisor += 1
            term *= x / divisor
            total += term
        return max(1 - front * total, 0.0)
    # The fraction's even part, by the forward recurrence, rescaled at each step.
    base = x + 1 - shape
    value, earlier_top, earlier_bottom = 1 / base, 0.0, 1 / base
    step, change = 0, value
    while abs(change) > PRECISION * value:
        step += 1
        base += 2
        weight = step * (shape - step)
        scale = 1 / (base + weight * earlier_bottom)
        following = (base * value + weight * earlier_top) * scale
        change = following - value
        value, earlier_top, earlier_bottom = following, value * scale, scale
    return front * value


@kernel
def rank_of(stage: np.void, wait: float, longest: float) -> tuple[float, float]:
    """A wait's rank among the waits shorter than `longest`, and the slope of the wait against its log rank.

    The rank is the odds of a longer wait, under a log-logistic approximation to the gamma. The slope has no
    sign. The approximation sets only how often moves are accepted: the sampler is exact as long as `wait_at`
    is this function's inverse.
    """
    power, log_odds = _log_logistic(stage, longest)
    excess = math.exp(power * math.log(longest / wait)) - 1
    return excess / (1 + math.exp(log_odds)), wait / power / (1 + 1 / excess)


@kernel
def wait_at(stage: np.void, rank: float, longest: float) -> tuple[float, float]:
    """The wait that has a rank, and its slope, both as in `rank_of`."""
    power, log_odds = _log_logistic(stage, longest)
    excess = rank * (1 + math.exp(log_odds))
    log_span = math.log(1 + excess) if excess < math.inf else math.log(rank) + log_odds
    wait = longest * math.exp(-log_span / power)
    return wait, wait / power / (1 + 1 / excess)


@kernel
def _log_logistic(stage: np.void, longest: float) -> tuple[float, float]:
    """The log-logistic's power, and its log odds of a wait shorter than `longest`."""
    power = 1.7 * math.sqrt(stage["shape"])
    return power, power * math.log(longest * stage["rate"] / stage["shape"])
