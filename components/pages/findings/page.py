"""The Findings page, where a case opens: what every method says, for an attorney."""

from collections.abc import Sequence

from analytics.case.analysis import SECTIONS
from analytics.case.study import Study
from analytics.claim.parties import Plaintiff
from analytics.methods.surface.method import SURFACE
from components.pages.findings import prose
from components.pages.findings.evidence import Evidence, Gathered, gather
from components.ui import wording
from components.ui.blocks import Block, Heading, Lead, Link, Note, Phrase, Table, Text, cautions
from components.ui.finding import Finding, Lean
from components.ui.page import LivePage

PLAINTIFFS_A_TABLE = 3
COLUMNS = ("Method", "Compares", "Result", "Protected group")


def answer(study: Study) -> list[Block]:
    """The whole Findings page, or what it waits for: a confirmed reading, or methods still at work."""
    if study.has_flow and not study.confirmed:
        return [
            Lead(
                ["First ", Link("confirm how the file is read", "data"), ". The findings will then be here."]
            )
        ]
    found = gather(study)
    if found.pending:
        # Half the findings would read as all of them.
        return [
            Lead("The findings will be here as soon as every method has finished."),
            *found.pending.values(),
        ]

    blocks = [*_opening(found, study.plaintiffs), *prose.unadjusted(found)]
    caveat = Note("No number here proves discrimination or intent, or their absence.")
    return [*blocks, caveat, *_detail(study, found)]


def _detail(study: Study, found: Gathered) -> list[Block]:
    """Every method's numbers, what cuts the other way, and the limits."""
    plaintiffs, threshold = study.plaintiffs, study.settings(SURFACE).threshold
    given = [evidence.given for evidence in found.following]
    each = [[row[place] for one in given for row in one.at_plaintiffs] for place in range(len(plaintiffs))]
    overall = [finding for one in given for finding in one.overall]
    blocks: list[Block] = []
    if any(each):
        blocks += [*_tables(plaintiffs, each, threshold), prose.TERMS]
        for place, plaintiff in enumerate(plaintiffs):
            blocks.append(Heading(f"{plaintiff.name}, aged {plaintiff.age} on {wording.day(plaintiff.date)}"))
            blocks.append(Text(prose.agreement(each[place])))
            blocks += [block for one in given if one.remarks for block in one.remarks[place]]
    if overall:
        rows = [_row(finding) for finding in overall]
        blocks += [
            Table("workforce", "The workforce as a whole", COLUMNS, rows),
            *([] if any(each) else [prose.TERMS if study.has_flow else prose.TERMS_OF_TABLES]),
        ]

    on_exits = [finding for one in given if one.is_about_exits for finding in one.overall]
    named = [*zip((one.name for one in plaintiffs), each, strict=True), ("The whole workforce", on_exits)]
    doubts = [block for name, findings in named if (block := prose.other_way(name, findings))]
    doubts += [*(block for one in given for block in one.doubts), *prose.general_doubts(found, plaintiffs)]
    if doubts:
        blocks += [Heading("What cuts the other way"), *doubts]
    return [
        *blocks,
        *_departures(found.departing, plaintiffs),
        Heading("Limits of the data"),
        *prose.limits(found),
    ]


def _opening(found: Gathered, plaintiffs: Sequence[Plaintiff]) -> list[Block]:
    given = [evidence.given for evidence in found.following]
    blocks = list(next((one.headline for one in given if one.headline), []))
    if not blocks:
        nothing = "No method has a result for the case's comparison yet. What each one needs is said below."
        blocks = [Lead(prose.who_says_what([finding for one in given for finding in one.overall]) or nothing)]
    if found.intake and not plaintiffs:
        add: Phrase = [
            "Add a plaintiff on the ",
            Link("Case page", "case"),
            " to see each method at their age and date.",
        ]
        blocks.append(Text(add))
    return blocks


def _departures(departing: Sequence[Evidence], plaintiffs: Sequence[Plaintiff]) -> list[Block]:
    """The results of other comparisons, apart from the case's and with no say in its sentences."""
    rows = []
    for evidence in departing:
        given = evidence.given
        rows += [
            _row(one, f", at {who.name}")
            for row in given.at_plaintiffs
            for one, who in zip(row, plaintiffs, strict=True)
        ]
        rows += map(_row, given.overall)
    if not rows:
        return []
    cited = [each for each in departing if each.given.overall or any(each.given.at_plaintiffs)]
    note = " ".join(
        [
            *(str(each.scope.departure) for each in cited),
            "None of this counts for or against the claim above.",
        ]
    )
    warnings = cautions(f"{each.page.text}: {text}" for each in cited for text in each.given.warnings)
    return [Table("departures", "Other comparisons", (*COLUMNS[:-1], "That group"), rows, note), *warnings]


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


def _row(finding: Finding, where: str = "") -> list[Phrase]:
    result: Phrase = [finding.number, f"\n{finding.size}"]
    return [f"{finding.title}{where}\n{finding.measure}", finding.groups, result, finding.lean.value]


PAGE = LivePage(
    slug="findings",
    title="Findings",
    sections=tuple(SECTIONS),
    answer=answer,
    activity="Reading the data",
)
