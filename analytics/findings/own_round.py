"""Whether a plaintiff's own round and age show a disadvantage, or the evidence is borrowed from others.

The own test is the exact stratified one, on decisions within 91 days of the plaintiff's and without the
plaintiff. It sets protected people within five years of their age (on another ground, their group) against
the reference group.
"""

from dataclasses import dataclass, replace
from datetime import date
from typing import Any

import numpy as np

from analytics.claim.groups import PROTECTED, Groups
from analytics.claim.parties import Plaintiff
from analytics.claim.rejected import Applicant
from analytics.decisions.hiring import as_pooled
from analytics.decisions.own_pool import OwnPool, own_pools
from analytics.decisions.pools import Pools
from analytics.decisions.repeats import NEAR_YEARS
from analytics.decisions.stretches import Stretches
from analytics.errors import InputError
from analytics.findings.challenges import ChallengedStudy
from analytics.findings.flaws.mending import is_withheld
from analytics.findings.judgement import Judgement, Lean
from analytics.findings.pattern import Pattern, pattern_of
from analytics.methods.headline import Headline
from analytics.records.applicants.log import Log
from analytics.records.flow import Flow
from analytics.stats.two_by_two import informative

NEAR_DAYS = 91


@dataclass(frozen=True)
class OwnTest:
    """What the decisions around one plaintiff's show by themselves."""

    headline: Headline
    comparators: int | None = None  # None where the plaintiff's pool is not known
    dates: tuple[date, date] | None = None  # the first and last of the decisions that could count
    ages: tuple[int, int] | None = None  # of the protected people counted, in a comparison by age
    is_covered: bool = True  # by the claim: the plaintiff was protected, and the decision is at issue


@dataclass(frozen=True)
class PlaintiffFinding:
    """A plaintiff's own test, beside the wider finding that may rest on other people."""

    name: str
    test: OwnTest
    own: Pattern  # that test, held to the bar
    wider: Judgement | None  # the surface's at their age and date, or else the whole group's

    @property
    def is_shown(self) -> bool:
        """Whether both find a disadvantage."""
        return self._is_wider_worse and self.own.lean is Lean.WORSE

    @property
    def is_borrowed(self) -> bool:
        """Whether the wider finding is a disadvantage that the plaintiff's own test does not show."""
        return self._is_wider_worse and self.own.lean is not Lean.WORSE and not is_withheld(self.own.note)

    @property
    def _is_wider_worse(self) -> bool:
        return self.test.is_covered and self.wider is not None and self.wider.lean is Lean.WORSE

    def summary(self) -> dict[str, Any]:
        """An entry of `findings.plaintiffs` in the JSON."""
        return {
            "name": self.name,
            "is_shown": self.is_shown,
            "is_borrowed": self.is_borrowed,
            "comparators": self.test.comparators,
            "own_test": self.own.summary() | {"dates": self.test.dates, "ages": self.test.ages},
        }


def plaintiff_findings(study: ChallengedStudy, pattern: Pattern | None) -> list[PlaintiffFinding]:
    """Each plaintiff's finding. The pattern is the wider one wherever the surface does not give the verdict.

    On the server it may raise Unfinished.
    """
    if not study.plaintiffs:
        return []
    by_surface = {one.place: one for one in study.given_by("surface")} if study.primary == "surface" else {}
    found = []
    for place, (plaintiff, test) in enumerate(zip(study.plaintiffs, _own_tests(study), strict=True)):
        own = Pattern.of("own", test.headline, study.bar.significance, study.claim.words.noun)
        found.append(PlaintiffFinding(plaintiff.name, test, own, by_surface.get(place, pattern)))
    return found


def _own_tests(study: ChallengedStudy) -> tuple[OwnTest, ...]:
    try:
        pools = Pools(study.timeline_with_closures, study.claim.keeping(["within"]))
        tested = study.log or study.timeline
        return study.engine.compute(own_tests, pools, study.judged_plaintiffs, study.bar.level, tested)
    except InputError as error:
        return (_untested(error.cause),) * len(study.plaintiffs)


def own_tests(
    pools: Pools, plaintiffs: tuple[Plaintiff, ...], level: float, tested: Log | Flow
) -> tuple[OwnTest, ...]:
    """Each plaintiff's own test. One who could be in several units gets the weakest, and no comparators.

    Plaintiffs and comparators are found in `pools`. The test is of `tested`, which may set closures apart.
    """
    tests = []
    for plaintiff in plaintiffs:
        try:
            each = [_own_test(pool, plaintiff, level, tested) for pool in own_pools(pools, plaintiff)]
        except InputError as error:
            each = [_untested(error.notice)]
        weakest = max(each, key=lambda one: one.headline.p or 1.0)
        tests.append(weakest if len(each) == 1 else replace(weakest, comparators=None))
    return tuple(tests)


def _untested(why: str, comparators: int | None = None) -> OwnTest:
    return OwnTest(Headline(allowed_for="", note=why), comparators)


def _uncovered(why: str, comparators: int) -> OwnTest:
    """The group's finding says nothing of such a plaintiff, so no evidence is borrowed from it."""
    return replace(_untested(why, comparators), is_covered=False)


def _own_test(pool: OwnPool, plaintiff: Plaintiff, level: float, tested: Log | Flow) -> OwnTest:
    pools, comparators = pool.pools, int(pool.comparators.sum())
    comparison, window = pools.comparison, pools.flow.window
    first, last = comparison.days_at_issue(window)
    if not first <= pool.day <= last:
        return _uncovered("The decision about this plaintiff is outside the period at issue.", comparators)
    if comparison.is_by_age:
        is_protected = plaintiff.age >= comparison.cutoff
    else:
        is_protected = pool.own is None or pools.groups.on(pool.day)[PROTECTED][pool.own]
    if not is_protected:
        return _uncovered("This plaintiff was outside the protected group on that day.", comparators)
    if not pools.flow.is_dated:
        return _untested(
            "The log has no dates, so no decisions are nearer to theirs than others.", comparators
        )
    # A pool of applications can be open for years, so those near the plaintiff's own are pooled apart.
    day = window.day(plaintiff.applied) if isinstance(plaintiff, Applicant) else pool.day
    dates = window.date(max(day - NEAR_DAYS, first)), window.date(min(day + NEAR_DAYS, last))
    comparison = comparison.model_copy(update={"since": dates[0], "until": dates[1]})
    ages = None
    if comparison.is_by_age:
        ages = max(plaintiff.age - NEAR_YEARS, comparison.cutoff), plaintiff.age + NEAR_YEARS
    near = Nearby(
        as_pooled(tested, comparison) if isinstance(tested, Log) else tested,
        comparison,
        ages=ages,
        without=None if pool.own is None else int(pools.flow.person[pool.own]),
    )
    headline = Headline(allowed_for="", note="No other decision near that date sets the groups side by side.")
    if informative(near.by_date(window.day(dates[0]), window.day(dates[1])).counts).any():
        headline = pattern_of(near, level)
    return OwnTest(headline, comparators, dates, ages)


@dataclass(frozen=True, eq=False)
class Nearby(Pools):
    """The pools without one person, and with the protected group only between two ages."""

    ages: tuple[int, int] | None = None  # both included
    without: int | None = None  # the person's number

    @property
    def digest(self) -> str:
        """The pools' digest with the ages and the person, for a cache key."""
        return super().digest + repr((self.ages, self.without))

    def stretches(self, groups: Groups | None = None) -> Stretches:
        """Everyone else's time in the reference group, and in the protected group at those ages."""
        stretches = super().stretches(groups)
        stretches = stretches.where(self.flow.person[stretches.spell] != self.without)
        if self.ages is None:
            return stretches
        people, is_protected = self.flow.times_of(stretches.spell), stretches.value == PROTECTED
        first = np.where(is_protected, people.birthday(self.ages[0]), 1)
        last = np.where(is_protected, people.birthday(self.ages[1] + 1) - 1, stretches.last_day)
        return stretches.between(first, last)
