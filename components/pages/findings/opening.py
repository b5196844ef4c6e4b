"""The first words of Findings: what happened, how large the gap is, and how often chance gives that."""

from collections.abc import Callable
from contextlib import suppress

from analytics.case.study import Study
from analytics.errors import InputError
from analytics.findings.challenges import whole_group
from analytics.findings.judgement import Judgement
from analytics.methods.explanations.method import EXPLANATIONS
from analytics.methods.selection.method import SELECTION
from analytics.records.words import mid_sentence
from components.pages.explanations import finding as explanations
from components.pages.explanations.choosing import offer
from components.pages.findings import plaintiffs, verdicts
from components.pages.pay import finding as pay
from components.pages.selection import finding as selection
from components.ui import wording
from components.ui.blocks import Block, Lead, Text, attempt, cautions
from components.ui.overall import Overall

OVERALL: dict[str, Callable[[Study], Overall]] = {
    "explanations": explanations.overall,
    "selection": selection.overall,
    "pay": pay.overall,
}


def overall_of(study: Study, whole: Judgement | None) -> Overall:
    """What happened to the protected group, in the words of the analysis that judged it as a whole."""
    if whole:
        with suppress(InputError):  # the limits say why
            return OVERALL[whole.analysis](study)
    return Overall((), (), None)


def opening(study: Study) -> list[Block]:
    """The counts and the verdict, the size of the gap, each plaintiff's row, and what qualifies them."""
    findings, whole = study.verdict_by(study.primary), whole_group(study)
    told = overall_of(study, whole)
    follows_its_counts = bool(told.happened and whole and whole.analysis == findings.primary)
    verdict = verdicts.sentence(study, findings, follows_its_counts)
    blocks: list[Block] = [Lead([*told.happened, " ", *verdict] if told.happened else verdict)]
    if size := [*told.size, *_by_chance(whole, told)]:
        if findings.primary == "surface" and told.size:  # or it would read as the plaintiffs' own
            size[0] = f"Overall, {mid_sentence(str(size[0]))}"
        blocks.append(Text(size))
    blocks += attempt(lambda: _offer(study), activity="Looking through the columns")
    rows, warnings = plaintiffs.rows(study, findings)
    return [*blocks, *rows, *cautions([*warnings, *told.warnings])]


def _by_chance(whole: Judgement | None, told: Overall) -> list[str]:
    if not (whole and whole.analysis != "pay" and whole.lean and whole.p is not None):
        return []
    gap = " Chance gives that" if told.size else "Chance gives the whole group such a gap"
    return [f"{gap} {wording.frequency(whole.p)}."]


def _offer(study: Study) -> list[Block]:
    """An explanation that the comparison ignores and should weigh, if there is one."""
    # Selection compares a disclosure within its job titles unasked, and it has no other column.
    is_by_title = study.settings(SELECTION).source == "disclosure" and not study.has_flow
    if study.is_set_up(EXPLANATIONS.section) and not (study.claim.adjusts or is_by_title):
        with suppress(InputError):  # there are no such records, or their own page says what is wrong
            return offer(study, study.result(EXPLANATIONS))
    return []
