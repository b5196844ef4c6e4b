"""The tables of the Explanations page."""

from collections.abc import Sequence

import pandas as pd

from analytics.methods.explanations.bearing import Value
from analytics.methods.explanations.result import AtPlaintiffs, ExplanationsResult
from analytics.methods.explanations.units import UnitByUnit
from analytics.records.flow import YEAR
from analytics.records.words import capitalised
from components.pages.explanations import words
from components.ui import wording
from components.ui.blocks import Block, Listing, TableBlock

MOST_ROWS = 30


def steps(result: ExplanationsResult, surfaces: Sequence[AtPlaintiffs]) -> TableBlock:
    """Each step's numbers, with every plaintiff's probability once all are known."""
    taken = result.stepwise.steps
    plaintiffs = result.plaintiffs if len(surfaces) == len(taken) else ()
    rows = [
        [
            words.step_label(result, step),
            wording.ratio(step.estimate.ratio),
            wording.limits(step.estimate.ratio),
            wording.p_value(step.estimate.p),
            wording.count(step.estimate.compared),
            *(map(wording.probability, surfaces[place].probabilities) if plaintiffs else ()),
        ]
        for place, step in enumerate(taken)
    ]
    compared = f"Compared, of {result.stepwise.chosen:,}"
    columns = ["Step", "Odds ratio", wording.interval_name(result.settings.level), "p-value", compared]
    notes = dict.fromkeys(step.estimate.note.fact for step in taken if step.estimate.note)
    return TableBlock(
        "step-table", "Each step", [*columns, *(one.name for one in plaintiffs)], rows, " ".join(notes)
    )


def values(result: ExplanationsResult) -> list[Block]:
    """Each category's or number's odds ratio, and how the groups stand on it."""
    rows = [
        _value(capitalised(one.factor.name), value) for one in result.bearings.each for value in one.values
    ]
    reference, protected = (name.label for name in result.names)
    columns = ["Explanation", protected, reference, f"Odds ratio of {result.outcome.event}"]
    is_timed = result.is_flow and result.outcome.has_careers
    counted_in = f"time {result.outcome.in_pool}" if is_timed else "people"
    note = (
        f"Shares and averages are of each group's {counted_in}. An "
        "odds ratio allows for the group and the other explanations, and has its "
        f"{wording.interval_name(result.settings.level)}."
    )
    if result.comparison.shape_in_use == "flexible":
        note += " A curve is read at a few numbers, and each share is of those nearest to that number."
    return [TableBlock("values", "The groups on each explanation", columns, rows, note)] if rows else []


def units(result: ExplanationsResult, found: UnitByUnit) -> TableBlock | Listing:
    """Each unit's counts, and the overall result with it left out."""
    is_timed = result.is_flow and result.outcome.has_careers
    columns = [
        "Unit",
        "Share protected",
        capitalised(result.outcome.nouns),
        "Per 100 years worked" if is_timed else "Per 100 people",
        "In the protected group",
        "Expected",
        "Overall odds ratio without this unit",
    ]
    rows = [
        [
            unit.name,
            wording.percent(unit.protected_share, 0),
            wording.count(unit.chosen),
            wording.number(100 * (YEAR if is_timed else 1) * unit.chosen / unit.exposure, 1),
            wording.count(unit.observed),
            wording.number(unit.expected, 1),
            wording.Shown(wording.with_limits(unit.left_out.ratio)),
        ]
        for unit in found.units
    ]
    title = "Each unit, and the result without it"
    if len(rows) > MOST_ROWS:
        return Listing("unit-table", title, pd.DataFrame(rows, columns=columns, dtype=str), personal=False)
    return TableBlock("unit-table", title, columns, rows)


def _value(name: str, value: Value) -> list[str]:
    ratio = wording.with_limits(value.ratio) if value.ratio else "not determined"
    if value.is_base:
        ratio = "1 (the base)"
    if value.per is None:
        label = capitalised(value.label) if value.is_unrecorded else f"{name}: {value.label}"
        return [label, wording.percent(value.protected, 0), wording.percent(value.reference, 0), ratio]
    means = map(wording.significant, (value.protected, value.reference))
    return [f"{name}, average", *means, f"{ratio} for each {value.per:,g} more" if value.ratio else ratio]
