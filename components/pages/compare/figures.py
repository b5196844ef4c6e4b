"""The bridge chart: their number, a bar for each change, and ours."""

from itertools import pairwise

from analytics.compare.bridge import Bridge
from components.pages.compare import words
from components.ui.plotting.common import INK, MUTED, PROTECTED, REFERENCE, Plot, axis, faded, ratio_ticks
from components.ui.plotting.forest import ForestRow, forest, padded

ROW_PIXELS = 36
TITLES = {
    "ratio": "Ratio (1 is no difference)",
    "probability": "Probability (50% is no lean either way)",
    "people": "Shortfall (0 is no difference)",
    "money": "Loss, if liability is found",
    "gap": "Gap in pay (0% is no difference)",
}


def bridge_chart(bridge: Bridge) -> Plot:
    """A waterfall that reads downwards. A bar is orange where the protected group comes out worse."""
    measure, steps = bridge.measure, bridge.steps
    values = [one.value for one in (bridge.start, *(step.reading for step in steps)) if one.value is not None]
    middle = 0.5 * (measure.kind == "probability")  # a forest plot has no difference at 0
    places = [measure.scaled(value) - middle for value in values]
    lines = [ForestRow("Theirs", places[0], None, words.value(measure, values[0]), "diamond", INK)]
    shapes: list[Plot] = []
    for row, (step, (before, after)) in enumerate(zip(steps, pairwise(places), strict=True), 1):
        colour = PROTECTED if (step.change > 0) != (measure.kind == "gap") else REFERENCE
        tip = "line-ns" if before == after else "triangle-right" if after > before else "triangle-left"
        lines.append(ForestRow(step.title, after, None, words.change(measure, step.change), tip, colour))
        bar = {"type": "rect", "x0": before, "x1": after, "y0": row - 0.3, "y1": row + 0.3}
        shapes.append(bar | {"fillcolor": faded(colour, 0.45), "line": {"width": 0}, "layer": "below"})
    lines.append(ForestRow("Ours", places[-1], None, words.value(measure, values[-1]), "diamond", INK))
    joint = {"type": "line", "line": {"color": MUTED, "width": 1, "dash": "dot"}, "layer": "below"}
    shapes += [joint | {"x0": x, "x1": x, "y0": row, "y1": row + 1} for row, x in enumerate(places)]
    plot = forest(lines, axis(TITLES[measure.kind], **_scale(measure.kind, places)), shapes)
    return plot | {"layout": plot["layout"] | {"height": 70 + ROW_PIXELS * len(lines)}}


def _scale(kind: str, places: list[float]) -> Plot:
    if kind == "probability":
        shares = range(0, 101, 25)
        ticks = {"tickvals": [n / 100 - 0.5 for n in shares], "ticktext": [f"{n}%" for n in shares]}
        return {"range": [-0.52, 0.52]} | ticks
    span = padded(places)
    if kind in ("people", "money"):
        return {"range": span}
    return {"range": span} | (ratio_ticks(*span) if kind == "ratio" else {"tickformat": "+.1~%"})
