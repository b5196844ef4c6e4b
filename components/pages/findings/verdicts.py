"""The verdict in words, and the bar that it was held to."""

from collections import defaultdict
from collections.abc import Sequence

from analytics.case.study import Study
from analytics.case.verdict import Findings
from analytics.findings.at_issue import decisions_at_issue
from analytics.findings.flaws.mending import is_withheld
from analytics.findings.judgement import Judgement, Lean, named_plaintiffs
from analytics.findings.pattern import Pattern
from analytics.methods.pay.method import PAY
from components.pages.pay import words as pay
from components.ui import wording
from components.ui.blocks import Block, Link, Text, on_paper

SHOWN = {
    Lean.WORSE: "a significant disadvantage",
    Lean.BETTER: "a significant advantage",
    Lean.UNCLEAR: "no significant difference",
}
SOURCES = {
    "surface": Link("the surface, tested against chance", "chance"),
    "selection": Link("the stratified test", "selection"),
    "explanations": Link("the comparison of like with like", "explanations"),
    "cox": Link("Cox regression", "curves"),
    "pay": Link("the pay regression", "pay"),
}
NOT_INDEPENDENT = "The analyses read the same records, so they are not independent evidence."
BY_THE_SURFACE = (
    "Each plaintiff's finding comes from the surface. That model gives the probability that "
    "{outcome.people} of the plaintiff's age faced {outcome.worse} odds of {outcome.event} on the "
    "plaintiff's date. The finding is significant if chance alone would rarely give so extreme a probability."
)


def sentence(study: Study, findings: Findings, of_all: bool = False) -> list[str | Link]:
    """The verdict. Where plaintiffs differ it names only the significant ones, unless it is `of_all`."""
    alike: dict[tuple[Lean | None, str | None], list[Judgement]] = defaultdict(list)
    for verdict in findings.verdicts:
        note = verdict.given.note
        alike[verdict.given.lean, None if is_withheld(note) else note].append(verdict.given)
    told = list(alike)
    if findings.primary == "surface" and not of_all:
        significant = [key for key in alike if key[0] in (Lean.WORSE, Lean.BETTER)]
        told = significant or [key for key in alike if key[0]] or told
    sentences = []
    for lean, why in told:
        given = alike[lean, why]
        about = f" {_about(study, given)}"
        if lean is None:
            sentences.append(f"{_no_verdict(study)}{about}. {on_paper(why or '')}".strip())
        else:
            source = "Cox regression shows" if findings.primary == "cox" else "The records show"
            sentences.append(f"{source} {SHOWN[lean]}{about}.")
    text = " ".join(sentences)
    if [lean for lean, _ in told] != [Lean.UNCLEAR]:
        return [text]
    return _not_ruled_out(text, SOURCES[findings.primary].page)


def _no_verdict(study: Study) -> str:
    return "There is no finding" if study.is_checked else "There is no finding yet"


def _not_ruled_out(text: str, page: str) -> list[str | Link]:
    """It must never be read as "no difference". The link leads to what the records could have shown."""
    return [f"{text[:-1]}, but ", Link("cannot rule one out", page), "."]


def on_group(study: Study, pattern: Pattern, page: str, follows_its_counts: bool) -> list[str | Link]:
    """The verdict on the whole group. Any reason for giving none is a caution of its own."""
    about = "" if follows_its_counts else f" for {study.claim.groups_in_words}"
    if pattern.lean is None:
        return [f"{_no_verdict(study)}{about}."]
    text = f"The records show {SHOWN[pattern.lean]}{about}."
    return _not_ruled_out(text, page) if pattern.lean is Lean.UNCLEAR else [text]


def is_in_the_rows(findings: Findings) -> bool:
    """Whether the plaintiffs' table gives the verdict, so that the first screen needs no sentence for it."""
    given = [one.given for one in findings.verdicts]
    return findings.primary == "surface" and any(one.lean or is_withheld(one.note) for one in given)


def beside_pattern(study: Study, findings: Findings, pattern: Pattern) -> list[str | Link]:
    """The named analysis's verdict, unless the pattern or the plaintiffs' rows give it."""
    if is_in_the_rows(findings):
        return []
    if findings.primary not in ("selection", "explanations"):
        adds_nothing = pattern.lean is None and not any(one.given.lean for one in findings.verdicts)
        return [] if adds_nothing else sentence(study, findings)
    lean = findings.verdicts[0].given.lean
    if lean is None or pattern.lean in (None, lean):
        return []
    return ["By its own test, ", SOURCES[findings.primary], f" shows {SHOWN[lean]}."]


def _about(study: Study, given: Sequence[Judgement]) -> str:
    places = [one.place for one in given if one.place is not None]
    if not places:
        return f"for {study.claim.groups_in_words}"
    if given[0].analysis == "pay":
        return "in pay for " + wording.listed(pay.named(study.result(PAY), place) for place in places)
    names = named_plaintiffs(study.plaintiffs, places)
    if len(places) == 1:
        return f"at {names}'s age and date"
    if len(places) == len(study.plaintiffs):
        return "at the plaintiffs' ages and dates"
    return f"at the ages and dates of {names}"


def and_the_bar(study: Study) -> list[Block]:
    """Any verdicts that only the plaintiffs' rows have given, their source, and what is significant."""
    findings = study.findings
    level = wording.setting_percent(findings.significance)
    whose = "Each plaintiff's finding" if findings.primary == "surface" else "The finding"
    rule = f"A result is called significant if its two-sided p-value is under {level}."
    source = Text([f"{whose} comes from ", SOURCES[findings.primary], f". {rule} {NOT_INDEPENDENT}"])
    return [*_of_plaintiffs(study, findings), source]


def with_their_sources(study: Study) -> list[Block]:
    """For a report: the test behind each finding, and any verdicts that only a table has given."""
    findings, found = study.verdict_by(study.primary), None if study.is_about_pay else study.pattern
    blocks: list[Block] = []
    if found and found.p is not None and (adapter := decisions_at_issue(study)):
        is_model = adapter.comparison.has_covariates
        test = "conditional logistic regression" if is_model else "a stratified test"
        how = f"It compares those who were {adapter.outcome.chosen} with the others in the same pool."
        blocks.append(Text(f"The result for the whole group comes from {test}. {how}"))
    if study.primary == "surface" and study.plaintiffs:
        blocks.append(Text(BY_THE_SURFACE.format(outcome=study.claim.words)))
    return [*blocks, *_of_plaintiffs(study, findings)]


def _of_plaintiffs(study: Study, findings: Findings) -> list[Block]:
    return [Text(sentence(study, findings, of_all=True))] if is_in_the_rows(findings) else []
