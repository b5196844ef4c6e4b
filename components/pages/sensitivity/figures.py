"""The robustness plot, the pinned surface beside the current one (Figures 4 to 6) and Figure 3."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from analytics.case.analysis import Analysis
from analytics.methods.surface.grid import Grid
from analytics.methods.surface.method import SURFACE
from analytics.methods.surface.sensitivity.method import SENSITIVITY
from analytics.methods.surface.sensitivity.pinned import PinnedContrast
from analytics.methods.surface.sensitivity.result import Robustness
from analytics.methods.surface.sensitivity.sweep import SweepCurve
from components.pages.surface import trend
from components.pages.surface.figures import EMPTY, flat_map, relief
from components.pages.surface.scales import (
    Scale,
    band_middles,
    method_label,
    odds_scale,
    probability_scale,
    ratio_ends,
)
from components.ui.finding import probability_name
from components.ui.plotting.common import (
    ACCENT,
    DIVERGING,
    INK,
    MUTED,
    Plot,
    axis,
    date_axis,
    dates,
    faded,
    figure,
    packed,
    ratio_ticks,
    with_parties,
)
from components.ui.plotting.over_time import chance_axis, gapped

HOVER = "%{x:.3~g}: %{customdata:.0%}"
BASIS_POINTS = 60  # along time; a basis surface is smooth


def robustness_plot(robustness: Robustness, threshold: float) -> Plot:
    """The plot of a plaintiff's probability against the smoothing, for each ρ and over its prior."""
    sweep = robustness.sweep
    traces = [
        _line(line, "Other anisotropies", {"color": faded(ACCENT, 0.45), "width": 1.25})
        | {"legendgroup": "anisotropy", "showlegend": place == 0}
        | {"hovertemplate": f"{HOVER}<extra>Anisotropy ρ = {value:g}, trend {slope_sd:g}</extra>"}
        for place, ((value, slope_sd), line) in enumerate(robustness.held_lines.items())
    ]
    for (value, line), dash in zip(robustness.by_slope_sd.items(), ("dash", "dashdot"), strict=False):
        style = {"color": INK, "dash": dash, "width": 2}
        traces.append(_line(line, f"{trend.NAMES[value].capitalize()} trend", style))
    traces.append(_line(robustness.overall, "This prior", {"color": INK, "width": 3}))
    marker = {"color": "white", "size": 11, "line": {"color": INK, "width": 3}}
    here = {"x": [sweep.current], "y": [robustness.estimate.probability], "showlegend": False}
    traces.append(
        {"type": "scatter", "mode": "markers", "marker": marker, "hoverinfo": "skip", "cliponaxis": False}
        | here
    )
    title = "Roughness" if sweep.setting == "roughness" else "Held smoothness λ"
    ends = np.log10(sweep.values[[0, -1]])
    level_line = SweepCurve(sweep.values[[0, -1]], np.full(2, threshold))
    traces.append(_line(level_line, "Threshold", {"color": MUTED, "width": 1.5, "dash": "2px,3px"}))
    reach = (ends + 0.01 * (ends - ends[::-1])).tolist()
    return figure(
        traces,
        350,
        xaxis=axis(
            f"← smoother      {title}      rougher →", type="log", range=reach, dtick=1, tickformat="~g"
        ),
        yaxis=chance_axis(probability_name(sweep.pools.outcome)),
        margin={"l": 60, "r": 20, "t": 12, "b": 44},
    )


def _line(line: SweepCurve, name: str, style: Plot) -> Plot:
    hover = {"customdata": gapped(line.probabilities.clip(0.01, 0.99)), "hovertemplate": HOVER}
    points = {"x": line.values.tolist(), "y": gapped(line.probabilities)}
    return {"type": "scatter", "mode": "lines", "name": name, "line": style} | points | hover


def side_by_side(comparison: PinnedContrast, analysis: Analysis) -> list[Plot]:
    """The pinned and the current surface, on one scale."""
    results, plane = (comparison.pinned, comparison.current), "No difference"
    if analysis.of(SURFACE).map == "odds":
        scales = [odds_scale(result) for result in results]
        widest = max(scales, key=lambda scale: scale.colour_ends[1])
        ends = min(scale.ends[0] for scale in scales), max(scale.ends[1] for scale in scales)
        scales = [
            replace(each, ends=ends, colour_ends=widest.colour_ends, ticks=widest.ticks) for each in scales
        ]
    else:
        scales, plane = [probability_scale(result) for result in results], "Threshold"
    flat = analysis.of(SENSITIVITY).view == "flat"
    return [
        flat_map(result, scale, analysis) if flat else relief(result, scale, analysis, plane)
        for result, scale in zip(results, scales, strict=True)
    ]


def difference_map(comparison: PinnedContrast, analysis: Analysis) -> Plot:
    """The heat map of how the current surface differs from the pinned one, with the plaintiffs."""
    grid, plaintiffs = comparison.current.grid, analysis.plaintiffs
    scale = _difference_scale(comparison, analysis.of(SURFACE).map == "odds")
    cells = {
        "type": "heatmap",
        "x": dates(grid.window, comparison.day_edges),
        "y": (comparison.age_edges - 0.5).tolist(),
        "z": packed(scale.heights.T),
        "customdata": packed(scale.readings.T),
        "hovertemplate": f"%{{x|%-d %b %Y}}, age %{{y}}: %{{customdata:{scale.hover_format}}}<extra></extra>",
        "hoverongaps": False,
        "colorbar": scale.colour_bar,
    }
    places = {"x": [each.date.isoformat() for each in plaintiffs], "y": [each.age for each in plaintiffs]}
    marker = {"symbol": "diamond-open", "size": 10, "color": INK, "line": {"width": 2}}
    marks = {"type": "scatter", "mode": "markers", "marker": marker, "hoverinfo": "skip"} | places
    plot = figure(
        [cells | scale.colours("z"), marks],
        320,
        xaxis=date_axis(grid.window, showgrid=False),
        yaxis=axis("Age", range=(comparison.age_edges[[0, -1]] - 0.5).tolist(), showgrid=False),
        annotations=[method_label(comparison.current)],
        plot_bgcolor=EMPTY,
        showlegend=False,
    )
    return with_parties(plot, analysis, grid.window)


def _difference_scale(comparison: PinnedContrast, of_odds: bool) -> Scale:
    if of_odds:
        logs = comparison.median_difference
        reach = ratio_ends(np.abs(logs[~np.isnan(logs)]))[1]
        ends, readings = (-reach, reach), np.exp(np.minimum(logs, 80))
        return Scale("Odds ratio, current ÷ pinned", logs, readings, ".2f", ends, ends, ratio_ticks(*ends), 0)
    points = 100 * comparison.probability_difference
    reach = 10 * math.ceil(np.nanmax(np.abs(points), initial=1) / 10)
    ends = -reach, reach
    return Scale("Current − pinned (points)", points, points, "+.0f", ends, ends, {}, 0)


def basis_maps(surfaces: Mapping[float, NDArray[np.float32] | None], grid: Grid) -> Plot:
    """A panel for each anisotropy, in two rows of three."""
    stride = max(grid.periods // BASIS_POINTS, 1)
    x, y = dates(grid.window, grid.first_days[::stride]), band_middles(grid).tolist()
    scale = {"zmin": -1, "zmax": 1, "colorscale": DIVERGING, "showscale": False, "zsmooth": "best"}
    traces, titles, axes = [], [], {}
    for place, (anisotropy, surface) in enumerate(surfaces.items()):
        number = str(place + 1) if place else ""
        on = {"xaxis": f"x{number}", "yaxis": f"y{number}"}
        heights = packed((np.full(grid.at_risk.shape, np.nan) if surface is None else surface)[::stride].T)
        traces.append({"type": "heatmap", "x": x, "y": y, "z": heights, "hoverinfo": "skip"} | scale | on)
        axes[f"xaxis{number}"] = axis(type="date", showgrid=False, nticks=4)
        axes[f"yaxis{number}"] = axis("" if place % 3 else "Age", showgrid=False)
        title = f"ρ = {anisotropy:g}: not in the basis" if surface is None else f"ρ = {anisotropy:g}"
        titles.append(
            {"x": 0.5, "y": 1, "xref": f"x{number} domain", "yref": f"y{number} domain", "yanchor": "bottom"}
            | {"text": title, "showarrow": False}
        )
    panels = {"rows": 2, "columns": 3, "pattern": "independent", "ygap": 0.3}
    return figure(traces, 460, grid=panels, annotations=titles, **axes)
