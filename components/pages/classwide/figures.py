"""A class's odds ratio over time."""

from analytics.case.analysis import Analysis
from analytics.methods.surface.classwide.result import ClassResult, SpanAverage
from components.pages.surface.scales import period_dates
from components.ui.plotting.common import ACCENT, INK, PROTECTED, Plot, date_axis, figure, guide_line
from components.ui.plotting.over_time import gapped, ratio_axis, ratio_hover, shaded, with_marks
from components.ui.wording import interval_name


def class_over_time(result: ClassResult, analysis: Analysis) -> Plot:
    """The plot of the class's odds ratio at each date, with its interval and its averages."""
    grid, scope, contrast = result.surface.grid, result.scope, result.contrast
    median, lower, upper = result.by_period
    x = period_dates(grid)
    curve = {"type": "scatter", "mode": "lines", "x": x, "y": gapped(median), "name": "At each date"}
    name = interval_name(result.surface.settings.level, "credible")
    traces = [
        *shaded(x, lower, upper, ACCENT, name),
        curve | {"line": {"color": ACCENT, "width": 2.5}} | ratio_hover(median),
        _averages("Average over the class's dates", INK, "dash", result.overall),
    ]
    if contrast:
        traces.append(
            _averages("Average before and after", PROTECTED, "dot", contrast.before, contrast.after)
        )
    yaxis = ratio_axis(f"Odds ratio, {scope.ages.label} against {scope.reference.label}", lower, upper)
    plot = figure(traces, 330, xaxis=date_axis(grid.window), yaxis=yaxis, shapes=[guide_line(0)])
    return with_marks(plot, analysis, grid.window, contrast.event if contrast else None)


def _averages(name: str, colour: str, dash: str, *spans: SpanAverage) -> Plot:
    x: list[str | None] = []
    y: list[float | None] = []
    for span in spans:
        height = span.answer.ratio.log
        x += [span.dates.start.isoformat(), span.dates.end.isoformat(), None]
        y += [height, height, None]
    line = {"color": colour, "dash": dash, "width": 2}
    return {
        "type": "scatter",
        "mode": "lines",
        "x": x,
        "y": y,
        "name": name,
        "line": line,
        "hoverinfo": "skip",
    }
