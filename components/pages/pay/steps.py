"""The figure of the gap in pay as each qualification enters."""

import math

from analytics.methods.pay.result import Amount, PayResult
from components.pages.pay import words
from components.pages.pay.figures import GAP_AXIS
from components.ui import wording
from components.ui.blocks import Figure
from components.ui.plotting.common import ACCENT, MUTED, axis
from components.ui.plotting.forest import ForestRow, forest, padded


def steps_figure(result: PayResult) -> Figure:
    """Each group's direct gap with its interval, from the raw gap to the one with every qualification."""
    lines: list[ForestRow] = []
    first, last = result.steps[0], result.steps[-1]
    for group in result.groups:
        lines += [ForestRow(group.label)] * (len(result.groups) > 1)
        for step in result.steps:
            gap = step.gaps[group.column]
            label = f"+ {wording.listed(step.added)}" if step.added else "Raw gap"
            numbers, colour = f"{words.percent(gap)} ({words.limits(gap)})", ACCENT if step is last else MUTED
            lines.append(ForestRow(label, _at(gap), (_at(gap.low), _at(gap.high)), numbers, colour=colour))
    ends = [min(max(end, -100), 200) for line in lines for end in line.interval or ()]
    plot = forest(
        lines, axis("Gap in pay (below zero, the group is paid less)", range=padded(ends), **GAP_AXIS)
    )
    moves = wording.listed(
        f"from {words.percent(first.gaps[one.column])} to {words.percent(last.gaps[one.column])} for "
        f"“{one.label}”"
        for one in result.groups
    )
    note = (
        "Each line adds to those above it, for the same employees, with its "
        f"{wording.interval_name(result.settings.level)}. A qualification that the employer sets, such as a "
        "grade, can itself carry the gap at issue."
    )
    return Figure(
        "steps", "The gap as each qualification enters", plot, f"The direct gap goes {moves}.", note
    )


def _at(amount: Amount | None) -> float:
    return math.inf if amount is None or amount.percent is None else amount.percent
