"""The tables of many results on Findings: the rounds, every group, and the chosen breakdown."""

from dash import html

from analytics.case.study import Study
from analytics.claim.comparison import GroupName
from analytics.findings.at_issue import breakdown_of, decisions_at_issue, groups_of, has_several_rounds
from analytics.findings.breakdown import Breakdown, ResultRow, ways_to_break_down
from analytics.records.words import capitalised
from components.ui.blocks import Block, Details, Figure, Link, Widget
from components.ui.controls import button
from components.ui.overall import PICTURE
from components.ui.plotting.common import INK, PROTECTED, axis, escape, figure, room_for
from components.ui.results_table import Column, optional, results_table

MOST_DRAWN = 8  # rounds; the picture of more is of their total
ROW_PIXELS = 30


def _each_round(study: Study) -> Breakdown | None:
    return breakdown_of(study, "round") if has_several_rounds(study) else None


def rounds(study: Study) -> list[Block]:
    """The table with a row for each round, where there are several."""
    found = _each_round(study)
    if not (found and any(row.headline.expected is not None for row in found.rows)):
        return []
    return [Details("Round by round", results_table("rounds", "Each round", found))]


def rounds_picture(study: Study) -> Figure | None:
    """A bar of the protected group's count in each of several rounds, and a mark for what is expected."""
    found = _each_round(study)
    rows = [row for row in found.rows if row.headline.expected is not None] if found else []
    if not (found and 1 < len(rows) <= MOST_DRAWN):
        return None
    observed, places = [row.chosen[0] for row in rows], list(range(len(rows)))
    expected = [row.headline.expected or 0 for row in rows]
    told = [f"{row.chosen[0]:,} against {optional(row.headline.expected, 1)} expected" for row in rows]
    shared = {"y": places, "hoverinfo": "skip", "showlegend": False}
    mark = {"symbol": "line-ns", "size": 18, "line": {"width": 2, "color": INK}}
    labels = {"mode": "text", "text": [f"  {text}" for text in told], "textposition": "middle right"}
    traces = [
        shared | {"type": "bar", "orientation": "h", "x": observed, "marker": {"color": PROTECTED}},
        shared | {"type": "scatter", "x": expected, "mode": "markers", "marker": mark, "cliponaxis": False},
        shared | {"type": "scatter", "x": list(map(max, observed, expected)), "cliponaxis": False} | labels,
    ]
    names = [escape(row.name if len(row.name) <= 26 else row.name[:25] + "…") for row in rows]
    plot = figure(
        traces,
        height=max(ROW_PIXELS * len(rows), 110),
        margin={"l": 10, "r": room_for(told), "t": 4, "b": 4},
        bargap=0.45,
        xaxis=axis(visible=False, range=[0, max(*observed, *expected)], fixedrange=True),
        yaxis=axis(tickvals=places, ticktext=names, range=[len(rows) - 0.5, -0.5], fixedrange=True)
        | {"showgrid": False, "zeroline": False, "ticklabelstandoff": 8},
    )
    description = " ".join(f"{row.name}: {text}." for row, text in zip(rows, told, strict=True))
    title = f"{capitalised(found.outcome.nouns)}, {found.names[1].in_brief}"
    return Figure(PICTURE, title, plot, description, half=True)


def each_group(study: Study) -> list[Block]:
    """A row for each value of `comparison.each_of`. A click on one makes it the case's group."""
    found, claim = groups_of(study), study.claim
    if found is None:
        return []
    reference = claim.name_for(found.reference)

    def name(row: ResultRow) -> Link:
        own = claim.plain_name({found.column: (row.name,)})
        return Link(capitalised(own) if own else row.name, "findings", found.changes_for(row))

    table = Breakdown(found.column, (reference, GroupName("That group", "")), found.outcome, found.rows)
    more: dict[str, Column] = {}
    if found.reference != claim.reference:
        more["Ratio to the best-off"] = lambda row: optional(found.ratio_to_best(row))
    note = "Holm's method allows for the number of groups. Those whose group is unknown are left out."
    title = f"Each {found.column} against {reference.phrase}"
    return results_table("groups", title, table, name, more, note)


def choice(study: Study) -> list[Block]:
    """The buttons that break the finding down."""
    adapter, pattern = decisions_at_issue(study), study.pattern
    if not (adapter and pattern and pattern.headline.observed is not None):
        return []
    chosen = study.bar.break_down_by
    buttons = [
        button(capitalised(way), {"findings.break_down_by": None if way == chosen else way}, way == chosen)
        for way in ways_to_break_down(adapter)
        if way == chosen or not (way == "round" and has_several_rounds(study))  # which has its own table
    ]
    return [Widget(html.P(["Break it down by ", *buttons], className="breakdown-choice"))] if buttons else []


def breakdown(study: Study) -> list[Block]:
    """The finding by unit, year or round, as the settings choose."""
    by = study.bar.break_down_by
    if not (by and (found := breakdown_of(study, by))):
        return []
    note = "Among many rows, some will be significant by chance alone. The finding rests on the total."
    if by == "year" and study.is_about_hiring:
        note = f"Each year's applications are tested apart, so the shortfalls need not add up. {note}"
    return results_table("breakdown", f"{capitalised(found.outcome.nouns)} by {by}", found, note=note)
