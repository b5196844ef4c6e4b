"""The Findings page, where a case opens: what every method says, for an attorney."""

from collections.abc import Sequence

from analytics.case.analysis import SECTIONS
from analytics.case.study import Study
from analytics.claim.parties import Plaintiff
from components.pages.findings import prose
from components.pages.findings.evidence import Evidence, gather
from components.pages.findings.plaintiffs import plaintiff_findings, surface_link
from components.pages.findings.workforce import workforce_findings
from components.ui import wording
from components.ui.blocks import Block, Card, Cards, Heading, Lead, Link, Note, Phrase, Table, Text
from components.ui.finding import Finding, Lean
from components.ui.page import LivePage

PLAINTIFFS_A_TABLE = 3


def answer(study: Study) -> list[Block]:
    if study.has_flow and not study.confirmed:
        return [
            Lead(
                ["First ", Link("confirm how the file is read", "data"), ". The findings will then be here."]
            )
        ]
    evidence = gather(study)
    if evidence.pending:
        # Half the findings would read as all of them.
        return [
            Lead("The findings will be here as soon as every method has finished."),
            *evidence.pending.values(),
        ]
    plaintiffs, threshold = study.analysis.plaintiffs, study.analysis.surface.threshold
    each = [plaintiff_findings(evidence, position, threshold) for position in range(len(plaintiffs))]
    overall = workforce_findings(evidence)

    blocks = _opening(evidence, plaintiffs, overall)
    if any(each):
        blocks += [*_tables(plaintiffs, each, threshold), prose.TERMS]
        for position, plaintiff in enumerate(plaintiffs):
            blocks += _about(plaintiff, position, each[position], evidence, threshold)
    if overall:
        blocks += [_overall_table(overall), *([] if any(each) else [prose.TERMS])]
    on_exits = [finding for finding in overall if finding.number.page != "pay"]
    named = [*zip((one.name for one in plaintiffs), each, strict=True), ("The whole workforce", on_exits)]
    doubts = [block for name, findings in named if (block := prose.other_way(name, findings))]
    if doubts := doubts + prose.general_doubts(evidence, plaintiffs, threshold):
        blocks += [Heading("What cuts the other way"), *doubts]
    return [*blocks, Heading("Limits of the data"), *prose.limits(evidence)]


def _opening(evidence: Evidence, plaintiffs: Sequence[Plaintiff], overall: Sequence[Finding]) -> list[Block]:
    surface, caveat = (
        evidence.surface,
        Note("No number here proves discrimination or intent, or their absence."),
    )
    estimates = [
        (i, one) for i, one in enumerate(surface.plaintiffs if surface else ()) if one.probability is not None
    ]
    if not (surface and estimates):
        nothing = ["No method has a result yet. “Limits of the data”, below, says what each one needs."]
        add = Text(
            [
                "Add a plaintiff on the ",
                Link("Case page", "case"),
                " to see each method at their age and date.",
            ]
        )
        invite = [add] if evidence.intake and not plaintiffs else []
        return [Lead(prose.who_says_what(overall) or nothing), *invite, caveat]
    position, first = estimates[0]
    cutoff = surface.settings.cutoff
    lead: Phrase = [
        "There is ",
        surface_link(wording.a_probability(first.probability or 0), position),
        f" that employees aged {first.ages} faced higher odds of termination than those under {cutoff} on "
        f"{wording.day(first.date)}, the age and date of {first.name}.",
    ]
    cards = [
        Card(
            one.name,
            surface_link(wording.probability(one.probability), position),
            f"probability of higher odds than under {cutoff}, at age {one.age} on {wording.day(one.date)}",
        )
        for position, one in estimates
    ]
    return [Lead(lead), Cards(cards), caveat]


def _tables(
    plaintiffs: Sequence[Plaintiff], each: Sequence[Sequence[Finding]], threshold: float
) -> list[Block]:
    tables: list[Block] = []
    for start in range(0, len(plaintiffs), PLAINTIFFS_A_TABLE):
        part = slice(start, start + PLAINTIFFS_A_TABLE)
        rows = [
            [f"{row[0].title}\n{row[0].measure}", *map(_cell, row)] for row in zip(*each[part], strict=True)
        ]
        columns = ["Method", *(plaintiff.name for plaintiff in plaintiffs[part])]
        title = "What each method says" + (", continued" if start else "")
        is_last = part.stop >= len(plaintiffs)
        tables.append(
            Table(f"methods-{start + 1}", title, columns, rows, prose.reading_rule(threshold) * is_last)
        )
    return tables


def _cell(finding: Finding) -> Phrase:
    if finding.lean is Lean.NO_RESULT:
        return [finding.number, f"\n{finding.size}"]
    return [finding.number, f"  ·  {finding.lean.value}\n{finding.groups}: {finding.size}"]


def _about(
    plaintiff: Plaintiff, position: int, findings: Sequence[Finding], evidence: Evidence, threshold: float
) -> list[Block]:
    blocks: list[Block] = [
        Heading(f"{plaintiff.name}, aged {plaintiff.age} on {wording.day(plaintiff.date)}"),
        Text(prose.agreement(findings)),
    ]
    if evidence.across_priors and (reach := evidence.across_priors[position]):
        blocks.append(Text(prose.reach_of_the_prior(reach, position, threshold)))
    return blocks


def _overall_table(findings: Sequence[Finding]) -> Table:
    rows: list[list[Phrase]] = [
        [f"{one.title}\n{one.measure}", one.groups, [one.number, f"\n{one.size}"], one.lean.value]
        for one in findings
    ]
    return Table(
        "workforce",
        "The workforce as a whole",
        ("Method", "Compares", "Result", "Protected group"),
        rows,
    )


PAGE = LivePage("findings", "Findings", tuple(SECTIONS), answer, lambda _: [], activity="Reading the data")
