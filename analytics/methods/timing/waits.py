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
def carry(wait: float, room: float, old: np.void, new_room: float, new: np.void) -> tuple[float, float]:
    """The wait of about the same rank under other parameters, and the log Jacobian of that map.

    Ranks are among waits shorter than the room, under a log-logistic stand-in for the gamma. The stand-in
    sets only how often moves are accepted: any map that swapping old and new undoes keeps the sampler exact.
    """
    power, new_power = 1.7 * math.sqrt(old["shape"]), 1.7 * math.sqrt(new["shape"])
    excess = math.expm1(power * math.log(room / wait))
    log_odds = math.log(excess) - _softplus(power * math.log(room * old["rate"] / old["shape"]))
    log_excess = log_odds + _softplus(new_power * math.log(new_room * new["rate"] / new["shape"]))
    log_span = _softplus(log_excess)
    new_wait = new_room * math.exp(-log_span / new_power)
    stretch = new_wait / wait * power / new_power * (1 + 1 / excess)
    return new_wait, math.log(stretch) + log_excess - log_span


@kernel
def _softplus(x: float) -> float:
    return max(x, 0.0) + math.log1p(math.exp(-abs(x)))
