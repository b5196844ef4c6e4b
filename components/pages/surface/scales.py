"""The two quantities that a surface can show, and the axes that its figures share."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from analytics.arrays import Floats
from analytics.methods.surface.grid import Grid
from analytics.methods.surface.result import SurfaceResult
from components.ui.plotting.common import DIVERGING, MUTED, Plot, dates, ratio_ticks

# Axes end at one of few ratios, so that they hold still while a slider moves the surface.
AXIS_ENDS = np.log([1.5, 2, 3, 5, 10, 20, 50, 100, 1000, 1e6])
PERCENT_TICKS = {"tickvals": [0.1, 0.3, 0.5, 0.7, 0.9], "ticktext": ["10%", "30%", "50%", "70%", "90%"]}


@dataclass(frozen=True, eq=False)
class Scale:
    """One quantity of the surface, with the axis and colours on which it is drawn."""

    title: str
    heights: Floats  # (periods, bands), as drawn
    readings: Floats  # as a hover prints them
    hover_format: str
    ends: tuple[float, float]
    colour_ends: tuple[float, float]  # centred on no difference
    ticks: Plot
    plane: float
    is_reversed: bool = False  # so that orange is a disadvantage where that is a low value

    @property
    def colour_bar(self) -> Plot:
        """Plotly's options for the legend of colours, with this scale's title and ticks."""
        title = {"text": self.title, "side": "right", "font": {"size": 13}}
        return {"title": title, "thickness": 12, "outlinewidth": 0, "xpad": 4} | self.ticks

    def colours(self, prefix: str) -> Plot:
        """A trace's colour scale and its limits.

        Plotly calls the limits zmin and zmax on a heat map, and cmin and cmax on a surface.
        """
        low, high = self.colour_ends
        colours = [[1 - stop, colour] for stop, colour in DIVERGING[::-1]] if self.is_reversed else DIVERGING
        return {"colorscale": colours, f"{prefix}min": low, f"{prefix}max": high}


def relief_bands(result: SurfaceResult) -> NDArray[np.bool_]:
    """The ages drawn in 3D: the protected, which the younger would hide, and down to any marked point."""
    grid = result.grid
    marked = [each.band for each in (result.focus, *result.plaintiffs) if each.band is not None]
    return np.arange(grid.bands) >= min(int(grid.protected.argmax()), grid.bands - 2, *marked)


def odds_scale(result: SurfaceResult) -> Scale:
    """The scale that draws the median log odds ratio, with colours centred on no difference."""
    ends = ratio_ends(result.median[result.grid.observed & relief_bands(result)])
    reach = max(-ends[0], ends[1])
    readings = np.exp(np.minimum(result.median, 80))
    ticks, is_good = ratio_ticks(-reach, reach), not result.grid.outcome.is_adverse
    return Scale("Odds ratio", result.median, readings, ".2f", ends, (-reach, reach), ticks, 0, is_good)


def probability_scale(result: SurfaceResult) -> Scale:
    """The scale that draws the probability of a disadvantage, with its plane at the threshold."""
    readings = np.clip(result.probability, 0.001, 0.999)  # no model is certain
    threshold = result.settings.threshold
    return Scale("Probability", result.probability, readings, ".1%", (0, 1), (0, 1), PERCENT_TICKS, threshold)


def ratio_ends(log_ratios: Floats) -> tuple[float, float]:
    """Round ends for an axis that holds all the log ratios, and 0."""

    def beyond(value: float) -> float:
        return float(next((end for end in AXIS_ENDS if end >= value), math.ceil(value)))

    return -beyond(-log_ratios.min(initial=0)), beyond(log_ratios.max(initial=0))


def period_dates(grid: Grid) -> list[str]:
    """The middle day of each period."""
    return dates(grid.window, (grid.first_days + grid.last_days) // 2)


def band_middles(grid: Grid) -> Floats:
    """The middle of each band on an axis of completed years, where 56–57 runs from 55.5 to 57.5."""
    return grid.ages.astype(np.float64) + (grid.band_years - 1) / 2


def age_ends(grid: Grid) -> list[float]:
    """The outer edges of the youngest and the oldest band, on an axis of completed years."""
    return [grid.first_age - 0.5, float(grid.ages[-1]) + grid.band_years - 0.5]


def method_name(result: SurfaceResult) -> str:
    """The words for how the surface was computed: by MCMC, or by the live approximation."""
    return "Exact MCMC run" if result.method == "mcmc" else "Live approximation"


def method_label(result: SurfaceResult, below: int = 24) -> Plot:
    """An annotation, so that an image says how it was computed wherever it ends up."""
    corner = {"xref": "paper", "yref": "paper", "x": 1, "y": 0, "xanchor": "right", "yanchor": "top"}
    font = {"size": 11, "color": MUTED}
    return {"text": method_name(result), "showarrow": False, "font": font, "yshift": -below} | corner
