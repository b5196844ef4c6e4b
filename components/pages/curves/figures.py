"""The Curves page's figures of the two groups. Every x axis is the window's calendar."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from analytics.case.analysis import Analysis
from analytics.claim.groups import PROTECTED, REFERENCE
from analytics.methods.curves.incidence import Floats
from analytics.methods.curves.limits import runs_of_days
from analytics.methods.curves.result import CurvesResult
from analytics.records.flow import YEAR, Window
from components.ui import wording
from components.ui.plotting import common
from components.ui.plotting.common import MUTED, Plot, axis, date_axis, escape, figure, packed

DAY_MS = 86_400_000
YEARLY_PER_100 = 100 * YEAR
LINES = {
    PROTECTED: {"color": common.PROTECTED, "width": 2.5},
    REFERENCE: {"color": common.REFERENCE, "width": 2, "dash": "5px,2px"},
}
MARGIN = {"l": 132, "r": 20, "t": 36, "b": 44}  # the same in every figure, so that their dates line up
MOST_TICKS = 9
FAINT = {"opacity": 0.25, "legendrank": 2000}  # of a plain curve, which comes last in the legend

Curve = Callable[[CurvesResult], Floats]


def marked(plot: Plot, analysis: Analysis, window: Window) -> Plot:
    """The plot with the plaintiffs and events, whose lines stop short of the numbers at risk."""
    plot = common.with_parties(plot, analysis, window)
    shapes = [
        shape | {"yref": "y domain"} if shape.get("yref") == "paper" else shape
        for shape in plot["layout"]["shapes"]
    ]
    return plot | {"layout": plot["layout"] | {"shapes": shapes}}


def incidence_figure(result: CurvesResult) -> Plot:
    """The plot of each group's cumulative incidence of termination and of other exits."""
    lines = _group_lines(result, result.cumulative.other_cif, ".1%", ", left otherwise")
    other_exits = [
        trace | {"line": trace["line"] | {"width": 1.2, "dash": dash}}
        for trace, dash in zip(lines, ("solid", "dot"), strict=True)
    ]
    terminated = _with_plain(
        result, lambda one: one.cumulative.cif, ".1%", f", {result.cumulative.outcome.chosen}"
    )
    return _above_numbers_at_risk(
        result, terminated + other_exits, axis("Chance by this date", tickformat="~%")
    )


def chance_figure(result: CurvesResult, chances: Curve) -> Plot:
    """The plot of each group's `chances` by date, above the numbers at risk."""
    yaxis = axis("Chance by this date", tickformat="~%")
    return _above_numbers_at_risk(result, _with_plain(result, chances, ".1%"), yaxis)


def cumulative_hazard_figure(result: CurvesResult) -> Plot:
    """The plot of each group's termination rates added up, above the numbers at risk."""
    lines = _with_plain(result, lambda one: one.cumulative.cumulative_hazard, ".3f")
    return _above_numbers_at_risk(result, lines, axis("Cumulative hazard"))


def hazard_figure(result: CurvesResult) -> Plot:
    """The plot of each group's smoothed terminations per 100 a year, above the numbers at risk."""
    lines = _with_plain(result, lambda one: YEARLY_PER_100 * one.hazards.hazard, ".1f", shape="linear")
    rate = axis("Yearly rate per 100")
    return _above_numbers_at_risk(result, lines, rate, shapes=edge_shading(result))


def daily(window: Window, first_day: int = 1) -> Plot:
    """The keys that put a trace's values a day apart, from `first_day` of the window."""
    return {"x0": window.date(first_day).isoformat(), "dx": DAY_MS}


def _with_plain(
    result: CurvesResult, curve: Curve, style: str, suffix: str = "", shape: str = "hv"
) -> list[Plot]:
    """Each group's line, with any plain one faint behind it."""
    lines = _group_lines(result, curve(result), style, suffix, shape)
    if not result.unadjusted:
        return lines
    plain = _group_lines(result, curve(result.unadjusted), style, ", unadjusted", shape)
    return [*(trace | FAINT for trace in plain), *lines]


def _group_lines(
    result: CurvesResult, values: Floats, style: str, suffix: str = "", shape: str = "hv"
) -> list[Plot]:
    return [
        daily(result.window)
        | {
            "type": "scatter",
            "mode": "lines",
            "name": escape(result.cumulative.names[group].label) + suffix,
            "y": packed(values[group]),
            "line": line | {"shape": shape},
            "yhoverformat": style,
        }
        for group, line in LINES.items()
    ]


def _above_numbers_at_risk(result: CurvesResult, traces: list[Plot], yaxis: Plot, **layout: Any) -> Plot:
    window, (days, tick_format) = result.window, _tick_days(result.window)
    ticks = common.dates(window, days)
    rows = [
        {
            "type": "scatter",
            "mode": "text",
            "yaxis": "y2",
            "x": ticks,
            "y": [group] * len(days),
            "text": [wording.count(number) for number in result.cumulative.counts.at_risk[group, days - 1]],
            "textfont": {"color": line["color"], "size": 12},
            "cliponaxis": False,
            "showlegend": False,
            "hoverinfo": "skip",
        }
        for group, line in LINES.items()
    ]
    labels = [escape(_shortened(name.label)) for name in result.cumulative.names]
    strip = axis(domain=[0, 0.17], range=[-0.6, 2.4], fixedrange=True, showgrid=False, showline=False)
    strip |= {"tickvals": [0, 1, 2], "ticktext": [*labels, "<b>At risk</b>"], "ticklabelstandoff": 30}
    return figure(
        traces + rows,
        height=440,
        xaxis=date_axis(
            window, tickvals=ticks, tickformat=tick_format, showgrid=False, hoverformat="%-d %b %Y"
        ),
        yaxis=yaxis | {"domain": [0.25, 1], "rangemode": "tozero"},
        yaxis2=strip | {"tickfont": {"size": 12}},
        hovermode="x unified",
        margin=MARGIN,
        **layout,
    )


def _tick_days(window: Window) -> tuple[NDArray[np.int64], str]:
    """Round dates at which to print the numbers at risk, and how to write them."""
    months = np.arange(np.datetime64(window.start, "M"), np.datetime64(window.end, "M") + 1)
    months = months[window.day_numbers(months) >= 1]
    if len(months) < 3:
        return np.unique(np.linspace(1, window.days, 5).astype(np.int64)), "%-d %b %Y"
    stride = next((n for n in (1, 2, 3, 6, 12, 24, 60, 120) if len(months) <= n * MOST_TICKS), 600)
    return window.day_numbers(months[months.astype(np.int64) % stride == 0]), "%b %Y" if stride < 12 else "%Y"


def _shortened(label: str, longest: int = 18) -> str:
    return label if len(label) <= longest else label[: longest - 1] + "…"


def edge_shading(result: CurvesResult) -> list[Plot]:
    """The grey rectangles over the dates where the smoothing reaches past an end of the data."""
    shade = {"type": "rect", "yref": "y domain", "y0": 0, "y1": 1, "layer": "below", "line": {"width": 0}}
    shade |= {"fillcolor": common.faded(MUTED, 0.09), "name": "Near an end of the data"}
    return [
        shade | {"x0": first.isoformat(), "x1": last.isoformat(), "showlegend": number == 0}
        for number, (first, last) in enumerate(result.dates(runs_of_days(result.hazards.near_edge)))
    ]
