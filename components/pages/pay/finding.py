"""What the pay regression gives to Findings."""

from analytics.case.study import Study
from analytics.methods.pay.method import PAY
from analytics.methods.pay.result import PayResult
from components.pages.pay.words import percent
from components.ui import wording
from components.ui.blocks import Link
from components.ui.finding import Contribution, Finding


def contribute(study: Study) -> Contribution:
    """Each group's gap in pay."""
    result = study.result(PAY)
    return Contribution(overall=_gaps(result), warnings=result.warnings, notes=result.notes)


def _gaps(result: PayResult) -> list[Finding]:
    found = []
    for place, group in enumerate(result.groups):
        gap, bounds = result.direct.gaps[group.column], result.bounds.get(group.column)
        size = f"two-sided {wording.p_equals(gap.p_two_sided)}"
        if bounds:
            size += f"; reverse regression gives {percent(result.reverse.gaps[group.column])}"
            size += ", so the bounds span zero" * bounds.spans_zero
        number, groups = Link(percent(gap), "pay"), f"{group.label} against {group.others}"
        found.append(
            Finding("pay", f"the pay regression for {group.label}", "Gap in pay", groups, number, size, place)
        )
    return found
