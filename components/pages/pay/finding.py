"""What the pay regression gives to Findings."""

from analytics.case.study import Study
from analytics.methods.pay.method import PAY
from analytics.methods.pay.result import PayResult
from components.pages.pay.words import percent
from components.ui import wording
from components.ui.blocks import Link
from components.ui.finding import (
    Contribution,
    Finding,
    Lean,
    by_test,
)


def contribute(study: Study) -> Contribution:
    """Each group's gap in pay."""
    result = study.result(PAY)
    return Contribution(
        overall=_gaps(result), is_about_exits=False, warnings=result.warnings, notes=result.notes
    )


def _gaps(result: PayResult) -> list[Finding]:
    found = []
    for group in result.groups:
        gap, bounds = result.direct.gaps[group.column], result.bounds.get(group.column)
        lean = Lean.UNCLEAR if gap.p_two_sided is None else by_test(gap.p_two_sided, gap.estimate < 0)
        size = f"two-sided {wording.p_equals(gap.p_two_sided)}"
        if bounds:
            size += f"; reverse regression gives {percent(result.reverse.gaps[group.column])}"
            if bounds.spans_zero:
                lean, size = Lean.UNCLEAR, f"{size}, so the bounds span zero"
        number, groups = Link(percent(gap), "pay"), f"{group.label} against {group.others}"
        found.append(
            Finding(f"the pay regression for {group.label}", "Gap in pay", groups, number, size, lean)
        )
    return found
