"""A bridge as blocks, for the page and for `primafacie compare`."""

from collections.abc import Sequence

import pandas as pd

from analytics.compare.bridge import Bridge
from analytics.compare.differences import Difference
from analytics.compare.topics import TOPICS
from components.pages.compare import words
from components.pages.compare.figures import bridge_chart
from components.ui import blocks as b
from components.ui import wording

MOST_IN_A_TABLE = 60
NO_VERDICT = "No step says which side is right."


def sides(bridge: Bridge) -> str:
    """The line that names the two sides."""
    return f"Theirs: {bridge.pair.theirs.name}. Ours: {bridge.pair.ours.name}."


def answer(bridge: Bridge) -> list[b.Block]:
    """The two numbers and what parts them, with any reason for doubt."""
    return [b.Lead(words.lead(bridge)), *b.cautions(words.doubts(bridge))]


def walk(bridge: Bridge) -> list[b.Block]:
    """The bridge as a chart and as a table; nothing if it has no step."""
    if not bridge.steps:
        return []
    title = f"From their {bridge.measure.name} to ours"
    colours = "Orange steps show the protected group worse off, and blue ones better off."
    chart = b.Figure(
        "bridge", title, bridge_chart(bridge), words.about_order(bridge), f"{colours} {NO_VERDICT}"
    )
    return [chart, _steps(bridge)]


def differences(bridge: Bridge) -> list[b.Block]:
    """What differs: first what bears on the measure, with the records, and folded away, all the rest."""
    bearing, others = (
        [one for one in bridge.pair.differences if one.matters is side] for side in (True, False)
    )
    blocks: list[b.Block] = [_listed("differences", "What differs", bearing)] if bearing else []
    if rows := bridge.rows:
        blocks.append(b.Text(words.about_rows(rows)))
        if len(rows.listing):
            as_ours = "Both sides' records are taken with our dates and classes of reasons."
            note = as_ours if rows.unit == "spell" else ""
            blocks.append(b.Listing("rows", "The records that differ", rows.listing, note))
    if others:
        table = _listed("other-differences", f"With no bearing on the {bridge.measure.name}", others)
        blocks.append(b.Details(wording.counted(len(others), "other difference"), [table]))
    return blocks


def _steps(bridge: Bridge) -> b.TableBlock:
    measure, blank = bridge.measure, ""

    def row(name: str, value: float | None, p: float | None, change: float | None, spread: str) -> list[str]:
        size = blank if change is None else words.change(measure, change)
        return [name, size, words.value(measure, value), wording.p_value(p), spread]

    rows = [row("Theirs", bridge.start.value, bridge.start.p, None, blank)]
    for number, (step, one) in enumerate(zip(bridge.steps, bridge.spreads, strict=True), 1):
        spread = words.span(measure, one) or "The same"
        if one.matters:
            spread += ": the order matters"
        rows.append(row(f"{number}. {step.title}", step.reading.value, step.reading.p, step.change, spread))
    rows.append(row("Ours: all the steps", bridge.end.value, bridge.end.p, bridge.total, blank))
    columns = ["Step", "Change", "Result", "Two-sided p", "Change in other orders"]
    kept = [0, 1, 2]
    if bridge.end.p is not None:
        kept.append(columns.index("Two-sided p"))
    if len(bridge.steps) > 1:
        kept.append(columns.index("Change in other orders"))
    notes = [
        "Each step keeps those above it.",
        f"Rounding aside, the changes {'multiply' if measure.kind == 'ratio' else 'add up'} to the whole.",
    ]
    if any(len(step.topics) > 1 for step in bridge.steps):
        notes.append("Changes share a step where there is no result between them.")
    if not bridge.tries_every_order:
        notes.append("With so many steps, each was tried only first, last and in turn.")
    cells = [[one[at] for at in kept] for one in rows]
    return b.TableBlock("steps", "One change at a time", [columns[at] for at in kept], cells, " ".join(notes))


def _listed(key: str, title: str, found: Sequence[Difference]) -> b.TableBlock | b.Listing:
    columns = ["Kind", "Setting", "Theirs", "Ours"]
    rows = [[TOPICS[one.topic], one.title, one.theirs, one.ours] for one in found]
    if len(rows) > MOST_IN_A_TABLE:
        return b.Listing(key, title, pd.DataFrame(rows, columns=columns), personal=False)
    return b.TableBlock(key, title, columns, rows)
