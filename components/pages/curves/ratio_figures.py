"""The Curves page's figures of ratios. Values are natural logarithms, and ticks read as ratios."""

from collections.abc import Callable

import numpy as np

from analytics.methods.curves.estimates import RatioCurve
from analytics.methods.curves.incidence import Floats
from analytics.methods.curves.limits import Band, runs_of_days
from analytics.methods.curves.result import CurvesResult
from analytics.methods.curves.trend import Trend
from analytics.records.flow import Window
from analytics.records.words import capitalised
from components.pages.curves.figures import FAINT, MARGIN, daily, edge_shading
from components.ui import wording
from components.ui.plotting import common
from components.ui.plotting.common import INK, MUTED, Plot, axis, band, date_axis, figure, packed

ROOM_FOR_LIMITS = 1.3  # beyond the log ratio's own range; wider limits run off the figure


def hazard_ratio_figure(result: CurvesResult) -> Plot:
    """The plot of the smoothed hazards' ratio over time, shaded near the ends of the data."""
    return _ratio_figure(result, lambda one: one.hazards.ratio, "Hazard ratio", edge_shading(result))


def odds_ratio_figure(result: CurvesResult) -> Plot:
    """The plot of the ratio of the groups' odds of having been terminated by each date."""
    return _ratio_figure(result, lambda one: one.odds_ratio, "Odds ratio", [])


def residual_figure(result: CurvesResult, trend: Trend, coefficient: float) -> Plot:
    """The plot of the scaled Schoenfeld residuals and any smooth, against the Cox `coefficient`."""
    window, smooth, outcome = result.window, trend.smooth, result.cumulative.outcome
    (days, residuals), counts = np.unique([trend.days, trend.residuals.round(2)], axis=1, return_counts=True)
    dots = {
        "type": "scatter",
        "mode": "markers",
        "name": capitalised(outcome.nouns),
        "x": common.dates(window, days),
        "y": packed(residuals),
        "customdata": packed(counts),
        "marker": {"color": MUTED, "opacity": 0.5, "size": packed(np.minimum(3 + 3 * np.sqrt(counts), 22))},
        "hovertemplate": "%{x|%-d %b %Y}: %{customdata:,} " + f"{outcome.chosen}<extra></extra>",
    }
    ends = [result.regressions.dates.start.isoformat(), result.regressions.dates.end.isoformat()]
    constant = {"type": "scatter", "mode": "lines", "name": "Cox estimate", "x": ends, "y": [coefficient] * 2}
    traces: list[Plot] = [
        dots,
        constant | {"line": {"color": common.ACCENT, "dash": "dash"}, "hoverinfo": "skip"},
    ]
    shown = [residuals]
    if smooth:
        start = daily(window, int(smooth.days[0]))
        limits = packed(smooth.band.lower), packed(smooth.band.upper)
        traces += band(None, *limits, INK, f"{wording.setting_percent(result.settings.level)} band", **start)
        traces.append(_ratio_line(smooth.estimate, "Smooth") | start)
        shown += [smooth.estimate, np.clip([smooth.band.lower, smooth.band.upper], -8, 8).ravel()]
    ratio = _ratio_axis("Hazard ratio (log scale)", np.concatenate(shown))
    return figure(traces, xaxis=date_axis(window), yaxis=ratio, shapes=[common.guide_line(0)], margin=MARGIN)


def _ratio_figure(
    result: CurvesResult, curve_of: Callable[[CurvesResult], RatioCurve], name: str, edges: list[Plot]
) -> Plot:
    window, curve = result.window, curve_of(result)
    plain = [curve_of(result.unadjusted).estimate] if result.unadjusted else []
    finite = np.append(curve.estimate[np.isfinite(curve.estimate)], 0)
    limits = np.concatenate([curve.pointwise.lower, curve.pointwise.upper])
    in_sight = np.clip(limits, finite.min() - ROOM_FOR_LIMITS, finite.max() + ROOM_FOR_LIMITS)
    ratio = _ratio_axis(f"{name} (log scale)", np.concatenate([finite, in_sight, *plain]))
    low, high = ratio["range"]
    inset = 0.02 * (high - low)
    worse, better = common.PROTECTED, common.REFERENCE
    higher, lower = (worse, better) if result.cumulative.outcome.is_adverse else (better, worse)
    traces = [
        *(_ratio_line(one, "Unadjusted") | daily(window) | FAINT for one in plain),
        _ratio_line(curve.estimate, name) | daily(window),
        *_pointwise(result, curve, _clipped(curve.pointwise, low, high)),
        *_simultaneous(result, curve, _clipped(curve.simultaneous, low, high)),
        *_marked_runs(window, curve.pointwise.above_zero, 0, "Significantly higher", higher),
        *_marked_runs(window, curve.pointwise.below_zero, 0, "Significantly lower", lower),
        *_marked_runs(
            window, runs_of_days(curve.estimate == np.inf), high - inset, "Ratio infinite (top)", MUTED
        ),
        *_marked_runs(
            window, runs_of_days(curve.estimate == -np.inf), low + inset, "Ratio zero (bottom)", MUTED
        ),
    ]
    xaxis, shapes = date_axis(window, hoverformat="%-d %b %Y"), [*edges, common.guide_line(0)]
    return figure(traces, 340, xaxis=xaxis, yaxis=ratio, shapes=shapes, hovermode="x unified", margin=MARGIN)


def _pointwise(result: CurvesResult, curve: RatioCurve, limits: Band) -> list[Plot]:
    """A shaded band for each run of days with limits, since one fill would bridge the gaps."""
    traces = []
    for number, (first, last) in enumerate(runs_of_days(np.isfinite(curve.estimate))):
        sides = packed(limits.lower[first - 1 : last]), packed(limits.upper[first - 1 : last])
        name = "" if number else f"{wording.setting_percent(result.settings.level)} limits for one date"
        traces += band(None, *sides, common.ACCENT, name, legendgroup="limits", **daily(result.window, first))
    return traces


def _simultaneous(result: CurvesResult, curve: RatioCurve, limits: Band) -> list[Plot]:
    reached = curve.simultaneous_level >= result.settings.level
    level = (
        wording.setting_percent(result.settings.level)
        if reached
        else f"{int(100 * curve.simultaneous_level)}%"
    )
    line = daily(result.window) | {"type": "scatter", "mode": "lines", "hoverinfo": "skip"}
    line |= {"name": f"{level} whole-curve band", "legendgroup": "whole"}
    line["line"] = {"color": common.ACCENT, "width": 1.2, "dash": "dot"}
    return [line | {"y": packed(limits.lower)}, line | {"y": packed(limits.upper), "showlegend": False}]


def _marked_runs(
    window: Window, runs: list[tuple[int, int]], height: float, name: str, colour: str
) -> list[Plot]:
    """A line along each run of days. The markers keep a short one visible."""
    x = [end for run in runs for end in (*common.dates(window, run), None)]
    bar: Plot = {"type": "scatter", "mode": "lines+markers", "name": name, "x": x, "y": [height] * len(x)}
    style = {"line": {"color": colour, "width": 5}, "marker": {"symbol": "square", "size": 5}}
    return [bar | style | {"hoverinfo": "skip"}] if runs else []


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
