"""The answers about a class."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analytics.claim.parties import Event
from analytics.lazy import cached_property
from analytics.methods.surface.classwide.scope import ClassExtent, Dates, headcounts
from analytics.methods.surface.odds import Odds
from analytics.methods.surface.result import SurfaceResult
from analytics.notices import Notice
from analytics.records.flow import INVOLUNTARY, Flow
from analytics.stats.ratio import LARGEST_EXPONENT

FEW_TERMINATIONS = 5

NO_HUNTING = (
    "Each probability answers one question that was fixed beforehand. Among hundreds of ages and dates "
    "some will look high even at a fair employer, so pointwise probabilities do not license hunting for "
    "the peak, nor drawing the class around it. Take the class from the complaint, not from the surface."
)


@dataclass(frozen=True)
class SimulatedOdds(Odds):
    """An odds ratio and its probability, estimated from posterior draws."""

    probability_error: float  # its Monte Carlo standard error

    def summary(self) -> dict[str, Any]:
        """The odds for the JSON, with the Monte Carlo error of their probability."""
        return super().summary() | {"probability_error": self.probability_error}


@dataclass(frozen=True)
class ObservedCounts:
    """A group's own counts, in the periods when both groups had people."""

    person_periods: int
    terminated: int


@dataclass(frozen=True)
class SpanAverage:
    """The class against the comparison group over a range of dates."""

    dates: Dates
    answer: SimulatedOdds
    members: ObservedCounts
    reference: ObservedCounts

    def summary(self) -> dict[str, Any]:
        """The dates, the answer and both groups' counts, for the JSON."""
        counts = {"members": asdict(self.members), "reference": asdict(self.reference)}
        return asdict(self.dates) | self.answer.summary() | counts


@dataclass(frozen=True)
class EventContrast:
    """The class's odds ratio before and after an event."""

    event: Event
    before: SpanAverage
    after: SpanAverage
    change: SimulatedOdds  # the odds ratio after, divided by that before

    def summary(self) -> dict[str, Any]:
        """The event, the span on either side of it and the change, for the JSON."""
        sides = {"before": self.before.summary(), "after": self.after.summary()}
        return {"event": self.event.name, "date": self.event.date, **sides, "change": self.change.summary()}


@dataclass(frozen=True, eq=False)
class ClassResult:
    """A class's odds ratio: on average, in each period, and on either side of any event."""

    flow: Flow
    surface: SurfaceResult
    scope: ClassExtent
    draws: int
    overall: SpanAverage
    contrast: EventContrast | None
    contrast_note: Notice | None  # why there is no contrast, or what it leaves out
    by_period: NDArray[np.float64]  # the class's log odds ratio: median and limits, shape (3, periods)
    unadjusted: "ClassResult | None"  # beside an adjusted one, from the live fit

    @cached_property
    def terminated(self) -> pd.DataFrame:
        """A table of every terminated protected employee, with the surface's answer for each."""
        return _terminated_protected(self.flow, self.surface, self.scope)

    @cached_property
    def warnings(self) -> tuple[Notice, ...]:
        """The surface's cautions, less those about plaintiffs, and then those about the class."""
        grid, scope = self.surface.grid, self.scope
        found = [notice for notice in self.surface.warnings if notice.code != "estimate-needs-care"]
        if scope.ages.youngest < grid.cutoff:
            fact = f"This class takes in {grid.outcome.people} under {grid.cutoff}, who are not protected."
            found.append(Notice("class-not-protected", fact))
        employed = grid.occupied[:, scope.ages.bands(grid)].any(axis=1) & scope.dates.periods(grid)
        if (employed & (headcounts(grid, scope.ages, scope.reference) == 0)).any():
            fact = (
                f"At times nobody in the comparison group was {grid.outcome.in_pool}. Those dates are left "
                "out."
            )
            found.append(Notice("periods-without-reference", fact))
        spans = [self.contrast.before, self.contrast.after] if self.contrast else []
        for span in (self.overall, *spans):
            total = span.members.terminated + span.reference.terminated
            if total < FEW_TERMINATIONS:
                fact = (
                    f"{grid.outcome.nouns.capitalize()} in both groups from {span.dates.start} to "
                    f"{span.dates.end}: {total}. That answer rests mostly on other ages and dates, through "
                    "the prior."
                )
                found.append(Notice("few-chosen", fact))
        return tuple(found)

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
            "terminated": self.terminated.to_dict("records") if self.surface.grid.outcome.is_adverse else [],
            "caveat": NO_HUNTING,
            "warnings": list(self.warnings),
        }


def _terminated_protected(flow: Flow, surface: SurfaceResult, scope: ClassExtent) -> pd.DataFrame:
    """A row for each protected termination, by date, with the numbers that it would get as a plaintiff."""
    grid, ages = surface.grid, flow.age_on(flow.exit)
    spells = np.flatnonzero((flow.cause == INVOLUNTARY) & (ages >= grid.cutoff))
    spells = spells[np.lexsort((flow.lines[spells], flow.exit[spells]))]
    days, ages = flow.exit[spells], ages[spells]
    periods, bands = (days - 1) // grid.period_days, (ages - grid.first_age) // grid.band_years
    cells, places = np.unique(periods * grid.bands + bands, return_inverse=True)
    logs = np.array([surface.posterior.quantile(0.5, cells), *surface.limits(cells)])
    numbers = np.vstack([surface.posterior.probability(cells), np.exp(np.minimum(logs, LARGEST_EXPONENT))])
    defined = grid.comparable[periods]
    numbers = np.where(defined, numbers[:, places], np.nan)
    of_age = (scope.ages.youngest <= ages) & (ages <= scope.ages.oldest)
    return pd.DataFrame(
        {
            "employee": flow.columns[flow.id_column].to_numpy()[spells] if flow.id_column else None,
            "line": flow.lines[spells],
            "date": flow.window.dates(days).astype(str),
            "age": ages,
            "in_class": of_age & scope.dates.periods(grid)[periods],
            **dict(zip(("probability", "odds_ratio", "lower", "upper"), numbers, strict=True)),
            "note": np.where(
                defined, "", f"Nobody under {grid.reference_age} was {grid.outcome.in_pool} on that date."
            ),
        }
    )
