"""The odds ratio along the two ribbons, with credible bands."""

import numpy as np
from numpy.typing import NDArray

from analytics.case.analysis import Analysis
from analytics.methods.surface.adequacy import raw_log_ratios
from analytics.methods.surface.result import SurfaceResult
from analytics.stats.ratio import ABSURD
from components.pages.surface.scales import age_ends, band_middles, method_label, period_dates, ratio_ends
from components.ui import wording
from components.ui.plotting.common import (
    ACCENT,
    INK,
    MUTED,
    Plot,
    axis,
    date_axis,
    faded,
    figure,
    guide_line,
    packed,
    ratio_ticks,
    with_parties,
)


def over_time(result: SurfaceResult, period: int, band: int, analysis: Analysis) -> Plot:
    """The plot of one age band's odds ratio through time, with `period` as the chosen point."""
    grid = result.grid
    cells = np.arange(grid.periods) * grid.bands + band
    dates, totals = period_dates(grid), grid.terminated.sum(axis=1)
    # A stretch stands where its terminations fell.
    raw = {
        dates[round(np.average(each, weights=totals[each]))]: raw_log_ratios(grid, each)[band]
        for each in grid.stretches
    }
    plot = _slice(result, cells, dates, period, "%{x|%-d %b %Y}", date_axis(grid.window), raw)
    return with_parties(plot, analysis, grid.window)


def over_age(result: SurfaceResult, period: int, band: int) -> Plot:
    """The plot of one period's odds ratio across ages, with `band` as the chosen point."""
    grid = result.grid
    cells = period * grid.bands + np.arange(grid.bands)
    ages = band_middles(grid).tolist()
    raw = dict(zip(ages, raw_log_ratios(grid, grid.stretch_of(period)), strict=True))
    plot = _slice(result, cells, ages, band, "Age %{x}", axis("Age", range=age_ends(grid)), raw)
    plot["layout"]["shapes"] += [
        guide_line(age - 0.5, "x", "dot") for age in {grid.reference_age, grid.cutoff}
    ]
    return plot


def _slice(
    result: SurfaceResult, cells: NDArray[np.int64], x: list, chosen: int, where: str, xaxis: Plot, raw: dict
) -> Plot:
    median, (lower, upper) = result.median.ravel()[cells], result.limits(cells)
    observed = result.grid.observed.ravel()[cells]
    # A band that only the prior bounds runs off the plot.
    limits = np.concatenate([lower[observed], upper[observed]]).clip(-np.log(ABSURD), np.log(ABSURD))
    ends = ratio_ends(np.concatenate([limits, median[observed], median[[chosen]]]))
    readings = np.exp(np.minimum(np.column_stack([median, lower, upper]), 80))
    line = {"type": "scatter", "mode": "lines", "x": x}
    traces = [
        _band(x, lower, upper, observed)
        | {"name": f"{wording.setting_percent(result.settings.level)} credible band"},
        line
        | {"y": packed(np.where(observed, median, np.nan)), "line": {"color": ACCENT, "width": 2.5}}
        | {"name": "Estimate", "customdata": packed(readings)}
        | {
            "hovertemplate": where
            + "<br>%{customdata[0]:.2f} (%{customdata[1]:.2f} to %{customdata[2]:.2f})<extra></extra>"
        },
        {"type": "scatter", "mode": "markers", "x": [x[chosen]], "y": [float(median[chosen])]}
        | {"marker": {"color": INK, "size": 9}, "showlegend": False, "hoverinfo": "skip"},
    ]
    if not result.comparison.adjusts:  # raw counts do not compare like with like
        traces.append(_raw_points(raw, ends))
    if (np.isfinite(median) & ~observed).any():
        dotted = {"color": ACCENT, "width": 1, "dash": "dot"}
        traces.append(
            line
            | {
                "y": packed(median),
                "line": dotted,
                "name": f"Nobody {result.grid.outcome.in_pool}",
                "hoverinfo": "skip",
            }
        )
    yaxis = axis(
        f"Odds ratio against under {result.grid.reference_age}", range=list(ends), **ratio_ticks(*ends)
    )
    return figure(
        traces, 340, xaxis=xaxis, yaxis=yaxis, shapes=[guide_line(0)], annotations=[method_label(result)]
    )


def _raw_points(raw: dict, ends: tuple[float, float]) -> Plot:
    """The raw odds ratios. Those off the scale stand at its edge, since leaving them out would mislead."""
    known = {x: value for x, value in raw.items() if not np.isnan(value)}
    values, margin = np.array(list(known.values())), 0.025 * (ends[1] - ends[0])
    heights = values.clip(ends[0] + margin, ends[1] - margin)
    symbols = np.select([values > heights, values < heights], ["triangle-up", "triangle-down"], "circle")
    marker = {
        "symbol": symbols.tolist(),
        "size": 7,
        "color": "white",
        "line": {"color": MUTED, "width": 1.25},
    }
    points = {"x": list(known), "y": heights.tolist(), "marker": marker}
    return {"type": "scatter", "mode": "markers", "name": "Records", "hoverinfo": "skip"} | points


def _band(x: list, lower: NDArray, upper: NDArray, observed: NDArray[np.bool_]) -> Plot:
    """One outline for each unbroken stretch, since a fill between two lines would bridge the gaps."""
    outline_x: list = []
    outline_y: list = []
    for start, stop in np.flatnonzero(np.diff(observed, prepend=False, append=False)).reshape(-1, 2):
        outline_x += [*x[start:stop], *x[start:stop][::-1], None]
        outline_y += [*upper[start:stop], *lower[start:stop][::-1], np.nan]
    shade = {"fill": "toself", "fillcolor": faded(ACCENT), "line": {"width": 1, "color": faded(ACCENT, 0.3)}}
    return {
        "type": "scatter",
        "mode": "lines",
        "x": outline_x,
        "y": packed(outline_y),
        "hoverinfo": "skip",
    } | shade
