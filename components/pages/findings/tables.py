"""The tables of the Findings page: each analysis's number, and how it stands against the bar."""

from collections.abc import Sequence

from analytics.case.verdict import Findings
from analytics.claim.outcome import Outcome
from analytics.claim.parties import Plaintiff
from analytics.findings.judgement import LABELS, Judgement
from analytics.notices import Notice
from analytics.records.words import capitalised
from components.pages.findings.evidence import Evidence
from components.ui import wording
from components.ui.blocks import Block, Link, Phrase, TableBlock, cautions, on_paper
from components.ui.finding import NONE, Finding

PLAINTIFFS_A_TABLE = 3
COLUMNS = ("Analysis", "Compares", "Result", "Protected group")


def at_plaintiffs(
    rows: Sequence[Sequence[Finding]], plaintiffs: Sequence[Plaintiff], findings: Findings, note: str
) -> list[Block]:
    """The tables with a column for each plaintiff. A test that can tell nothing for anybody is left out."""
    rows = [row for row in rows if any(_tells(findings, one, place) for place, one in enumerate(row))]
    tables: list[Block] = []
    for start in range(0, len(plaintiffs) if rows else 0, PLAINTIFFS_A_TABLE):
        places = range(len(plaintiffs))[start : start + PLAINTIFFS_A_TABLE]
        cells = [_across(row, places, findings) for row in rows]
        columns = [COLUMNS[0], *(plaintiffs[place].name for place in places)]
        title = "At the plaintiffs' dates" + (", continued" if start else "")
        tables.append(TableBlock(f"methods-{start + 1}", title, columns, cells, note))
    return tables


def _across(row: Sequence[Finding], places: range, findings: Findings) -> list[Phrase]:
    """Groups that are the same for every plaintiff are named once, under the analysis."""
    groups = {row[place].groups for place in places} - {""}
    shared = groups.pop() if len(groups) == 1 else ""
    cells = (_cell(row[place], findings.of(row[place].analysis, place), not shared) for place in places)
    name = _name(row[0], findings)
    return [f"{name}\n{shared}" if shared else name, *cells]


def workforce(overall: Sequence[Finding], findings: Findings, outcome: Outcome, note: str) -> list[Block]:
    """The table of the analyses that cover everybody, if there are any."""
    title = "The workforce as a whole" if outcome.has_careers else f"The {outcome.people} as a whole"
    rows = [_row(one, one.place, findings) for one in overall if _tells(findings, one, one.place)]
    return [TableBlock("workforce", title, COLUMNS, rows, note)] if rows else []


def departures(
    departing: Sequence[Evidence], plaintiffs: Sequence[Plaintiff], findings: Findings
) -> list[Block]:
    """The results of other comparisons, apart from the case's and with no say in its sentences."""
    rows = []
    for evidence in departing:
        rows += [
            _row(one, place, findings, f", at {plaintiffs[place].name}")
            for row in evidence.given.at_plaintiffs
            for place, one in enumerate(row)
            if _tells(findings, one, place)
        ]
        rows += [
            _row(one, one.place, findings)
            for one in evidence.given.overall
            if _tells(findings, one, one.place)
        ]
    if not rows:
        return []
    cited = [each for each in departing if each.given.overall or any(each.given.at_plaintiffs)]
    note = " ".join(each.scope.departure.fact for each in cited if each.scope.departure)
    note += " None of this counts for or against the claim above."
    warnings = cautions(_about(each.page, text) for each in cited for text in each.given.warnings)
    return [
        TableBlock("departures", "Other comparisons", (*COLUMNS[:-1], "That group"), rows, note),
        *warnings,
    ]


def _about(page: Link, warning: str) -> str:
    subject = f"{page.text}: "
    return warning.about(subject) if isinstance(warning, Notice) else subject + warning


def _tells(findings: Findings, finding: Finding, place: int | None) -> bool:
    judged = findings.of(finding.analysis, place)
    return judged is None or judged.is_informative


def _name(finding: Finding, findings: Findings, where: str = "") -> str:
    gives_it = any(one.analysis == finding.analysis == findings.primary for one in findings.following)
    role = " (gives the finding)" if gives_it else ""
    return f"{finding.title}{where}{role}\n{finding.measure}"


def _cell(finding: Finding, judged: Judgement | None, names_groups: bool) -> Phrase:
    if judged and not judged.is_informative:
        return f"Cannot tell\n{judged.note}"
    if judged is None or finding.number.text == NONE:
        return [finding.number, "\n", finding.size]
    why = f". {on_paper(judged.note)}" if judged.note else ""
    if judged.share is not None:
        why = f". Against chance, two-sided {wording.p_equals(judged.p)}"
    size = f"{finding.groups}: {finding.size}" if names_groups else capitalised(finding.size)
    return [finding.number, f"  ·  {LABELS[judged.lean]}\n{size}{why}"]


def _row(finding: Finding, place: int | None, findings: Findings, where: str = "") -> list[Phrase]:
    judged, standing = findings.of(finding.analysis, place), ""
    if judged:
        has_reason = judged.note and finding.number.text != NONE  # else the result says why
        standing = LABELS[judged.lean] + (f"\n{on_paper(judged.note or '')}" if has_reason else "")
    return [_name(finding, findings, where), finding.groups, [finding.number, "\n", finding.size], standing]
