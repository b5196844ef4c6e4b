"""The figures of the Explanations page."""

from collections.abc import Iterable, Sequence

from analytics.claim.outcome import Outcome
from analytics.methods.explanations.estimate import OddsEstimate
from analytics.methods.explanations.result import AtPlaintiffs, ExplanationsResult
from analytics.methods.explanations.units import Unit
from analytics.records.words import capitalised
from analytics.stats.ratio import Ratio
from components.pages.explanations import words
from components.ui import wording
from components.ui.plotting.common import (
    ACCENT,
    MUTED,
    PROTECTED,
    Plot,
    axis,
    escape,
    faded,
    figure,
    guide_line,
    ratio_ticks,
)
from components.ui.plotting.forest import ForestRow, forest, padded, ratio_line

MOST_PLAINTIFFS = 3
MOST_UNITS = 15
NUMBERS_PIXELS, COLUMN_PIXELS, STEP_PIXELS = 175, 92, 42
LEANS = {
    1: ("Significantly above 1", "triangle-up"),
    0: ("Not significant", "circle"),
    -1: ("Significantly below 1", "triangle-down"),
}


def steps(result: ExplanationsResult, surfaces: Sequence[AtPlaintiffs]) -> Plot:
    """A line for each step, with the plaintiffs' probabilities at those steps that `surfaces` has reached."""
    taken = result.stepwise.steps
    lines = [
        _line(words.step_label(result, step), step.estimate, ACCENT if step is taken[-1] else MUTED)
        for step in taken
    ]
    plot = forest(lines, _ratio_axis((step.estimate.ratio for step in taken), result.outcome))
    cells = [_cell("<b>Odds ratio (interval)</b>", 10, None, "left")]
    plaintiffs = result.plaintiffs[:MOST_PLAINTIFFS]
    for column, plaintiff in enumerate(plaintiffs):
        shift = NUMBERS_PIXELS + COLUMN_PIXELS * (column + 1) - 6
        name = _shortened(plaintiff.name, 11)
        chances = [surface.probabilities[column] for surface in surfaces]
        texts = ["–" if chance is None else wording.probability(chance) for chance in chances]
        texts += ["…"] * (len(taken) - len(texts))
        cells.append(_cell(f"<b>{escape(name)}</b>", shift, None, "right"))
        cells += [_cell(text, shift, row, "right") for row, text in enumerate(texts)]
    margin = {"l": 20, "r": NUMBERS_PIXELS + COLUMN_PIXELS * len(plaintiffs), "t": 26, "b": 50}
    height = 80 + len(taken) * (STEP_PIXELS if len(taken) < 6 else 28)
    plot["layout"] |= {"annotations": cells, "margin": margin, "height": height}
    plot["layout"]["meta"]["leastWidth"] += COLUMN_PIXELS * len(plaintiffs) + 50
    return plot


def combinations(result: ExplanationsResult) -> Plot:
    """Every combination's odds ratio in rising order, over dots that say which explanations it holds."""
    fitted = [(step.estimate.ratio, step) for step in result.combinations if step.estimate.ratio]
    fitted.sort(key=lambda pair: pair[0].log)
    factors, scale = result.factors, _ratio_axis((ratio for ratio, _ in fitted), result.outcome)
    bottom, top = scale["range"]
    size = 9 if len(fitted) <= 64 else 4

    def inside(log: float) -> float:
        return min(max(log, bottom), top)

    traces: list[Plot] = []
    for lean, (name, symbol) in LEANS.items():
        colour = MUTED
        if lean:
            colour = PROTECTED if result.outcome.is_worse(lean > 0) else ACCENT
        own = [(x, ratio, step) for x, (ratio, step) in enumerate(fitted) if step.estimate.lean == lean]
        ends = [end for _, ratio, _ in own for end in (*map(inside, ratio.log_limits), None)]
        bars = {
            "x": [x for x, _, _ in own for _ in range(3)],
            "y": ends,
            "line": {"color": faded(colour, 0.45)},
        }
        traces.append({"type": "scatter", "mode": "lines", "showlegend": False, "hoverinfo": "skip"} | bars)
        hovers = [
            escape(
                f"{wording.listed(one.name for one in step.factors) or 'None'}: {wording.with_limits(ratio)}"
            )
            for _, ratio, step in own
        ]
        traces.append(
            {"type": "scatter", "mode": "markers", "name": name, "text": hovers, "hoverinfo": "text"}
            | {"x": [x for x, _, _ in own], "y": [inside(ratio.log) for _, ratio, _ in own]}
            | {"marker": {"color": colour, "size": size + 2, "symbol": symbol}}
        )
    dots = [(x, factors.index(factor)) for x, (_, step) in enumerate(fitted) for factor in step.factors]
    traces.append(
        {"type": "scatter", "mode": "markers", "yaxis": "y2", "showlegend": False, "hoverinfo": "skip"}
        | {"x": [x for x, _ in dots], "y": [y for _, y in dots], "marker": {"color": MUTED, "size": size}}
    )
    rows = 22 * len(factors)
    share = rows / (rows + 260)
    names = [escape(_shortened(capitalised(factor.name), 28)) for factor in factors]
    return figure(
        traces,
        height=rows + 315,
        margin={"l": 60, "r": 20, "t": 10, "b": 45},
        xaxis={"visible": False, "range": [-0.7, len(fitted) - 0.3]},
        yaxis=scale | {"domain": [share + 0.04, 1], "title": {"text": "Odds ratio"}},
        yaxis2=axis(
            domain=[0, share],
            range=[len(factors) - 0.5, -0.5],
            tickvals=list(range(len(factors))),
            ticktext=names,
        ),
        shapes=[guide_line(0)],
    )


def units(shown: Sequence[Unit], overall: OddsEstimate, outcome: Outcome) -> Plot:
    """Each unit's own odds ratio, over that of them all."""
    lines = [ratio_line(unit.name, unit.ratio, "square", MUTED) for unit in shown]
    scale = _ratio_axis([*(unit.ratio for unit in shown), overall.ratio], outcome)
    return forest([*lines, _line("All units", overall, ACCENT)], scale)


def _line(label: str, estimate: OddsEstimate, colour: str) -> ForestRow:
    if estimate.ratio is None:
        return ForestRow(label, numbers="no odds ratio")
    return ratio_line(label, estimate.ratio, "square", colour)


def _ratio_axis(ratios: Iterable[Ratio | None], outcome: Outcome) -> Plot:
    logs = [log for ratio in ratios if ratio for log in (ratio.log, *ratio.log_limits)]
    # An infinite end needs room to be seen running off.
    low, high = padded([*logs, *(1.5 if log > 0 else -1.5 for log in logs if abs(log) == float("inf"))])
    title = f"Odds ratio ({'above' if outcome.is_adverse else 'below'} 1, the protected group fared worse)"
    return axis(title, range=[low, high], **ratio_ticks(low, high))


def _shortened(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def _cell(text: str, shift: int, row: int | None, anchor: str) -> Plot:
    """Text in the right margin, beside a line or else over the column."""
    height: Plot = {"y": 1, "yref": "paper", "yanchor": "bottom"} if row is None else {"y": row}
    return {
        "text": text,
        "x": 1,
        "xref": "paper",
        "xshift": shift,
        "xanchor": anchor,
        "showarrow": False,
    } | height
