"""Questions about a class, answered from whichever posterior the surface has: live or MCMC."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from analytics.claim.outcome import Outcome
from analytics.claim.parties import Event, chosen_event
from analytics.engine import Engine
from analytics.errors import InputError
from analytics.methods.surface.classwide.joint import LiveDraws, draw_class
from analytics.methods.surface.classwide.result import (
    ClassResult,
    EventContrast,
    ObservedCounts,
    SimulatedOdds,
    SpanAverage,
)
from analytics.methods.surface.classwide.scope import ClassExtent, Dates, headcounts, scope_of, split_at
from analytics.methods.surface.classwide.settings import ClassSettings
from analytics.methods.surface.grid import Grid
from analytics.methods.surface.live import live_posterior
from analytics.methods.surface.mcmc.result import McmcResult
from analytics.methods.surface.mcmc.run import Run
from analytics.methods.surface.odds import Odds
from analytics.methods.surface.result import SurfaceResult
from analytics.methods.surface.settings import PosteriorSettings
from analytics.notices import Notice, Seriousness
from analytics.records.flow import Flow
from analytics.stats.diagnostics import probability_errors
from analytics.stats.ratio import quantile_shares


def analyse(
    flow: Flow, settings: ClassSettings, surface: SurfaceResult, events: Sequence[Event], engine: Engine
) -> ClassResult:
    """The class's odds ratio over its dates, and before and after an event where there is one."""
    grid, level = surface.grid, surface.settings.level
    scope = scope_of(grid, settings)
    if not _compared(grid, scope, scope.dates).any():
        raise InputError(
            f"On those dates {grid.outcome.people} aged {scope.ages.label} and {scope.reference.label} were "
            f"never {grid.outcome.in_pool} at the same time, so they cannot be compared.",
            "Widen the ages or the dates.",
        )
    event = chosen_event(settings.event, settings.event_date, events) or next(iter(events), None)
    sides, note = _sides(grid, scope, event)
    source, spans = _source(settings, surface, engine), (scope.dates, *sides)
    drawn = engine.compute(draw_class, source, scope.ages, scope.reference, spans, level)
    overall, *parts = (
        SpanAverage(dates, _answer(draws, level, grid.outcome), *_observed(grid, scope, dates))
        for dates, draws in zip(spans, drawn.averages, strict=True)
    )
    contrast = None
    if event and parts:
        contrast = EventContrast(
            event, parts[0], parts[1], _answer(drawn.averages[2] - drawn.averages[1], level, grid.outcome)
        )
    count = drawn.averages[0].size
    unadjusted = analyse(flow, settings, surface.unadjusted, events, engine) if surface.unadjusted else None
    return ClassResult(flow, surface, scope, count, overall, contrast, note, drawn.by_period, unadjusted)


def _source(settings: ClassSettings, surface: SurfaceResult, engine: Engine) -> LiveDraws | Run:
    if isinstance(surface, McmcResult):
        return surface.run
    model = surface.settings.only(PosteriorSettings)
    posterior = live_posterior(surface.pools, model, engine)
    return LiveDraws(posterior, surface.pools.digest + model.digest, settings.draws, settings.seed)


def _sides(grid: Grid, scope: ClassExtent, event: Event | None) -> tuple[tuple[Dates, ...], Notice | None]:
    """The dates before and after the event, if it has both, and what there is to say about them."""
    if event is None:
        return (), Notice(
            "no-event",
            "To compare before and after, add a dated event to the case, or give a date.",
            seriousness=Seriousness.NOTE,
            in_report="The case has no dated event, so there is no comparison of before and after.",
        )
    sides = split_at(grid, scope.dates, event.date)
    if sides is None or not all(_compared(grid, scope, dates).any() for dates in sides):
        return (), Notice(
            "event-at-the-edge",
            f"The class has no whole period to compare on one side of {event.date} (“{event.name}”).",
            "Widen its dates, or choose another event.",
        )
    before, after = sides
    if after.start == event.date:
        return sides, None
    return sides, Notice(
        "event-inside-a-period",
        f"The {grid.period_days}-day period that holds the event, between {before.end} and {after.start}, "
        "is on neither side.",
        seriousness=Seriousness.NOTE,
    )


def _compared(grid: Grid, scope: ClassExtent, dates: Dates) -> NDArray[np.bool_]:
    return dates.periods(grid) & (headcounts(grid, scope.ages, scope.reference) > 0)


def _observed(grid: Grid, scope: ClassExtent, dates: Dates) -> list[ObservedCounts]:
    periods = _compared(grid, scope, dates)
    return [
        ObservedCounts(
            *(int(table[periods, ages.bands(grid)].sum()) for table in (grid.at_risk, grid.terminated))
        )
        for ages in (scope.ages, scope.reference)
    ]


def _answer(draws: NDArray[np.float32], level: float, outcome: Outcome) -> SimulatedOdds:
    """A summary of log odds ratios, shape (chains, draws). The live fit's draws are independent."""
    worse = outcome.against * draws > 0
    odds = Odds.of_logs(level, worse.mean(), *np.quantile(draws, quantile_shares(level)).tolist())
    if len(draws) == 1:
        error = max(np.sqrt(worse.var() / worse.size), 1 / worse.size)
    else:
        error = probability_errors(worse[None])[0]
    return SimulatedOdds(**vars(odds), probability_error=float(error))
