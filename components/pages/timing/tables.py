"""The tables of the Covariate timing page, which follow the paper's Tables 1 to 5."""

from collections.abc import Sequence

from analytics.methods.timing.correction import PARAMETERS, ProcessPosterior
from analytics.methods.timing.fits import MASS, HazardFit, PosteriorRatio
from analytics.methods.timing.result import FIT_NAMES, TimingResult
from components.ui import wording
from components.ui.blocks import TableBlock
from components.ui.wording import Shown

TIMINGS = ("Held at the start", "Reached later", "Date unknown")
ESTIMATE_COLUMNS = ("Median", "Mean", wording.interval_name(MASS, "credible"))
MEANS_NOTE = (
    "Intervals are the shortest that hold 95% of the posterior probability. A ratio to a category with fewer "
    "than three events has no stable mean."
)


def affected(result: TimingResult, events_name: str) -> TableBlock:
    """The table of people and events at each recorded level, by when the level was reached."""
    people, events = result.affected

    def row(timing: str, level: str, count: int, with_event: int) -> list[str]:
        return [
            timing,
            level,
            wording.count(count),
            wording.count(with_event),
            wording.percent(with_event / count),
        ]

    rows = []
    for t, timing in enumerate(TIMINGS):
        held = [j for j, count in enumerate(people[t]) if count]
        rows += [row(timing, result.records.levels[j], people[t, j], events[t, j]) for j in held]
        if len(held) > 1:
            rows.append(row(timing, "All levels", people[t].sum(), events[t].sum()))
    rows.append(row("Everyone", "All levels", people.sum(), events.sum()))
    columns = ["When", "Recorded level", "People", events_name, "Share"]
    return TableBlock("affected", "Recorded levels, by when they were reached", columns, rows)


def relative_risks(result: TimingResult) -> TableBlock:
    """The table of each fit's risk ratio for the protected group and for each higher level."""
    records, rows = result.records, []
    if records.groups:
        title = records.contrast
        rows += [[title, FIT_NAMES[name], *_cells(fit.protected)] for name, fit in result.fits.items()]
    for j, level in enumerate(records.levels[1:], 1):
        title = f"{level} against {records.levels[0]}"
        rows += [[title, name, *_cells(fit.levels[j])] for name, fit in _by_level(result).items()]
    return TableBlock(
        "relative", "Relative risks", ["Comparison", "Fit", *ESTIMATE_COLUMNS], rows, MEANS_NOTE
    )


def baseline_risks(result: TimingResult, duration: str) -> TableBlock:
    """The table of each interval's risk per 100 years, and relative to the first interval."""
    rows = [
        [span, name, _per_hundred(fit.baseline[i]), *_cells(fit.relative_baseline[i])]
        for i, span in enumerate(result.records.intervals)
        for name, fit in _by_level(result).items()
    ]
    columns = [f"{duration} (years)", "Fit", "Per 100 years at risk", *ESTIMATE_COLUMNS]
    note = "The last three columns are the risk relative to the first interval."
    return TableBlock("baseline_table", "Baseline risks", columns, rows, note)


def cell_risks(result: TimingResult, duration: str) -> TableBlock:
    """The table of the risk in each interval and level, relative to the first of both."""
    records = result.records
    rows = [
        [span, name, *(wording.ratio(each.mean if each else None) for each in fit.cells[i])]
        for i, span in enumerate(records.intervals)
        for name, fit in _by_level(result).items()
    ]
    note = f"Posterior means, relative to “{records.levels[0]}” at {records.intervals[0]} years."
    columns = [f"{duration} (years)", "Fit", *records.levels]
    return TableBlock("cells", f"Risk by {duration.lower()} and level", columns, rows, note)


def occurrences(result: TimingResult, duration: str) -> TableBlock:
    """The table of events and years at risk in each interval and level, by fit."""
    records, fits = result.records, _by_level(result)
    chosen = [*((level, slice(j, j + 1)) for j, level in enumerate(records.levels)), ("All", slice(None))]
    rows = [
        [
            span,
            level,
            *(wording.number(fit.events[i, part].sum(), 1) for fit in fits.values()),
            *(wording.number(fit.exposure[i, part].sum(), 1) for fit in fits.values()),
        ]
        for i, span in enumerate(records.intervals)
        for level, part in chosen
    ]
    counts = [f"{what}, {name.lower()}" for what in ("Events", "Years") for name in fits]
    note = (
        "The corrected counts are expected values. The correction only moves events and years between "
        "levels, so each interval's totals equal those at face value."
    )
    return TableBlock(
        "occurrences", "Events and years at risk", [f"{duration} (years)", "Level", *counts], rows, note
    )


def process(posteriors: Sequence[ProcessPosterior]) -> TableBlock:
    """The table of the level process's estimates, by cohort, level and parameter."""
    rows = [
        [each.cohort, each.level, PARAMETERS[each.parameter], *_cells(each.estimate)] for each in posteriors
    ]
    return TableBlock(
        "process_table", "The level process", ["Who", "Level", "Parameter", *ESTIMATE_COLUMNS], rows
    )


def _by_level(result: TimingResult) -> dict[str, HazardFit]:
    return {FIT_NAMES[name]: fit for name, fit in result.fits.items() if name != "unadjusted"}


def _cells(estimate: PosteriorRatio | None) -> list[Shown]:
    if estimate is None:
        return [wording.ratio(None)] * len(ESTIMATE_COLUMNS)
    limits = Shown("reference") if estimate.low == estimate.high else wording.limits(estimate)
    return [wording.ratio(estimate.value), wording.ratio(estimate.mean), limits]


def _per_hundred(estimate: PosteriorRatio | None) -> Shown:
    return wording.ratio(100 * estimate.value if estimate else None)
