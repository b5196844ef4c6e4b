"""The first words of Findings: what happened, how large the gap is, and how often chance gives that."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from analytics.case.study import Study
from analytics.case.verdict import primary_of
from analytics.errors import InputError
from analytics.findings.judgement import Judgement
from analytics.findings.settings import Primary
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

OVERALL: dict[Primary, Callable[[Study], Overall]] = {
    "explanations": explanations.overall,
    "selection": selection.overall,
    "pay": pay.overall,
}


@dataclass(frozen=True, eq=False)
class Whole:
    """The protected group's result as a whole."""

    analysis: Primary
    told: Overall
    judged: Judgement


def whole_of(study: Study) -> Whole | None:
    """By the analysis that gives the verdict, if that can speak of the whole; else by one that can."""
    primary = primary_of(study.analysis, study.claim)
    able: tuple[Primary, ...] = (primary,) if primary == "pay" else (primary, "explanations", "selection")
    for name in filter(OVERALL.__contains__, able):
        with suppress(InputError):  # the limits say why
            if study.is_set_up(name) and not study.scope(name).departs:
                return Whole(name, OVERALL[name](study), study.verdict_by(name).verdicts[0].given)
    return None


def opening(study: Study) -> list[Block]:
    """The counts and the verdict, the size of the gap, each plaintiff's row, and what qualifies them."""
    findings, whole = study.verdict_by(primary_of(study.analysis, study.claim)), whole_of(study)
    told = whole.told if whole else Overall((), (), None)
    verdict = verdicts.sentence(study, findings, bool(whole and whole.analysis == findings.primary))
    blocks: list[Block] = [Lead([*told.happened, " " * bool(whole), *verdict])]
    if size := [*told.size, *_by_chance(whole)]:
        if findings.primary == "surface" and told.size:  # or it would read as the plaintiffs' own
            size[0] = f"Overall, {mid_sentence(str(size[0]))}"
        blocks.append(Text(size))
    blocks += attempt(lambda: _offer(study), activity="Looking through the columns")
    rows, warnings = plaintiffs.rows(study, findings)
    return [*blocks, *rows, *cautions([*warnings, *told.warnings])]


def _by_chance(whole: Whole | None) -> list[str]:
    if not (whole and whole.analysis != "pay" and whole.judged.lean and whole.judged.p is not None):
        return []
    gap = " Chance gives that" if whole.told.size else "Chance gives the whole group such a gap"
    return [f"{gap} {wording.frequency(whole.judged.p)}."]


def _offer(study: Study) -> list[Block]:
    """An explanation that the comparison ignores and should weigh, if there is one."""
    # Selection compares a disclosure within its job titles unasked, and it has no other column.
    is_by_title = study.settings(SELECTION).source == "disclosure" and not study.has_flow
    if study.is_set_up(EXPLANATIONS.section) and not (study.claim.adjusts or is_by_title):
        with suppress(InputError):  # there are no such records, or their own page says what is wrong
            return offer(study, study.result(EXPLANATIONS))
    return []
