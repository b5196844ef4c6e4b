"""A closure is one decision. Counted person by person, one old site drawn by lot looks like strong evidence.

The mend sets closures apart, and asks instead whether the closed units held more of the protected group than
units drawn by lot would.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from analytics.arrays import Floats
from analytics.claim.columns import Column, profile_columns
from analytics.claim.groups import Groups
from analytics.decisions.closures import (
    FEWEST_PEOPLE,
    Closure,
    closures_in,
    is_unknown,
    set_apart,
    units_of,
)
from analytics.decisions.pools import Pools
from analytics.decisions.terminations import as_decided
from analytics.findings.flaws.flaw import ClosureTest, Examined, Flaw
from analytics.findings.flaws.numbers import p_in_words
from analytics.methods.chance.replays import own_spells
from analytics.methods.explanations.ties import is_about_age
from analytics.methods.headline import Headline
from analytics.notices import Remedy
from analytics.records.flow import OTHER_EXIT, Flow
from analytics.records.words import quoted

DRAWS = 9999
MOST_NAMED = 3
MANY_FOR_EACH = 50  # open units for each closed one, at which a draw may as well be with replacement
LARGEST_UNIT = 0.9  # of those who stay, in a column that is not named as a unit
LEAST_SHARED = 0.2  # of the other leavers, who have a value that someone who stays has too


def find(case: Examined) -> Iterator[Flaw]:
    """The closures that the comparison already sets apart, and then those of one more column."""
    if not ((pools := case.terminations) and case.careers):
        return
    named = pools.comparison.closures_of
    timeline = case.careers if case.careers.decided is None else as_decided(case.careers)
    for column in named:
        if closures := closures_in(timeline, column):
            yield _flaw(case, replace(pools, records=timeline), closures, None)
            timeline = set_apart(timeline, closures)
    found = [
        closures
        for column in _columns(case, pools)
        if (closures := closures_in(pools.records, column.name)) and _holds_units(pools.records, column)
    ]
    if found:
        # A closed site may hold several teams. The broadest decision that accounts for the most is taken.
        closures = max(found, key=lambda each: (sum(len(one.spells) for one in each), -len(each)))
        changes = {"comparison.closures_of": [*named, closures[0].column]}
        yield _flaw(case, pools, closures, Remedy("Count each closure as one decision.", changes))


def _columns(case: Examined, pools: Pools) -> list[Column]:
    """Every column whose values are shared by enough people, and that gives no date, exit or group."""
    table, comparison = pools.table, pools.comparison
    taken = (*case.own_columns, *comparison.protected, *comparison.reference, *comparison.closures_of)
    used = {table.name(name) for name in taken if table.has(name)}
    return [
        column
        for name, column in profile_columns(table).items()
        if name not in used and column.kind != "dates" and not is_about_age(column)
        if table.column(name).nunique() * FEWEST_PEOPLE <= 2 * len(table.frame)
    ]


def _holds_units(timeline: Flow, column: Column) -> bool:
    """Whether a column sorts everyone into units, and does not just mark the leavers, as a status does."""
    episodes, _, units = units_of(timeline, column.name)
    is_staying = episodes.exit == timeline.window.days
    staying = np.bincount(units.codes[is_staying & ~is_unknown(units)], minlength=len(units.labels))
    if 2 * staying.sum() <= is_staying.sum():
        return False
    is_shared = staying[units.codes[episodes.cause == OTHER_EXIT]] > 0
    if len(is_shared) >= FEWEST_PEOPLE and is_shared.mean() < LEAST_SHARED:
        return False
    return column.is_named("stratum") or staying.max() < LARGEST_UNIT * staying.sum()


def _flaw(case: Examined, pools: Pools, closures: Sequence[Closure], remedy: Remedy | None) -> Flaw:
    spells = np.concatenate([one.spells for one in closures])
    places = (place for place, spell in enumerate(own_spells(pools, case.plaintiffs)) if spell in spells)
    headline, in_words = _which_were_closed(pools, closures)
    names = quoted((one.label for one in closures), MOST_NAMED)
    return Flaw(
        "closures",
        "Closures",
        f"All or nearly all of {names} in “{closures[0].column}” were terminated together. {in_words}",
        "With the closure set apart" if len(closures) == 1 else "With the closures set apart",
        remedy,
        frozenset([closures[0].column] if remedy else []),
        closures=ClosureTest(headline, tuple(places)),
    )


def _which_were_closed(pools: Pools, closures: Sequence[Closure]) -> tuple[Headline, str]:
    """A Monte Carlo test of the closed units' mean share protected, and its result in words.

    Each closure is drawn again from the units that were open on its day.
    """
    episodes, _, units = units_of(pools.records, closures[0].column)
    groups = Groups.of(episodes, pools.comparison)
    first, last = pools.comparison.days_at_issue(episodes.window)
    random, real, drawn = np.random.default_rng(0), [], []
    for day in sorted({one.day for one in closures if first <= one.day <= last}):
        is_there = (episodes.entry < day) & (day <= episodes.exit) & ~is_unknown(units)
        size = np.bincount(units.codes[is_there], minlength=len(units.labels))
        protected = np.bincount(units.codes[is_there & groups.on(day)[1]], minlength=len(size))
        closed = [one.unit for one in closures if one.day == day]
        is_open = size >= FEWEST_PEOPLE
        is_open[[one.unit for one in closures if one.day < day]] = False
        is_open[closed] = True
        shares = protected / np.maximum(size, 1)
        real.append(shares[closed].sum())
        drawn.append(_by_lot(shares[is_open], len(closed), random))
    if not real:
        return Headline(allowed_for=""), "That was outside the period at issue."
    total, totals = sum(real), np.sum(drawn, axis=0)
    above, below = (
        (1 + tail.sum()) / (1 + DRAWS) for tail in (totals >= total - 1e-9, totals <= total + 1e-9)
    )
    p, count = min(2 * above, 2 * below, 1.0), sum(first <= one.day <= last for one in closures)
    in_words = (
        f"The protected group was {total / count:.0%} of the staff there, against "
        f"{totals.mean() / count:.0%} in units drawn by lot ({p_in_words(p)})."
    )
    return Headline(allowed_for="", is_worse=bool(above < below), p=float(p)), in_words


def _by_lot(shares: Floats, count: int, random: np.random.Generator) -> Floats:
    """The sum of so many of the shares in each draw, shape (DRAWS,)."""
    if count == 1 or len(shares) > MANY_FOR_EACH * count:
        return random.choice(shares, (DRAWS, count)).sum(axis=1)
    return random.permuted(np.tile(shares, (DRAWS, 1)), axis=1)[:, :count].sum(axis=1)
