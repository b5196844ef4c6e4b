"""The answers about a class."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analytics.claim.parties import Event
from analytics.lazy import cached_property
from analytics.methods.surface.classwide.members import terminated_protected
from analytics.methods.surface.classwide.scope import ClassExtent, Dates, headcounts
from analytics.methods.surface.odds import Odds
from analytics.methods.surface.result import SurfaceResult
from analytics.records.flow import Flow

FEW_TERMINATIONS = 5

NO_HUNTING = (
    "Each probability answers one question that was fixed beforehand. Among hundreds of ages and dates "
    "some will look high even at a fair employer, so pointwise probabilities do not license hunting for "
    "the peak, nor drawing the class around it. Take the class from the complaint, not from the surface."
)


@dataclass(frozen=True)
class Answer(Odds):
    probability_error: float  # Monte Carlo

    def summary(self) -> dict[str, Any]:
        """The odds for the JSON, with the Monte Carlo error of their probability."""
        return super().summary() | {"probability_error": self.probability_error}


@dataclass(frozen=True)
class Observed:
    """A group's own counts, in the periods when both groups had people."""

    person_periods: int
    terminated: int


@dataclass(frozen=True)
class Stretch:
    """The class against the comparison group over a range of dates."""

    dates: Dates
    answer: Answer
    members: Observed
    reference: Observed

    def summary(self) -> dict[str, Any]:
        """The dates, the answer and both groups' counts, for the JSON."""
        counts = {"members": asdict(self.members), "reference": asdict(self.reference)}
        return asdict(self.dates) | self.answer.summary() | counts


@dataclass(frozen=True)
class Contrast:
    event: Event
    before: Stretch
    after: Stretch
    change: Answer  # the odds ratio after, divided by that before

    def summary(self) -> dict[str, Any]:
        """The event, the stretch on either side of it and the change, for the JSON."""
        sides = {"before": self.before.summary(), "after": self.after.summary()}
        return {"event": self.event.name, "date": self.event.date, **sides, "change": self.change.summary()}


@dataclass(frozen=True, eq=False)
class ClassResult:
    flow: Flow
    surface: SurfaceResult
    scope: ClassExtent
    draws: int
    overall: Stretch
    contrast: Contrast | None
    contrast_note: str | None  # why there is no contrast, or what it leaves out
    by_period: NDArray[np.float64]  # the class's log odds ratio: median and limits, shape (3, periods)
    unadjusted: "ClassResult | None"  # beside an adjusted one, from the live fit

    @cached_property
    def terminated(self) -> pd.DataFrame:
        """A table of every terminated protected employee, with the surface's answer for each."""
        return terminated_protected(self.flow, self.surface, self.scope)

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """The surface's cautions, less those about plaintiffs, and then those about the class."""
        grid, scope, found = self.surface.grid, self.scope, []
        if scope.ages.youngest < grid.cutoff:
            found.append(f"This class takes in employees under {grid.cutoff}, who are not protected.")
        employed = grid.occupied[:, scope.ages.bands(grid)].any(axis=1) & scope.dates.periods(grid)
        if (employed & (headcounts(grid, scope.ages, scope.reference) == 0)).any():
            found.append("At times nobody in the comparison group was employed. Those dates are left out.")
        stretches = [self.contrast.before, self.contrast.after] if self.contrast else []
        for stretch in (self.overall, *stretches):
            total = stretch.members.terminated + stretch.reference.terminated
            if total < FEW_TERMINATIONS:
                found.append(
                    f"Terminations in both groups from {stretch.dates.start} to {stretch.dates.end}: "
                    f"{total}. That answer rests mostly on other ages and dates, through the prior."
                )
        of_plaintiffs = {f"{each.name}: {each.note}" for each in self.surface.plaintiffs}
        return (*(text for text in self.surface.warnings if text not in of_plaintiffs), *found)

    def _answers(self) -> dict[str, Any]:
        return {"overall": self.overall.summary(), "contrast": self.contrast and self.contrast.summary()}

    def summary(self) -> dict[str, Any]:
        """The `questions` section of the JSON: the class, its answers and the protected terminations."""
        return {
            "method": self.surface.method,
            "draws": self.draws,
            "level": self.surface.settings.level,
            "ages": asdict(self.scope.ages),
            "reference_ages": asdict(self.scope.reference),
            "snapping": list(self.scope.snapping),
            **self._answers(),
            "unadjusted": self.unadjusted and self.unadjusted._answers(),
            "contrast_note": self.contrast_note,
            "terminated": self.terminated.to_dict("records"),
            "caveat": NO_HUNTING,
            "warnings": list(self.warnings),
        }
