"""A surface over age and time: in three dimensions (the paper's Figures 1 and 2), and as a flat map."""

from collections.abc import Sequence
from itertools import product

import numpy as np
from numpy.typing import NDArray

from analytics.case.analysis import Analysis
from analytics.claim.comparison import Comparison
from analytics.methods.surface.grid import Grid
from analytics.methods.surface.result import SurfaceEstimate, SurfaceResult
from components.pages.surface.scales import (
    Scale,
    age_ends,
    band_middles,
    method_label,
    period_dates,
    relief_bands,
)
from components.pages.surface.words import short_day
from components.ui.plotting.common import (
    INK,
    MUTED,
    RULE,
    Plot,
    axis,
    date_axis,
    dates,
    escape,
    figure,
    guide_line,
    packed,
    with_parties,
)

CAMERA = {"eye": {"x": -1.1, "y": -1.7, "z": 0.8}, "center": {"x": 0, "y": 0, "z": -0.2}}
LIFT = 0.008  # of the axis: keeps a line from sinking into the surface
MOST_LABELS = 3  # more would cover each other, so then only the chosen point has one
LONGEST_LABEL = 24
AGE_LINES = {"show": True, "start": 0, "end": 130, "size": 5, "color": "#9aa3ad"}  # outline the white parts
EMPTY, CLEAR = "#cfcfcf", "rgba(0,0,0,0)"
SURFACE: Plot = {
    "type": "surface",
    "showscale": False,
    "hoverinfo": "skip",
    "lighting": {"ambient": 0.85, "diffuse": 0.35, "specular": 0},
    "contours": {"y": AGE_LINES},
}
UNDER_THE_LINE = {"text": "Comparison group", "textposition": "end", "yanchor": "top", "font": {"size": 11}}
KEY: Plot = {"orientation": "h", "x": 0, "y": 0, "yanchor": "top", "font": {"size": 11}}
BOX_FACES: Plot = {  # two triangles for each side, by their corners
    "i": [0, 0, 4, 4, 0, 0, 2, 2, 0, 0, 1, 1],
    "j": [1, 2, 5, 6, 1, 4, 3, 6, 2, 4, 3, 5],
    "k": [3, 3, 7, 7, 5, 5, 7, 7, 6, 6, 7, 7],
}
UNLISTED: Plot = {"type": "scatter3d", "hoverinfo": "skip", "showlegend": False}


def relief(result: SurfaceResult, scale: Scale, analysis: Analysis, plane_name: str) -> Plot:
    """The surface in 3D, with a plane to compare it to and the events, plaintiffs and chosen point."""
    grid, focus = result.grid, result.focus
    drawn = grid.observed & relief_bands(result)
    days, ages = period_dates(grid), band_middles(grid).tolist()
    lifted = np.clip(scale.heights, *scale.ends) + LIFT * (scale.ends[1] - scale.ends[0])
    on_surface = np.where(drawn, lifted, np.nan)
    first = int(relief_bands(result).argmax())
    age_range = [float(grid.ages[first]) - 0.5, age_ends(grid)[1]]
    heights = packed(np.where(drawn, scale.heights, np.nan)[:, first:].T)
    traces = [
        SURFACE | {"x": days, "y": ages[first:], "z": heights} | scale.colours("c"),
        _plane(grid, age_range, scale.plane) | _named(plane_name),
    ]
    traces += _veils(analysis.comparison, grid, age_range, scale)
    labels = []
    for event in analysis.events:
        if (period := grid.period_of(event.date)) is not None and drawn[period].any():
            traces.append(_ribbon([days[period]] * grid.bands, ages, on_surface[period], MUTED, "dot", 3))
            youngest = int(drawn[period].argmax())
            labels.append(_label(event.name, days[period], ages[youngest], lifted[period, youngest], 26))
    if focus.period is not None and focus.band is not None:
        along = _ribbon(days, [ages[focus.band]] * grid.periods, on_surface[:, focus.band], INK, "solid", 5)
        across = _ribbon([days[focus.period]] * grid.bands, ages, on_surface[focus.period], INK, "dash", 5)
        traces += [
            along | _named(f"Aged {focus.ages}"),
            across | _named(short_day(focus.date)),
        ]
    spots = [
        (each.name, days[each.period], ages[each.band], float(lifted[each.period, each.band]))
        for each in _points(result)
        if each.period is not None and each.band is not None
    ]
    if spots:
        _, x, y, z = zip(*spots, strict=True)
        traces.append(
            UNLISTED | {"mode": "markers", "x": x, "y": y, "z": z, "marker": {"size": 4, "color": INK}}
        )
    labels += [_label(*spot, -26) for spot in (spots if len(spots) <= MOST_LABELS else spots[:1]) if spot[0]]
    margin = {"l": 0, "r": 0, "t": 0, "b": 20}
    scene = _scene(grid, age_range, scale) | {"annotations": labels}
    corner = method_label(result, 0) | {"y": 1}
    return figure(traces, 400, scene=scene, margin=margin, annotations=[corner], legend=KEY)


def _points(result: SurfaceResult) -> list[SurfaceEstimate]:
    """The point in focus, then the other plaintiffs."""
    return [result.focus, *(each for each in result.plaintiffs if each is not result.focus)]


def _scene(grid: Grid, age_range: list[float], scale: Scale) -> Plot:
    def wall(title: str, **options: object) -> Plot:
        look = {"gridcolor": RULE, "linecolor": MUTED, "zeroline": False, "showspikes": False}
        return look | {"title": {"text": title, "font": {"size": 12}}, "tickfont": {"size": 11}} | options

    low, high = scale.ends
    return {
        "xaxis": wall("Date", type="date", range=dates(grid.window, [1, grid.window.days + 1]), nticks=6),
        "yaxis": wall("Age", range=age_range),
        "zaxis": wall(scale.title, range=[low, high + 2 * LIFT * (high - low)], **scale.ticks),
        "aspectmode": "manual",
        "aspectratio": {"x": 1.3, "y": 1.05, "z": 0.75},
        "camera": CAMERA,
        "hovermode": False,
    }


def _plane(grid: Grid, age_range: list[float], height: float) -> Plot:
    (first, last), (youngest, oldest) = dates(grid.window, [1, grid.window.days]), age_range
    corners = {"x": [first, last, last, first], "y": [youngest, youngest, oldest, oldest], "z": [height] * 4}
    faces = {"i": [0, 0], "j": [1, 2], "k": [2, 3]}
    return {"type": "mesh3d", "color": MUTED, "opacity": 0.2, "hoverinfo": "skip"} | corners | faces


def _veils(comparison: Comparison, grid: Grid, age_range: list[float], scale: Scale) -> list[Plot]:
    """A grey box of haze around the dates that are not at issue."""
    boxes: list[Plot] = []
    # A side that lay exactly on the end of an axis would be speckled.
    ages, heights = (np.interp([0.01, 0.99], [0, 1], ends).tolist() for ends in (age_range, scale.ends))
    for first, last in comparison.dates_not_at_issue(grid.window):
        days = max(first, grid.window.date(2)).isoformat(), last.isoformat()
        x, y, z = zip(*product(days, ages, heights), strict=True)
        haze = {"type": "mesh3d", "color": MUTED, "opacity": 0.12, "hoverinfo": "skip", "flatshading": True}
        boxes.append(haze | {"x": x, "y": y, "z": z} | BOX_FACES | ({} if boxes else _named("Not at issue")))
    return boxes


def _ribbon(x: list[str], y: list[float], z: NDArray, colour: str, dash: str, width: int) -> Plot:
    line = {"color": colour, "dash": dash, "width": width}
    return UNLISTED | {"mode": "lines", "x": x, "y": y, "z": packed(z), "line": line}


def _named(name: str) -> Plot:
    return {"name": name, "showlegend": True}


def _label(name: str, x: str, y: float, z: float, drop: int) -> Plot:
    text = escape(name if len(name) <= LONGEST_LABEL else name[: LONGEST_LABEL - 1] + "…")
    look = {"font": {"size": 11}, "bgcolor": "rgba(255,255,255,0.8)", "arrowwidth": 1, "arrowcolor": INK}
    return {"x": x, "y": y, "z": float(z), "text": text, "ax": 0, "ay": drop, "arrowhead": 0} | look


def flat_map(result: SurfaceResult, scale: Scale, analysis: Analysis) -> Plot:
    """The surface as a heat map of age against date, with the terminations, plaintiffs and events."""
    grid = result.grid
    cells = {
        "type": "heatmap",
        # The axis cuts the last period short, since Plotly draws an even grid twice as fast.
        "x": dates(grid.window, [*grid.first_days, grid.first_days[-1] + grid.period_days]),
        "y": [*(grid.ages - 0.5).tolist(), age_ends(grid)[1]],
        "z": packed(np.where(grid.observed, scale.heights, np.nan).T),
        "customdata": packed(scale.readings.T),
        "hovertemplate": f"%{{x|%-d %b %Y}}, age %{{y}}<br>{scale.title} %{{customdata:{scale.hover_format}}}"
        "<extra></extra>",
        "hoverongaps": False,
        "colorbar": scale.colour_bar,
    }
    plot = figure(
        [
            cells | scale.colours("z"),
            _veil(grid),
            _dots(grid, result.comparison.words.nouns.capitalize()),
            *_markers(result),
        ],
        420,
        xaxis=date_axis(grid.window, showgrid=False, automargin=False),
        yaxis=axis("Age", range=age_ends(grid), showgrid=False),
        shapes=[
            guide_line(grid.reference_age - 0.5) | {"label": UNDER_THE_LINE},
            *([guide_line(grid.cutoff - 0.5)] if grid.cutoff > grid.reference_age else []),
        ],
        annotations=[method_label(result, 29) | {"xshift": 64}],
        plot_bgcolor=EMPTY,
        showlegend=True,
        legend=KEY | {"xref": "container", "yref": "container", "yanchor": "bottom", "bgcolor": CLEAR},
        margin={"l": 48, "r": 20, "t": 12, "b": 52},
    )
    return with_parties(plot, analysis, grid.window)


def _veil(grid: Grid) -> Plot:
    """A pale overlay on the reference group, where colours only compare its ages with each other."""
    (first, last), low, high = (
        dates(grid.window, [1, grid.window.days + 1]),
        age_ends(grid)[0],
        grid.reference_age - 0.5,
    )
    outline = {"x": [first, last, last, first], "y": [low, low, high, high], "fill": "toself"}
    look = {"mode": "none", "fillcolor": "rgba(255,255,255,0.45)", "hoverinfo": "skip", "showlegend": False}
    return {"type": "scatter"} | outline | look


def _dots(grid: Grid, name: str) -> Plot:
    """A dot in each cell where somebody was chosen, its area by their number; fainter if there are many."""
    periods, bands = np.nonzero(grid.terminated)
    counts = grid.terminated[periods, bands]
    sizes = min(4.5, 14 / np.sqrt(counts.max())) * np.sqrt(counts)
    marker = {
        "size": packed(sizes),
        "color": INK,
        "opacity": 0.8 if len(counts) < 500 else 0.3,
        "line": {"width": 0},
    }
    return {
        "type": "scatter",
        "mode": "markers",
        "x": np.array(period_dates(grid))[periods].tolist(),
        "y": packed(band_middles(grid)[bands]),
        "marker": marker,
        "name": name,
        "hoverinfo": "skip",
    }


def _markers(result: SurfaceResult) -> list[Plot]:
    def marked(points: Sequence[SurfaceEstimate], name: str, symbol: str, size: int) -> Plot:
        marker = {"symbol": symbol, "size": size, "color": INK, "line": {"width": 2}}
        place = {"x": [each.date.isoformat() for each in points], "y": [each.age for each in points]}
        return {
            "type": "scatter",
            "mode": "markers",
            "marker": marker,
            "name": name,
            "hoverinfo": "skip",
        } | place

    focus = marked([result.focus], "Chosen point", "circle-open", 20)
    return (
        [marked(result.plaintiffs, "Plaintiffs", "diamond-open", 10), focus] if result.plaintiffs else [focus]
    )
