"""The Findings page, where a case opens: the verdict and what stands behind it, for an attorney."""

from dataclasses import replace

from analytics.case.analysis import SECTIONS
from analytics.case.study import Study
from analytics.case.verdict import Findings
from components.pages.findings import prose, tables, verdicts
from components.pages.findings.evidence import Gathered, gather
from components.pages.findings.verdicts import Cited
from components.ui.blocks import Block, Cards, Heading, Lead, Link, Note, Text
from components.ui.finding import Contribution, Finding
from components.ui.page import LivePage

CAVEAT = Note("No number here proves discrimination or intent, or their absence.")


def answer(study: Study) -> list[Block]:
    """The whole Findings page, or what it waits for: a confirmed reading, or methods still at work."""
    if study.has_flow and not study.confirmed:
        return [
            Lead(
                ["First ", Link("confirm how the file is read", "data"), ". The findings will then be here."]
            )
        ]
    found = gather(study)
    if not (findings := found.findings):
        # Half the findings would read as all of them.
        return [
            Lead("The findings will be here as soon as every method has finished."),
            *found.pending.values(),
        ]
    given = [evidence.given for evidence in found.following]
    cited: dict[tuple[str, int | None], Finding] = {
        (one.analysis, one.place): one for each in given for one in each.overall
    }
    cited |= {
        (one.analysis, n): one for each in given for row in each.at_plaintiffs for n, one in enumerate(row)
    }
    blocks = [verdicts.lead(study, findings, cited), *_headline(given, findings)]
    blocks += [*verdicts.the_bar(findings, cited), *prose.unadjusted(found)]
    if found.intake and not study.plaintiffs:
        onward = Link("Case page", "case")
        blocks.append(Text(["Add a plaintiff on the ", onward, " to see each method at their age and date."]))
    return [*blocks, CAVEAT, *_detail(study, found, findings, cited)]


def _headline(given: list[Contribution], findings: Findings) -> list[Block]:
    """What the leading method measured, and a card for each plaintiff with how often chance shows it."""
    if not (leader := next((one for one in given if one.headline), None)):
        return []
    cards = []
    for place, card in leader.cards.items():
        analysis = leader.at_plaintiffs[0][place].analysis
        lines = [one.shares[analysis, place] for one in given if (analysis, place) in one.shares]
        if analysis == findings.primary and (judged := findings.of(analysis, place)):
            lines = [" ".join([f"{verdicts.LABELS[judged.lean]}.", *lines])]
        cards.append(replace(card, lines=[*lines, *card.lines]))
    sentence, *rest = leader.headline
    return [sentence, *([Cards(cards)] if cards else []), *rest]


def _detail(study: Study, found: Gathered, findings: Findings, cited: Cited) -> list[Block]:
    """What cuts the other way, every analysis's numbers, and the limits."""
    given = [evidence.given for evidence in found.following]
    doubts = [*verdicts.dissent(study, findings, cited), *(block for one in given for block in one.doubts)]
    doubts += prose.other_exits(found.overview) if found.overview else []
    each = [
        *tables.at_plaintiffs(
            [row for one in given for row in one.at_plaintiffs], study.plaintiffs, findings
        ),
        *tables.workforce([finding for one in given for finding in one.overall], findings),
    ]
    return [
        *([Heading("What cuts the other way"), *doubts] if doubts else []),
        *each,
        *([prose.TERMS if study.has_flow else prose.TERMS_OF_TABLES] if each else []),
        *tables.departures(found.departing, study.plaintiffs, findings),
        Heading("Limits of the data"),
        *prose.limits(found),
    ]


PAGE = LivePage(
    slug="findings",
    title="Findings",
    sections=tuple(SECTIONS),
    answer=answer,
    activity="Reading the data",
)
