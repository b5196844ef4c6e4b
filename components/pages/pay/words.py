"""The sentences of the Pay page."""

from analytics.methods.pay.design import Group
from analytics.methods.pay.result import Amount, Gap, PayResult
from components.ui import wording
from components.ui.page import MethodNote
from components.ui.wording import Shown

PAPER = "Reverse regression and orthogonal regression in employment discrimination analysis."

NOTE = MethodNote(
    "Pay",
    "Direct regression takes qualifications as exact, and reverse regression takes pay as exact, so "
    "the two bound the gap. Orthogonal (Deming) regression on the qualification index lies between "
    "them, for a stated ratio of error variances, with a bootstrap interval. The published orthogonal "
    "fit follows “Reverse regression and orthogonal regression in employment discrimination "
    "analysis”; its distance is not to the fitted plane, so it nearly repeats the direct result.",
    (PAPER,),
)
METHOD_NAMES = {
    "direct": "Direct",
    "orthogonal": "Orthogonal",
    "reverse": "Reverse",
    "published_orthogonal": "Published orthogonal",
}
METHODS_EXPLAINED = (
    "Direct regression asks how much less the group is paid at the same qualifications. Reverse regression "
    "asks how much better qualified it is at the same pay, and restates that as pay. Each assumes that one "
    "side is measured without error, so together they bound the gap. Orthogonal regression allows error on "
    "both sides and falls between them. A gap can also come from a qualification that the data leave out."
)


def percent(amount: Amount | None) -> Shown:
    """An amount as a signed percentage."""
    share = None if amount is None or amount.percent is None else amount.percent / 100
    return wording.percent(share, signed=True)


def money(value: float, result: PayResult, signed: bool = False) -> Shown:
    """A sum as text in the file's own units, with cents for hourly rates."""
    return wording.number(value, 0 if result.groups[0].mean_pay >= 1000 else 2, signed)


def limits(gap: Gap) -> Shown:
    """A gap's interval in percent, or "none" where it has no interval."""
    return wording.span(percent(gap.low), percent(gap.high)) if gap.low else Shown("none")


def lead(result: PayResult) -> str:
    """The sentence that gives each group's gap by direct regression, and any reason for caution."""
    reference = result.groups[0].others
    others = "others" if reference == Group.others else f"those in “{reference}”"
    if result.has_qualifications:
        others += " with the same qualifications"
    clauses: list[str] = []
    for group in result.groups:
        gap, bounds = result.direct.gaps[group.column], result.bounds.get(group.column)
        clause = f"those in “{group.label}” {_less_or_more(gap)}"
        if not clauses:
            clause = f"employees in “{group.label}” were paid {_less_or_more(gap)} than {others}"
        if bounds and bounds.spans_zero:
            clause += " (but reverse regression points the other way, so the data do not settle it)"
        elif _could_be_zero(gap):
            clause += " (within the range of chance)"
        clauses.append(clause)
    return f"By direct regression, {', and '.join(clauses)}."


def verdict(result: PayResult, group: Group) -> str:
    """What the bounds do and do not settle."""
    if not (bounds := result.bounds.get(group.column)):
        return "Without qualifications that explain pay, there is no reverse regression to bound the gap."
    span = f"The bounds are {percent(bounds.low)} and {percent(bounds.high)}"
    if bounds.spans_zero:
        return f"{span}. They span zero, so these data do not settle whether the group is paid less or more."
    agreed = f"{span}: both point to {'lower' if bounds.high.estimate < 0 else 'higher'} pay"
    if _could_be_zero(result.direct.gaps[group.column]):
        return f"{agreed}, but the direct gap is within the range of chance."
    if _could_be_zero(result.orthogonal.gaps[group.column]):
        return f"{agreed}, but at this ratio the orthogonal gap is within the range of chance."
    return f"{agreed}."


def _could_be_zero(gap: Gap) -> bool:
    return bool(gap.low and gap.high and gap.low.estimate <= 0 <= gap.high.estimate)


def _less_or_more(gap: Gap) -> str:
    size = wording.number(abs(gap.money)) if gap.percent is None else wording.percent(abs(gap.percent) / 100)
    return f"{size} {'less' if gap.estimate < 0 else 'more'}"
