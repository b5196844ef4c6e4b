"""Closures: all, or nearly all, who share one value of a column are terminated together.

That is one decision about a unit, and not a decision about each of its people.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import bdtrc

from analytics.arrays import Integers, Mask, moments
from analytics.claim.rules import Categories
from analytics.records.flow import INVOLUNTARY, NOT_RECORDED, OTHER_EXIT, Flow

NEARLY_ALL = 0.75
FEWEST_PEOPLE = 5
STRAYS = (
    0.05  # a longer span that adds no more than this share has only caught earlier, separate terminations
)
SPANS = (0, 7, 30, 91)  # days from a closure's first termination to its last
RARITY = 0.01  # of so many terminations in any one unit, at the rate of the whole workforce
MOVED_DAYS = 91  # someone moved into a unit later than this before their exit may have been moved for it


@dataclass(frozen=True, eq=False)
class Closure:
    """The end of one unit."""

    column: str
    unit: int  # its code in `units_of`
    label: str
    day: int
    spells: Integers  # of the timeline, that it ended


def units_of(timeline: Flow, column: str) -> tuple[Flow, Integers, Categories]:
    """The timeline in episodes, each one's spell, and its unit."""
    episodes = timeline.lagged([column], MOVED_DAYS).in_force([column])
    opens = moments(timeline.person, timeline.entry)
    order = np.argsort(opens, kind="stable")
    spell = order[np.searchsorted(opens[order], moments(episodes.person, episodes.entry), "right") - 1]
    return episodes, spell, Categories.of(episodes.table, column)


def is_unknown(units: Categories) -> Mask:
    """The episodes that are in no unit."""
    return units.blank | np.array([label == NOT_RECORDED for label in units.labels])[units.codes]


def closures_in(timeline: Flow, column: str) -> list[Closure]:
    """The closures among one column's values, in order of date."""
    episodes, spell, units = units_of(timeline, column)
    is_chosen = (episodes.cause == INVOLUNTARY) & ~is_unknown(units)
    unit, day = units.codes[is_chosen], episodes.exit[is_chosen]
    everyone = np.zeros_like(units.codes)
    largest: dict[int, tuple[int, int]] = {}  # for each closed unit, the number terminated and the first day
    for span in SPANS:
        taken, people = _taken(episodes, units.codes, unit, day, span)
        taken_in_all, people_in_all = _taken(episodes, everyone, np.zeros_like(unit), day, span)
        chance = bdtrc(np.minimum(taken, people) - 1, people, np.minimum(taken_in_all / people_in_all, 1))
        is_closed = taken >= np.maximum(FEWEST_PEOPLE, NEARLY_ALL * people)
        is_closed &= chance * len(units.labels) < RARITY
        for at in np.flatnonzero(is_closed)[np.argsort(-taken[is_closed], kind="stable")]:
            # The last days of a gradual closure also take nearly all who are left, so a longer span may win.
            if taken[at] > (1 + STRAYS) * largest.get(int(unit[at]), (0, 0))[0]:
                largest[int(unit[at])] = int(taken[at]), int(day[at])
    return [
        Closure(
            column,
            code,
            units.labels[code],
            first,
            spell[is_chosen][(unit == code) & (first <= day) & (day <= first + SPANS[-1])],
        )
        for first, code in sorted((first, code) for code, (_, first) in largest.items())
    ]


def _taken(
    flow: Flow, units: Integers, unit: Integers, day: Integers, span: int
) -> tuple[Integers, Integers]:
    """How many were terminated in each `unit` from its `day` to `span` days later, and of how many.

    Those who left otherwise meanwhile are not counted.
    """

    def before(days: Integers, who: Mask | slice, limit: Integers) -> Integers:
        return np.searchsorted(np.sort(moments(units[who], days[who])), moments(unit, limit))

    def leaving(cause: int) -> Integers:
        who = flow.cause == cause
        return before(flow.exit, who, day + span + 1) - before(flow.exit, who, day)

    present = before(flow.entry, slice(None), day) - before(flow.exit, slice(None), day)
    return leaving(INVOLUNTARY), np.maximum(present - leaving(OTHER_EXIT), 1)


def set_apart(timeline: Flow, closures: Sequence[Closure]) -> Flow:
    """The timeline in which those who left with a closure are in no pool of that day, and were not chosen."""
    if not closures:
        return timeline
    last = timeline.exit.copy()
    last[np.concatenate([one.spells for one in closures])] -= 1
    kept = np.flatnonzero(timeline.entry < last)
    parts = timeline.parts(kept, timeline.entry[kept] + 1, last[kept])
    return replace(parts, dated={name: one.until(kept, last[kept]) for name, one in timeline.dated.items()})


def without_closures(timeline: Flow, columns: Sequence[str]) -> Flow:
    """The timeline with the closures of each column set apart."""
    for column in columns:
        timeline = set_apart(timeline, closures_in(timeline, column))
    return timeline
