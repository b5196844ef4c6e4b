"""A row for each plaintiff, from the model that gives odds on a date."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial

from analytics.case.study import Study
from analytics.case.verdict import Findings
from analytics.errors import InputError
from analytics.findings.flaws.mending import is_withheld
from analytics.findings.judgement import LABELS, Judgement, Lean
from analytics.methods.bands.method import BANDS
from analytics.methods.chance.method import CHANCE, band_shares
from analytics.methods.pay.method import PAY
from analytics.methods.surface.method import SURFACE
from analytics.stats.ratio import Ratio
from components.pages.bands.words import probability_ranges
from components.pages.findings import comparators, flaws
from components.pages.findings.verdicts import is_in_the_rows
from components.pages.pay import breakdowns as pay
from components.pages.surface.finding import link_to
from components.pages.surface.mcmc import exact_if_poor
from components.ui import wording
from components.ui.blocks import Block, Brief, Link, Phrase, Prompt, TableBlock, Text
from components.ui.finding import NONE, probability_name

Columns = dict[str, Sequence[Phrase]]
MOST_NAMED = 4  # plaintiffs in a sentence; the table has all
BY_A_SECOND_MODEL = (
    "A second model gives the probability that {who} faced {outcome.worse} odds of {outcome.event} on a "
    "plaintiff's date. It draws on earlier and later decisions too. It also rests on a prior, which is an "
    "assumption about how smoothly the odds change. The result for the whole group does not depend on it."
)


def rows(study: Study, findings: Findings) -> tuple[list[Block], Sequence[str]]:
    """The plaintiffs' table, or what stands in its place; and the warnings of the model behind it."""
    if findings.primary == "pay":
        with suppress(InputError):  # the limits say why
            return pay.plaintiffs(study.result(PAY)) if study.answers_claim(PAY.section) else [], ()
        return [], ()
    method = SURFACE if study.claim.is_by_age else BANDS
    if study.has_flow and study.answers_claim(method.section):
        with suppress(InputError):  # the limits say why
            return _by_surface(study, findings) if study.claim.is_by_age else _by_bands(study)
    return [_table(study, {})] if study.plaintiffs and comparators.columns(study) else [], ()


def in_words(study: Study) -> list[Block]:
    """For a report: what the plaintiffs' table says, where no finding rests on it."""
    if study.is_about_pay:
        with suppress(InputError):  # the limits say why
            told = pay.plaintiffs_in_words(study.result(PAY)) if study.answers_claim(PAY.section) else []
            return [*map(Text, told)] if len(told) <= MOST_NAMED else []
        return []
    return [] if study.primary == "surface" else _probabilities_in_words(study)


def _probabilities_in_words(study: Study) -> list[Block]:
    method = SURFACE if study.claim.is_by_age else BANDS
    if not (study.has_flow and study.answers_claim(method.section)):
        return []
    outcome, each = study.claim.words, []
    with suppress(InputError):  # the limits say why
        if study.claim.is_by_age:
            each = [one.probability for one in study.shown(SURFACE).headlines]
        else:
            each = [one.odds.probability if one.odds else None for one in study.result(BANDS).plaintiffs]
    named = zip(study.plaintiffs, each, strict=False)
    if not (told := [f"{wording.probability(p)} for {one.name}" for one, p in named if p is not None]):
        return []
    who = f"{outcome.people} of a plaintiff's age" if study.claim.is_by_age else study.claim.names()[1].phrase
    values = [Text(f"That probability is {wording.listed(told)}.")] if len(told) <= MOST_NAMED else []
    return [Text(BY_A_SECOND_MODEL.format(who=who, outcome=outcome)), *values]


def _by_surface(study: Study, findings: Findings) -> tuple[list[Block], Sequence[str]]:
    if not study.plaintiffs:
        return [
            Text([Link(Prompt("Add a plaintiff"), "case"), Prompt(" to see the odds at their age and date.")])
        ], ()
    run, result = exact_if_poor(study), study.shown(SURFACE)
    each = list(enumerate(result.headlines))
    columns: Columns = {
        "Odds ratio": [_ratio(one.ratio) for _, one in each],
        probability_name(study.claim.words): [
            link_to(_probability(one.probability), place) for place, one in each
        ],
    }
    verdicts = findings if findings.primary == "surface" else study.verdict_by("surface")
    judged, note = [one.given for one in verdicts.verdicts], ""
    if any(one.share is not None for one in judged):
        often = partial(wording.frequency, replays=study.settings(CHANCE).replays, brief=True)
        columns["As high by chance"] = [
            "" if one.share is None else Link(often(one.share), "chance", {"surface.plaintiff": n})
            for n, one in enumerate(judged, 1)
        ]
    if findings.primary == "surface":
        has_others = is_in_the_rows(findings)  # or the opening sentence has given the reasons
        columns["Finding"] = [_verdict(one) if has_others else LABELS[one.lean] for one in judged]
        # A share is one-sided, so it can look rare enough and not be.
        if any(one.lean is Lean.UNCLEAR and (one.share or 1) < findings.significance for one in judged):
            note = f"Here, significant means rarer than 1 in {2 / findings.significance:.3g}."
    return [_table(study, columns, note), *run], result.warnings


def _verdict(judged: Judgement) -> Phrase:
    if is_withheld(judged.note):
        return flaws.in_brief(judged.note)
    if judged.note and not judged.lean:
        return [f"{LABELS[None]}. ", judged.note]
    return LABELS[judged.lean]


def _by_bands(study: Study) -> tuple[list[Block], Sequence[str]]:
    result = study.result(BANDS)
    if not result.plaintiffs:
        onward = Link(Prompt("See the curve"), "bands")
        return [Text([probability_ranges(result), " ", onward, Prompt(".")])], result.warnings
    columns: Columns = {
        "Odds ratio": [_ratio(one.odds.ratio if one.odds else None) for one in result.plaintiffs],
        probability_name(study.claim.words): [
            Link(wording.probability(one.odds.probability), "bands") if one.odds else one.note or NONE
            for one in result.plaintiffs
        ],
    }
    if study.is_set_up(CHANCE.section):
        with suppress(InputError):  # a layoff too large to permute has no share
            chances = band_shares(study, study.engine)
            columns["As high by chance"] = [
                wording.frequency(c.share, c.replays, brief=True) if c.share else "" for c in chances
            ]
    return [_table(study, columns)], result.warnings


def _table(study: Study, columns: Columns, note: str = "") -> TableBlock:
    own_rounds = comparators.columns(study)
    in_full = f"{note} {comparators.legend(study)}".strip() if own_rounds else note
    columns, note = {**columns, **own_rounds}, Brief(note, in_full)
    cells = zip((one.name for one in study.plaintiffs), *columns.values(), strict=True)
    return TableBlock("plaintiffs", "Plaintiffs", ["Name", *columns], list(cells), note)


def _ratio(ratio: Ratio | None) -> str:
    return wording.ratio(ratio) if ratio else NONE


def _probability(probability: float | None) -> str:
    return NONE if probability is None else wording.probability(probability)
