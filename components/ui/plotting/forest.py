"""A forest plot: estimates with their intervals, one to a line, with the numbers at the right."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from analytics.stats.ratio import Ratio
from components.ui import wording
from components.ui.plotting.common import ACCENT, Plot, axis, escape, figure, guide_line

LINE_PIXELS, LETTER_PIXELS, LEAST_AXIS_PIXELS = 22, 7, 220


@dataclass(frozen=True)
class ForestRow:
    """Without an estimate, a heading. Values beyond the axis, infinite ones too, stop at its edge."""

    label: str
    estimate: float | None = None
    interval: tuple[float, float] | None = None
    numbers: str = ""
    symbol: str = "square"
    colour: str = ACCENT


def ratio_line(label: str, ratio: Ratio, symbol: str, colour: str) -> ForestRow:
    """The line of a ratio, on an axis of natural logarithms."""
    return ForestRow(label, ratio.log, ratio.log_limits, wording.with_limits(ratio), symbol, colour)


def forest(lines: Sequence[ForestRow], x_axis: Plot, shapes: Sequence[Plot] = ()) -> Plot:
    """A plot with a row for each line's estimate and interval.

    `x_axis` has a range, and 0 on it is no difference. The first line is at y = 0.
    """
    left, right = x_axis["range"]
    traces = []
    for place, line in enumerate(lines):
        if line.estimate is None:
            continue
        shared = {"type": "scatter", "hoverinfo": "skip", "showlegend": False, "cliponaxis": False}
        if line.interval:
            ends = [min(max(end, left), right) for end in line.interval]
            style = {"color": line.colour, "width": 2}
            traces.append(shared | {"mode": "lines", "x": ends, "y": [place, place], "line": style})
        x = min(max(line.estimate, left), right)
        symbol = line.symbol if x == line.estimate else "triangle-left" if x == left else "triangle-right"
        marker = {
            "symbol": symbol,
            "size": 11,
            "color": line.colour,
            "line": {"width": 1.5, "color": line.colour},
        }
        traces.append(shared | {"mode": "markers", "x": [x], "y": [place], "marker": marker})
    rows: Plot = {"range": [len(lines) - 0.5, -0.5], "tickvals": list(range(len(lines))), "fixedrange": True}
    rows |= {"showgrid": False, "showline": False, "ticklabelstandoff": 10}
    # An axis is drawn only if a trace uses it.
    traces.append({"type": "scatter", "x": [None], "y": [None], "yaxis": "y2", "showlegend": False})
    letters = max((len(_label(line)) + len(line.numbers) for line in lines), default=0)
    return figure(
        traces,
        height=70 + LINE_PIXELS * len(lines),
        margin={"l": 20, "r": 20, "t": 8, "b": 50},
        xaxis=x_axis | {"fixedrange": True},
        yaxis=axis(ticktext=[_label(line) for line in lines], **rows),
        yaxis2=axis(ticktext=[escape(line.numbers) for line in lines], overlaying="y", side="right", **rows),
        meta={"leastWidth": LETTER_PIXELS * letters + LEAST_AXIS_PIXELS},  # for scripts/figures/room.js
        shapes=[*shapes, guide_line(0, "x")],
    )


def padded(values: Sequence[float]) -> list[float]:
    """A range for the finite values and 0."""
    finite = [0, *(value for value in values if math.isfinite(value))]
    room = 0.08 * (max(finite) - min(finite)) or 1
    return [min(finite) - room, max(finite) + room]


def _label(line: ForestRow) -> str:
    text = escape(line.label if len(line.label) <= 44 else line.label[:43] + "…")
    return f"<b>{text}</b>" if line.estimate is None else text
