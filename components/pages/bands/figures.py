"""The age-band model's curves (Figure 7)."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from analytics.case.analysis import Analysis
from analytics.methods.bands.result import BandsResult
from components.ui import wording
from components.ui.plotting.common import (
    DASHES,
    SERIES,
    Plot,
    date_axis,
    dates,
    escape,
    figure,
    guide_line,
)
from components.ui.plotting.over_time import (
    chance_axis,
    gapped,
    ratio_axis,
    ratio_hover,
    shaded,
    with_marks,
)


def ratio_curves(result: BandsResult, analysis: Analysis) -> Plot:
    """The plot of each band's odds ratio over time, with its credible interval."""
    curves, (x, periods) = result.curves, _points(result)
    traces = []
    for place in range(result.tally.bands):
        name = wording.interval_name(result.settings.level, "credible") if place == 0 else ""
        traces += shaded(x, curves.lower[periods, place], curves.upper[periods, place], SERIES[place], name)
    for place, median in enumerate(curves.median[periods].T):
        traces.append(_line(result, place, x, median) | ratio_hover(median))
    return _over_time(traces, ratio_axis("Odds ratio", curves.lower, curves.upper), 0, result, analysis)


def probability_curves(result: BandsResult, analysis: Analysis) -> Plot:
    """The plot of each band's probability of a disadvantage against the reference group, over time."""
    x, periods = _points(result)
    # The hover is kept off 0% and 100%.
    traces = [
        _line(result, place, x, chances)
        | {
            "customdata": gapped(chances.clip(0.01, 0.99)),
            "hovertemplate": "%{x|%-d %b %Y}: %{customdata:.0%}",
        }
        for place, chances in enumerate(result.curves.probability[periods].T)
    ]
    title = f"Probability of {result.tally.outcome.worse} odds"
    return _over_time(traces, chance_axis(title), 0.5, result, analysis)


def _points(result: BandsResult) -> tuple[list[str], NDArray[np.int64]]:
    """The dates to draw and their periods: each period's middle, and the ends of the window and of a jump."""
    tally = result.tally
    ends = [1, tally.window.days]
    if result.jump:
        ends += [tally.window.day(result.jump.date) - before for before in (1, 0)]
    days = np.union1d((tally.first_days + tally.last_days) // 2, ends)
    return dates(tally.window, days), np.searchsorted(tally.last_days, days)


def _line(result: BandsResult, place: int, x: Sequence[str], y: NDArray[np.float64]) -> Plot:
    line = {"color": SERIES[place], "dash": DASHES[place], "width": 2.5}
    label = escape(result.tally.labels[place])
    name = f"Aged {label}" if result.comparison.is_by_age else label
    return {"type": "scatter", "mode": "lines", "x": x, "y": gapped(y), "name": name, "line": line}


def _over_time(traces: list[Plot], yaxis: Plot, even: float, result: BandsResult, analysis: Analysis) -> Plot:
    window = result.tally.window
    plot = figure(
        traces, 340, xaxis=date_axis(window), yaxis=yaxis, shapes=[guide_line(even)], showlegend=True
    )
    return with_marks(plot, analysis, window, result.jump)
