"""The figures of the Curves page. Every x axis is the window's calendar."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from analytics.analysis import Analysis
from analytics.curves.bands import Band, stretches
from analytics.curves.estimates import RatioCurve
from analytics.curves.groups import PROTECTED, REFERENCE
from analytics.curves.incidence import Floats
from analytics.curves.result import CurvesResult
from analytics.curves.trend import Trend
from analytics.records.flow import Window
from components import wording
from components.figures import common
from components.figures.common import INK, MUTED, Plot, axis, band, date_axis, escape, figure, packed

DAY_MS = 86_400_000
YEARLY_PER_100 = 100 * 365.25
LINES = {
    PROTECTED: {"color": common.PROTECTED, "width": 2.5},
    REFERENCE: {"color": common.REFERENCE, "width": 2, "dash": "5px,2px"},
}
ROOM_FOR_LIMITS = 1.3  # beyond the log ratio's own range; wider limits run off the figure
MARGIN = {"l": 120, "r": 20, "t": 36, "b": 44}  # the same in every figure, so that their dates line up
MOST_TICKS = 9


def level_text(result: CurvesResult) -> str:
    return f"{100 * result.settings.level:g}%"


def marked(plot: Plot, analysis: Analysis, window: Window) -> Plot:
    """With the plaintiffs and events, whose lines stop short of the numbers at risk."""
    plot = common.with_parties(plot, analysis, window)
    shapes = [
        shape | {"yref": "y domain"} if shape.get("yref") == "paper" else shape
        for shape in plot["layout"]["shapes"]
    ]
    return plot | {"layout": plot["layout"] | {"shapes": shapes}}


def incidence_figure(result: CurvesResult) -> Plot:
    curves = result.cumulative
    lines = _group_lines(result, curves.other_cif, ".1%", ", left otherwise")
    other_exits = [
        trace | {"line": trace["line"] | {"width": 1.2, "dash": dash}}
        for trace, dash in zip(lines, ("solid", "dot"), strict=True)
    ]
    terminated = _group_lines(result, curves.cif, ".1%", ", terminated")
    return _above_numbers_at_risk(
        result, terminated + other_exits, axis("Chance by this date", tickformat="~%")
    )


def chance_figure(result: CurvesResult, chances: Floats, title: str) -> Plot:
    return _above_numbers_at_risk(result, _group_lines(result, chances, ".1%"), axis(title, tickformat="~%"))


def cumulative_hazard_figure(result: CurvesResult) -> Plot:
    lines = _group_lines(result, result.cumulative.cumulative_hazard, ".3f")
    return _above_numbers_at_risk(result, lines, axis("Cumulative hazard"))


def hazard_figure(result: CurvesResult) -> Plot:
    lines = _group_lines(result, YEARLY_PER_100 * result.hazards.hazard, ".1f", shape="linear")
    rate = axis("Yearly rate per 100")
    return _above_numbers_at_risk(result, lines, rate, shapes=_edges(result))


def hazard_ratio_figure(result: CurvesResult) -> Plot:
    return _ratio_figure(result, result.hazards.ratio, "Hazard ratio", _edges(result))


def odds_ratio_figure(result: CurvesResult) -> Plot:
    return _ratio_figure(result, result.odds_ratio, "Odds ratio", [])


def residual_figure(result: CurvesResult, trend: Trend, coefficient: float) -> Plot:
    window, smooth = result.window, trend.smooth
    (days, residuals), counts = np.unique([trend.days, trend.residuals.round(2)], axis=1, return_counts=True)
    dots = {
        "type": "scatter",
        "mode": "markers",
        "name": "Terminations",
        "x": common.dates(window, days),
        "y": packed(residuals),
        "customdata": packed(counts),
        "marker": {"color": MUTED, "opacity": 0.5, "size": packed(np.minimum(3 + 3 * np.sqrt(counts), 22))},
        "hovertemplate": "%{x|%-d %b %Y}: %{customdata:,} terminated<extra></extra>",
    }
    ends = [result.regressions.dates.start.isoformat(), result.regressions.dates.end.isoformat()]
    constant = {"type": "scatter", "mode": "lines", "name": "Cox estimate", "x": ends, "y": [coefficient] * 2}
    traces: list[Plot] = [
        dots,
        constant | {"line": {"color": common.ACCENT, "dash": "dash"}, "hoverinfo": "skip"},
    ]
    shown = [residuals]
    if smooth:
        start = _daily(window, int(smooth.days[0]))
        limits = packed(smooth.band.lower), packed(smooth.band.upper)
        traces += band(None, *limits, INK, f"{level_text(result)} band", **start)
        traces.append(_ratio_line(smooth.estimate, "Smooth") | start)
        shown += [smooth.estimate, np.clip([smooth.band.lower, smooth.band.upper], -8, 8).ravel()]
    ratio = _ratio_axis("Hazard ratio (log scale)", np.concatenate(shown))
    return figure(traces, xaxis=date_axis(window), yaxis=ratio, shapes=[common.level_line(0)], margin=MARGIN)


def _daily(window: Window, first_day: int = 1) -> Plot:
    return {"x0": window.date(first_day).isoformat(), "dx": DAY_MS}


def _group_lines(
    result: CurvesResult, values: Floats, style: str, suffix: str = "", shape: str = "hv"
) -> list[Plot]:
    return [
        _daily(result.window)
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
    strip |= {"tickvals": [0, 1, 2], "ticktext": [*labels, "<b>At risk</b>"], "ticklabelstandoff": 20}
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


def _edges(result: CurvesResult) -> list[Plot]:
    shade = {"type": "rect", "yref": "y domain", "y0": 0, "y1": 1, "layer": "below", "line": {"width": 0}}
    shade |= {"fillcolor": common.faded(MUTED, 0.09), "name": "Near an end of the data"}
    return [
        shade | {"x0": first.isoformat(), "x1": last.isoformat(), "showlegend": number == 0}
        for number, (first, last) in enumerate(result.dates(stretches(result.hazards.near_edge)))
    ]


def _ratio_figure(result: CurvesResult, curve: RatioCurve, name: str, edges: list[Plot]) -> Plot:
    window, level = result.window, level_text(result)
    finite = np.append(curve.estimate[np.isfinite(curve.estimate)], 0)
    limits = np.concatenate([curve.pointwise.lower, curve.pointwise.upper])
    in_sight = np.clip(limits, finite.min() - ROOM_FOR_LIMITS, finite.max() + ROOM_FOR_LIMITS)
    ratio = _ratio_axis(f"{name} (log scale)", np.append(finite, in_sight))
    pointwise, simultaneous = (
        _clipped(each, *ratio["range"]) for each in (curve.pointwise, curve.simultaneous)
    )

    traces = [_ratio_line(curve.estimate, name) | _daily(window)]
    # A fill would bridge the days without limits, so each stretch gets its own.
    for number, (first, last) in enumerate(stretches(np.isfinite(curve.estimate))):
        sides = packed(pointwise.lower[first - 1 : last]), packed(pointwise.upper[first - 1 : last])
        title = "" if number else f"{level} limits for one date"
        traces += band(None, *sides, common.ACCENT, title, legendgroup="limits", **_daily(window, first))
    line = _daily(window) | {"type": "scatter", "mode": "lines", "hoverinfo": "skip"}
    whole = line | {"name": f"{level} whole-curve band", "legendgroup": "whole"}
    whole["line"] = {"color": common.ACCENT, "width": 1.2, "dash": "dot"}
    traces += [
        whole | {"y": packed(simultaneous.lower)},
        whole | {"y": packed(simultaneous.upper), "showlegend": False},
    ]
    for runs, title, colour in (
        (curve.pointwise.above_zero, "Lower limit above 1", common.PROTECTED),
        (curve.pointwise.below_zero, "Upper limit below 1", common.REFERENCE),
    ):
        if runs:
            x = [end for run in runs for end in (*common.dates(window, run), None)]
            bar: Plot = {"type": "scatter", "mode": "lines+markers", "name": title, "x": x, "y": [0] * len(x)}
            bar |= {"line": {"color": colour, "width": 5}, "marker": {"symbol": "square", "size": 5}}
            traces.append(bar | {"hoverinfo": "skip"})
    xaxis = date_axis(window, hoverformat="%-d %b %Y")
    return figure(
        traces,
        420,
        xaxis=xaxis,
        yaxis=ratio,
        shapes=[*edges, common.level_line(0)],
        hovermode="x unified",
        margin=MARGIN,
    )


def _ratio_line(log_ratio: Floats, name: str) -> Plot:
    finite = np.where(np.isfinite(log_ratio), log_ratio, np.nan)
    return {
        "type": "scatter",
        "mode": "lines",
        "name": name,
        "y": packed(finite),
        "customdata": packed(np.exp(np.clip(finite, -80, 80))),
        "line": {"color": INK, "width": 2.5},
        "hovertemplate": "Ratio %{customdata:.3r}<extra></extra>",
    }


def _ratio_axis(title: str, values: Floats) -> Plot:
    """Holds every finite value, and always a ratio of 1."""
    finite = np.append(values[np.isfinite(values)], [-0.2, 0.2])
    margin = 0.1 * np.ptp(finite)
    low, high = float(finite.min() - margin), float(finite.max() + margin)
    return axis(title, range=[low, high], **common.ratio_ticks(low, high))


def _clipped(limits: Band, low: float, high: float) -> Band:
    """Unbounded limits are drawn beyond the frame."""
    return Band(*(np.clip(side, low - 5, high + 5) for side in (limits.lower, limits.upper)))
