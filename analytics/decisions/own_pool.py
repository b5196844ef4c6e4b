"""A plaintiff's own pool: their unit on the day of the decision about them, whatever the outcome."""

from dataclasses import dataclass

import numpy as np

from analytics.arrays import Integers, Mask
from analytics.claim.groups import REFERENCE
from analytics.claim.parties import Plaintiff
from analytics.claim.rejected import Applicant
from analytics.decisions.pools import Pools
from analytics.errors import InputError
from analytics.lazy import cached_property
from analytics.records.careers.ids import id_keys
from analytics.records.flow import INVOLUNTARY
from analytics.records.words import listed, long_date

PICK_BY_ID = "Pick them from the records on the Case page."


@dataclass(frozen=True, eq=False)
class OwnPool:
    """One risk set. Masks and positions are of the episodes in `pools.flow`."""

    pools: Pools
    day: int
    unit: int
    own: int | None  # the plaintiff's episode; None for a typed point that is nobody
    is_certain: bool = False  # whether that is the only episode that fits

    @cached_property
    def members(self) -> Mask:
        """Everyone else who could have been chosen, in either group or in neither."""
        flow = self.pools.flow
        present = (flow.entry < self.day) & (self.day <= flow.exit) & self.in_unit
        return present if self.own is None else present & (flow.person != flow.person[self.own])

    @property
    def in_unit(self) -> Mask:
        """The episodes spent in the plaintiff's unit, at any time."""
        return self.pools.rows.kept & (self.pools.units.of_row == self.unit)

    @property
    def chosen(self) -> Mask:
        """The episodes that end in being chosen on that day."""
        return _chosen_on(self.pools, self.day)

    @property
    def comparators(self) -> Mask:
        """The reference group's members who fared better: kept from a layoff, or given what was sought."""
        fared_better = ~self.chosen if self.pools.outcome.is_adverse else self.chosen
        return self.members & self.pools.groups.on(self.day)[REFERENCE] & fared_better


def own_pools(pools: Pools, plaintiff: Plaintiff) -> list[OwnPool]:
    """The plaintiff's pool, or one for each unit where a date and an age fit people in several.

    The plaintiff has the date and age of the decision. It is an error if no pool can be found.
    """
    flow = pools.flow
    day = flow.window.day(plaintiff.date)
    if not 1 <= day <= flow.window.days:
        raise InputError(
            f"The decision, on {long_date(plaintiff.date)}, is outside the window of the records."
        )
    if isinstance(plaintiff, Applicant):  # who may be in other pools that closed on the same day
        if not len(found := np.flatnonzero(np.isin(flow.lines, plaintiff.lines))):
            raise InputError("This plaintiff's application is not among those compared.")
    else:
        found = _by_id(pools, plaintiff, day) if plaintiff.id else _by_date_and_age(pools, plaintiff, day)
    if not len(found):
        if len(pools.units.names) > 1:
            columns = listed(pools.comparison.within)
            raise InputError(
                f"Nobody in the records fits this plaintiff, so their {columns} is unknown.", PICK_BY_ID
            )
        return [OwnPool(pools, day, 0, None)]
    if not (kept := found[pools.rows.kept[found]]).size:
        raise InputError(f"This plaintiff's record ({flow.where(found)}) is not among those compared.")
    units, first = np.unique(pools.units.of_row[kept], return_index=True)
    return [
        OwnPool(pools, _day_of_decision(pools, own, day), unit, own, len(found) == 1)
        for unit, own in zip(units.tolist(), kept[first].tolist(), strict=True)
    ]


def _chosen_on(pools: Pools, day: int) -> Mask:
    return (pools.flow.cause == INVOLUNTARY) & (pools.flow.exit == day)


def _by_id(pools: Pools, plaintiff: Plaintiff, day: int) -> Integers:
    """The episode of that person which holds the day, or else comes nearest to it."""
    flow = pools.flow
    if not flow.id_column:
        return _by_date_and_age(pools, plaintiff, day)
    own = np.flatnonzero(id_keys(flow.table.column(flow.id_column)) == id_keys([str(plaintiff.id)])[0])
    days_away = np.abs(np.clip(day, flow.entry[own] + 1, flow.exit[own]) - day)
    return own[np.argsort(days_away, kind="stable")[:1]]


def _by_date_and_age(pools: Pools, plaintiff: Plaintiff, day: int) -> Integers:
    """Those of that age who fared badly that day. The protected group's are taken where there are any."""
    flow = pools.flow
    fared_badly = _chosen_on(pools, day) == pools.outcome.is_adverse
    fits = (flow.entry < day) & (day <= flow.exit) & fared_badly & (flow.age_on(day) == plaintiff.age)
    _, protected = pools.groups.on(day)
    return np.flatnonzero(fits & protected if (fits & protected).any() else fits)


def _day_of_decision(pools: Pools, own: int, day: int) -> int:
    """The day as entered, within the plaintiff's stay. Someone passed over may not know the exact day."""
    flow, unit = pools.flow, pools.units.of_row
    first, last = flow.entry[own] + 1, flow.exit[own]
    choices = flow.exit[(flow.cause == INVOLUNTARY) & pools.rows.kept & (unit == unit[own])]
    choices = choices[(first <= choices) & (choices <= last)]
    if pools.outcome.is_adverse or not len(choices):
        return int(np.clip(day, first, last))
    return int(choices[np.abs(choices - day).argmin()])
