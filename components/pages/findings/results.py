"""The tables of many results on Findings: the rounds, every group, and the chosen breakdown."""

from dash import html

from analytics.case.study import Study
from analytics.claim.comparison import GroupName
from analytics.findings.at_issue import breakdown_of, decisions_at_issue, groups_of, has_several_rounds
from analytics.findings.breakdown import Breakdown, ResultRow, ways_to_break_down
from analytics.records.words import capitalised
from components.ui import wording
from components.ui.blocks import Block, Link, Phrase, Prompt, TableBlock, Text, Widget
from components.ui.controls import button
from components.ui.results_table import NONE, optional, p_value, results_table

MOST_ROUNDS = 6  # on the first screen
BY_ROUND = {"findings.break_down_by": "round"}


def rounds(study: Study) -> list[Block]:
    """A short row for each round, where there are several."""
    found = breakdown_of(study, "round") if has_several_rounds(study) else None
    if found is None:
        return []
    if len(found.rows) > MOST_ROUNDS:
        return [Text([Link(Prompt("See each round"), "findings", BY_ROUND, "breakdown"), Prompt(".")])]
    columns = ["Round", found.names[1].label, "Expected", "Standard deviations", "By chance"]
    return [TableBlock("rounds", "Rounds", columns, list(map(_round, found.rows)))]


def _round(row: ResultRow) -> list[Phrase]:
    one = row.headline
    return [
        Link(row.name, "findings", BY_ROUND, "breakdown"),
        wording.Shown(f"{one.observed:,} of {wording.count(sum(row.chosen))}"),
        optional(one.expected, 1),
        optional(one.standard_deviations),
        NONE if one.p is None else wording.Shown(wording.frequency(one.p, brief=True), one.p),
    ]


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
    more = {"p, allowing for the number": lambda row: p_value(row.p_adjusted)}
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
    ]
    return [Widget(html.P(["Break it down by ", *buttons], className="breakdown-choice"))] if buttons else []


def breakdown(study: Study) -> list[Block]:
    """The finding by unit, year or round, as the settings choose."""
    by = study.bar.break_down_by
    if not (by and (found := breakdown_of(study, by))):
        return []
    note = "Among many rows, some will be significant by chance alone. The finding rests on the total."
    return results_table("breakdown", f"{capitalised(found.outcome.nouns)} by {by}", found, note=note)
