"""The plain sentences of the Findings page."""

from collections.abc import Sequence

from analytics.claim.overview import EXITS, Overview
from analytics.claim.parties import Plaintiff
from analytics.records.flow import YEAR
from analytics.records.row_notes import SET_ASIDE
from components.pages.findings.evidence import UNADJUSTED, Gathered
from components.ui import wording
from components.ui.blocks import Block, Caution, Link, Note, Text, cautions
from components.ui.finding import SIGNIFICANCE, Finding, Lean

Parts = list[str | Link]
OPENINGS = {
    Lean.WORSE: "A disadvantage for the protected group is suggested by ",
    Lean.BETTER: "An advantage for the protected group is suggested by ",
    Lean.UNCLEAR: "No clear difference is found by ",
}


def cited(findings: Sequence[Finding]) -> Parts:
    """The findings in prose, each number a link: "the surface (79%) and the age-band model (84%)"."""
    parts: Parts = []
    for position, finding in enumerate(findings):
        joint = "" if position == 0 else " and " if position == len(findings) - 1 else ", "
        parts += [f"{joint}{finding.method} (", finding.number, ")"]
    return parts


def leaning(findings: Sequence[Finding], *leans: Lean) -> list[Finding]:
    """The findings that lean in one of the given ways."""
    return [finding for finding in findings if finding.lean in leans]


def agreement(findings: Sequence[Finding]) -> Parts:
    """The sentences on whether methods that answer the same question agree, and what each says."""
    results = leaning(findings, *OPENINGS)
    if not results:
        return ["No method gives a result here. The table says why."]
    leans = {finding.lean for finding in results}
    verdict = (
        "agree"
        if len(leans) == 1
        else "conflict"
        if leans >= {Lean.WORSE, Lean.BETTER}
        else "agree only in part"
    )
    return [f"The methods {verdict}. " if len(results) > 1 else "", *who_says_what(results)]


def who_says_what(findings: Sequence[Finding]) -> Parts:
    """A sentence for each way that findings lean, citing those that do."""
    parts: Parts = []
    for lean, opening in OPENINGS.items():
        if group := leaning(findings, lean):
            parts += [opening, *cited(group), ". "]
    return parts


def other_way(name: str, findings: Sequence[Finding]) -> Block | None:
    """What a party who relies on the first finding would have to answer."""
    if not (results := leaning(findings, *OPENINGS)):
        return None
    first, *rest = results
    if first.lean is Lean.WORSE:
        against = leaning(rest, Lean.BETTER, Lean.UNCLEAR)
        opening = f"{name}: {first.method} suggests a disadvantage, but no clear one is found by "
    else:
        against = leaning(rest, Lean.WORSE)
        opening = f"{name}: {first.method} finds no clear disadvantage, but one is suggested by "
    return Text([opening, *cited(against), "."]) if against else None


def general_doubts(found: Gathered, plaintiffs: Sequence[Plaintiff]) -> list[Block]:
    """The doubts that belong to no one method."""
    doubts = _other_exits(found.overview) if found.overview else []
    if plaintiffs and found.overview and found.overview.comparison.is_by_age:
        doubts.append(
            Text(
                "The plaintiffs' ages and dates are known because they were terminated. Among many ages "
                "and dates, some will look high by chance."
            )
        )
    return doubts


def _other_exits(overview: Overview) -> list[Block]:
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
    """That no explanation is allowed for, with any that should be weighed; or which numbers fall short."""
    cited = [each for each in found.following if each.given.overall or any(each.given.at_plaintiffs)]
    if found.offer:
        return found.offer
    if found.is_unadjusted:
        onward = Link("Try the employer's explanations", "explanations")
        return [Text([f"{UNADJUSTED} ", onward, "."])]
    if not (pages := [each.page.text for each in cited if each.scope.shortfall]):
        return []
    alike = cited[0].scope.claim.likeness_in_brief
    return [
        Caution(
            f"Numbers from {wording.listed(pages)} allow for {alike} only as far as their row in a table "
            "says. Otherwise they are unadjusted."
        )
    ]


def limits(found: Gathered) -> list[Block]:
    """What the records cover, which methods have no result, and every warning."""
    blocks: list[Block] = []
    warnings: list[str] = []
    if intake := found.intake:
        flow, ledger = intake.flow, intake.ledger
        terminations = flow.totals["involuntary"]
        reasons = wording.listed(f"“{reason}”" for reason in intake.settings.involuntary or ()) or "no reason"
        parts: Parts = [
            "The records cover ",
            Link(wording.counted(flow.employees, "employee"), "data"),
            f" from {wording.day(flow.window.start)} to {wording.day(flow.window.end)}, with ",
            Link(wording.counted(terminations, "involuntary termination"), "data"),
            f". Counted as involuntary: {reasons}. Rows set aside: ",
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


def reading_rule(threshold: float) -> str:
    """The note on when a result counts as suggesting a difference."""
    return (
        "A result counts as suggesting a difference when its probability is at least "
        f"{wording.setting_percent(threshold)} (or at most {wording.setting_percent(1 - threshold)}), its "
        f"p-value is under {SIGNIFICANCE}, or its interval leaves out 1. These bars are not equally high, "
        "and the methods ask different questions of the same records, so they are not independent votes."
    )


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
