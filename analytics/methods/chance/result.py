"""How often the replays show as much as the real records, and what the records could have shown."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from analytics.arrays import Floats, Integers
from analytics.engine import Engine
from analytics.errors import InputError
from analytics.lazy import cached_property
from analytics.methods.bands.result import BandsResult
from analytics.methods.chance.band_model import band_chances
from analytics.methods.chance.line_up import LineUp, line_up
from analytics.methods.chance.own import without
from analytics.methods.chance.quick_fit import QuickFit
from analytics.methods.chance.replays import Replays, contrasts, replay
from analytics.methods.chance.settings import ChanceSettings, Lots
from analytics.methods.chance.share import Chance
from analytics.methods.surface.classwide.analyse import analyse as analyse_class
from analytics.methods.surface.classwide.result import ClassResult
from analytics.methods.surface.classwide.scope import ClassExtent, Dates, headcounts
from analytics.methods.surface.classwide.settings import ClassSettings
from analytics.methods.surface.live import LivePosterior
from analytics.methods.surface.result import SurfaceResult
from analytics.methods.surface.sensitivity.trimmed import at_plaintiffs
from analytics.methods.surface.settings import VAGUE_SLOPE_SD, ModelSettings
from analytics.stats.power import smallest_shown

POWER_REPLAYS = 400  # at each odds ratio, which gives a power near 80% to within about 2 points
OTHER_BASELINE = (
    "The replays keep the number terminated in each period, so these probabilities are those of the free "
    "baseline, and differ from the Surface page's."
)


@dataclass(frozen=True, eq=False)
class ChanceResult:
    """Each number is worked out when first asked for, so that a page pays only for those it shows."""

    settings: ChanceSettings
    surface: SurfaceResult  # by the live fit, with the free baseline
    engine: Engine
    question: ClassSettings = field(default_factory=ClassSettings)
    has_other_baseline: bool = False  # whether the Surface page has the smooth one
    bands: Callable[[Engine], BandsResult | None] = lambda _: None  # where it makes the same comparison
    exact: SurfaceResult | None = None  # the MCMC run's, whose probabilities are then the ones printed

    @property
    def warnings(self) -> tuple[str, ...]:
        """The caution that the Surface page has another baseline, if it has."""
        return (OTHER_BASELINE,) * self.has_other_baseline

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
        return self._replayed(self.settings.only(Lots), 1.0)

    def _replayed(self, lots: Lots, odds_ratio: float) -> Replays:
        surface, anisotropies = self.surface, self.posterior.lattice.anisotropies
        # The scores do not depend on the priors of the trend and step, whose sliders need deal no new lots.
        model = surface.settings.only(ModelSettings).replace(slope_sd=VAGUE_SLOPE_SD, step_sd=1)
        return self.engine.compute(
            replay, surface.sets, model, anisotropies, surface.parties, lots, odds_ratio
        )

    @cached_property
    def _fit(self) -> QuickFit:
        lattice, prior = self.posterior.lattice, self.posterior.prior
        widths = [design.shape[1] for design in lattice.designs]
        return QuickFit(
            self.replays.curvature,
            self.replays.skew_rows,
            widths,
            lattice.fixed_precisions,
            lattice.log_smoothness,
            prior,
        )

    def _contrasts(self, cells: Integers) -> Floats:
        return contrasts(self.surface.grid, self.posterior.lattice.designs, cells)

    def _quick(self, replays: Replays, place: int) -> Floats:
        point = self.surface.plaintiffs[place]
        assert point.period is not None and point.band is not None
        cell = np.array([self.surface.grid.cell(point.period, point.band)])
        return self._fit.probability(replays.held[place], self._contrasts(cell)[0])

    def plaintiff(self, place: int) -> Chance:
        """One plaintiff's probability, against the replays in which their own termination stays."""
        point = self.shown.plaintiffs[place]
        if point.probability is None:
            return Chance(point.name, None)
        is_held = self.replays.spells[place] is not None
        return Chance(point.name, point.probability, self._quick(self.replays, place), is_held)

    @cached_property
    def plaintiffs(self) -> tuple[Chance, ...]:
        """Every plaintiff's."""
        return tuple(map(self.plaintiff, range(len(self.surface.parties))))

    @cached_property
    def highest(self) -> Chance:
        """The highest probability of any terminated protected employee, against each replay's highest."""
        name, cells = "Highest of anyone terminated", self.replays.cells
        struck = np.unpackbits(self.replays.struck, axis=1, count=len(cells)).astype(bool)
        if not struck[0].any():
            return Chance(name, None)
        probability = float(self.shown.posterior.probability(cells[struck[0]]).max())
        return Chance(
            name, probability, self._fit.highest(self.replays.scores, self._contrasts(cells), struck)
        )

    @cached_property
    def class_average(self) -> Chance:
        """The Class page's probability, against the replays in which every termination is dealt."""
        surface = replace(self.shown, unadjusted=None)
        try:
            found = analyse_class(surface.sets.records, self.question, surface, (), self.engine)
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
            asked.append((f"Rise after {rise.event.name}", rise.change, after - before))
        return tuple(
            Chance(name, answer.probability, self._fit.probability(self.replays.scores, contrast))
            for name, answer, contrast in asked
        )

    def _class_contrast(self, scope: ClassExtent, dates: Dates) -> Floats:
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
        """Each plaintiff's by the band model; none if that has no result under the same comparison."""
        try:
            result = self.bands(self.engine) if self.surface.parties else None
            lots = self.settings.only(Lots)
            return band_chances(self.surface.sets.records, result, lots, self.engine) if result else ()
        except InputError:  # the Age bands page says why
            return ()

    @property
    def line_up(self) -> LineUp:
        """The real map among those of replays."""
        key = f"{self.surface.sets.records.digest} {self.settings.seed}"
        return line_up(self._fit, self.posterior.lattice, self.replays, key)

    def without_own(self, place: int) -> float | None:
        """A plaintiff's probability by a full fit that leaves their own termination out; None if none can."""
        surface, spell = self.surface, self.replays.spells[place]
        if spell is None:
            return None
        sets = replace(surface.sets, records=without(surface.sets.records, spell, surface.grid))
        try:
            fit = at_plaintiffs(sets, surface.settings, (surface.parties[place],), self.engine)
        except InputError:  # no other termination was a choice
            return None
        return fit.plaintiffs[0].probability

    def power(self, place: int, odds_ratio: float) -> float:
        """The chance of a significant share at a plaintiff, were all protected odds so many times as high."""
        lots = Lots(replays=POWER_REPLAYS, seed=(self.settings.seed + 1) % 2**32)
        biased = self._quick(self._replayed(lots, odds_ratio), place)[1:]
        return self.plaintiffs[place].reaches(biased, round(1 - self.settings.level, 10) / 2)

    def smallest_odds_ratio(self, place: int) -> float | None:
        """The smallest odds ratio that a plaintiff's share would reliably show; None if none tried would.

        It is an InputError if a layoff is too large to deal at unequal odds.
        """
        return smallest_shown(lambda odds_ratio: self.power(place, odds_ratio))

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
