"""A fitted hazard model in summary, and the three fits that need no latent histories."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from analytics.arrays import Floats
from analytics.methods.timing.hazard import draw_hazards, hazard_prior
from analytics.methods.timing.records import EARLY, FEWEST_EVENTS, TimingRecords
from analytics.methods.timing.settings import HazardSettings
from analytics.stats.diagnostics import highest_density_interval
from analytics.stats.ratio import Ratio, spelled

MASS = 0.95
QUICK_DRAWS = 40_000
# Counting the prior's shape as events: with fewer than the first, a risk's posterior is a spike at zero;
# with no more than the second, a ratio to that risk has no variance, and its mean cannot be estimated.
EVENTS_FOR_A_RISK, EVENTS_FOR_A_MEAN = 0.5, 2.5


@dataclass(frozen=True)
class PosteriorRatio(Ratio):
    """A posterior median with its highest-density interval. A baseline risk takes the same form."""

    mean: float | None  # None where the posterior is too heavy-tailed to have one that draws can find

    @classmethod
    def of(cls, draws: Floats, has_mean: bool = True) -> Self:
        """The median, highest-density interval and, if `has_mean`, the mean of some draws."""
        mean = float(draws.mean()) if has_mean else None
        return cls(float(np.median(draws)), *highest_density_interval(draws, MASS), MASS, "credible", mean)

    def summary(self) -> dict[str, Any]:
        """The median, limits and mean, for the JSON."""
        return spelled(self, "median", "low", "high") | {"mean": self.mean}


Estimates = tuple[PosteriorRatio | None, ...]


@dataclass(frozen=True, eq=False)
class HazardFit:
    """One fit of the hazard. An estimate is None where the data cannot give it, and `gaps` says why."""

    people: int
    events: Floats  # (intervals, levels); posterior means in the corrected fit
    exposure: Floats  # years, likewise
    protected: PosteriorRatio | None  # γ
    protected_above_one: float | None  # the posterior probability
    levels: Estimates  # α
    baseline: Estimates  # β, a year
    relative_baseline: Estimates  # β_i / β_1
    cells: tuple[Estimates, ...]  # λ_ij / λ_11, by interval and then level
    gaps: tuple[str, ...]

    def summary(self) -> dict[str, Any]:
        """Every field of the fit by its name, for the JSON."""
        return dict(vars(self))


@dataclass(frozen=True, eq=False)
class Support:
    """The events behind each parameter, counting its prior's; 0 where nobody was at risk."""

    intervals: Floats
    levels: Floats
    groups: Floats

    @classmethod
    def of(cls, events: Floats, exposure: Floats, level_events: Floats, settings: HazardSettings) -> Self:
        """The support that these counts and the prior give.

        `level_events` are those that no history can move to another level.
        """
        intervals = np.where(exposure.any(axis=(1, 2)), events.sum(axis=(1, 2)) + settings.baseline_shape, 0)
        levels = np.where(exposure.any(axis=(0, 2)), level_events + settings.level_shape, 0)
        groups = np.where(exposure.any(axis=(0, 1)), events.sum(axis=(0, 1)) + settings.group_shape, 0)
        # A reference category has no prior of its own.
        levels[0], groups[0] = level_events[0], events[..., 0].sum()
        return cls(intervals, levels, groups)


def summarise(
    draws: tuple[Floats, Floats, Floats],
    events: Floats,
    exposure: Floats,
    support: Support,
    people: int,
    records: TimingRecords,
) -> HazardFit:
    """The fit's estimates, wherever the events support them. `draws` are of β, α and γ, a row a draw."""
    beta, alpha, gamma = draws
    is_collinear = _is_collinear(exposure, support)

    def estimate(values: Floats, numerator: list[float], denominator: list[float]) -> PosteriorRatio | None:
        """The lists hold the events behind each factor of the ratio."""
        if is_collinear or min(numerator + denominator) < EVENTS_FOR_A_RISK:
            return None
        return PosteriorRatio.of(values, all(count > EVENTS_FOR_A_MEAN for count in denominator))

    # A reference category's ratio to itself is exactly 1, so nothing is in its denominator.
    def first_interval(i: int) -> list[float]:
        return [support.intervals[0]] if i > 0 else []

    def lowest_level(j: int) -> list[float]:
        return [support.levels[0]] if j > 0 else []

    def cell(i: int, j: int) -> PosteriorRatio | None:
        values = beta[:, i] / beta[:, 0] * alpha[:, j]
        return estimate(
            values, [support.intervals[i], support.levels[j]], first_interval(i) + lowest_level(j)
        )

    intervals, levels = range(beta.shape[1]), range(alpha.shape[1])
    protected = estimate(gamma[:, 1], [support.groups[1]], [support.groups[0]])
    references = [support.levels[0], support.groups[0]]
    return HazardFit(
        people,
        events.sum(axis=2),
        exposure.sum(axis=2),
        protected,
        float((gamma[:, 1] > 1).mean()) if protected else None,
        tuple(estimate(alpha[:, j], [support.levels[j]], lowest_level(j)) for j in levels),
        tuple(estimate(beta[:, i], [support.intervals[i], *references], []) for i in intervals),
        tuple(
            estimate(beta[:, i] / beta[:, 0], [support.intervals[i]], first_interval(i)) for i in intervals
        ),
        tuple(tuple(cell(i, j) for j in levels) for i in intervals),
        _gaps(support, is_collinear, records),
    )


def _is_collinear(exposure: Floats, support: Support) -> bool:
    """Whether factors are collinear, as when one level holds all the protected and nobody else."""
    factors = (support.intervals, support.levels, support.groups)
    supported = [counts >= EVENTS_FOR_A_RISK for counts in factors]
    cells = np.nonzero(exposure[np.ix_(*supported)])
    design = np.hstack([np.eye(kept.sum())[index] for kept, index in zip(supported, cells, strict=True)])
    return len(design) == 0 or bool(np.linalg.matrix_rank(design) < design.shape[1] - 2)


def _gaps(support: Support, is_collinear: bool, records: TimingRecords) -> tuple[str, ...]:
    if is_collinear:
        return ("level, duration and group overlap too little to tell their effects apart",)
    categories = (
        (support.groups, [f"in the group “{name.in_brief}”" for name in records.groups or ()]),
        (support.levels, [f"at the level “{name}”" for name in records.levels]),
        (support.intervals, [f"at {name} years" for name in records.intervals]),
    )
    gaps = []
    for counts, names in categories:
        for index, (count, name) in enumerate(zip(counts, names, strict=False)):
            if count < EVENTS_FOR_A_RISK:
                lost = "its risk" if index else "its risk and ratios to it"
                gaps.append(f"no event is known {name}, so {lost} cannot be estimated")
    return tuple(gaps)


@dataclass(frozen=True, eq=False)
class QuickFits:
    """The fits that need no latent histories, and so no long run."""

    unadjusted: HazardFit  # one level for everybody
    face_value: HazardFit  # the paper's anticipatory fit
    reduced: HazardFit | None  # None where too few events are left


def quick_fits(records: TimingRecords, settings: HazardSettings) -> QuickFits:
    """The unadjusted, the face-value and, where enough events are left, the reduced fit."""

    def fit(chosen: NDArray[np.bool_], pool_levels: bool = False) -> HazardFit:
        events, exposure = records.face_value_counts(chosen)
        if pool_levels:
            events, exposure = events.sum(axis=1, keepdims=True), exposure.sum(axis=1, keepdims=True)
        random = np.random.default_rng(settings.seed)
        draws = draw_hazards(events, exposure, hazard_prior(settings), QUICK_DRAWS, random)
        support = Support.of(events, exposure, events.sum(axis=(0, 2)), settings)
        return summarise(draws, events, exposure, support, int(chosen.sum()), records)

    everyone, early = np.ones(len(records.people), bool), records.timing == EARLY
    early_events = records.face_value_counts(early)[0]
    can_reduce = early_events.sum() >= FEWEST_EVENTS and records.people["level"][early].any()
    return QuickFits(fit(everyone, pool_levels=True), fit(everyone), fit(early) if can_reduce else None)
