"""The result of a surface analysis, whether it comes from the live fit or from the sampler."""

import datetime
from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from functools import partial
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from analytics.arrays import Floats
from analytics.claim.comparison import Comparison
from analytics.claim.parties import Plaintiff
from analytics.decisions.pools import Pools
from analytics.lazy import cached_property
from analytics.methods.headline import Headline
from analytics.methods.surface.adequacy import FitCheck
from analytics.methods.surface.cautions import cautions
from analytics.methods.surface.grid import Grid
from analytics.methods.surface.odds import KEYS
from analytics.methods.surface.prior import Prior
from analytics.methods.surface.settings import Baseline, SurfaceSettings
from analytics.methods.surface.weighing import SmoothnessPosterior
from analytics.notices import Notice
from analytics.stats.ratio import Ratio, spelled

CellNumbers = NDArray[np.int64] | slice  # cell numbers, as `Grid.cell` gives them

EVERY_CELL = slice(None)


class Posterior(Protocol):
    """A posterior of the surface, live or sampled. Values where the odds ratio is undefined are ignored."""

    @property
    def method(self) -> str:
        """The way the posterior was found: either "live" or "mcmc"."""

    @property
    def prior(self) -> Prior:
        """The prior of ρ and λ that was used."""

    @property
    def anisotropy_probabilities(self) -> Floats:
        """The posterior probability of each of `prior.anisotropies`."""

    @property
    def smoothness(self) -> SmoothnessPosterior:
        """The posterior of log λ, as a histogram."""

    @property
    def warnings(self) -> tuple[Notice, ...]:
        """The cautions about the computation; those about the records are added to them."""

    @property
    def fit(self) -> FitCheck:
        """Whether a smooth surface can follow the records."""

    def probability(self, cells: CellNumbers) -> Floats:
        """The probability of a disadvantage in each cell."""

    def quantile(self, share: float, cells: CellNumbers) -> Floats:
        """The quantile of each cell's log odds ratio that has `share` of the posterior below it."""


@dataclass(frozen=True)
class SurfaceEstimate:
    """The odds of being chosen at one age and date, against the reference group."""

    name: str
    date: datetime.date
    age: int
    note: str | None  # why the numbers are missing, or should be read with care
    period: int | None = None
    band: int | None = None
    ages: str | None = None  # the band, as "56–57"
    probability: float | None = None  # of a disadvantage
    ratio: Ratio | None = None  # the posterior median and its central credible interval
    unadjusted: "SurfaceEstimate | None" = None  # beside an adjusted one

    def summary(self) -> dict[str, Any]:
        """The point, its probability, and its odds ratio with logarithm and limits, for the JSON."""
        described = {
            name: getattr(self, name) for name in ("name", "date", "age", "note", "period", "band", "ages")
        }
        return described | self._numbers() | {"unadjusted": self.unadjusted and self.unadjusted._numbers()}

    def _numbers(self) -> dict[str, Any]:
        logarithm = self.ratio and self.ratio.log
        return {"probability": self.probability, "log_odds_ratio": logarithm, **spelled(self.ratio, *KEYS)}

    @property
    def unadjusted_probability(self) -> float | None:
        """The probability where people are not made alike; None if this one is unadjusted itself."""
        return self.unadjusted.probability if self.unadjusted else None


@dataclass(frozen=True)
class AnisotropyRow:
    """The prior and the posterior probability of one ρ: a row of the paper's Table 5."""

    value: float
    prior: float
    posterior: float
    marginal_likelihood: float | None  # posterior over prior; None where the prior is 0


@dataclass(frozen=True, eq=False)
class SurfaceResult:
    """The posterior surface, with its estimates at the plaintiffs and at the chosen point.

    Everything is worked out when first asked for, so the plaintiffs' numbers never wait for a surface.
    Surfaces have the grid's shape, with NaN in the periods where nobody of the reference group was employed.
    """

    pools: Pools
    settings: SurfaceSettings
    grid: Grid
    posterior: Posterior
    parties: tuple[Plaintiff, ...]
    # Where people are compared with their like: the live surface, under the same prior, where they are not.
    unadjusted: "SurfaceResult | None" = field(default=None, kw_only=True)

    @property
    def comparison(self) -> Comparison:
        """The ages that are compared, and the ways in which people are made alike."""
        return self.pools.comparison

    @property
    def method(self) -> str:
        """The way the posterior was found: either "live" or "mcmc"."""
        return self.posterior.method

    @property
    def fit(self) -> FitCheck:
        """Whether a smooth surface can follow the records, and where it cannot."""
        return self.posterior.fit

    @property
    def other_baseline(self) -> Baseline | None:
        """The baseline that was not used; None for an adjusted surface, which needs the free one."""
        if self.comparison.adjusts:
            return None
        return "smooth" if self.settings.baseline == "free" else "free"

    @cached_property
    def plaintiffs(self) -> tuple[SurfaceEstimate, ...]:
        """The estimate at each plaintiff's date and age."""
        return tuple(self.estimate(party.date, party.age, party.name) for party in self.parties)

    @cached_property
    def chosen_plaintiff(self) -> int | None:
        """The index of the plaintiff in focus; None where another point is, or there is no such plaintiff."""
        settings = self.settings
        elsewhere = settings.point_date is not None or settings.point_age is not None
        return None if elsewhere or settings.plaintiff > len(self.parties) else settings.plaintiff - 1

    @cached_property
    def focus(self) -> SurfaceEstimate:
        """The point that ribbons and slices pass through. It has a name only if it is a plaintiff's."""
        if self.chosen_plaintiff is not None:
            return self.plaintiffs[self.chosen_plaintiff]
        settings = self.settings
        party = self.parties[settings.plaintiff - 1] if settings.plaintiff <= len(self.parties) else None
        when, age = (party.date, party.age) if party else _busiest_point(self.grid)
        return self.estimate(
            settings.point_date or when, age if settings.point_age is None else settings.point_age
        )

    @cached_property
    def median(self) -> Floats:
        """The surface of the posterior median log odds ratio (Figure 1)."""
        return self._defined(partial(self.posterior.quantile, 0.5), EVERY_CELL).reshape(-1, self.grid.bands)

    @cached_property
    def probability(self) -> Floats:
        """The surface of the probability of a disadvantage against the reference group (Figure 2)."""
        return self._defined(self.posterior.probability, EVERY_CELL).reshape(-1, self.grid.bands)

    def limits(self, cells: CellNumbers = EVERY_CELL) -> tuple[Floats, Floats]:
        """The central credible interval of the log odds ratio, each of shape (cells,)."""
        tail = (1 - self.settings.level) / 2
        lower, upper = (partial(self.posterior.quantile, share) for share in (tail, 1 - tail))
        return self._defined(lower, cells), self._defined(upper, cells)

    def _defined(self, statistic: Callable[[CellNumbers], Floats], cells: CellNumbers) -> Floats:
        return np.where(np.repeat(self.grid.comparable, self.grid.bands)[cells], statistic(cells), np.nan)

    def probability_at(self, when: datetime.date, age: int) -> float | None:
        """The probability of a disadvantage at one date and age, or None where it is undefined."""
        period, band = self.grid.period_of(when), self.grid.band_of(age)
        if _why_undefined(self.grid, period, band) or period is None or band is None:
            return None
        return float(self.posterior.probability(np.array([self.grid.cell(period, band)]))[0])

    def estimate(self, when: datetime.date, age: int, name: str = "") -> SurfaceEstimate:
        """The odds at one date and age; where they are undefined, only a note that says why."""
        period, band = self.grid.period_of(when), self.grid.band_of(age)
        undefined = _why_undefined(self.grid, period, band)
        if undefined or period is None or band is None:
            return SurfaceEstimate(name, when, age, undefined)
        cell = np.array([self.grid.cell(period, band)])
        median, lower, upper = np.concatenate([self.posterior.quantile(0.5, cell), *self.limits(cell)])
        reasons = _why_unreliable(self.grid, period, band), self.fit.caution_about(period, band)
        return SurfaceEstimate(
            name,
            when,
            age,
            " ".join(filter(None, reasons)) or None,
            period,
            band,
            self.grid.band_label(band),
            float(self.posterior.probability(cell)[0]),
            Ratio.of_logs(median, lower, upper, self.settings.level, "credible"),
            self.unadjusted.estimate(when, age, name) if self.unadjusted else None,
        )

    @cached_property
    def anisotropy(self) -> tuple[AnisotropyRow, ...]:
        """The rows of Table 5: the prior and the posterior probability of each ρ."""
        prior = self.posterior.prior
        rows = zip(prior.anisotropies, prior.weights, self.posterior.anisotropy_probabilities, strict=True)
        return tuple(
            AnisotropyRow(value, float(before), float(after), float(after / before) if before else None)
            for value, before, after in rows
        )

    @cached_property
    def warnings(self) -> tuple[Notice, ...]:
        """The cautions about the computation, the records and each plaintiff."""
        about_plaintiffs = (
            Notice("estimate-needs-care", f"{each.name}: {each.note}")
            for each in self.plaintiffs
            if each.note
        )
        about_records = *self.fit.warnings, *cautions(self.grid, self.settings, self.comparison.words)
        return (*self.posterior.warnings, *about_records, *about_plaintiffs)

    @property
    def headlines(self) -> tuple[Headline, ...]:
        """Each plaintiff's probability and odds ratio."""
        return tuple(map(self.headline_of, self.plaintiffs))

    def headline_of(self, estimate: SurfaceEstimate) -> Headline:
        """The headline at one age and date. Its p-value would come from the replays, so it has none."""
        probability = estimate.probability
        return Headline(
            allowed_for=self.comparison.likeness_in_brief,
            is_worse=None if probability is None else probability > 0.5,
            ratio=estimate.ratio,
            probability=probability,
            note=estimate.note,
        )

    def summary(self) -> dict[str, Any]:
        """The `surface` section of the JSON: the grid, the plaintiffs, and the posteriors of ρ and λ."""
        grid, smoothness, tail = self.grid, self.posterior.smoothness, (1 - self.settings.level) / 2
        return {
            "method": self.method,
            "baseline": self.settings.baseline,
            "level": self.settings.level,
            "grid": {
                "periods": grid.periods,
                "period_days": grid.period_days,
                "bands": grid.bands,
                "band_years": grid.band_years,
                "first_age": grid.first_age,
            },
            "terminations": {
                "protected": int(grid.terminated[:, grid.protected].sum()),
                "younger": int(grid.terminated[:, grid.reference].sum()),
                "between": int(grid.terminated[:, ~(grid.protected | grid.reference)].sum()),
            },
            "adjustment": grid.account and grid.account.summary(),
            "plaintiffs": [estimate.summary() for estimate in self.plaintiffs],
            "anisotropy": [asdict(row) for row in self.anisotropy],
            "smoothness": {
                "median": smoothness.quantile(0.5),
                "lower": smoothness.quantile(tail),
                "upper": smoothness.quantile(1 - tail),
            },
            "fit": self.fit.summary(),
            "warnings": list(self.warnings),
        }


def _busiest_point(grid: Grid) -> tuple[datetime.date, int]:
    """The period with most terminations and its median protected age: chosen blind to who was terminated."""
    older = grid.at_risk * grid.protected
    period = int(np.where(grid.comparable & older.any(axis=1), grid.terminated.sum(axis=1), -1).argmax())
    band = np.searchsorted(older[period].cumsum(), older[period].sum() / 2)
    return grid.window.date(grid.last_days[period]), int(grid.ages[band])


def _why_undefined(grid: Grid, period: int | None, band: int | None) -> str | None:
    if period is None:
        return f"The date lies outside the window of the records, {grid.window.start} to {grid.window.end}."
    if band is None:
        oldest = grid.ages[-1] + grid.band_years - 1
        return f"The age lies outside the ages in the records, {grid.first_age} to {oldest}."
    if not grid.comparable[period]:
        nobody = f"Nobody under {grid.reference_age} was {grid.outcome.in_pool}"
        return f"{nobody} on that date, so there is no odds ratio."
    if grid.reference[band] and grid.reference_shares[period, band] == 1:
        return (
            f"Everybody under {grid.reference_age} was then in this age band, so there is nothing to compare."
        )
    return None


def _why_unreliable(grid: Grid, period: int, band: int) -> str | None:
    if not grid.protected[band]:
        group = "the comparison group" if grid.reference[band] else "neither group"
        return f"This age is under the cut-off of {grid.cutoff}, so it belongs to {group}."
    if not grid.at_risk[period, band]:
        return f"Nobody aged {grid.band_label(band)} is counted on that date, so this is an extrapolation."
    return grid.account.doubt_about(period, grid.outcome) if grid.account else None
