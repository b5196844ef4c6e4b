"""The workforce before any model: its size, its terminations and its careers."""

import numpy as np
from numpy.typing import NDArray

from analytics.claim.overview import Overview
from analytics.records.flow import INVOLUNTARY, OTHER_EXIT, YEAR, Flow, Window
from analytics.records.places import line_of
from components.ui.plotting.common import (
    MUTED,
    PROTECTED,
    REFERENCE,
    Plot,
    axis,
    date_axis,
    escape,
    faded,
    figure,
    guide_line,
    packed,
)

DAY_MS = 86_400_000
MOST_CAREERS = 1_000


def _labels(counts: Overview) -> list[str]:
    return [escape(name.label) for name in counts.names]


def headcount(counts: Overview, window: Window) -> Plot:
    """The plot of how many of each group were employed on each day."""
    styles = ({"color": PROTECTED}, {"color": REFERENCE, "dash": "dot"})
    traces = [
        {"type": "scatter", "mode": "lines", "name": name, "line": style | {"shape": "hv"}}
        | {"x0": window.start.isoformat(), "dx": DAY_MS, "y": packed(people)}
        for name, people, style in zip(_labels(counts), counts.headcount, styles, strict=True)
    ]
    dates = date_axis(window, hoverformat="%-d %b %Y")
    return figure(
        traces, 320, xaxis=dates, yaxis=axis("Employees", rangemode="tozero"), hovermode="x unified"
    )


def terminations(counts: Overview, window: Window) -> Plot:
    """The stacked bars of each group's involuntary terminations by month."""
    markers = (
        {"color": PROTECTED},
        {"color": faded(REFERENCE, 0.45), "line": {"color": REFERENCE, "width": 0.5}},
    )
    months = {"x": counts.months.astype("datetime64[D]").astype(str).tolist(), "xperiod": "M1"}
    traces = [
        {"type": "bar", "name": name, "marker": marker, "y": people.tolist(), "xperiodalignment": "middle"}
        | months
        for name, people, marker in zip(_labels(counts), counts.terminations, markers, strict=True)
    ]
    whole_numbers = {"dtick": 1} if counts.terminations.sum(axis=0).max() < 6 else {}
    plot = figure(
        traces,
        320,
        xaxis=date_axis(window, hoverformat="%b %Y"),
        yaxis=axis("Terminations a month", rangemode="tozero", **whole_numbers),
        barmode="stack",
        hovermode="x unified",
    )
    plot["layout"]["legend"]["traceorder"] = "normal"
    return plot


def drawn_careers(flow: Flow) -> NDArray[np.int64]:
    """The positions of all spells, or of an even selection through the file where all would be a blot."""
    return np.linspace(0, len(flow.exit) - 1, min(len(flow.exit), MOST_CAREERS)).round().astype(np.int64)


def lexis(flow: Flow, group_limits: list[int]) -> Plot:
    """The Lexis diagram: each drawn spell as a line of age against date, with a mark for its exit."""
    drawn = drawn_careers(flow)
    days = flow.window.dates(np.column_stack([flow.entry[drawn] + 1, flow.exit[drawn]]))
    ages = (days - flow.birth[drawn, None]).astype(np.int64) / YEAR
    gaps = np.full((len(drawn), 1), np.nan)
    careers = {
        "type": "scatter",
        "mode": "lines",
        "name": "Time employed",
        "x": packed(np.hstack([days.astype(np.int64) * DAY_MS, gaps]).ravel()),
        "y": packed(np.hstack([ages, gaps]).ravel()),
        "line": {"color": faded(MUTED, 0.3), "width": 0.7},
        "hoverinfo": "skip",
    }
    ends = []
    for cause, name, marker in (
        (OTHER_EXIT, "Other exit", {"color": REFERENCE, "symbol": "circle-open", "size": 6}),
        (INVOLUNTARY, "Involuntary termination", {"color": PROTECTED, "symbol": "x", "size": 7}),
    ):
        ended = flow.cause[drawn] == cause
        ends.append(
            {"type": "scatter", "mode": "markers", "name": name, "marker": marker}
            | {"x": days[ended, 1].astype(str).tolist(), "y": packed(ages[ended, 1])}
            | {"customdata": line_of(flow.lines[drawn][ended]).tolist()}
            | {"hovertemplate": "%{x|%-d %b %Y}, age %{y:.1f}, line %{customdata}<extra></extra>"}
        )
    cut_off = [guide_line(age, dash="dash") for age in group_limits]
    return figure([careers, *ends], 480, xaxis=date_axis(flow.window), yaxis=axis("Age"), shapes=cut_off)
