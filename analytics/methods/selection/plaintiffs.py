"""The two classical tests of Woodworth and Kadane's Table 7, for each plaintiff."""

from dataclasses import dataclass
from datetime import date
from fractions import Fraction

from analytics.claim.parties import Plaintiff
from analytics.methods.selection.one_table import TableTest, compare
from analytics.methods.selection.periods import Period, Workforce
from analytics.methods.selection.settings import Inference
from analytics.methods.selection.signed_rank import SignedRank, signed_rank_test


@dataclass(frozen=True)
class Quarter:
    name: str
    middle: date
    adverse: int
    total: int
    younger_adverse: int
    younger_total: int


@dataclass(frozen=True)
class QuarterlyRates:
    """The plaintiff's decade of age against those too young to be protected."""

    ages: str
    younger_ages: str
    quarters: tuple[Quarter, ...]  # those with someone of both ages
    test: SignedRank | None  # None when the rates never differ


@dataclass(frozen=True)
class PlaintiffTests:
    name: str
    date: date
    age: int
    day: TableTest | None  # that day, the plaintiff's decade and older against everyone younger
    day_protected: TableTest | None  # that day, everyone protected against the rest
    quarterly: QuarterlyRates | None
    note: str | None  # why something is missing


def plaintiff_tests(workforce: Workforce, plaintiff: Plaintiff, settings: Inference) -> PlaintiffTests:
    who, flow = (plaintiff.name, plaintiff.date, plaintiff.age), workforce.flow
    if plaintiff.age < settings.cutoff:
        return PlaintiffTests(*who, None, None, None, f"Under {settings.cutoff}, so not protected by age.")
    decade = plaintiff.age // 10 * 10
    youngest, day = max(decade, settings.cutoff), flow.window.day(plaintiff.date)
    quarterly = _quarterly(workforce, youngest, decade + 9, settings.cutoff)
    if not 1 <= day <= flow.window.days:
        return PlaintiffTests(*who, None, None, quarterly, "The date is outside the window of the data.")

    def that_day(age: int) -> TableTest:
        older = flow.birthday(age) <= day
        table = workforce.period_cells(Period("", day, day), older, ~older).sum(axis=0)
        return compare(f"{age} or more", table, settings.level)

    decade_up = that_day(youngest)
    note = None
    if not decade_up.protected_adverse:
        note = f"The data show nobody aged {youngest} or more terminated that day. Check the date and age."
    return PlaintiffTests(*who, decade_up, that_day(settings.cutoff), quarterly, note)


def _quarterly(workforce: Workforce, youngest: int, oldest: int, cutoff: int) -> QuarterlyRates:
    enters, leaves, protected = map(workforce.flow.birthday, (youngest, oldest + 1, cutoff))
    quarters = []
    for period in workforce.quarters():
        of_age = (enters <= period.first) & (period.first < leaves)
        a, b, c, d = workforce.period_cells(period, of_age, period.first < protected).sum(axis=0).tolist()
        if a + b and c + d:
            middle = workforce.flow.window.date((period.first + period.last) // 2)
            quarters.append(Quarter(period.name, middle, a, a + b, c, c + d))
    differences = [
        Fraction(q.adverse, q.total) - Fraction(q.younger_adverse, q.younger_total) for q in quarters
    ]
    ages = f"{youngest}–{oldest}", f"under {cutoff}"
    return QuarterlyRates(*ages, tuple(quarters), signed_rank_test(differences))
