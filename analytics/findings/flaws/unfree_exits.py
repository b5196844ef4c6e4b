"""Exits that were not free: one group's resignations or retirements bunch just before a round.

Those who were told that they would be chosen, and went first, count as having left by choice. The records
cannot say which they were, so the result is given with the exits counted each way.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.special import bdtrc

from analytics.arrays import Floats, Integers, Mask
from analytics.claim.groups import PROTECTED, REFERENCE
from analytics.decisions.bursts import propose_rounds
from analytics.decisions.pools import Pools
from analytics.findings.flaws.flaw import Examined, Flaw
from analytics.notices import Remedy
from analytics.records.flow import INVOLUNTARY, OTHER_EXIT, Flow
from analytics.records.words import counted, long_date, quoted

FEWEST_PEOPLE, LEAST_SHARE = 5, 0.005  # of the pool, chosen on one day, for that to be a round
SPANS = (7, 30, 91)  # days before a round
TIMES_THE_USUAL = 2
BUNCHED, ONE_SIDED = 1e-4, 0.01  # p-values; the first is small because every round and span is tried
PARTICULAR = 0.8  # of a reason's exits, that must be in the bunch for the mend to reclass the reason


@dataclass(frozen=True)
class Bunch:
    """One group's other exits in the days up to a round."""

    first: int
    last: int  # the round's day
    group: int
    exits: int
    usual: float
    p: float


def find(case: Examined) -> Iterator[Flaw]:
    """The flaw, if any round has such a bunch before it."""
    if not ((pools := case.terminations) and case.careers):
        return
    plain, window = replace(pools, comparison=pools.comparison.keeping()), pools.records.window
    present, left, chosen = _by_day(plain)
    is_round = chosen >= np.maximum(FEWEST_PEOPLE, LEAST_SHARE * present.sum(axis=0))
    days = {
        *np.flatnonzero(is_round).tolist(),
        *(window.day(one.date) for one in propose_rounds(case.careers)),
    }
    bunches: list[Bunch] = []
    for day in sorted(days):
        found = [
            bunch
            for group in (REFERENCE, PROTECTED)
            for span in SPANS
            if (bunch := _bunch(present, left, group, max(day - span, 1), day))
        ]
        if found and not (bunches and bunches[-1].last >= min(one.first for one in found)):
            bunches.append(min(found, key=lambda one: one.p))
    if not bunches:
        return
    largest = max(bunches, key=lambda one: one.exits)
    who = plain.groups.names[largest.group].phrase
    fact = (
        f"In the {counted(largest.last - largest.first, 'day')} before the round of "
        f"{long_date(window.date(largest.last))}, {largest.exits:,} {who} left for other "
        f"reasons, where {largest.usual:,.1f} would be usual."
    )
    given = _reasons(case, pools.records, _left_in(pools.records, [(largest.first, largest.last)]))
    if len(given):
        fact += f" The reason most often given was {quoted(given.index[:1])}."
    if len(bunches) > 1:
        fact += f" The like happened before {counted(len(bunches) - 1, 'other round')}."
    spans = tuple((one.first, one.last) for one in bunches)
    yield Flaw(
        "unfree-exits",
        "Other exits",
        fact,
        "With the exits of those days counted as terminations",
        Remedy("Ask whether they were free to stay.", _reclassing(case, pools.records, spans)),
        recounted=spans,
    )


def counted_as_chosen(timeline: Flow, spans: Sequence[tuple[int, int]]) -> Flow:
    """The timeline in which everyone who left on those days was chosen, whatever their group."""
    return replace(timeline, cause=np.where(_left_in(timeline, spans), np.int8(INVOLUNTARY), timeline.cause))


def _left_in(timeline: Flow, spans: Sequence[tuple[int, int]]) -> Mask:
    is_inside = [(first <= timeline.exit) & (timeline.exit <= last) for first, last in spans]
    return (timeline.cause == OTHER_EXIT) & np.any(is_inside, axis=0)


def _by_day(pools: Pools) -> tuple[Floats, Floats, Integers]:
    """The numbers present and leaving otherwise, each of shape (groups, 1 + days), and the number chosen."""
    stretches, days = pools.stretches(), pools.records.window.days + 1

    def daily(day: Integers, who: Mask) -> Floats:
        counts = np.bincount(stretches.value[who] * (days + 1) + day[who], minlength=2 * (days + 1))
        return counts.reshape(2, -1)[:, :days].astype(float)

    everyone = np.ones(len(stretches), bool)
    present = (daily(stretches.entry + 1, everyone) - daily(stretches.last_day + 1, everyone)).cumsum(axis=1)
    chosen = daily(stretches.last_day, stretches.cause == INVOLUNTARY).sum(axis=0).astype(np.int64)
    return present, daily(stretches.last_day, stretches.cause == OTHER_EXIT), chosen


def _bunch(present: Floats, left: Floats, group: int, first: int, last: int) -> Bunch | None:
    """The bunch, if a group left faster on those days than at other times, and than the other group did."""
    time, exits = (each[:, first : last + 1].sum(axis=1) for each in (present, left))
    if exits[group] < FEWEST_PEOPLE:
        return None
    other_time, other_exits = present.sum(axis=1) - time, left.sum(axis=1) - exits
    usual = time * (other_exits + 0.5) / np.maximum(other_time, 1)
    count = int(exits[group])
    p = bdtrc(count - 1, int(left[group].sum()), time[group] / present[group].sum())
    # An offer that everyone takes up alike favours nobody, whichever group resigns more at other times.
    share = max(time[group] / time.sum(), usual[group] / usual.sum())
    is_one_sided = bdtrc(count - 1, int(exits.sum()), share) < ONE_SIDED
    if p < BUNCHED and is_one_sided and count >= TIMES_THE_USUAL * usual[group]:
        return Bunch(first, last, group, count, float(usual[group]), float(p))
    return None


def _reasons(case: Examined, timeline: Flow, who: Mask) -> pd.Series:
    """How many of these people left for each reason, the commonest first."""
    if not (case.reason_column and timeline.table.has(case.reason_column)):
        return pd.Series([], dtype=int)
    given = timeline.table.column(case.reason_column)[who]
    return given[given != ""].value_counts()


def _reclassing(case: Examined, timeline: Flow, spans: Sequence[tuple[int, int]]) -> dict[str, list[str]]:
    """The change that counts the bunch as involuntary, where it has reasons of its own."""
    inside = _reasons(case, timeline, _left_in(timeline, spans))
    in_all = _reasons(case, timeline, timeline.cause == OTHER_EXIT)
    own = [one for one in case.other_reasons if inside.get(one, 0) > PARTICULAR * in_all.get(one, 0)]
    if not own or 2 * inside[own].sum() < inside.sum():
        return {}
    others = [one for one in case.other_reasons if one not in own]
    return {"flow.involuntary": [*case.involuntary, *own], "flow.other_reasons": others}
