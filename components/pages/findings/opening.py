"""The first words of Findings: what happened, how large the gap is, and how often chance gives that."""

from contextlib import suppress

from analytics.case.study import Study
from analytics.errors import InputError
from analytics.findings.challenges import whole_group
from analytics.findings.flaws.mending import is_withheld
from analytics.findings.pattern import Pattern
from analytics.methods.explanations.method import EXPLANATIONS
from analytics.methods.selection.method import SELECTION
from components.pages.explanations.choosing import offer
from components.pages.findings import flaws, pattern, plaintiffs, results, verdicts
from components.pages.pay import finding as pay
from components.ui.blocks import Block, Caution, Lead, Text, attempt, cautions, is_a_doubt
from components.ui.overall import Overall


def overall_of(study: Study) -> Overall:
    """What happened to the protected group as a whole: in the decisions, or in a case about pay, in that."""
    with suppress(InputError):  # the limits say why
        if study.is_about_pay:
            return pay.overall(study) if whole_group(study) else Overall((), (), None)
        if study.pattern:
            return pattern.overall(study, study.pattern)
    return Overall((), (), None)


def opening(study: Study) -> list[Block]:
    """The whole group's finding with its rounds, then each plaintiff's, and what qualifies them."""
    told, found = overall_of(study), None if study.is_about_pay else study.pattern
    if found:
        verdict = verdicts.on_group(study, found, pattern.source_page(study), bool(told.happened))
    else:
        verdict = verdicts.sentence(study, study.verdict_by(study.primary))
    blocks: list[Block] = [Lead([*told.happened, " ", *verdict] if told.happened else verdict)]
    blocks += [Text(told.size)] if told.size else []
    said = [found.note] if found and found.note and not found.lean else []
    blocks += cautions(note for note in said if not is_withheld(note))
    blocks += flaws.withholding(study)
    warns = not flaws.withholds(study)  # lesser warnings would bury the mend, so they wait among the limits
    if found and told.happened:
        blocks += attempt(lambda: pattern.background(study), activity="Counting the earlier decisions")
        blocks += attempt(lambda: results.rounds(study), activity="Counting each round")
    blocks += attempt(lambda: _offer(study), activity="Looking through the columns")
    blocks += attempt(lambda: _second_finding(study, found, warns), activity="Working out the finding")
    said += [block.text for block in blocks if isinstance(block, Caution)]
    return blocks + cautions(
        text for text in told.warnings if warns and text not in said and is_a_doubt(text)
    )


def _second_finding(study: Study, found: Pattern | None, warns: bool) -> list[Block]:
    """The verdict, where it says more than the pattern does, and each plaintiff's row."""
    findings = study.verdict_by(study.primary)
    verdict = verdicts.beside_pattern(study, findings, found) if found else []
    rows, warnings = plaintiffs.rows(study, findings)
    return [
        *([Text(verdict)] if verdict else []),
        *rows,
        *cautions(filter(is_a_doubt, warnings if warns else ())),
    ]


def _offer(study: Study) -> list[Block]:
    """An explanation that the comparison ignores and should weigh, if there is one."""
    # Selection compares a disclosure within its job titles unasked, and it has no other column.
    is_by_title = study.settings(SELECTION).source == "disclosure" and not study.has_flow
    if study.is_set_up(EXPLANATIONS.section) and not (study.claim.adjusts or is_by_title):
        with suppress(InputError):  # there are no such records, or their own page says what is wrong
            return offer(study, study.result(EXPLANATIONS))
    return []
