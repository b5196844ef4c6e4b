"""The result of the sensitivity analysis."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from analytics.claim.comparison import Comparison
from analytics.engine import Engine
from analytics.errors import InputError
from analytics.lazy import cached_property
from analytics.methods.surface.analyse import analyse as analyse_surface
from analytics.methods.surface.analyse import live_surface
from analytics.methods.surface.live import live_posterior
from analytics.methods.surface.result import SurfaceEstimate, SurfaceResult
from analytics.methods.surface.sensitivity.alternatives import Alternative, alternative_changes, paper_priors
from analytics.methods.surface.sensitivity.pinned import PinnedContrast, about_another_setting
from analytics.methods.surface.sensitivity.settings import SensitivitySettings
from analytics.methods.surface.sensitivity.sweep import PriorSweep, SweepCurve, TriedPrior
from analytics.methods.surface.sensitivity.trimmed import TrimmingEngine, at_plaintiffs
from analytics.methods.surface.settings import (
    SCEPTICAL_SLOPE_SD,
    VAGUE_SLOPE_SD,
    ModelSettings,
    PosteriorSettings,
)
from analytics.notices import Notice
from analytics.records.words import probability_in_words


@dataclass(frozen=True, eq=False)
class Robustness:
    """How one plaintiff's probability changes with the prior."""

    estimate: SurfaceEstimate
    sweep: PriorSweep
    place: int  # among the sweep's cells
    other_trends: dict[float, PriorSweep]  # the same sweep at other values of `slope_sd`
    priors: list[TriedPrior]  # all that are tried

    @property
    def overall(self) -> SweepCurve:
        """The plaintiff's line, with the anisotropy as the current prior has it."""
        return self.sweep.overall[self.place]

    @property
    def by_anisotropy(self) -> dict[float, SweepCurve]:
        """The plaintiff's line with the anisotropy held at each of its values."""
        return {value: lines[self.place] for value, lines in self.sweep.by_anisotropy.items()}

    @property
    def by_slope_sd(self) -> dict[float, SweepCurve]:
        """The plaintiff's line under each other prior of the trend with age."""
        return {value: sweep.overall[self.place] for value, sweep in self.other_trends.items()}

    @property
    def held_lines(self) -> dict[tuple[float, float], SweepCurve]:
        """The plaintiff's line for each held anisotropy under each prior of the trend, by those two."""
        return {
            (anisotropy, sweep.settings.slope_sd): lines[self.place]
            for sweep in (self.sweep, *self.other_trends.values())
            for anisotropy, lines in sweep.by_anisotropy.items()
        }

    @property
    def stated_range(self) -> tuple[float, float]:
        """The lowest and the highest probability over every prior that is tried. No other range is stated."""
        every = [float(prior.probabilities[self.place]) for prior in self.priors]
        return min(every), max(every)

    @property
    def range_in_words(self) -> str:
        """That range as "54% to 94%", or as one figure where its ends print alike."""
        return " to ".join(dict.fromkeys(map(probability_in_words, self.stated_range)))

    def summary(self, threshold: float) -> dict[str, Any]:
        """The plaintiff's lines, with the overall one's range and crossings of `threshold`, for the JSON."""
        return {
            "lowest": self.overall.lowest,
            "highest": self.overall.highest,
            "crossings": [asdict(crossing) for crossing in self.overall.crossings(threshold)],
            "probabilities": self.overall.probabilities,
            "by_anisotropy": [
                {"anisotropy": value, "probabilities": line.probabilities}
                for value, line in self.by_anisotropy.items()
            ],
            "by_slope_sd": [
                {"slope_sd": value, "probabilities": line.probabilities}
                for value, line in self.by_slope_sd.items()
            ],
            "range": dict(zip(("lowest", "highest"), self.stated_range, strict=True)),
        }


@dataclass(frozen=True, eq=False)
class SensitivityResult:
    """The surface under other priors and models.

    Each part asks the engine for its fits only when it is wanted, so a slow one holds up no other.
    """

    settings: SensitivitySettings
    current: SurfaceResult  # always live: only the lattice can answer hundreds of priors
    case: Comparison  # which a pinned setting follows, unless it has a cut-off of its own
    engine: Engine

    @cached_property
    def sweep(self) -> PriorSweep:
        """The sweep of the smoothing at the cells of those plaintiffs who have a probability."""
        placed = [(each.period, each.band) for each in self.current.plaintiffs]
        cells = [self.current.grid.cell(i, j) for i, j in placed if i is not None and j is not None]
        return PriorSweep(
            self.current.pools, self.current.settings.only(PosteriorSettings), cells, self.engine
        )

    @cached_property
    def other_trends(self) -> dict[float, PriorSweep]:
        """The sweep under a sceptical and a vague prior of the trend with age, less the current one."""
        points = [(each.date, each.age) for each in self.current.plaintiffs if each.period is not None]
        sweep, engine = self.sweep, TrimmingEngine(self.engine, points)
        return {
            value: PriorSweep(sweep.pools, sweep.settings.replace(slope_sd=value), range(len(points)), engine)
            for value in (SCEPTICAL_SLOPE_SD, VAGUE_SLOPE_SD)
            if value != sweep.settings.slope_sd
        }

    @cached_property
    def priors(self) -> list[TriedPrior]:
        """The one set of priors that is tried: each sweep's, and the paper's own."""
        found = self.sweep.priors
        for value, sweep in self.other_trends.items():
            found += [replace(one, changes=one.changes | {"slope_sd": value}) for one in sweep.priors]
        for changes in paper_priors(self.current.settings).values():
            sweep = self.other_trends[changes["slope_sd"]] if "slope_sd" in changes else self.sweep
            found += filter(None, [sweep.under(changes)])
        return found

    @cached_property
    def robustness(self) -> tuple[Robustness | None, ...]:
        """Each plaintiff's part of the sweep; None for one who has no probability."""
        places = iter(range(len(self.sweep.cells)))
        return tuple(
            None
            if each.period is None
            else Robustness(each, self.sweep, next(places), self.other_trends, self.priors)
            for each in self.current.plaintiffs
        )

    @cached_property
    def pinned(self) -> PinnedContrast | None:
        """The pinned surface beside the current one; None if nothing is pinned."""
        pinned = self.settings.pinned
        if pinned is None:
            return None
        settings = self.current.settings.replace(**pinned.model_dump())
        try:
            return PinnedContrast(
                analyse_surface(
                    self.current.pools.records, settings, self.current.parties, self.engine, self.case
                ),
                self.current,
            )
        except InputError as error:
            notice = about_another_setting(error.notice, "The pinned setting has no result. ")
            raise InputError(notice.fact, notice.remedy) from None

    def alternatives(self) -> Iterator[Alternative]:
        """The plaintiffs' results under each alternative prior or model.

        They come one after the other, so that a page can show those that are ready.
        """
        if not self.current.parties:
            return
        parties, engine = self.current.parties, self.engine.impatient()
        for name, changes in alternative_changes(self.current).items():
            fit = live_surface if changes.keys().isdisjoint(ModelSettings.model_fields) else at_plaintiffs
            settings = self.current.settings.replace(**changes)
            try:
                yield Alternative(name, changes, fit(self.current.pools, settings, parties, engine))
            except InputError as error:
                yield Alternative(name, changes, None, error.notice)

    @cached_property
    def basis_surfaces(self) -> dict[float, NDArray[np.float32] | None]:
        """The chosen basis vector at each anisotropy (Figure 3), scaled to ±1 and of the grid's shape.

        None where the basis keeps fewer vectors.
        """
        settings = self.current.settings.replace(anisotropy="preferred")
        lattice = live_posterior(self.current.pools, settings, self.engine).lattice
        column = len(lattice.fixed_precisions) + self.settings.basis_vector - 1
        return {
            value: (design[:, column] / np.abs(design[:, column]).max()).reshape(lattice.grid.at_risk.shape)
            if column < design.shape[1]
            else None
            for value, design in zip(lattice.anisotropies, lattice.designs, strict=True)
        }

    @cached_property
    def warnings(self) -> tuple[Notice, ...]:
        """The cautions about the current setting and the sweep.

        The pinned setting and each alternative have their own.
        """
        if not self.sweep.cells:
            return self.current.warnings
        return (*self.current.warnings, *self.sweep.warnings)

    def summary(self) -> dict[str, Any]:
        """The `sensitivity` section of the JSON: the sweep, the pinned contrast and the alternatives."""
        threshold, pinned = self.current.settings.threshold, self.pinned
        return {
            "method": self.current.method,
            "threshold": threshold,
            "swept": {"setting": self.sweep.setting, "values": self.sweep.values},
            "plaintiffs": [
                {"name": each.name, "probability": each.probability, "note": each.note}
                | {"unadjusted_probability": each.unadjusted_probability}
                | {"robustness": robustness and robustness.summary(threshold)}
                for each, robustness in zip(self.current.plaintiffs, self.robustness, strict=True)
            ],
            "comparison": pinned and pinned.summary(),
            "alternatives": [alternative.summary() for alternative in self.alternatives()],
            "warnings": [*self.warnings, *(pinned.warnings if pinned else ())],
        }
