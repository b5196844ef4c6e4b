"""The figures of the Chance page."""

import numpy as np

from analytics.claim.outcome import Outcome
from analytics.methods.chance.result import LineUp
from analytics.methods.chance.share import TIE, Chance
from analytics.methods.surface.grid import Grid
from components.ui.plotting.common import (
    DIVERGING,
    INK,
    PROTECTED,
    RULE,
    Plot,
    axis,
    dates,
    figure,
    guide_line,
    packed,
)

EDGES = np.linspace(0, 1, 41)
LOWER = "#b9c4cf"  # much lighter than the others' bars, for grey print


def histogram(chance: Chance, outcome: Outcome, height: int = 270) -> Plot:
    """The replays' probabilities, with a line at that of the real records."""
    assert chance.quick is not None
    real, replays = float(chance.quick[0]), chance.quick[1:].clip(0, 1)
    as_high = replays >= real - TIE
    bars = [
        {
            "type": "bar",
            "x": (EDGES[1:] + EDGES[:-1]) / 2,
            "y": np.histogram(replays[chosen], EDGES)[0],
            "name": name,
            "marker": {"color": colour},
            "hovertemplate": "%{y} replays near %{x:.0%}<extra></extra>",
        }
        for name, chosen, colour in (("At least as high", as_high, PROTECTED), ("Lower", ~as_high, LOWER))
    ]
    label = {"x": real, "y": 1, "yref": "paper", "yanchor": "bottom", "showarrow": False}
    return figure(
        bars,
        height,
        barmode="stack",
        bargap=0.08,
        showlegend=False,
        xaxis=axis(
            f"Probability of {outcome.worse} odds, when names are drawn by lot",
            range=[0, 1.02],
            tickformat=".0%",
        ),
        yaxis=axis("Replays"),
        shapes=[guide_line(real, "x") | {"line": {"color": INK, "width": 3}}],
        annotations=[label | {"text": "The real records", "xanchor": "right" if real > 0.9 else "center"}],
    )


def line_up(found: LineUp, grid: Grid, is_revealed: bool) -> Plot:
    """Nine small maps, three to a row; the real one is framed and named once it is revealed."""
    shared: Plot = {
        "type": "heatmap",
        "x": dates(grid.window, grid.last_days[found.periods]),
        "hoverinfo": "skip",
    }
    shared |= {"y": grid.ages[grid.protected] + grid.band_years / 2, "coloraxis": "coloraxis"}
    traces, labels, axes = [], [], {}
    for place, values in enumerate(found.maps):
        n, is_marked = str(place + 1) if place else "", is_revealed and place == found.real
        frame: Plot = {"showline": True, "mirror": True, "showgrid": False, "fixedrange": True}
        frame |= {"linecolor": INK, "linewidth": 3} if is_marked else {"linecolor": RULE}
        traces.append(shared | {"z": packed(values.T), "xaxis": f"x{n}", "yaxis": f"y{n}"})
        axes[f"xaxis{n}"] = axis(showticklabels=place >= 6, **frame)
        axes[f"yaxis{n}"] = axis(showticklabels=place % 3 == 0, **frame)
        text = f"<b>{place + 1}: the real records</b>" if is_marked else str(place + 1)
        corner = {"xref": f"x{n} domain", "yref": f"y{n} domain", "x": 0, "y": 1, "xanchor": "left"}
        labels.append(corner | {"text": text, "yanchor": "bottom", "showarrow": False})
    return figure(
        traces,
        520,
        grid={"rows": 3, "columns": 3, "pattern": "independent", "xgap": 0.06, "ygap": 0.2},
        coloraxis={
            "colorscale": DIVERGING,
            "cmin": 0,
            "cmax": 1,
            "colorbar": {"tickformat": ".0%", "thickness": 12},
        },
        annotations=labels,
        **axes,
    )
