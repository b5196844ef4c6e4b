"""The convergence checks of any sampler, as blocks."""

import math
from collections.abc import Mapping, Sequence

from analytics.stats.diagnostics import FEWEST_EFFECTIVE_DRAWS, R_HAT_LIMIT, Convergence, Quantity
from components.ui import wording
from components.ui.blocks import Block, Caution, Figure, TableBlock, Text
from components.ui.plotting.common import SERIES, Plot, axis, escape, figure, packed

MOST_TRACES = 8
TRACE_HEIGHT = 110


def verdict(convergence: Convergence) -> Block:
    """The sentence on whether the chains converged, as a caution if they did not."""
    return Text(convergence.verdict) if convergence.converged else Caution(convergence.verdict)


def convergence_table(convergence: Convergence, key: str = "convergence") -> TableBlock:
    """The table of each quantity's mean, Monte Carlo error, R-hat and effective draws."""
    columns = [
        "Quantity",
        "Mean",
        "Monte Carlo error",
        "R-hat",
        "Effective draws, bulk",
        "Effective draws, tails",
    ]
    rows = [
        [
            each.name,
            wording.significant(each.mean),
            wording.significant(each.error, 2),
            wording.number(each.r_hat, 3),
            wording.count(math.floor(each.bulk_ess)),
            wording.count(math.floor(each.tail_ess)),
            "passed" if each.converged else "FAILED",
        ]
        for each in convergence.quantities
    ]
    note = (
        "R-hat (rank-normalised, split) compares chains that started apart; it should be under "
        f"{R_HAT_LIMIT}. Effective draws are the independent draws that the run is worth; there should be at "
        f"least {FEWEST_EFFECTIVE_DRAWS}. Monte Carlo error is the standard error that comes from a run’s "
        "finite length alone."
    )
    return TableBlock(key, "Convergence checks", [*columns, "Check"], rows, note)


def acceptance_table(rates: Mapping[str, float], key: str = "acceptance") -> TableBlock:
    """The table of acceptance rates. `rates` holds the share accepted, by what the move does."""
    rows = [[move, wording.percent(rate)] for move, rate in rates.items()]
    note = "A refused proposal repeats the draw. A low rate slows a run; it does not bias it."
    return TableBlock(key, "Acceptance rates", ["Move", "Accepted"], rows, note)


def trace_figure(convergence: Convergence, key: str = "traces") -> Figure:
    """The chains' traces of every quantity, or where there are many, of those that mixed worst."""
    worst = sorted(convergence.quantities, key=lambda each: (each.converged, each.ess))[:MOST_TRACES]
    shown = [each for each in convergence.quantities if each in worst]
    notes = []
    if shown[0].trace_step > 1:
        notes.append(f"One draw in {wording.count(shown[0].trace_step)} is shown.")
    if len(shown) < len(convergence.quantities):
        notes.append(f"These are the {len(shown)} quantities that mixed worst.")
    description = (
        "Each chain’s draws in order. In a sound run the chains overlap, with no drift and no long flat "
        f"stretch. The largest R-hat is {wording.number(convergence.r_hat, 3)}."
    )
    return Figure(key, "Traces", _traces(shown), description, " ".join(notes))


def _traces(quantities: Sequence[Quantity]) -> Plot:
    """A panel for each quantity, one above the other."""
    traces: list[Plot] = []
    axes, titles, share = {}, [], 1 / len(quantities)
    for panel, quantity in enumerate(quantities, 1):
        suffix, top = str(panel) if panel > 1 else "", 1 - (panel - 1) * share
        axes[f"yaxis{suffix}"] = axis(domain=[max(top - share, 0), top - 0.24 * share], nticks=4)
        place = {"xref": "paper", "yref": "paper", "x": 0, "y": top - 0.24 * share}
        titles.append(place | {"text": escape(quantity.name), "xanchor": "left", "yanchor": "bottom"})
        traces += [
            {"type": "scatter", "mode": "lines", "x0": 1, "dx": quantity.trace_step, "y": packed(draws)}
            | {"yaxis": f"y{suffix}", "line": {"width": 1, "color": colour}, "opacity": 0.65}
            | {"name": f"Chain {chain}", "legendgroup": str(chain), "showlegend": panel == 1}
            for chain, (draws, colour) in enumerate(zip(quantity.trace, SERIES, strict=False), 1)
        ]
    return figure(
        traces,
        TRACE_HEIGHT * len(quantities) + 100,
        xaxis=axis("Draw", anchor=f"y{suffix}", tickformat=","),
        annotations=[title | {"showarrow": False, "font": {"size": 12}} for title in titles],
        margin={"l": 60, "r": 20, "t": 6, "b": 80},
        **axes,
    )
