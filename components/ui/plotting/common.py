"""The look that all figures share. A figure is a plain dict: Plotly's classes are too slow for a slider."""

import base64
import html
import math
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from analytics.case.analysis import Analysis
from analytics.claim.parties import Event, Plaintiff
from analytics.direction import in_reading_order
from analytics.records.flow import Window

Plot = dict[str, Any]

INK, MUTED, RULE = "#1c2530", "#566270", "#e3e7eb"
ACCENT = "#1d5a8a"
# Orange and blue stay apart for colour-blind readers. Lines also differ in dash, for grey print.
PROTECTED, REFERENCE = "#b5500f", ACCENT
SERIES = (ACCENT, PROTECTED, "#1b7f6b", "#8a4f9e", "#8a7414", MUTED)
DASHES = ("solid", "dash", "dot", "dashdot", "longdash", "longdashdot")
DIVERGING: list[list[Any]] = [
    [0, "#1d5a8a"],
    [0.25, "#8fb8d8"],
    [0.5, "#f7f6f3"],
    [0.75, "#efae72"],
    [1, "#9c3f06"],
]
FONT = "system-ui, -apple-system, 'Segoe UI', Roboto, Arial, sans-serif"

CONFIG: dict[str, Any] = {
    "showSendToCloud": False,
    "displaylogo": False,
    "scrollZoom": False,
    # An image leaves only through the exhibit's own button, which stamps it and enters it in the history.
    "modeBarButtonsToRemove": ["toImage", "select2d", "lasso2d"],
}


def figure(traces: Sequence[Plot], height: int = 340, **layout: Any) -> Plot:
    """A Plotly figure as a dict, in the dashboard's style, which `layout` overrides."""
    base = {
        "height": height,
        "font": {"family": FONT, "size": 13, "color": INK},
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "margin": {"l": 60, "r": 20, "t": 36, "b": 44},
        "legend": {"orientation": "h", "x": 0, "y": 0, "yref": "container", "yanchor": "bottom"},
        "hoverlabel": {"bgcolor": "white", "font": {"color": INK}},
        "colorway": list(SERIES),
        "uirevision": "kept",  # the camera and the zoom outlast an update
    }
    return {"data": list(traces), "layout": base | layout}


def axis(title: str = "", **options: Any) -> Plot:
    """A Plotly axis in the dashboard's style, which `options` override."""
    base = {"gridcolor": RULE, "linecolor": MUTED, "zeroline": False, "automargin": True}
    return base | {"title": {"text": title, "standoff": 8, "font": {"size": 13}}} | options


def date_axis(window: Window, **options: Any) -> Plot:
    """An axis of dates that spans the window."""
    return axis(type="date", range=[window.start.isoformat(), window.end.isoformat()]) | options


def ratio_ticks(low: float, high: float) -> Plot:
    """Ticks that read as ratios, for an axis or colour bar whose values are natural logarithms."""
    width = high - low
    if width > 12:
        stride = math.ceil(width / math.log(10) / 6)
        ratios = [10.0**power for power in range(-6 * stride, 6 * stride + 1, stride) if abs(power) < 300]
    elif width > 5:
        ratios = [0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100, 300, 1000, 1e4]
    elif width > 2:
        ratios = [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100]
    elif width > 0.6:
        ratios = [0.1, 0.15, 0.2, 0.3, 0.5, 0.7, 1, 1.5, 2, 3, 5, 7, 10, 15, 20, 30]
    else:
        ratios = [tenths / 10 for tenths in range(1, 41)]
    return {"tickvals": [math.log(ratio) for ratio in ratios], "ticktext": [f"{r:g}" for r in ratios]}


def room_for(labels: Iterable[str], size: int = 13) -> int:
    """The pixels of margin that hold the longest of some labels, in any of the usual fonts."""
    return round(0.66 * size * max(map(len, labels))) + 6


def escape(text: object) -> str:
    """Users' text, safe for a title, label, name or hover: Plotly would obey its tags and %{templates}."""
    return html.escape(in_reading_order(str(text)), quote=False).replace("%{", "%&#123;")


def packed(values: ArrayLike) -> Plot:
    """A large array in Plotly's binary form. NaN leaves a gap."""
    array = np.ascontiguousarray(values, dtype="<f4")
    shape = ",".join(map(str, array.shape))
    return {"dtype": "f4", "bdata": base64.b64encode(array.tobytes()).decode(), "shape": shape}


def dates(window: Window, days: ArrayLike) -> list[str]:
    """The window's numbered days as ISO dates."""
    return list(_spelled(window.dates(days).tobytes()))


@lru_cache(maxsize=64)
def _spelled(days: bytes) -> tuple[str, ...]:
    """NumPy is slow at this, and every move of a slider asks for the same few axes."""
    return tuple(np.frombuffer(days, "datetime64[D]").astype(str).tolist())


def faded(colour: str, opacity: float = 0.16) -> str:
    """A hex colour as a translucent rgba() one."""
    red, green, blue = bytes.fromhex(colour.removeprefix("#"))
    return f"rgba({red},{green},{blue},{opacity})"


def band(x: Any, low: Any, high: Any, colour: str, name: str = "", **options: Any) -> list[Plot]:
    """A shaded interval, as two traces."""
    edge = {"type": "scatter", "mode": "lines", "x": x, "line": {"width": 0}, "hoverinfo": "skip"} | options
    shade = {"fill": "tonexty", "fillcolor": faded(colour), "name": name, "showlegend": bool(name)}
    return [edge | {"y": low, "showlegend": False}, edge | {"y": high} | shade]


def guide_line(value: float | str, along: str = "y", dash: str = "solid") -> Plot:
    """A shape across the plot at one value, such as "no difference"."""
    across = "x" if along == "y" else "y"
    ends = {f"{along}0": value, f"{along}1": value, f"{across}0": 0, f"{across}1": 1}
    line = {"color": MUTED, "width": 1, "dash": dash}
    return {"type": "line", f"{across}ref": f"{across} domain", "line": line} | ends


def with_parties(plot: Plot, analysis: Analysis, window: Window) -> Plot:
    """The plot, whose x axis shows dates, with the plaintiffs, the events and the period at issue marked."""
    marks: dict[Any, list[str]] = {}
    parties: list[Plaintiff | Event] = [*analysis.plaintiffs, *analysis.events]
    for party in parties:
        if window.start <= party.date <= window.end:
            marks.setdefault(party.date, []).append(party.name)
    plaintiff_days = {plaintiff.date for plaintiff in analysis.plaintiffs}
    shapes = _outside_period(analysis, window)
    labels: list[Plot] = []
    row_ends = [-math.inf] * 3
    for when, names in sorted(marks.items()):
        text, place = _label(names), window.day(when) / window.days
        half_width = 0.009 * len(text)
        row = next((r for r, end in enumerate(row_ends) if end < place - half_width), len(labels) % 3)
        row_ends[row] = place + half_width
        dash = "dash" if when in plaintiff_days else "dot"
        shapes.append(guide_line(when.isoformat(), "x", dash) | {"yref": "paper"})
        labels.append(
            {"x": when.isoformat(), "y": 1, "yref": "paper", "yanchor": "bottom", "yshift": 14 * row}
            | {"text": escape(text), "showarrow": False, "font": {"size": 11, "color": MUTED}}
        )
    layout = plot["layout"]
    rows = sum(end > -math.inf for end in row_ends)
    added = {
        "shapes": [*layout.get("shapes", ()), *shapes],
        "annotations": [*layout.get("annotations", ()), *labels],
        "margin": layout["margin"] | {"t": max(layout["margin"]["t"], 12 + 14 * rows)},
    }
    return plot | {"layout": layout | added}


def _outside_period(analysis: Analysis, window: Window) -> list[Plot]:
    """A grey veil over the dates before the period at issue, and another over those after it."""
    veil = {"type": "rect", "yref": "paper", "y0": 0, "y1": 1, "line": {"width": 0}}
    veil |= {"fillcolor": "rgba(205, 209, 215, 0.55)"}
    label = {"text": "Not at issue", "textposition": "bottom center", "font": {"size": 11, "color": INK}}
    return [
        veil
        | {"x0": first.isoformat(), "x1": last.isoformat()}
        | ({"label": label} if (last - first).days > window.days / 8 else {})
        for first, last in analysis.comparison.dates_not_at_issue(window)
    ]


def _label(names: Iterable[str], longest: int = 28) -> str:
    text = ", ".join(names)
    return text if len(text) <= longest else text[: longest - 1] + "…"
