"""The verdict in words, with the bar that it was held to and the analyses that do not corroborate it."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from analytics.case.study import Study
from analytics.case.verdict import Findings
from analytics.findings.judgement import Judgement, Lean
from components.ui import wording
from components.ui.blocks import Block, Lead, Link, Text
from components.ui.finding import Finding

MOST_NAMED = 3
LABELS = {
    Lean.WORSE: "Significant disadvantage",
    Lean.BETTER: "Significant advantage",
    Lean.UNCLEAR: "Not significant",
    None: "No verdict",
}
SHOWN = {
    Lean.WORSE: "a statistically significant disadvantage",
    Lean.BETTER: "a statistically significant advantage",
    Lean.UNCLEAR: "no statistically significant difference",
}
Cited = Mapping[tuple[str, int | None], Finding]  # by analysis and place, as judgements are


def lead(study: Study, findings: Findings, cited: Cited) -> Lead:
    """The verdict: a sentence for each way that it goes, and for each reason that there is none."""
    alike: dict[tuple[Lean | None, str | None], list[Judgement]] = defaultdict(list)
    for verdict in findings.verdicts:
        alike[verdict.given.lean, verdict.given.note].append(verdict.given)
    sentences = []
    for (lean, why), given in alike.items():
        about = _about(study, given, cited)
        if lean:
            sentences.append(f"The records show {SHOWN[lean]} {about}.")
        else:
            sentences.append(f"There is no verdict {about}. {why or ''}".strip())
    return Lead(" ".join(sentences))


def _about(study: Study, given: Sequence[Judgement], cited: Cited) -> str:
    places = [one.place for one in given if one.place is not None]
    if not places:
        return f"for {study.claim.groups_in_words}"
    if given[0].analysis == "pay":
        return "in pay for " + wording.listed(cited["pay", place].groups for place in places)
    return f"at the {'age and date' if len(places) == 1 else 'ages and dates'} of {_names(study, places)}"


def _names(study: Study, places: Sequence[int]) -> str:
    if len(places) > MOST_NAMED:
        return f"{len(places)} of the {len(study.plaintiffs)} plaintiffs"
    return wording.listed(study.plaintiffs[place].name for place in places)


def the_bar(findings: Findings, cited: Cited) -> list[Block]:
    """Which analysis gave the verdict, and what it took to be significant; nothing without a verdict."""
    given = [verdict.given for verdict in findings.verdicts if verdict.given.lean]
    if not (given and (first := cited.get((given[0].analysis, given[0].place)))):
        return []
    source = Link("the pay regression" if findings.primary == "pay" else first.method, first.number.page)
    level = f"two-sided {wording.setting_percent(findings.significance)}"
    if findings.primary == "surface":
        extreme = "high (or so low)" if any(one.lean is Lean.BETTER for one in given) else "high"
        times = f"{2 / findings.significance:.3g}"
        rule = f"that chance would give so {extreme} a probability less than 1 time in {times}"
    else:
        rule = f"a p-value under {findings.significance:g}"
    p = f" ({wording.p_equals(given[0].p)})" if given[0].place is None else ""
    parts: list[str | Link] = [
        "This statistical verdict comes from ",
        source,
        f"{p}. Significant means {rule} ({level}).",
    ]
    if any(one.lean is Lean.UNCLEAR for one in given):
        parts.append(" “Not significant” does not show that there was no difference")
        if findings.primary == "surface":
            parts += [": see ", Link("what these records could have shown", "chance")]
        parts.append(".")
    return [Text(parts)]


def dissent(study: Study, findings: Findings, cited: Cited) -> list[Block]:
    """A sentence that names the analyses that do not corroborate a verdict, for each verdict with any."""
    alike: dict[tuple[Lean, tuple[str, ...]], list[int | None]] = defaultdict(list)
    for verdict in findings.verdicts:
        for lean in SHOWN:
            keys = [(one.analysis, one.place) for one in verdict.differing if one.lean is lean]
            if methods := tuple(cited[key].method for key in keys if key in cited):
                alike[lean, methods].append(verdict.given.place)
    blocks: list[Block] = []
    for (lean, methods), places in alike.items():
        who = _names(study, [place for place in places if place is not None])
        opening = f"Unlike the verdict for {who}" if who else "Unlike the verdict"
        finds = "finds" if len(methods) == 1 else "find"
        blocks.append(Text(f"{opening}, {wording.listed(methods)} {finds} {SHOWN[lean]}."))
    return blocks
