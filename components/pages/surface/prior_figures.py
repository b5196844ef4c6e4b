"""The prior and the posterior of the anisotropy ρ and the smoothness λ."""

import numpy as np

from analytics.methods.surface.result import SurfaceResult
from analytics.methods.surface.weighing import SmoothnessPosterior
from components.ui.plotting.common import ACCENT, MUTED, Plot, axis, faded, figure, packed


def anisotropy_bars(result: SurfaceResult) -> Plot:
    """The bar chart of the prior and posterior probability of each ρ."""
    rows = result.anisotropy[::-1]
    bars = {"type": "bar", "x": [f"{row.value:g}" for row in rows], "hovertemplate": "ρ = %{x}: %{y:.3f}"}
    hollow = {"color": "white", "line": {"color": MUTED, "width": 1.5}}
    traces = [
        bars | {"y": [row.prior for row in rows], "name": "Prior", "marker": hollow},
        bars | {"y": [row.posterior for row in rows], "name": "Posterior", "marker": {"color": ACCENT}},
    ]
    xaxis = axis("← varies more with time     ρ     varies more with age →", type="category")
    return figure(
        traces, 300, xaxis=xaxis, yaxis=axis("Probability"), margin={"l": 60, "r": 20, "t": 10, "b": 44}
    )


def smoothness_curves(prior: SmoothnessPosterior, posterior: SmoothnessPosterior) -> Plot:
    """The plot of the prior and posterior densities of λ, on a log scale."""

    def curve(histogram: SmoothnessPosterior, name: str) -> Plot:
        width = (histogram.log_values[1] - histogram.log_values[0]) / np.log(10)
        x, y = packed(np.exp(histogram.log_values)), packed(histogram.masses / width)
        return {"type": "scatter", "mode": "lines", "x": x, "y": y, "name": name, "hoverinfo": "skip"}

    traces = [
        curve(prior, "Prior") | {"line": {"color": MUTED, "dash": "dash"}},
        curve(posterior, "Posterior")
        | {"line": {"color": ACCENT}, "fill": "tozeroy", "fillcolor": faded(ACCENT)},
    ]
    low = np.floor(np.log10(min(prior.quantile(0.02), posterior.quantile(0.002))))
    high = np.ceil(np.log10(max(prior.quantile(0.998), posterior.quantile(0.998))))
    decades = {"type": "log", "range": [float(low), float(high)], "dtick": float(np.ceil((high - low) / 7))}
    xaxis = axis("← rougher     λ     smoother →", exponentformat="power", **decades)
    yaxis = axis("Density of log₁₀ λ", rangemode="tozero")
    return figure(traces, 300, xaxis=xaxis, yaxis=yaxis, margin={"l": 60, "r": 20, "t": 10, "b": 44})
