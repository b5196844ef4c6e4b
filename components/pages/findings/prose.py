"""The sentences of the Findings page on what the records can and cannot show."""

from collections.abc import Collection, Iterator

from analytics.case.study import Study
from analytics.claim.outcome import TERMINATION
from analytics.claim.overview import EXITS, Overview
from analytics.records.flow import YEAR
from analytics.records.row_notes import SET_ASIDE
from components.pages.findings.evidence import Gathered
from components.ui import wording
from components.ui.blocks import Block, Link, Note, Text, cautions

Parts = list[str | Link]
CAVEAT = Text(
    "No number here proves discrimination or intent, or their absence. The methods take the employer's "
    "records as true, and allow for nothing that the comparison does not name."
)


def _other_exits(overview: Overview) -> list[Block]:
    """How often each group left for other reasons, which no test counts."""
    exits, days = overview.exits[:2, list(EXITS).index("other")], overview.person_days
    if not (days.all() and exits.any()):
        return []
    (protected, reference), (ours, theirs) = overview.names, 100 * YEAR * exits / days
    parts: Parts = [
        "Exits for other reasons ran at ",
        Link(wording.number(theirs, 1), "data"),
        f" a year for every 100 {reference.phrase}, and at ",
        Link(wording.number(ours, 1), "data"),
        f" for every 100 {protected.phrase}. None of them is counted as a termination, whatever led to it.",
    ]
    return [Text(parts)]


def coverage(study: Study) -> Text:
    """The sentence on the people, the dates and any terminations in the flow data."""
    flow, ledger, outcome = study.flow, study.intake.ledger, study.claim.words
    covered = wording.counted(flow.employees, outcome.person)
    if study.log and study.log.has_only_hires:  # somebody may have been hired twice
        covered = wording.counted(study.log.totals["offers"], "hire")
    parts: Parts = ["The records cover ", Link(covered, "data")]
    if flow.is_dated:
        parts.append(f" from {wording.day(flow.window.start)} to {wording.day(flow.window.end)}")
    # Any other outcome is counted by its adapter, in the opening sentence.
    if outcome is TERMINATION and not study.is_about_pay:
        parts += [", with ", Link(wording.counted(flow.totals["involuntary"], outcome.full_noun), "data")]
    rows, set_aside = wording.counted(ledger.rows_read, "row"), ledger.count(SET_ASIDE)
    if not set_aside:
        return Text([*parts, ". All ", Link(rows, "data"), " could be read."])
    were = wording.counted(set_aside, "was", "were")
    return Text([*parts, f". Of {rows}, ", Link(f"{were} set aside", "data"), " as the files were read."])


def _without_result(found: Gathered, said: Collection[str]) -> Iterator[Block]:
    """The methods that have no result, with each reason once on the page."""
    for why in dict.fromkeys(why for _, why in found.missing):
        first, *others = (page for page, reason in found.missing if reason == why)
        parts: Parts = [first]
        for page in others:
            parts += [" and " if page is others[-1] else ", ", page]
        parts.append(" have no result" if others else " has no result")
        yield Text([*parts, ", for the reason given above."] if why in said else [*parts, ". ", why])


def limits(study: Study, found: Gathered, said: Collection[str]) -> list[Block]:
    """What the records cover, which methods have no result, and every warning not `said` already."""
    blocks: list[Block] = [CAVEAT]
    warnings: list[str] = []
    if study.has_flow:
        blocks.append(coverage(study))
        if study.claim.words is TERMINATION and not study.is_about_pay:
            blocks += _other_exits(study.overview(study.claim))
        warnings += study.intake.warnings
    blocks += [block for each in found.following for block in each.given.limits]
    blocks += _without_result(found, said)
    warnings += [text for each in found.following for text in each.given.warnings]
    notes = [Note(text) for each in found.following for text in each.given.notes]
    return blocks + cautions(text for text in warnings if text not in said) + notes
