"""The figures of the Chance page."""

import numpy as np

from analytics.methods.chance.share import TIE, Chance
from components.ui.plotting.common import INK, PROTECTED, Plot, axis, figure, guide_line

EDGES = np.linspace(0, 1, 41)
LOWER = "#b9c4cf"  # much lighter than the others' bars, for grey print


def histogram(chance: Chance, height: int = 270) -> Plot:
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
        xaxis=axis("Probability of higher odds, when names are drawn by lot", range=[0, 1], tickformat=".0%"),
        yaxis=axis("Replays"),
        shapes=[guide_line(real, "x") | {"line": {"color": INK, "width": 2}}],
        annotations=[label | {"text": "The real records", "xanchor": "right" if real > 0.9 else "center"}],
    )
