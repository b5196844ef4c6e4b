"""The two classical tests of Woodworth and Kadane's Table 7, for each plaintiff."""

from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from typing import Any

from analytics.claim.parties import Plaintiff
from analytics.decisions.pools import Pools
from analytics.methods.selection.one_table import TableTest, compare, compare_summed
from analytics.methods.selection.periods import quarters
from analytics.methods.selection.settings import Inference
from analytics.methods.selection.signed_rank import SignedRank, signed_rank_test
from analytics.methods.selection.uninformative import why_fixed
from analytics.notices import Notice
from analytics.stats.two_by_two import informative


@dataclass(frozen=True)
class Quarter:
    """One quarter's counts, in the plaintiff's decade of age and in the reference group."""

    name: str
    middle: date
    adverse: int
    total: int
    younger_adverse: int
    younger_total: int


@dataclass(frozen=True)
class QuarterlyRates:
    """The plaintiff's decade of age against the reference group, ignoring units."""

    ages: str
    younger_ages: str
    quarters: tuple[Quarter, ...]  # those with someone of both ages
    test: SignedRank | None  # of the differences to the plaintiff's disadvantage; None if there is none
    uninformative: str | None  # why the test cannot tell


@dataclass(frozen=True)
class PlaintiffTests:
    """The tests of one plaintiff's day and quarters."""

    name: str
    date: date
    age: int
    day: TableTest | None  # that day, the plaintiff's decade and older against everyone younger
    day_protected: TableTest | None  # that day, the two groups, ignoring units
    quarterly: QuarterlyRates | None
    note: str | None  # why something is missing
    day_within: TableTest | None = None  # that day, the two groups within the units, if there are several
    day_uninformative: str | None = None  # why the test of that day cannot tell

    @property
    def that_day(self) -> TableTest | None:
        """The test of that day under the whole comparison."""
        return self.day_within or self.day_protected

    @property
    def day_is_informative(self) -> bool:
        """Whether that day has a test whose outcome was not fixed by its design."""
        return bool(self.that_day and self.that_day.fisher and not self.day_uninformative)

    @property
    def quarters_are_informative(self) -> bool:
        """Whether the quarters have a test whose outcome was not fixed by its design."""
        return bool(self.quarterly and self.quarterly.test and not self.quarterly.uninformative)

    def summary(self) -> dict[str, Any]:
        """The plaintiff's tests for the JSON, with whether each can tell anything."""
        marks = ("day_is_informative", "quarters_are_informative")
        return vars(self) | {name: getattr(self, name) for name in marks}


def plaintiff_tests(pools: Pools, plaintiff: Plaintiff, settings: Inference) -> PlaintiffTests:
    """The tests of a plaintiff's day and, in a comparison by age, of their decade."""
    who, flow, comparison = (plaintiff.name, plaintiff.date, plaintiff.age), pools.flow, pools.comparison
    cutoff, by_age, outcome = comparison.cutoff, comparison.is_by_age, pools.outcome
    if by_age and plaintiff.age < cutoff:
        return PlaintiffTests(*who, None, None, None, f"Under {cutoff}, so not protected by age.")
    decade = plaintiff.age // 10 * 10
    youngest, day = max(decade, cutoff), flow.window.day(plaintiff.date)
    quarterly = _quarterly(pools, settings, youngest, decade + 9) if by_age else None
    if not 1 <= day <= flow.window.days:
        return PlaintiffTests(*who, None, None, quarterly, "The date is outside the window of the data.")

    cells = pools.in_period(day, day, *pools.groups.on(day))
    name = f"{cutoff} or more" if by_age else pools.groups.names[1].label
    pooled = compare(name, cells.sum(axis=0), settings.level, outcome)
    within = compare_summed(name, cells, settings.level, outcome) if len(cells) > 1 else None
    test, compared = (within or pooled).fisher, int(cells[informative(cells)][:, [0, 2]].sum())
    fixed = why_fixed(test, settings.level, compared, outcome.noun) if test else None
    if not by_age:
        return PlaintiffTests(*who, None, pooled, None, None, within, fixed)
    older = flow.birthday(youngest) <= day
    decade_up = compare(
        f"{youngest} or more", pools.in_period(day, day, ~older, older).sum(axis=0), settings.level, outcome
    )
    note = None
    chosen = decade_up.protected_adverse
    if not (chosen if outcome.is_adverse else decade_up.protected_total - chosen):
        fact = f"The data show nobody aged {youngest} or more {outcome.harmed} that day."
        note = Notice("plaintiff-not-in-counts", fact, "Check the date and age.")
    return PlaintiffTests(*who, decade_up, pooled, quarterly, note, within, fixed)


def _quarterly(pools: Pools, settings: Inference, youngest: int, oldest: int) -> QuarterlyRates:
    enters, leaves = map(pools.flow.birthday, (youngest, oldest + 1))
    found = []
    for period in quarters(pools, settings):
        of_age = (enters <= period.first) & (period.first < leaves)
        younger = pools.groups.on(period.first)[0]
        a, b, c, d = pools.in_period(period.first, period.last, younger, of_age).sum(axis=0).tolist()
        if a + b and c + d:
            middle = pools.flow.window.date((period.first + period.last) // 2)
            found.append(Quarter(period.name, middle, a, a + b, c, c + d))
    differences = [Fraction(q.adverse, q.total) - Fraction(q.younger_adverse, q.younger_total) for q in found]
    ages = f"{youngest}–{oldest}", f"under {pools.comparison.reference_age}"
    test = signed_rank_test([pools.outcome.against * one for one in differences])
    return QuarterlyRates(*ages, tuple(found), test, why_fixed(test, settings.level) if test else None)
