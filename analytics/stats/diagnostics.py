"""Whether Markov chains can be trusted, and how precise their averages are.

R-hat and the effective sample sizes are those of Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021),
"Rank-normalization, folding, and localization". Draws have shape (chains, draws), at least 4 a chain.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import fft
from scipy.special import ndtri

from analytics.arrays import Floats
from analytics.notices import Notice, Remedy, Seriousness

R_HAT_LIMIT = 1.01
FEWEST_EFFECTIVE_DRAWS = 400
TRACE_POINTS = 500
BATCHES = 100  # in each chain


def r_hat(draws: ArrayLike) -> float:
    """Rank-normalised split R-hat: the worse of those for location and for spread."""
    halves = _split(draws)
    folded = np.abs(halves - np.median(halves))
    return max(_plain_r_hat(_normal_scores(halves)), _plain_r_hat(_normal_scores(folded)))


def bulk_ess(draws: ArrayLike) -> float:
    """The effective sample size of the rank-normalised split chains."""
    return float(_effective_size(_normal_scores(_split(draws))))


def tail_ess(draws: ArrayLike) -> float:
    """The smaller effective sample size of the 5% and the 95% quantile."""
    values = np.asarray(draws, dtype=float)
    return min(float(_effective_size(_split(values <= edge))) for edge in np.quantile(values, [0.05, 0.95]))


def monte_carlo_error(draws: ArrayLike) -> float:
    """The standard error of the draws' mean, allowing for autocorrelation."""
    return float(np.std(np.asarray(draws, dtype=float), ddof=1) / math.sqrt(_effective_size(_split(draws))))


def probability_errors(events: NDArray[np.bool_]) -> Floats:
    """The standard error of each event's share of true draws; `events` has shape (..., chains, draws).

    Averaging batches of draws first makes thousands of events affordable; the batches' own autocorrelation
    is still allowed for. An event never or always seen counts as one draw off.
    """
    chains, length = events.shape[-2:]
    edges = np.unique(np.arange(BATCHES + 1) * length // BATCHES)
    batches = np.add.reduceat(events, edges[:-1], axis=-1, dtype=np.int32) / np.diff(edges)
    errors = batches.std(axis=(-2, -1), ddof=1) / np.sqrt(_effective_size(_split(batches)))
    return np.maximum(errors, 1 / (chains * length))


def highest_density_interval(draws: ArrayLike, level: float) -> tuple[float, float]:
    """The shortest interval that holds the share `level` of the draws, which may have any shape."""
    ordered = np.sort(np.asarray(draws, dtype=float), axis=None)
    span = min(int(level * len(ordered)), len(ordered) - 1)
    start = int(np.argmin(ordered[span:] - ordered[: len(ordered) - span]))
    return float(ordered[start]), float(ordered[start + span])


@dataclass(frozen=True, eq=False)
class Quantity:
    """The diagnostics of one sampled quantity."""

    name: str
    mean: float
    error: float  # Monte Carlo error of the mean
    r_hat: float  # infinite where the chains stand still at different values
    bulk_ess: float
    tail_ess: float
    trace: NDArray[np.float32]  # (chains, points): every `trace_step`-th draw, for plotting
    trace_step: int

    @classmethod
    def of(cls, name: str, draws: ArrayLike) -> "Quantity":
        """The diagnostics of one quantity's draws. One that never moves has no effective draws."""
        values = np.asarray(draws, dtype=float)
        step = math.ceil(values.shape[1] / TRACE_POINTS)
        bulk, tail = (bulk_ess(values), tail_ess(values)) if np.ptp(values) else (0.0, 0.0)
        trace = values[:, ::step].astype(np.float32)
        return cls(
            name, float(values.mean()), monte_carlo_error(values), r_hat(values), bulk, tail, trace, step
        )

    @property
    def ess(self) -> float:
        """The smaller of the bulk and the tail effective sample size."""
        return min(self.bulk_ess, self.tail_ess)

    @property
    def converged(self) -> bool:
        """Whether R-hat is under its limit and there are enough effective draws."""
        return self.r_hat < R_HAT_LIMIT and self.ess >= FEWEST_EFFECTIVE_DRAWS


@dataclass(frozen=True, eq=False)
class Convergence:
    """The diagnostics of a run, with a verdict in plain words."""

    quantities: tuple[Quantity, ...]

    @classmethod
    def of(cls, draws: Mapping[str, ArrayLike]) -> "Convergence":
        """The diagnostics of each named quantity's draws.

        Leave out what is held fixed: a quantity that never moves has no effective draws.
        """
        return cls(tuple(Quantity.of(name, values) for name, values in draws.items()))

    @property
    def converged(self) -> bool:
        """Whether every quantity has converged."""
        return all(quantity.converged for quantity in self.quantities)

    @property
    def r_hat(self) -> float:
        """The largest R-hat of any quantity."""
        return max(quantity.r_hat for quantity in self.quantities)

    @property
    def ess(self) -> float:
        """The smallest effective sample size of any quantity."""
        return min(quantity.ess for quantity in self.quantities)

    @property
    def verdict(self) -> str:
        """The words that say whether the run has converged, and if not, what is wrong."""
        if not self.converged:
            return self.warnings[0]
        return (
            f"The chains agree with each other (largest R-hat {self.r_hat:.3f}), and every quantity "
            f"checked rests on at least {int(self.ess):,} effective draws."
        )

    @property
    def warnings(self) -> tuple[Notice, ...]:
        """The notice that the run has not converged, with what is wrong; nothing if it has."""
        if self.converged:
            return ()
        faults = " and ".join(self._faults())
        fact = f"The run has not converged: {faults}. Do not rely on its numbers."
        remedy = Remedy("run it with more draws.", joined_by="; ")
        return (Notice("not-converged", fact, remedy, Seriousness.SERIOUS),)

    def summary(self) -> dict[str, Any]:
        """The verdict and each quantity's diagnostics for the JSON, without the traces."""
        fields = ("name", "mean", "error", "r_hat", "bulk_ess", "tail_ess")
        return {
            "converged": self.converged,
            "verdict": self.verdict,
            "r_hat": self.r_hat,
            "ess": self.ess,
            "quantities": [{field: getattr(each, field) for field in fields} for each in self.quantities],
        }

    def _faults(self) -> list[str]:
        faults = []
        if self.r_hat >= R_HAT_LIMIT:
            name = max(self.quantities, key=lambda quantity: quantity.r_hat).name
            size = f"{self.r_hat:.3f}" if math.isfinite(self.r_hat) else "unbounded"
            faults.append(f"the chains disagree on “{name}” (R-hat {size}; it should be under {R_HAT_LIMIT})")
        if self.ess < FEWEST_EFFECTIVE_DRAWS:
            name = min(self.quantities, key=lambda quantity: quantity.ess).name
            faults.append(
                f"“{name}” rests on {int(self.ess)} effective draws ({FEWEST_EFFECTIVE_DRAWS} are needed)"
            )
        return faults


def _split(draws: ArrayLike) -> Floats:
    """Each chain's two halves as chains, so that a drifting chain disagrees with itself."""
    values = np.asarray(draws, dtype=float)
    if not np.isfinite(values).all():
        raise ValueError("A sampler gave a draw that is not a finite number.")
    half = values.shape[-1] // 2
    return np.concatenate([values[..., :half], values[..., -half:]], axis=-2)


def _normal_scores(draws: Floats) -> Floats:
    """Rank normalisation (equation 14) with Blom's offset; ties share their average rank."""
    _, position, counts = np.unique(draws, return_inverse=True, return_counts=True)
    ranks = counts.cumsum() - (counts - 1) / 2
    return ndtri((ranks - 3 / 8) / (draws.size + 1 / 4))[position].reshape(draws.shape)


def _variances(draws: Floats) -> tuple[Floats, Floats]:
    """The within-chain variance and the pooled one (equations 2 and 3)."""
    within = draws.var(axis=-1, ddof=1).mean(axis=-1)
    return within, within * (1 - 1 / draws.shape[-1]) + draws.mean(axis=-1).var(axis=-1, ddof=1)


def _plain_r_hat(draws: Floats) -> float:
    if not np.ptp(draws, axis=1).any():
        return math.inf if np.ptp(draws) else 1.0
    within, pooled = _variances(draws)
    return math.sqrt(pooled / within)


def _effective_size(draws: Floats) -> Floats:
    """The effective sample size (equations 10 to 13), by Geyer's initial monotone sequence.

    Leading axes, before the chains and the draws, are kept.
    """
    chains, length = draws.shape[-2:]
    padded = fft.next_fast_len(2 * length, real=True)
    power = np.abs(fft.rfft(draws - draws.mean(axis=-1, keepdims=True), padded)) ** 2
    covariance = fft.irfft(power.mean(axis=-2), padded)[..., :length] / length
    within, pooled = _variances(draws)
    varies = np.ptp(draws, axis=(-2, -1)) > 0
    correlation = 1 - (within[..., None] - covariance) / np.where(varies, pooled, 1)[..., None]
    correlation[..., 0] = 1
    end = 2 * max((length - 1) // 2, 1)
    pairs = correlation[..., 0:end:2] + correlation[..., 1:end:2]
    pairs[..., -1] = 0  # the sequence ends here at the latest
    falling = np.minimum.accumulate(np.maximum(pairs, 0), axis=-1)
    next_even = np.take_along_axis(correlation, 2 * np.count_nonzero(falling, -1, keepdims=True), -1)[..., 0]
    autocorrelation_time = 2 * falling.sum(axis=-1) - 1 + np.maximum(next_even, 0)
    return (
        chains
        * length
        / np.where(varies, np.maximum(autocorrelation_time, 1 / math.log10(chains * length)), 1)
    )
