"""The plain sentences of the Findings page."""

from collections.abc import Sequence

from analytics.claim.parties import Plaintiff
from analytics.records.careers.intake import Intake
from analytics.records.careers.ledger import SET_ASIDE
from analytics.records.careers.overview import totals
from analytics.records.flow import OTHER_EXIT, YEAR
from components.pages.findings.evidence import Evidence, Reach
from components.ui import wording
from components.ui.blocks import Block, Link, Note, Text, cautions
from components.ui.finding import SIGNIFICANCE, Finding, Lean

Parts = list[str | Link]
OPENINGS = {
    Lean.WORSE: "A disadvantage for the protected group is suggested by ",
    Lean.BETTER: "An advantage for the protected group is suggested by ",
    Lean.UNCLEAR: "No clear difference is found by ",
}


def cited(findings: Sequence[Finding]) -> Parts:
    """ "the surface (79%) and the age-band model (84%)", each number a link."""
    parts: Parts = []
    for position, finding in enumerate(findings):
        joint = "" if position == 0 else " and " if position == len(findings) - 1 else ", "
        parts += [f"{joint}{finding.method} (", finding.number, ")"]
    return parts


def leaning(findings: Sequence[Finding], *leans: Lean) -> list[Finding]:
    return [finding for finding in findings if finding.lean in leans]


def agreement(findings: Sequence[Finding]) -> Parts:
    """For methods that answer the same question."""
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
    parts: Parts = []
    for lean, opening in OPENINGS.items():
        if group := leaning(findings, lean):
            parts += [opening, *cited(group), ". "]
    return parts


def reach_of_the_prior(reach: Reach, position: int, threshold: float) -> Parts:
    def link(lowest: float, highest: float) -> Link:
        low, high = wording.probability(lowest), wording.probability(highest)
        text = low if low == high else f"{low} to {high}"
        return Link(text, "sensitivity", {"surface.plaintiff": position + 1})

    bar = f"the {wording.setting_percent(threshold)} threshold"
    if reach.lowest >= threshold:
        verdict = f"All of these priors put it above {bar}."
    elif reach.highest < threshold:
        verdict = f"None of these priors brings it up to {bar}."
    else:
        verdict = f"So the choice of prior decides whether it reaches {bar}."
    return [
        "From the smoothest prior to the roughest, the surface's probability is ",
        link(reach.smoothing.lowest, reach.smoothing.highest),
        ". With the prior's balance between age and time varied too, it is ",
        link(reach.lowest, reach.highest),
        f". {verdict}",
    ]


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


def general_doubts(evidence: Evidence, plaintiffs: Sequence[Plaintiff], threshold: float) -> list[Block]:
    doubts: list[Block] = []
    for one in evidence.surface.plaintiffs if evidence.surface else ():
        if one.probability and one.ratio and one.probability >= threshold and one.ratio.low <= 1:
            doubts.append(
                Text(
                    f"{one.name}: the credible interval of the surface's odds ratio includes 1, so no "
                    "difference at all remains plausible."
                )
            )
    if evidence.intake and (rates := _rates_of_leaving(evidence.intake)):
        age, (younger, older) = evidence.intake.settings.protected_age, rates
        doubts.append(
            Text(
                [
                    f"For every 100 years worked, employees under {age} left for other reasons ",
                    Link(wording.number(younger, 1), "data"),
                    " times, and older employees ",
                    Link(wording.number(older, 1), "data"),
                    " times. "
                    + (
                        "An employer may argue that it had less need to dismiss the young."
                        if younger > older
                        else "Anybody pressed to resign or retire is not counted as terminated."
                    ),
                ]
            )
        )
    if evidence.selection and evidence.selection.pooling_misleads:
        doubts.append(
            Text([Link("Pooling the strata", "selection"), " gives another answer than keeping them apart."])
        )
    if plaintiffs:
        doubts.append(
            Text(
                "The plaintiffs' ages and dates are known because they were terminated. Among many ages "
                "and dates, some will look high by chance."
            )
        )
    return doubts


def _rates_of_leaving(intake: Intake) -> tuple[float, float] | None:
    """Other exits in 100 years of work, under the protected age and from it on."""
    flow, age = intake.flow, intake.settings.protected_age
    counts, left = totals(flow, age), flow.cause == OTHER_EXIT
    older_days, older_exits = (
        counts["protected_person_days"],
        int((left & (flow.birthday(age) <= flow.exit)).sum()),
    )
    younger_days = counts["person_days"] - older_days
    if not (older_days and younger_days and left.any()):
        return None
    return 100 * YEAR * (int(left.sum()) - older_exits) / younger_days, 100 * YEAR * older_exits / older_days


def limits(evidence: Evidence) -> list[Block]:
    blocks: list[Block] = []
    warnings: list[str] = []
    if intake := evidence.intake:
        flow, ledger = intake.flow, intake.ledger
        terminations = totals(flow, intake.settings.protected_age)["involuntary"]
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
    blocks.append(
        Text(
            "These methods compare outcomes. They take the employer's records as true, allow for nothing "
            "that is not in the model, such as performance, and cannot show why anybody was treated as "
            "they were."
        )
    )
    blocks += [Text([page, f" has no result. {why}"]) for page, why in evidence.missing]
    results = (
        evidence.surface,
        evidence.other_baseline,
        evidence.bands,
        evidence.curves,
        evidence.selection,
        evidence.pay,
        evidence.timing,
    )
    warnings += [text for result in results if result for text in result.warnings]
    return blocks + cautions(warnings)


def reading_rule(threshold: float) -> str:
    return (
        "A result counts as suggesting a difference when its probability is at least "
        f"{wording.setting_percent(threshold)} (or at most {wording.setting_percent(1 - threshold)}), its "
        f"p-value is under {SIGNIFICANCE}, or its interval leaves out 1. A probability's bar is the lower "
        "of these, the methods compare different groups, and all use the same records, so they are not "
        "independent votes."
    )


TERMS = Note(
    "An odds ratio of 2 means twice the comparison group's odds of termination, and 1 means no difference; "
    "a hazard ratio and a relative risk say the same of the rate. A prior is an assumption made before "
    "seeing the data, here about how smoothly the odds change with age and time. A probability comes with "
    "a credible interval, which holds the true ratio with the stated probability, given the model and "
    "prior. A p-value is the chance of a gap at least this large had the groups been treated alike; it is "
    "not the chance that they were."
)
