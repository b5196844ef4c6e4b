"""The pool on a day is those employed the day before, with that day's values, who are long enough in grade.

So the timeline is the careers one day later. Someone who is promoted goes on in the next grade's pools.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from analytics.arrays import Integers
from analytics.decisions.promotions import cautions
from analytics.decisions.promotions.settings import PromotionSettings
from analytics.decisions.promotions.steps import Steps, grade_column
from analytics.errors import InputError
from analytics.notices import Notice
from analytics.records.flow import CENSORED, INVOLUNTARY, OTHER_EXIT, Flow
from analytics.records.words import counted, long_date, quoted


@dataclass(frozen=True, eq=False)
class Promotions:
    """The promotions in the window, and the pools from which they were made."""

    timeline: Flow
    rule: str  # what counts as one, and who is in a pool, in sentences
    outside: pd.DataFrame  # a row for each promotion of somebody who was in no pool
    grade: str | None  # the column of grades, if one is set

    @property
    def from_pools(self) -> int:
        """The number of promotions that are compared."""
        return int((self.timeline.cause == INVOLUNTARY).sum())

    @property
    def warnings(self) -> tuple[Notice, ...]:
        """The cautions about what was counted."""
        return self.timeline.warnings

    def summary(self) -> dict[str, Any]:
        """The `promotions` section of the JSON."""
        return {
            "rule": self.rule,
            "promotions": self.from_pools + len(self.outside),
            "from_pools": self.from_pools,
            "outside_the_pool": self.outside.to_dict("records"),
            "warnings": self.warnings,
        }


def find_promotions(flow: Flow, settings: PromotionSettings, within: tuple[str, ...]) -> Promotions:
    """The promotions of some careers. `within` is the comparison's, which should hold the grade."""
    steps, grade = Steps.of(flow, settings), grade_column(flow, settings)
    if not steps.is_promoted.any():
        raise _no_promotions(flow, settings)
    eligible = steps.since + max(settings.min_days_in_grade, 1)
    first = np.maximum(eligible, flow.entry[steps.spell] + 2)
    is_outside = steps.is_promoted & (steps.until < first)
    if is_outside.sum() == steps.is_promoted.sum():
        raise InputError(
            f"Everyone promoted had under {counted(settings.min_days_in_grade, 'day')} in grade, on "
            f"{flow.where(steps.spell[is_outside])}.",
            "Lower `promotions.min_days_in_grade`.",
        )
    timeline, outside = _timeline(flow, steps, first), _listed(flow, steps, np.flatnonzero(is_outside), grade)
    warnings = (
        *cautions.on_schedule(flow, steps, grade),
        *cautions.regraded(timeline, grade),
        *cautions.outside_the_pool(flow, steps, is_outside, settings.min_days_in_grade),
        *cautions.on_the_first_day(flow, steps),
        *cautions.order_unconfirmed(flow, settings, grade),
        *cautions.order_reversed(steps, grade),
        *cautions.grades_mixed(grade, within),
    )
    rule = _rule(flow, settings, grade)
    return Promotions(
        replace(timeline, warnings=warnings, assumptions=(*flow.assumptions, rule)), rule, outside, grade
    )


def _timeline(flow: Flow, steps: Steps, first: Integers) -> Flow:
    """A stay for each step that has a day in the pool, from `first`."""
    days = flow.window.days
    has_left = (flow.cause != CENSORED) & (flow.exit < days)
    # Of someone who moves out of the unit that is counted, the records no longer say what came next.
    end = flow.exit + has_left
    a_day_later = replace(
        flow,
        exit=end,
        cause=np.where(has_left, OTHER_EXIT, CENSORED).astype(np.int8),
        dated={name: replace(one, day=one.day + 1) for name, one in flow.dated.items()},
        later_exits=None,
        later_terminations=None,
        decided=None,
    )
    last = np.minimum(steps.until, end[steps.spell])
    kept = first <= last
    spell, last = steps.spell[kept], last[kept]
    stays = a_day_later.parts(spell, first[kept], last)
    return replace(
        stays,
        cause=np.where(steps.is_promoted[kept], np.int8(INVOLUNTARY), stays.cause),
        dated={name: one.until(spell, last) for name, one in a_day_later.dated.items()},  # for `lag_days`
    )


def _listed(flow: Flow, steps: Steps, which: Integers, grade: str | None) -> pd.DataFrame:
    spell, day = steps.spell[which], steps.until[which]
    return pd.DataFrame(
        {
            "employee": flow.columns[flow.id_column].to_numpy()[spell] if flow.id_column else None,
            "where": [flow.where([one]) for one in spell],
            "date": flow.window.dates(day).astype(str),
            "grade": flow.dated[grade].on(spell, day - 1).to_numpy() if grade else None,
            "days_in_grade": day - steps.since[which],
        }
    )


def _rule(flow: Flow, settings: PromotionSettings, grade: str | None) -> str:
    what = f"the action {quoted(settings.actions)}" if settings.actions else f"a rise in “{grade}”"
    pool = "The pool for each is everyone who was employed the day before"
    if settings.min_days_in_grade:
        pool += f" and had been in grade for at least {counted(settings.min_days_in_grade, 'day')}"
    rule = f"A promotion is {what.replace('” and “', '” or “')}. {pool}."
    if ((flow.cause == CENSORED) & (flow.exit < flow.window.days)).any():
        rule += " A promotion that takes somebody out of the unit analysed is not counted."
    return rule


def _no_promotions(flow: Flow, settings: PromotionSettings) -> InputError:
    what = f"the action {quoted(settings.actions)}" if settings.actions else f"a rise in “{settings.column}”"
    start, end = long_date(flow.window.start), long_date(flow.window.end)
    return InputError(
        f"The job history shows no promotions: from {start} to {end}, none of the "
        f"{counted(flow.employees, 'employee')} ({flow.where(np.arange(len(flow.exit)))}) has {what}.",
        "Check the window, the order of the grades, and `promotions.column` or `promotions.actions`.",
    )
