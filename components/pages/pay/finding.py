"""What the pay regression gives to Findings."""

from analytics.case.study import Study
from analytics.methods.pay.method import PAY
from analytics.methods.pay.result import PayResult
from components.pages.pay.figures import gap_forest
from components.pages.pay.words import lead, percent
from components.ui import wording
from components.ui.blocks import Figure, Link
from components.ui.finding import Contribution, Finding
from components.ui.overall import PICTURE, Overall


def contribute(study: Study) -> Contribution:
    """Each group's gap in pay."""
    result = study.result(PAY)
    return Contribution(overall=_gaps(result), warnings=result.warnings, notes=result.notes)


def _gaps(result: PayResult) -> list[Finding]:
    found = []
    for place, (group, headline) in enumerate(zip(result.groups, result.headlines, strict=True)):
        size = f"two-sided {wording.p_equals(headline.p)}"
        if bounds := result.bounds.get(group.column):
            size += f"; reverse regression gives {percent(result.reverse.gaps[group.column])}"
            if bounds.spans_zero:
                size += ", so the bounds span zero"
        number = Link(wording.percent(headline.gap, signed=True), "pay")
        groups = f"{group.label} against {group.others}"
        found.append(
            Finding("pay", f"the pay regression for {group.label}", "Gap in pay", groups, number, size, place)
        )
    return found


def overall(study: Study) -> Overall:
    """How many are in each group, and its gap by direct regression with how often chance gives that."""
    result = study.result(PAY)
    groups = wording.listed(f"{wording.count(one.employees)} in “{one.label}”" for one in result.groups)
    everyone = Link(wording.counted(len(result.employees.pay), "employee"), "pay")
    size = [lead(result)]
    if len(result.groups) == 1 and (p := result.headlines[0].p) is not None:
        size.append(f" Chance gives that {wording.frequency(p)}.")
    gaps = wording.listed(f"{finding.number.text} for {finding.groups}" for finding in _gaps(result))
    picture = Figure(PICTURE, "The gap in pay", gap_forest(result), f"By direct regression, {gaps}.")
    happened: list[str | Link] = ["There are ", everyone, f", with {groups}."]
    return Overall(happened, size, picture, result.warnings, result.set_aside)
