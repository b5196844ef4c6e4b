"""A bridge's numbers and sentences."""

import math

from analytics import VERSION
from analytics.compare.bridge import NEGLIGIBLE, Bridge, Spread
from analytics.compare.measures import Measure
from analytics.compare.rows import ONLY_OURS, ONLY_THEIRS, RowDifferences
from analytics.records.words import capitalised, mid_sentence
from components.ui import wording


def value(measure: Measure, number: float | None) -> wording.Shown:
    """A measure's value as it is printed."""
    if measure.kind == "ratio":
        return wording.ratio(number)
    if measure.kind == "people":
        return wording.number(number, 1)
    if measure.kind == "money":
        return wording.number(number, 0)
    return (
        wording.probability(number, 1) if measure.kind == "probability" else wording.percent(number, 1, True)
    )


def change(measure: Measure, size: float) -> wording.Shown:
    """A change on the measure's scale: "×0.41" for a ratio, and otherwise "−12.3 points"."""
    if measure.kind == "ratio":
        return wording.Shown(f"×{wording.ratio(math.exp(size))}", math.exp(size))
    if measure.kind == "people":
        return wording.number(size, 1, signed=True)
    if measure.kind == "money":
        return wording.number(size, 0, signed=True)
    return wording.Shown(f"{wording.number(100 * size, 1, signed=True)} points", 100 * size)


def span(measure: Measure, spread: Spread) -> str:
    """A step's range of changes, such as "−37.9 to −31.4 points"; empty if its ends read the same."""
    least, most = change(measure, spread.least), change(measure, spread.most)
    return "" if least == most else f"{least.removesuffix(' points')} to {most}"


def lead(bridge: Bridge) -> str:
    """The two numbers, and the change that does most to part them."""
    measure, steps = bridge.measure, bridge.steps
    theirs, ours = value(measure, bridge.start.value), value(measure, bridge.end.value)
    if bridge.total is None:
        return f"The {measure.name} is {theirs} in theirs and {ours} in ours, so no bridge joins the two."
    both = f"{ours} in both" if theirs == ours else f"{theirs} in theirs and {ours} in ours"
    if not steps:
        return f"The {measure.name} is {both}. No difference in the data or settings bears on it."
    largest = max(steps, key=lambda step: abs(step.change))
    if len(steps) == 1:
        what = f"{'one thing: ' if len(largest.topics) == 1 else ''}{mid_sentence(largest.title)}"
        return f"The {measure.name} is {both}. They differ in {what}."
    if abs(largest.change) < NEGLIGIBLE[measure.kind]:
        return f"The {measure.name} is {both}. They differ in {len(steps)} ways, each with little effect."
    return (
        f"The {measure.name} is {both}. They differ in {len(steps)} ways, and in the order below the "
        f"largest step is {mid_sentence(largest.title)} ({change(measure, largest.change)})."
    )


def about_order(bridge: Bridge) -> str:
    """Where the order of the steps matters, in a sentence."""
    if len(bridge.steps) == 1:
        return "There is one step, so no order could change it."
    tried = "in every order" if bridge.tries_every_order else "taken first, last or in turn"
    ranges = [
        f"{mid_sentence(step.title)} ({span(bridge.measure, one)})"
        for step, one in zip(bridge.steps, bridge.spreads, strict=True)
        if one.matters
    ]
    if not ranges:
        return f"The order matters little: each step is about the same size {tried}."
    return f"The order matters for {wording.listed(ranges)}. The two ends are the same in any order."


def doubts(bridge: Bridge) -> list[str]:
    """The reasons to trust a bridge less, or why there is none."""
    places: dict[str, list[str]] = {}
    between = [(f"after the step “{step.title}”", step.reading) for step in bridge.steps[:-1]]
    for place, reading in [("in theirs", bridge.start), *between, ("in ours", bridge.end)]:
        for note in reading.notes:
            places.setdefault(note, []).append(place)
    found = [f"{capitalised(wording.listed(where))}: {note}" for note, where in places.items()]
    if bridge.uses_mcmc:
        found.append("Every number here is from the live fit, and may differ a little from an MCMC run's.")
    if (stated := bridge.stated) is not None:
        version = bridge.pair.theirs.version
        made = "" if version in ("", VERSION) else f", made with version {version},"
        found.append(
            f"Their stored results{made} give {value(bridge.measure, stated)}. The bridge starts from "
            f"{value(bridge.measure, bridge.start.value)}, which their data and settings give here."
        )
    return found


def about_rows(rows: RowDifferences) -> str:
    """How the two sides' records differ, in counts."""
    counts = rows.counts
    only_theirs, only_ours = counts.pop(ONLY_THEIRS, 0), counts.pop(ONLY_OURS, 0)
    unit = "spell of employment" if rows.unit == "spell" else rows.unit
    sizes = f"Theirs has {wording.counted(rows.theirs, unit, unit.replace(rows.unit, rows.unit + 's'))}"
    sizes += f" and ours {wording.count(rows.ours)}. Matched by {rows.matched_by}, "
    how = ", ".join(f"{mid_sentence(name)} {wording.count(count)}" for name, count in counts.items())
    parts = [
        f"{wording.count(count)} {'is' if count == 1 else 'are'} {what}"
        for count, what in (
            (only_theirs, "only in theirs"),
            (only_ours, "only in ours"),
            (rows.changed, f"recorded differently ({how})"),
        )
        if count
    ]
    return sizes + (f"{wording.listed(parts)}." if parts else "they agree in all that was compared.")
