"""The prior beside the posterior of the anisotropy ρ and the smoothness λ."""

import numpy as np

from analytics.methods.surface.result import SurfaceResult
from analytics.methods.surface.weighing import SmoothnessPosterior, smoothness_prior
from components.pages.surface import trend, words
from components.pages.surface.scales import method_name
from components.ui import wording
from components.ui.blocks import Block, Figure, Note, TableBlock, Text
from components.ui.plotting.common import ACCENT, MUTED, Plot, axis, faded, figure, packed


def prior_and_posterior(result: SurfaceResult) -> list[Block]:
    """The blocks that set the prior of ρ, and of λ unless it is held, against the posterior."""
    likeliest = max(result.anisotropy, key=lambda row: row.posterior)
    about_anisotropy = (
        f"ρ is held at {likeliest.value:g}."
        if likeliest.prior == 1
        else f"The likeliest value is {likeliest.value:g}, with probability "
        f"{wording.probability(likeliest.posterior)} against "
        f"{wording.probability(likeliest.prior)} beforehand."
    )
    blocks: list[Block] = [
        Note(
            "The prior is what is assumed beforehand, and the posterior is what follows with the records. "
            "The smoothness λ says how little the surface bends, and the anisotropy ρ whether it bends more "
            "with age or with time."
        ),
        Text(
            f"{words.about_prior(result)} {trend.statement(result.settings.slope_sd, result.grid.age_span)}"
        ),
        Figure("anisotropy", "Anisotropy ρ", _anisotropy_bars(result), about_anisotropy, half=True),
    ]
    if result.settings.smoothness is None:
        prior, posterior = smoothness_prior(result.posterior.prior), result.posterior.smoothness
        about = f"The median is {_spread(result, posterior)}, against {_spread(result, prior)} beforehand."
        note = f"In brackets are {wording.setting_percent(result.settings.level)} intervals."
        blocks.append(
            Figure("smoothness", "Smoothness λ", _smoothness_curves(prior, posterior), about, note, True)
        )
    return [*blocks, _anisotropy_table(result)]


def _spread(result: SurfaceResult, histogram: SmoothnessPosterior) -> str:
    tail = (1 - result.settings.level) / 2
    median, low, high = (wording.significant(histogram.quantile(share), 2) for share in (0.5, tail, 1 - tail))
    return f"{median} ({low} to {high})"


def _anisotropy_table(result: SurfaceResult) -> TableBlock:
    columns = ["ρ", "Prior", "Posterior", "Marginal likelihood"]
    rows = [
        [
            wording.Shown(f"{row.value:g}", row.value),
            wording.number(row.prior, 3),
            wording.number(row.posterior, 3),
            wording.number(row.marginal_likelihood),
        ]
        for row in result.anisotropy
    ]
    if result.settings.smoothness is None:
        columns.append("Prior rate of λ")
        for row, rate in zip(rows, result.posterior.prior.rates, strict=True):
            row.append(wording.significant(rate))
    note = (
        f"{method_name(result)}. The marginal likelihood is the posterior over the prior: above 1, the "
        "records favour that ρ."
    )
    return TableBlock("anisotropy-table", "What the records say about the anisotropy", columns, rows, note)


def _anisotropy_bars(result: SurfaceResult) -> Plot:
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


def _smoothness_curves(prior: SmoothnessPosterior, posterior: SmoothnessPosterior) -> Plot:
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
