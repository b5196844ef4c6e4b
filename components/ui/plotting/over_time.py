"""What the figures of a ratio or a probability over time share."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from analytics.case.analysis import Analysis
from analytics.claim.parties import Event
from analytics.records.flow import Window
from components.ui.plotting.common import (
    Plot,
    axis,
    band,
    ratio_ticks,
    with_parties,
)

WIDEST_LOG_RATIO = 7  # an axis stops at about a thousandfold


def chance_axis(title: str) -> Plot:
    """An axis of probability, from 0% to 100%."""
    return axis(title, range=[0, 1.02], dtick=0.2, tickformat=".0%")


def ratio_axis(title: str, *logs: NDArray[np.float64]) -> Plot:
    """An axis of ratios for natural logarithms: wide enough for all of them, and for no difference."""
    low, high = np.clip([np.nanmin(logs), np.nanmax(logs)], -WIDEST_LOG_RATIO, WIDEST_LOG_RATIO).tolist()
    low, high = min(low, 0) - 0.1, max(high, 0) + 0.1
    return axis(title, range=[low, high], **ratio_ticks(low, high))


def gapped(values: NDArray[np.float64]) -> list[float | None]:
    """The values to four decimals, with None for NaN so that a line breaks there."""
    return [None if np.isnan(value) else value for value in np.round(values, 4).tolist()]


def ratio_hover(logs: NDArray[np.float64]) -> Plot:
    """The keys that make a trace of log odds ratios show the date and the ratio on hover."""
    ratios = gapped(np.exp(np.clip(logs, -30, 30)))
    return {"customdata": ratios, "hovertemplate": "%{x|%-d %b %Y}: odds ratio %{customdata:.2f}"}


def shaded(x: Sequence[str], low: NDArray, high: NDArray, colour: str, name: str = "") -> list[Plot]:
    """An interval in unbroken runs, since Plotly would shade across a gap."""
    known = np.flatnonzero(~np.isnan(low))
    runs = np.split(known, np.flatnonzero(np.diff(known) > 1) + 1)
    return [
        trace
        for number, run in enumerate(runs)
        for trace in band(
            [x[i] for i in run], gapped(low[run]), gapped(high[run]), colour, name * (number == 0)
        )
    ]


def with_marks(plot: Plot, analysis: Analysis, window: Window, event: Event | None) -> Plot:
    """The plot with the parties marked, and an event that was given as a bare date.

    The legend keeps the traces' order.
    """
    if event and event not in analysis.events:
        analysis = analysis.model_copy(update={"events": (*analysis.events, event)})
    plot["layout"]["legend"] |= {"traceorder": "normal"}
    return with_parties(plot, analysis, window)
