"""The sentences of the Findings page on what the records can and cannot show."""

from analytics.claim.overview import EXITS, Overview
from analytics.records.flow import YEAR
from analytics.records.row_notes import SET_ASIDE
from components.pages.findings.evidence import UNADJUSTED, Gathered
from components.ui import wording
from components.ui.blocks import Block, Link, Note, Text, cautions

Parts = list[str | Link]


def other_exits(overview: Overview) -> list[Block]:
    """How often each group left for other reasons, and what a party may make of that."""
    exits, days = overview.exits[:2, list(EXITS).index("other")], overview.person_days
    if not (days.all() and exits.any()):
        return []
    (protected, reference), (ours, theirs) = overview.names, 100 * YEAR * exits / days
    parts: Parts = [
        f"For every 100 years worked, {reference.phrase} left for other reasons ",
        Link(wording.number(theirs, 1), "data"),
        f" times, and {protected.phrase} ",
        Link(wording.number(ours, 1), "data"),
        " times. ",
        "An employer may argue that it had less need to dismiss the first group."
        if theirs > ours
        else "Anybody pressed to resign or retire is not counted as terminated.",
    ]
    return [Text(parts)]


def unadjusted(found: Gathered) -> list[Block]:
    """That no explanation is allowed for, with any that should be weighed; otherwise nothing."""
    if found.offer or not found.is_unadjusted:
        return found.offer
    return [Text([f"{UNADJUSTED} ", Link("Try the employer's explanations", "explanations"), "."])]


def limits(found: Gathered) -> list[Block]:
    """What the records cover, which methods have no result, and every warning."""
    blocks: list[Block] = []
    warnings: list[str] = []
    if intake := found.intake:
        flow, ledger = intake.flow, intake.ledger
        terminations = flow.totals["involuntary"]
        parts: Parts = [
            "The records cover ",
            Link(wording.counted(flow.employees, "employee"), "data"),
            f" from {wording.day(flow.window.start)} to {wording.day(flow.window.end)}, with ",
            Link(wording.counted(terminations, "involuntary termination"), "data"),
            ". Rows set aside: ",
            Link(f"{wording.count(ledger.count(SET_ASIDE))} of {wording.count(ledger.rows_read)}", "data"),
            ".",
        ]
        blocks.append(Text(parts))
        warnings += intake.warnings
    blocks += [block for each in found.following for block in each.given.limits]
    blocks.append(
        Text(
            "These methods compare outcomes. They take the employer's records as true, allow for nothing "
            "that is not in the model, such as performance, and cannot show why anybody was treated as "
            "they were."
        )
    )
    blocks += [Text([page, f" has no result. {why}"]) for page, why in found.missing]
    warnings += [text for each in found.following for text in each.given.warnings]
    notes = [Note(" ".join(each.given.notes)) for each in found.following if each.given.notes]
    return blocks + cautions(warnings) + notes


TERMS = Note(
    "An odds ratio of 2 means twice the comparison group's odds of termination, and 1 means no difference; "
    "a hazard ratio and a relative risk say the same of the rate. A prior is an assumption made before "
    "seeing the data, here about how smoothly the odds change with age and time. A probability comes with "
    "a credible interval, which holds the true ratio with the stated probability, given the model and "
    "prior. A p-value is the chance of a gap at least this large had the groups been treated alike; it is "
    "not the chance that they were."
)
TERMS_OF_TABLES = Note(
    "An odds ratio of 2 means twice the comparison group's odds, and 1 means no difference. A p-value is the "
    "chance of a gap at least this large had the groups been treated alike; it is not the chance that they "
    "were."
)
