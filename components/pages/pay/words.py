"""The sentences of the Pay page."""

from datetime import date

from analytics.methods.pay.design import Group
from analytics.methods.pay.result import Amount, Gap, PayResult
from analytics.records.words import capitalised
from components.ui import wording
from components.ui.page import MethodNote
from components.ui.wording import Shown

PAPER = "Reverse regression and orthogonal regression in employment discrimination analysis."

NOTE = MethodNote(
    "Pay",
    "Pay is regressed on the qualifications, with an intercept for each unit. Several dates are pooled with "
    "an intercept for each unit on each date, and errors clustered by person. The raw gap is decomposed by "
    "Gelbach's method, and the Peters-Belson gap uses the reference group's equation alone. "
    "Direct regression takes qualifications as exact, and reverse regression takes pay as exact, so "
    "the two bound the gap (Conway and Roberts 1983). "
    "Orthogonal (Deming) regression on the qualification index lies between "
    "them, for a stated ratio of error variances, with a bootstrap interval. The published orthogonal "
    "fit follows “Reverse regression and orthogonal regression in employment discrimination "
    "analysis”; its distance is not to the fitted plane, so it nearly repeats the direct result.",
    (
        PAPER,
        "Conway, D. A. and Roberts, H. V. (1983). Reverse regression, fairness, and employment "
        "discrimination. Journal of Business and Economic Statistics 1, 75–85.",
        "Gelbach, J. B. (2016). When do covariates matter? And which ones, and how much? "
        "Journal of Labor Economics 34, 509–543.",
    ),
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


def label(result: PayResult, place: int) -> str:
    """A group's name for a heading."""
    return result.names[1].label if result.names else result.groups[place].label


def phrase(result: PayResult, place: int) -> str:
    """A group's name for a sentence."""
    return result.names[1].phrase if result.names else result.groups[place].phrase


def named(result: PayResult, place: int) -> str:
    """A group's name after "for": its plain name, or else its label in quotation marks."""
    return result.names[1].phrase if result.names else f"“{result.groups[place].label}”"


def date_of(text: str) -> str:
    """A date in words, where the records' name for it is a whole date."""
    try:
        return wording.day(date.fromisoformat(text))
    except ValueError:
        return text


def on_date(text: str | None) -> str:
    """A date of the records, as "on 30 June 2023" or "in 2022"; empty if they give none."""
    return f"{'in' if text.isdecimal() else 'on'} {date_of(text)}" if text else ""


def is_at_full_time(result: PayResult) -> bool:
    """Whether some pay was put at full time, and so is not what the person was paid."""
    return any(
        one.code in ("pay-at-full-time", "pay-made-annual") for one in (*result.notes, *result.warnings)
    )


def when(result: PayResult) -> str:
    """The date or the dates of the leading gap; empty if the records give none."""
    if not result.is_pooled:
        return on_date(result.date)
    first, *rest = (date_of(one.label) for one in result.dates if one.rows)
    return f"over {len(rest) + 1} dates from {first} to {rest[-1]}" if rest else on_date(first)


def dated(title: str, result: PayResult) -> str:
    """The title of an exhibit of one date, which names that date where the answer is of several."""
    return f"{title}, {on_date(result.date)}" if result.is_pooled else title


def basis(result: PayResult) -> str:
    """The sentences that say what the regression is of: the pay, the people, the date and the controls."""
    found, alike = result.leading, result.controls.in_words
    rows = f"{wording.count(found.rows)} values of " if found.rows > found.employees else ""
    people = wording.counted(found.employees, "employee")
    at = when(result) or "from records without a date of pay"
    sentences = [f"The pay regression uses {rows}“{result.settings.pay}” for {people}, {at}."]
    sentences.append(f"It compares people {alike}." if alike else "It allows for no qualification.")
    return " ".join(sentences)


def lead(result: PayResult) -> str:
    """The sentence that gives each group's gap, its date, what it allows for, and any caution."""
    reference = result.names[0].phrase if result.names else result.groups[0].others_phrase
    others = " ".join(filter(None, (reference, result.controls.in_words)))
    clauses: list[str] = []
    for place, group in enumerate(result.groups):
        gap, bounds = result.gaps[group.column], result.leading_bounds.get(group.column)
        clause = f"{phrase(result, place)} {less_or_more(gap)}"
        if not clauses:
            clause = f"{phrase(result, place)} were paid {less_or_more(gap)} than {others}"
        if bounds and bounds.spans_zero:
            clause += " (but reverse regression points the other way, so the data do not settle it)"
        elif _could_be_zero(gap):
            clause += " (within the range of chance)"
        clauses.append(clause)
    return capitalised(", ".join(filter(None, (when(result), ", and ".join(clauses))))) + "."


def verdict(result: PayResult, group: Group) -> str:
    """What the bounds do and do not settle."""
    if not (bounds := result.leading_bounds.get(group.column)):
        return "Without qualifications that explain pay, there is no reverse regression to bound the gap."
    span = f"The bounds are {percent(bounds.low)} and {percent(bounds.high)}"
    if bounds.spans_zero:
        return f"{span}. They span zero, so these data do not settle whether the group is paid less or more."
    agreed = f"{span}: both point to {'lower' if bounds.high.estimate < 0 else 'higher'} pay"
    if _could_be_zero(result.gaps[group.column]):
        return f"{agreed}, but the direct gap is within the range of chance."
    if not result.is_pooled and _could_be_zero(result.orthogonal.gaps[group.column]):
        return f"{agreed}, but at this ratio the orthogonal gap is within the range of chance."
    return f"{agreed}."


def _could_be_zero(gap: Gap) -> bool:
    return bool(gap.low and gap.high and gap.low.estimate <= 0 <= gap.high.estimate)


def less_or_more(gap: Gap) -> str:
    """A gap as "5.0% less"."""
    size = wording.number(abs(gap.money)) if gap.percent is None else wording.percent(abs(gap.percent) / 100)
    return f"{size} {'less' if gap.estimate < 0 else 'more'}"
