"""Plain counts of each group, before any model. Arrays have the protected group first."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from analytics.arrays import Integers
from analytics.claim.comparison import Comparison, GroupName
from analytics.claim.groups import Groups, rows_under
from analytics.notices import Notice
from analytics.records.flow import CENSORED, INVOLUNTARY, OTHER_EXIT, Flow

EXITS = {"involuntary": INVOLUNTARY, "other": OTHER_EXIT, "censored": CENSORED}


@dataclass(frozen=True, eq=False)
class Overview:
    """The exits, headcounts and terminations of the two groups."""

    comparison: Comparison
    names: tuple[GroupName, GroupName]
    exits: Integers  # (3, EXITS): spells by their group on their last day, the third row being neither
    headcount: Integers  # (2, days)
    months: NDArray[np.datetime64]
    terminations: Integers  # (2, months)
    warnings: tuple[Notice, ...]

    @property
    def person_days(self) -> Integers:
        """Each group's days at risk."""
        return self.headcount.sum(axis=1)

    def summary(self) -> dict[str, Any]:
        """The protected days at risk, and the exits by group and any by age, for the JSON."""
        comparison = self.comparison
        protected, reference, neither = (dict(zip(EXITS, row, strict=True)) for row in self.exits.tolist())
        between = {"between": neither} if comparison.reference_age < comparison.cutoff else {}
        by_age = {"protected": protected, "younger": reference, **between}
        return {
            "protected_person_days": int(self.person_days[0]),
            "protected_age": comparison.cutoff if comparison.is_by_age else None,
            "exits_by_age": by_age if comparison.is_by_age else None,
            "exits_by_group": {"protected": protected, "reference": reference, "neither": neither},
        }


def count_groups(flow: Flow, comparison: Comparison) -> Overview:
    """Each group's exits, daily headcount and monthly terminations."""
    rows = rows_under(comparison, flow.table)
    groups, days = Groups.of(flow, comparison, rows), flow.window.days
    reference, protected = groups.on(flow.exit)
    members = protected, reference, ~(protected | reference)
    exits = np.array([[(flow.cause[who] == cause).sum() for cause in EXITS.values()] for who in members])
    joining, leaving = (
        np.clip(day - 1, flow.entry, flow.exit) for day in (groups.protected_from, groups.reference_before)
    )
    entered, joined, outgrown, left = (
        np.bincount(day, minlength=days + 1).cumsum()[:days]
        for day in (flow.entry, joining, leaving, flow.exit)
    )
    dates = flow.window.dates(np.arange(1, days + 1))
    months, month_of_day = np.unique(dates.astype("datetime64[M]"), return_inverse=True)
    terminations = [
        np.bincount(month_of_day[flow.exit[who & (flow.cause == INVOLUNTARY)] - 1], minlength=len(months))
        for who in (protected, reference)
    ]
    headcount = np.array([joined - left, entered - outgrown])
    return Overview(
        comparison, groups.names[::-1], exits, headcount, months, np.array(terminations), rows.account
    )
