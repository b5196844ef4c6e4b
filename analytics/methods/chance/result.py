"""How often the replays show as much as the real records, and what the records could have shown."""

import math
import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from analytics.arrays import Floats, Integers
from analytics.claim.outcome import Outcome
from analytics.engine import Engine
from analytics.errors import InputError
from analytics.lazy import cached_property
from analytics.methods.bands.result import BandsResult
from analytics.methods.chance.band_model import band_chances
from analytics.methods.chance.quick_fit import QuickFit, prior_masses
from analytics.methods.chance.replays import Replays, contrasts, replay, without_decision
from analytics.methods.chance.settings import ChanceSettings, ReplaySettings
from analytics.methods.chance.share import Chance
from analytics.methods.surface.classwide.analyse import analyse as analyse_class
from analytics.methods.surface.classwide.result import ClassResult
from analytics.methods.surface.classwide.scope import ClassExtent, Dates, headcounts
from analytics.methods.surface.classwide.settings import ClassSettings
from analytics.methods.surface.live import LivePosterior
from analytics.methods.surface.result import SurfaceResult
from analytics.methods.surface.sensitivity.trimmed import at_plaintiffs
from analytics.methods.surface.settings import VAGUE_SLOPE_SD, ModelSettings
from analytics.notices import Notice
from analytics.stats.power import smallest_shown

POWER_REPLAYS = 400  # at each odds ratio, which gives a power near 80% to within about 2 points
LINE_UP_MAPS = 9
LINE_UP_PERIODS = 40  # at most, which is enough for so small a map


def _other_baseline(outcome: Outcome) -> Notice:
    fact = (
        f"The replays keep the number {outcome.chosen} in each period, so these probabilities are those of "
        "the free baseline, and differ from"
    )
    return Notice(
        "replays-use-free-baseline",
        f"{fact} the Surface page's.",
        in_report=f"{fact} those of the Surface analysis.",
    )


@dataclass(frozen=True, eq=False)
class LineUp:
    """The real records' map of the probability, hidden among the maps of replays."""

    periods: Integers  # those that are drawn
    maps: Floats  # (maps, periods, protected bands); NaN where nobody is compared
    real: int  # the place of the real records' map


@dataclass(frozen=True, eq=False)
class ChanceResult:
    """Permutation tests of the surface's probabilities, and their power.

    Each number is worked out when first asked for, so that a page pays only for those it shows.
    """

    settings: ChanceSettings
    surface: SurfaceResult  # by the live fit, with the free baseline
    engine: Engine
    question: ClassSettings = field(default_factory=ClassSettings)
    has_other_baseline: bool = False  # whether the Surface page has the smooth one
    bands: Callable[[Engine], BandsResult | None] = lambda _: None  # where it makes the same comparison
    exact: SurfaceResult | None = None  # the MCMC run's, whose probabilities are then the ones printed

    @property
    def warnings(self) -> tuple[Notice, ...]:
        """The caution that the Surface page has another baseline, if it has."""
        return (_other_baseline(self.outcome),) if self.has_other_baseline else ()

    @property
    def outcome(self) -> Outcome:
        """What it means to be chosen."""
        return self.surface.grid.outcome

    @property
    def posterior(self) -> LivePosterior:
        """The surface's posterior."""
        assert isinstance(self.surface.posterior, LivePosterior)
        return self.surface.posterior

    @property
    def shown(self) -> SurfaceResult:
        """The surface whose probabilities are printed. The shares are the same for either."""
        return self.exact or self.surface

    @cached_property
    def replays(self) -> Replays:
        """The replays of an employer that ignores age."""
        return self._replayed(self.settings.only(ReplaySettings), 1.0)

    def _replayed(self, draws: ReplaySettings, odds_ratio: float) -> Replays:
        surface, anisotropies = self.surface, self.posterior.lattice.anisotropies
        # The scores do not depend on the priors of the trend and step, so their sliders need no new draws.
        model = surface.settings.only(ModelSettings).replace(slope_sd=VAGUE_SLOPE_SD, step_sd=1)
        return self.engine.compute(
            replay, surface.pools, model, anisotropies, surface.parties, draws, odds_ratio
        )

    @cached_property
    def _fit(self) -> QuickFit:
        lattice = self.posterior.lattice
        masses = prior_masses(self.posterior.prior, lattice.log_smoothness)
        return self._quick_fit(lattice.fixed_precisions, lattice.log_smoothness, masses)

    def _quick_fit(self, fixed_precisions: Floats, log_smoothness: Floats, masses: Floats) -> QuickFit:
        replays, widths = self.replays, [design.shape[1] for design in self.posterior.lattice.designs]
        return QuickFit(
            replays.curvature, replays.skew_rows, widths, fixed_precisions, log_smoothness, masses
        )

    def _contrasts(self, cells: Integers) -> Floats:
        """The slopes of some cells' disadvantage."""
        return self.outcome.against * contrasts(self.surface.grid, self.posterior.lattice.designs, cells)

    def _quick(self, replays: Replays, place: int) -> Floats:
        return self._fit.probability(replays.held[place], self._own_contrast(place))

    def _own_contrast(self, place: int) -> Floats:
        point = self.surface.plaintiffs[place]
        assert point.period is not None and point.band is not None
        return self._contrasts(np.array([self.surface.grid.cell(point.period, point.band)]))[0]

    def under(self, others: Sequence[LivePosterior], places: Sequence[int]) -> dict[int, list[Chance]]:
        """Some plaintiffs' replays under the priors of other posteriors, for the cost of about one.

        Those must have this one's values of ρ, and share one prior of the trend.
        """
        ladders = [one.lattice.log_smoothness for one in others]
        rungs = np.unique(np.concatenate(ladders))[::-1]
        masses = np.zeros((len(others), len(self.posterior.lattice.anisotropies), len(rungs)))
        for own, one, ladder in zip(masses, others, ladders, strict=True):
            own[:, np.isin(rungs, ladder)] = prior_masses(one.prior, ladder)
        fit = self._quick_fit(others[0].lattice.fixed_precisions, rungs, masses.max(axis=0))
        return {
            place: [
                Chance(self.surface.parties[place].name, None, quick)
                for quick in fit.probability_under(
                    self.replays.held[place], self._own_contrast(place), masses
                )
            ]
            for place in places
        }

    def plaintiff(self, place: int) -> Chance:
        """One plaintiff's probability, against the replays in which their own outcome stays."""
        point = self.shown.plaintiffs[place]
        if point.probability is None:
            return Chance(point.name, None)
        is_held = self.replays.spells[place] is not None
        return Chance(point.name, point.probability, self._quick(self.replays, place), is_held)

    @cached_property
    def plaintiffs(self) -> tuple[Chance, ...]:
        """Every plaintiff's probability against their replays."""
        return tuple(map(self.plaintiff, range(len(self.surface.parties))))

    @cached_property
    def highest(self) -> Chance:
        """The highest probability of any protected person who was harmed, against each replay's highest."""
        name, cells = f"Highest of anyone {self.outcome.harmed}", self.replays.cells
        has_chosen = np.unpackbits(self.replays.has_chosen, axis=1, count=len(cells)).astype(bool)
        if not has_chosen[0].any():
            return Chance(name, None)
        probability = float(self.shown.posterior.probability(cells[has_chosen[0]]).max())
        return Chance(
            name, probability, self._fit.highest(self.replays.scores, self._contrasts(cells), has_chosen)
        )

    @cached_property
    def class_average(self) -> Chance:
        """The Class page's probability, against the replays in which every termination is permuted."""
        surface = replace(self.shown, unadjusted=None)
        try:
            found = analyse_class(surface.pools.records, self.question, surface, (), self.engine)
        except InputError:  # the Class page says why
            return Chance("Class average", None)
        return self.of_class(found)[0]

    def of_class(self, found: ClassResult) -> tuple[Chance, ...]:
        """A class's probability against the replays, and then that of any rise after its event."""
        average = self._class_contrast(found.scope, found.overall.dates)
        asked = [(f"Class average, ages {found.scope.ages.label}", found.overall.answer, average)]
        if rise := found.contrast:
            before, after = (
                self._class_contrast(found.scope, side.dates) for side in (rise.before, rise.after)
            )
            asked.append(
                (
                    f"{self.outcome.worsening.capitalize()} after {rise.event.name}",
                    rise.change,
                    after - before,
                )
            )
        return tuple(
            Chance(name, answer.probability, self._fit.probability(self.replays.scores, contrast))
            for name, answer, contrast in asked
        )

    def _class_contrast(self, scope: ClassExtent, dates: Dates) -> Floats:
        """The slope of the class's average log odds ratio by each column, shape (columns,)."""
        grid = self.surface.grid
        people = headcounts(grid, scope.ages, scope.reference) * dates.periods(grid)
        shares = np.zeros(grid.at_risk.shape)
        for sign, ages in ((1, scope.ages), (-1, scope.reference)):
            there = grid.at_risk[:, ages.bands(grid)]
            shares[:, ages.bands(grid)] = there * (sign * people / np.maximum(there.sum(axis=1), 1))[:, None]
        cells = np.flatnonzero(shares)
        return shares.ravel()[cells] @ self._contrasts(cells) / people.sum()

    @cached_property
    def by_bands(self) -> tuple[Chance, ...]:
        """The plaintiffs' shares by the band model; none unless it has a result for the same groups."""
        try:
            result = self.bands(self.engine) if self.surface.parties else None
            draws = self.settings.only(ReplaySettings)
            return band_chances(self.surface.pools.records, result, draws, self.engine) if result else ()
        except InputError:  # the Age bands page says why
            return ()

    @property
    def line_up(self) -> LineUp:
        """The maps of the real records and the first replays, all by the quick fit."""
        grid, seed = self.surface.grid, self.settings.seed
        real = zlib.crc32(f"{self.surface.pools.records.digest} {seed}".encode()) % LINE_UP_MAPS
        periods = np.arange(0, grid.periods, math.ceil(grid.periods / LINE_UP_PERIODS))
        cells = np.arange(grid.at_risk.size).reshape(grid.at_risk.shape)[periods][:, grid.protected]
        observed, maps = grid.observed.ravel()[cells], np.full((LINE_UP_MAPS, *cells.shape), np.nan)
        scores = np.roll(self.replays.scores[:LINE_UP_MAPS], real, axis=0)
        maps[:, observed] = self._fit.maps(scores, self._contrasts(cells[observed]))
        return LineUp(periods, maps, real)

    def without_own(self, place: int) -> float | None:
        """A plaintiff's probability by a full fit that leaves their own outcome out; None if none can."""
        surface, spell = self.surface, self.replays.spells[place]
        if spell is None:
            return None
        timeline = surface.pools.records
        own_day = timeline.window.day(surface.parties[place].date)
        day = timeline.exit[spell] if self.outcome.is_adverse else own_day
        pools = replace(surface.pools, records=without_decision(timeline, spell, day))
        try:
            fit = at_plaintiffs(pools, surface.settings, (surface.parties[place],), self.engine)
        except InputError:  # no other termination was a choice
            return None
        return fit.plaintiffs[0].probability

    def power(self, place: int, odds_ratio: float) -> float:
        """The power of a plaintiff's test, if every protected person's odds were multiplied by this ratio."""
        draws = ReplaySettings(replays=POWER_REPLAYS, seed=(self.settings.seed + 1) % 2**32)
        biased = self._quick(self._replayed(draws, odds_ratio), place)[1:]
        alpha = round(1 - self.settings.level, 10)
        return self.plaintiffs[place].rejection_rate(biased, alpha / 2)

    def smallest_odds_ratio(self, place: int) -> float | None:
        """The odds ratio nearest 1 that a plaintiff's share would reliably show; None if none tried would.

        It is an InputError if a layoff is too large to permute at unequal odds.
        """
        against = self.outcome.against
        factor = smallest_shown(lambda factor: self.power(place, factor**against))
        return factor and factor**against

    def summary(self) -> dict[str, Any]:
        """The `chance` section of the JSON."""
        return {
            "replays": self.settings.replays,
            "plaintiffs": [self._about(place) for place in range(len(self.plaintiffs))],
            "highest": self.highest.summary(),
            "class_average": self.class_average.summary(),
            "bands": [each.summary() for each in self.by_bands],
            "warnings": list(self.warnings),
        }

    def _about(self, place: int) -> dict[str, Any]:
        about = self.plaintiffs[place].summary()
        if about["share"] is None:
            return about
        about["probability_without_own"] = self.without_own(place)
        try:
            return about | {"smallest_odds_ratio": self.smallest_odds_ratio(place)}
        except InputError as error:
            return about | {"power_note": str(error)}
