"""The figures of the Covariate timing page."""

from collections.abc import Sequence

import numpy as np

from analytics.methods.timing.correction import PARAMETERS, ProcessPosterior
from analytics.methods.timing.fits import PosteriorRatio
from analytics.methods.timing.records import EARLY, LATE, TimingRecords
from analytics.methods.timing.result import FIT_NAMES, TimingResult
from analytics.records.words import capitalised
from components.ui.plotting.common import (
    ACCENT,
    DASHES,
    MUTED,
    PROTECTED,
    SERIES,
    Plot,
    axis,
    escape,
    figure,
    packed,
    ratio_ticks,
)
from components.ui.plotting.forest import ForestRow, forest, padded, ratio_line

MOST_DOTS = 3000
MARKS = {
    "unadjusted": ("diamond-open", MUTED),
    "face_value": ("triangle-up", PROTECTED),
    "reduced": ("circle-open", SERIES[2]),
    "corrected": ("square", ACCENT),
}
PANEL_HEIGHT = 150


def group_risks(result: TimingResult) -> Plot:
    """The forest plot of the protected group's relative risk, a line a fit."""
    return _forest({result.records.contrast: {name: fit.protected for name, fit in result.fits.items()}})


def level_risks(result: TimingResult) -> Plot:
    """The forest plot of each higher level's relative risk, a line a fit."""
    fits = {name: fit for name, fit in result.fits.items() if name != "unadjusted"}
    lowest, *higher = result.records.levels
    return _forest(
        {
            f"{level} against {lowest}": {name: fit.levels[j] for name, fit in fits.items()}
            for j, level in enumerate(higher, 1)
        }
    )


def _forest(comparisons: dict[str, dict[str, PosteriorRatio | None]]) -> Plot:
    lines = []
    for title, estimates in comparisons.items():
        lines.append(ForestRow(capitalised(title)))
        lines += [
            ratio_line(FIT_NAMES[name], estimate, *MARKS[name])
            for name, estimate in estimates.items()
            if estimate
        ]
    ends = [min(max(end, -5), 5) for line in lines for end in line.interval or ()]
    limits = padded(ends)
    return forest(lines, axis("Relative risk (1 is no difference)", range=limits, **ratio_ticks(*limits)))


def baseline_risks(result: TimingResult, duration: str) -> Plot:
    """The plot of the baseline risk in each interval, by each fit that has levels."""
    fits = {name: fit for name, fit in result.fits.items() if name != "unadjusted"}
    traces = []
    for place, (name, fit) in enumerate(fits.items()):
        known = {i: estimate for i, estimate in enumerate(fit.baseline) if estimate}
        symbol, colour = MARKS[name]
        bars = {
            "array": [100 * (each.high - each.value) for each in known.values()],
            "arrayminus": [100 * (each.value - each.low) for each in known.values()],
        }
        traces.append(
            {"type": "scatter", "mode": "markers", "name": FIT_NAMES[name], "hovertemplate": "%{y:.2f}"}
            | {"x": [i + 0.18 * (place - (len(fits) - 1) / 2) for i in known]}
            | {"y": [100 * each.value for each in known.values()]}
            | {"marker": {"symbol": symbol, "color": colour, "size": 10}, "showlegend": True}
            | {"error_y": bars | {"color": colour, "width": 0, "thickness": 1.5}}
        )
    names = result.records.intervals
    ticks = {"tickvals": list(range(len(names))), "ticktext": list(names), "range": [-0.5, len(names) - 0.5]}
    return figure(
        traces,
        xaxis=axis(f"{duration} (years)", showgrid=False, **ticks),
        yaxis=axis("Events per 100 years at risk", rangemode="tozero"),
        margin={"l": 60, "r": 20, "t": 10, "b": 80},
    )


def dated_above_lowest(records: TimingRecords) -> np.ndarray:
    """The positions of the people above the lowest level who have a date for reaching theirs."""
    return np.flatnonzero(records.people["dated"] & (records.people["level"] > 0))


def who_is_affected(records: TimingRecords, clock: str) -> Plot:
    """The plot of when people reached their level against when they were first at risk (Figure 3).

    Dots below the diagonal reached their level after their time at risk began.
    """
    shown = dated_above_lowest(records)
    shown = np.random.default_rng(0).permutation(shown)[:MOST_DOTS]
    reached, entry, timing = records.people["reached"][shown], records.entry[shown], records.timing[shown]
    traces = [
        {"type": "scatter", "mode": "markers", "name": name, "hoverinfo": "skip"}
        | {"x": packed(reached[timing == kind]), "y": packed(entry[timing == kind])}
        | {"marker": {"symbol": symbol, "color": colour, "size": 6, "opacity": 0.6}}
        for kind, name, symbol, colour in (
            (EARLY, "Level held at the start", "circle-open", ACCENT),
            (LATE, "Level reached later", "triangle-up", PROTECTED),
        )
        if (timing == kind).any()
    ]
    ends = [float(min(reached.min(), entry.min())), float(reached.max())]
    diagonal = {"x": ends, "y": ends, "line": {"color": MUTED, "width": 1}, "showlegend": False}
    return figure(
        [{"type": "scatter", "mode": "lines", "hoverinfo": "skip"} | diagonal, *traces],
        xaxis=axis(f"{clock} on reaching the level (years)"),
        yaxis=axis(f"{clock} when first at risk (years)"),
        margin={"l": 60, "r": 20, "t": 10, "b": 80},
    )


def process_posteriors(process: Sequence[ProcessPosterior]) -> Plot:
    """The plot of the level process's posteriors (Figure 5).

    It has a row of panels for each level, a column for each parameter, and a curve for each cohort.
    """
    process = [each for each in process if each.parameter != "start"]
    cohorts, levels, parameters = (
        list(dict.fromkeys(getattr(each, name) for each in process))
        for name in ("cohort", "level", "parameter")
    )
    height = PANEL_HEIGHT * len(levels) + 70
    traces, axes = [], {}
    for each in process:
        row, column, cohort = (
            levels.index(each.level),
            parameters.index(each.parameter),
            cohorts.index(each.cohort),
        )
        panel = row * len(parameters) + column
        suffix = str(panel + 1) if panel else ""
        across = [column / len(parameters), (column + 0.88) / len(parameters)]
        down = [1 - (row + 0.62) / len(levels), 1 - row / len(levels)]
        axes[f"xaxis{suffix}"] = axis(
            PARAMETERS[each.parameter], domain=across, anchor=f"y{suffix}", nticks=5
        )
        title = "" if column else escape(each.level[:18])
        hidden = {"showticklabels": False, "showgrid": False, "rangemode": "tozero"}
        axes[f"yaxis{suffix}"] = axis(title, domain=down, anchor=f"x{suffix}", **hidden)
        traces.append(
            {"type": "scatter", "mode": "lines", "x": packed(each.values), "y": packed(each.density)}
            | {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}", "hoverinfo": "skip"}
            | {"line": {"color": SERIES[cohort], "dash": DASHES[cohort], "shape": "spline"}}
            | {"name": each.cohort, "legendgroup": each.cohort, "showlegend": panel == 0}
        )
    return figure(traces, height, margin={"l": 40, "r": 10, "t": 10, "b": 30}, **axes)
