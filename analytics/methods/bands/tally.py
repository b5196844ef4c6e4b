"""Headcounts and terminations by period, for the reference group and each protected band."""

import math
from dataclasses import dataclass, replace
from datetime import date
from itertools import pairwise

import numpy as np

from analytics.arrays import Integers, Mask
from analytics.claim.comparison import GroupName
from analytics.claim.outcome import Outcome
from analytics.decisions.adjustment import Adjustment
from analytics.decisions.period_cells import PeriodCells, count_cells
from analytics.decisions.pools import Pools
from analytics.decisions.stretches import Stretches
from analytics.errors import InputError
from analytics.methods.bands.settings import BandModelSettings
from analytics.methods.surface.grid import affordable_period, period_ends, widest_band
from analytics.notices import Notice
from analytics.records.flow import Window

WIDEST_BAND = 10  # in years; the periods are no shorter than a surface with such bands could afford


@dataclass(frozen=True, eq=False)
class BandCounts:
    """The numbers at risk and terminated, each of shape (periods, groups).

    Group 0 is the reference group, and group b + 1 is band b.
    """

    window: Window
    edges: tuple[int, ...]  # each band's youngest age; none where the one band is a group set by a rule
    names: tuple[GroupName, ...]  # of the groups
    last_days: Integers
    at_risk: Integers
    terminated: Integers
    warnings: tuple[Notice, ...]
    risk_sets: PeriodCells  # by date; the tables hold everyone
    outcome: Outcome  # what `terminated` counts

    @property
    def account(self) -> Adjustment | None:
        """What became of the terminations, where people are compared with their like."""
        return self.risk_sets.account

    @property
    def bands(self) -> int:
        """The number of protected bands."""
        return len(self.names) - 1

    @property
    def first_days(self) -> Integers:
        """The first day of each period."""
        return np.append(1, self.last_days[:-1] + 1)

    @property
    def period_days(self) -> int:
        """The length of the longest period."""
        return int((self.last_days - self.first_days).max()) + 1

    @property
    def comparable(self) -> Mask:
        """The periods with somebody in the reference group. Between pools of applicants, a curve goes on."""
        present = self.at_risk[:, 0] > 0
        return present if self.outcome.has_careers else np.full_like(present, present.any())

    @property
    def labels(self) -> tuple[str, ...]:
        """The bands' labels, such as "40–49" and "50 or more"."""
        return tuple(name.label for name in self.names[1:])

    def period_of(self, when: date) -> int | None:
        """The period that holds a date; None outside the window."""
        day = self.window.day(when)
        return int(np.searchsorted(self.last_days, day)) if 1 <= day <= self.window.days else None

    def band_of(self, age: int) -> int | None:
        """The band that speaks for a plaintiff of this age; None for one too young to be protected."""
        if not self.edges:
            return 0
        return sum(edge <= age for edge in self.edges) - 1 if age >= self.edges[0] else None

    def group_of(self, age: int) -> int | None:
        """That band's number among the groups."""
        band = self.band_of(age)
        return None if band is None else band + 1


def count_bands(
    pools: Pools, edges: tuple[int, ...], settings: BandModelSettings, jump: date | None
) -> BandCounts:
    """The counts, made as the surface's are. Periods start afresh on the day of a jump."""
    flow, window = pools.records, pools.records.window
    if jump is not None and not window.start < jump <= window.end:
        raise InputError(
            f"A jump on {jump} needs records on both sides, and the window is {window.start} to "
            f"{window.end}.",
            "Choose a date inside it.",
        )
    width = widest_band(math.gcd(*(edge - edges[0] for edge in edges)), WIDEST_BAND)
    starts = [1, window.day(jump)] if jump else [1]
    last_days = []
    for first, after in pairwise([*starts, window.days + 1]):
        if not ((flow.entry < after - 1) & (flow.exit >= first)).any():
            raise InputError(
                f"Nobody was {pools.outcome.in_pool} from {window.date(first)} to {window.date(after - 1)}.",
                "Choose another date for the jump.",
            )
        period_days = affordable_period(flow, after - first, settings.period_days, width)
        last_days.append(period_ends(first, after - 1, period_days))
    ends, (reference, protected) = np.concatenate(last_days), pools.groups.names
    names = (reference, *(_band_names(edges, pools.outcome.people) if edges else [protected]))
    everyone = Pools(flow, pools.comparison.keeping()) if pools.comparison.adjusts else pools
    counts = everyone.by_period(ends, edges)
    is_reference = np.arange(len(names)) == 0
    risk_sets = count_cells(pools, ends, in_bands(pools, edges), is_reference, ~is_reference)
    warnings = risk_sets.account.warnings if risk_sets.account else pools.rows.account
    return BandCounts(window, edges, names, ends, *counts, warnings, risk_sets, pools.outcome)


def in_bands(pools: Pools, edges: tuple[int, ...]) -> Stretches:
    """Each spell's time in the reference group and in each band, valued at the group."""
    if not edges:
        return pools.stretches()
    ages = sorted({pools.comparison.reference_age, *edges})
    groups = np.array([0, *(edges.index(age) + 1 if age in edges else -1 for age in ages)])
    stretches = Stretches.by_age(pools.flow, ages)
    stretches = replace(stretches, value=groups[stretches.value])
    return stretches.where(stretches.value >= 0)


def _band_names(edges: tuple[int, ...], people: str) -> list[GroupName]:
    closed = (
        str(first) if after == first + 1 else f"{first}–{after - 1}" for first, after in pairwise(edges)
    )
    return [GroupName(ages, f"{people} aged {ages}") for ages in (*closed, f"{edges[-1]} or more")]
