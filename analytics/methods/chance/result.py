"""How often the replays show as much as the real records."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from analytics.arrays import Floats
from analytics.methods.chance.quick_fit import QuickFit
from analytics.methods.chance.replays import Replays
from analytics.methods.chance.settings import ChanceSettings
from analytics.methods.surface.live import LivePosterior
from analytics.methods.surface.result import SurfaceResult

TIE = 1e-9  # a replay that repeats the records must count as equal to them, despite rounding


@dataclass(frozen=True, eq=False)
class Chance:
    """A probability of the surface, set against its replays. The numbers are None where there is none."""

    name: str
    probability: float | None  # by the full fit
    quick: Floats | None = field(
        default=None, repr=False
    )  # by the quick fit: the records', then each replay's
    is_held: bool = False  # whether a termination of the plaintiff's own stayed in every replay

    @property
    def share(self) -> float | None:
        """The share of replays with a probability at least as high, counting the records as one of them."""
        return None if self.quick is None else float(np.mean(self.quick >= self.quick[0] - TIE))

    @property
    def share_below(self) -> float | None:
        """The same for a probability at least as low."""
        return None if self.quick is None else float(np.mean(self.quick <= self.quick[0] + TIE))

    def summary(self) -> dict[str, Any]:
        """The probability by both fits, and its shares, for the JSON."""
        return {
            "name": self.name,
            "probability": self.probability,
            "quick_probability": None if self.quick is None else float(self.quick[0]),
            "share": self.share,
            "share_below": self.share_below,
        }


@dataclass(frozen=True, eq=False)
class ChanceResult:
    """Each share is worked out when first asked for, so that a page pays only for those it shows."""

    settings: ChanceSettings
    surface: SurfaceResult  # by the live fit, with the free baseline
    posterior: LivePosterior  # that surface's
    replays: Replays
    warnings: tuple[str, ...]

    @cached_property
    def _fit(self) -> QuickFit:
        return QuickFit(self.posterior, self.replays.curvature)

    def plaintiff(self, place: int) -> Chance:
        """One plaintiff's probability, against the replays in which their own termination stays."""
        point = self.surface.plaintiffs[place]
        if point.period is None or point.band is None:
            return Chance(point.name, None)
        cell = np.array([self.surface.grid.cell(point.period, point.band)])
        quick = self._fit.probability(self.replays.held[place], cell)
        return Chance(point.name, point.probability, quick, self.replays.is_terminated[place])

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
        probability = float(self.posterior.probability(cells[struck[0]]).max())
        return Chance(name, probability, self._fit.highest(self.replays.scores, cells, struck))

    def summary(self) -> dict[str, Any]:
        """The `chance` section of the JSON."""
        return {
            "replays": self.settings.replays,
            "plaintiffs": [each.summary() for each in self.plaintiffs],
            "highest": self.highest.summary(),
            "warnings": list(self.warnings),
        }
