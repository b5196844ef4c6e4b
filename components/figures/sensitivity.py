"""The robustness plot, the pinned surface beside the current one (Figures 4 to 6) and Figure 3."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from analytics.analysis import Analysis
from analytics.records.flow import Window
from analytics.surface.grid import Grid
from analytics.surface.result import SurfaceResult
from analytics.surface.sensitivity.comparison import Comparison
from analytics.surface.sensitivity.result import Robustness
from analytics.surface.sensitivity.sweep import Line
from components.figures.bands import WIDEST_LOG_RATIO, chance_axis, gapped
from components.figures.common import (
    DASHES,
    DIVERGING,
    INK,
    MUTED,
    SERIES,
    Plot,
    axis,
    date_axis,
    dates,
    figure,
    level_line,
    packed,
    ratio_ticks,
    with_parties,
)

Floats = NDArray[np.float64]

EMPTY = "#e9ecef"  # behind the cells where nobody was employed
BASIS_POINTS = 60  # along time; a basis surface is smooth


def robustness_plot(robustness: Robustness, threshold: float) -> Plot:
    sweep = robustness.sweep
    traces = [
        _line(line, f"ρ = {value:g}", {"color": colour, "dash": dash, "width": 1.25})
        for (value, line), colour, dash in zip(robustness.by_anisotropy.items(), SERIES, DASHES, strict=True)
    ]
    traces.append(_line(robustness.overall, "ρ as in the prior", {"color": INK, "width": 3}))
    marker = {"color": "white", "size": 11, "line": {"color": INK, "width": 3}}
    here = {"x": [sweep.current], "y": [robustness.estimate.probability], "name": "Current prior"}
    traces.append({"type": "scatter", "mode": "markers", "marker": marker, "hoverinfo": "skip"} | here)
    title = "Roughness" if sweep.setting == "roughness" else "Held smoothness λ"
    ends = np.log10(sweep.values[[0, -1]])
    label = {"x": 0, "xref": "x domain", "xanchor": "left", "y": threshold, "yanchor": "bottom"}
    words = {"text": f"Threshold, {threshold:.0%}", "showarrow": False, "font": {"size": 11, "color": MUTED}}
    reach = (ends + 0.01 * (ends - ends[::-1])).tolist()
    return figure(
        traces,
        400,
        xaxis=axis(
            f"← smoother      {title}      rougher →", type="log", range=reach, dtick=1, tickformat="~g"
        ),
        yaxis=chance_axis(),
        shapes=[level_line(threshold, dash="dash")],
        annotations=[label | words],
        margin={"l": 60, "r": 20, "t": 12, "b": 44},
    )


def _line(line: Line, name: str, style: Plot) -> Plot:
    hover = {
        "customdata": gapped(line.probabilities.clip(0.01, 0.99)),
        "hovertemplate": "%{x:.3~g}: %{customdata:.0%}",
    }
    points = {"x": line.values.tolist(), "y": gapped(line.probabilities)}
    return {"type": "scatter", "mode": "lines", "name": name, "line": style} | points | hover


def side_by_side(comparison: Comparison, analysis: Analysis) -> list[Plot]:
    """The pinned and the current surface, on one colour scale and one range of ages."""
    results = comparison.pinned, comparison.current
    shows_ratio = analysis.sensitivity.compared == "odds_ratio"
    tables = [np.where(r.grid.occupied, r.median if shows_ratio else r.probability, np.nan) for r in results]
    if shows_ratio:
        scale = _ratio_scale("Odds<br>ratio", *tables)
    else:
        tables = [table.clip(0.01, 0.99) for table in tables]
        scale = _scale("Probability", 0, 1, {"tickformat": ".0%"}) | _hover("%{z:.0%}")
    return [
        _map(table, *_edges(result), scale, comparison, analysis)
        for table, result in zip(tables, results, strict=True)
    ]


def difference_map(comparison: Comparison, analysis: Analysis) -> Plot:
    if analysis.sensitivity.compared == "odds_ratio":
        table = comparison.median_difference
        scale = _ratio_scale("Current ÷<br>pinned", table)
    else:
        table = 100 * comparison.probability_difference
        reach = _reach(table, least=5)
        scale = _scale("Points", -reach, reach, {"tickformat": "+d"}) | _hover("%{z:+.0f} points")
    return _map(table, comparison.day_edges, comparison.age_edges, scale, comparison, analysis)


def _edges(result: SurfaceResult) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    grid = result.grid
    return np.append(grid.first_days, grid.window.days + 1), np.append(
        grid.ages, grid.ages[-1] + grid.band_years
    )


def _reach(*tables: Floats, least: float) -> float:
    return max(float(np.nanmax(np.abs(table), initial=least)) for table in tables)


def _scale(title: str, low: float, high: float, ticks: Plot) -> Plot:
    bar = {"title": {"text": title, "font": {"size": 12}}, "thickness": 12, "outlinewidth": 0} | ticks
    return {"zmin": low, "zmax": high, "colorscale": DIVERGING, "colorbar": bar}


def _ratio_scale(title: str, *tables: Floats) -> Plot:
    reach = min(_reach(*tables, least=0.2), WIDEST_LOG_RATIO)
    return _scale(title, -reach, reach, ratio_ticks(-reach, reach)) | _hover("log of the ratio %{z:+.2f}")


def _hover(value: str) -> Plot:
    return {
        "hovertemplate": f"%{{x|%-d %b %Y}}, about age %{{y:.0f}}: {value}<extra></extra>",
        "hoverongaps": False,
    }


def _map(
    table: Floats, days: NDArray, ages: NDArray, scale: Plot, comparison: Comparison, analysis: Analysis
) -> Plot:
    """`days` and `ages` are the cells' edges."""
    window: Window = comparison.current.grid.window
    cells = {"type": "heatmap", "x": dates(window, days), "y": ages.tolist(), "z": packed(table.T)} | scale
    rings = {
        "type": "scatter",
        "mode": "markers",
        "x": [each.date.isoformat() for each in analysis.plaintiffs],
        "y": [each.age + 0.5 for each in analysis.plaintiffs],
        "marker": {"symbol": "circle-open", "size": 10, "color": INK, "line": {"width": 2}},
        "hoverinfo": "skip",
    }
    plot = figure(
        [cells, rings],
        340,
        xaxis=date_axis(window, showgrid=False),
        yaxis=axis("Age", range=comparison.age_edges[[0, -1]].tolist(), showgrid=False),
        plot_bgcolor=EMPTY,
        showlegend=False,
    )
    return with_parties(plot, analysis, window)


def basis_maps(surfaces: Mapping[float, NDArray[np.float32] | None], grid: Grid) -> Plot:
    """A panel for each anisotropy, in two rows of three."""
    stride = max(grid.periods // BASIS_POINTS, 1)
    x, y = dates(grid.window, grid.first_days[::stride]), (grid.ages + grid.band_years / 2).tolist()
    scale = {"zmin": -1, "zmax": 1, "colorscale": DIVERGING, "showscale": False, "zsmooth": "best"}
    traces, titles, axes = [], [], {}
    for place, (anisotropy, surface) in enumerate(surfaces.items()):
        number = str(place + 1) if place else ""
        on = {"xaxis": f"x{number}", "yaxis": f"y{number}"}
        heights = packed((np.full(grid.at_risk.shape, np.nan) if surface is None else surface)[::stride].T)
        traces.append({"type": "heatmap", "x": x, "y": y, "z": heights, "hoverinfo": "skip"} | scale | on)
        axes[f"xaxis{number}"] = axis(type="date", showgrid=False, nticks=4)
        axes[f"yaxis{number}"] = axis("" if place % 3 else "Age", showgrid=False)
        titles.append(
            {"x": 0.5, "y": 1, "xref": f"x{number} domain", "yref": f"y{number} domain", "yanchor": "bottom"}
            | {"text": f"ρ = {anisotropy:g}{': not in the basis' * (surface is None)}", "showarrow": False}
        )
    panels = {"rows": 2, "columns": 3, "pattern": "independent", "ygap": 0.3}
    return figure(traces, 460, grid=panels, annotations=titles, **axes)
