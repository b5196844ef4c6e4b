"""Links each plaintiff to their row of the records, and says where the two disagree."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from analytics.arrays import Integers
from analytics.claim.comparison import Comparison
from analytics.claim.groups import PROTECTED, Groups
from analytics.claim.parties import Plaintiff
from analytics.claim.passed_over import in_pool
from analytics.claim.rejected import applications_of
from analytics.notices import Notice
from analytics.records.careers.ids import id_keys
from analytics.records.flow import CENSORED, INVOLUNTARY, Flow
from analytics.records.row_notes import joined
from analytics.records.words import counted, listed, long_date

MOST_AGES_NAMED = 8


@dataclass(frozen=True)
class PlaintiffRecord:
    """The rows that a plaintiff was linked to, and any disagreement with them."""

    name: str
    linked_by: Literal["id", "date and age"] | None  # None for a typed point that is nobody
    lines: tuple[int, ...]  # of the file; several where date and age fit several people
    warnings: tuple[Notice, ...]


def link_plaintiffs(
    flow: Flow, comparison: Comparison, plaintiffs: Sequence[Plaintiff]
) -> tuple[PlaintiffRecord, ...]:
    """Each plaintiff's record. A date or age that disagrees with it is still used as typed.

    Where being chosen is good, the plaintiff was passed over, and `flow` holds the stays in the pool, or
    the applications on their own days.
    """
    groups, words = Groups.of(flow, comparison), comparison.words
    if flow.is_of_applications:
        found = [applications_of(flow, one) for one in plaintiffs]
    elif words.is_adverse:
        found = _found(flow, plaintiffs)
    else:
        found = [in_pool(flow, one, words) for one in plaintiffs]
    claims = Counter(tuple(spells) for spells, _ in found)
    records = []
    for plaintiff, (spells, faults) in zip(plaintiffs, found, strict=True):
        if 0 < len(spells) < claims[tuple(spells)] and words.is_adverse:  # one may be passed over twice
            faults.append(f"Another plaintiff is linked to the same {flow.where(spells)}.")
        linked_by: Literal["id", "date and age"] | None = "id" if plaintiff.id else "date and age"
        code, opening = "plaintiff-disagrees", f"{plaintiff.name}:"
        if not len(spells):
            linked_by, code = None, "plaintiff-not-found"
            opening = f"{plaintiff.name} is a typed point, and nobody in the records."
        judged = _as_judged(flow, plaintiff, spells)
        outside = _outside_the_group(flow, comparison, groups, judged, spells)
        if outside and judged.age != plaintiff.age:
            faults.append(
                f"The decision was made on {long_date(judged.date)}, at the age of {judged.age}, and not "
                f"{plaintiff.age} as on leaving."
            )
        warnings = (
            (Notice(code, *joined(" ".join([opening, *faults]), outside)),) if faults or outside else ()
        )
        records.append(
            PlaintiffRecord(plaintiff.name, linked_by, tuple(flow.lines[spells].tolist()), warnings)
        )
    return tuple(records)


def as_judged(flow: Flow, plaintiffs: Sequence[Plaintiff]) -> tuple[Plaintiff, ...]:
    """The plaintiffs, entered by their exits, with the date and age of the decision about each."""
    found = _found(flow, plaintiffs)
    return tuple(_as_judged(flow, one, spells) for one, (spells, _) in zip(plaintiffs, found, strict=True))


def spells_of(flow: Flow, plaintiff: Plaintiff) -> Integers:
    """The spells that may be those of a plaintiff who was entered by their exit."""
    return _found(flow, [plaintiff])[0][0]


def _as_judged(flow: Flow, plaintiff: Plaintiff, spells: Integers) -> Plaintiff:
    left = flow.window.day(plaintiff.date)
    if flow.decided is None:
        return plaintiff
    if len(spells) == 1 and flow.id_column and not plaintiff.id:
        # Others of that age may have been chosen on the same day, though they left on another.
        plaintiff = plaintiff.model_copy(
            update={"id": flow.table.column(flow.id_column).iloc[spells[0]] or None}
        )
    spells = spells[(flow.real_exit[spells] == left) & (flow.decided[spells] < left)]
    if not len(spells):
        return plaintiff
    day, person = flow.decision_day[spells[0]], flow.times_of(spells[:1])
    birthdays_since = int((person.age_on(left) - person.age_on(day))[0])
    return plaintiff.model_copy(
        update={"date": flow.window.date(day), "age": plaintiff.age - birthdays_since}
    )


def _found(flow: Flow, plaintiffs: Sequence[Plaintiff]) -> list[tuple[Integers, list[str]]]:
    """Each plaintiff's spells, and how they disagree with what was typed."""
    if flow.decided is not None:  # a termination decided in the window counts, though its exit came later
        is_due = flow.decided <= flow.exit
        flow = replace(
            flow,
            exit=np.where(is_due, flow.real_exit, flow.exit),
            cause=np.where(is_due, np.int8(INVOLUNTARY), flow.cause),
        )
    ages = flow.age_on(flow.exit)
    return [_by_id(flow, one) if one.id else _by_date_and_age(flow, ages, one) for one in plaintiffs]


def _by_id(flow: Flow, plaintiff: Plaintiff) -> tuple[Integers, list[str]]:
    if not flow.id_column:
        return np.empty(0, np.int64), [f"The file has no employee ids to find “{plaintiff.id}” among."]
    own = np.flatnonzero(id_keys(flow.table.column(flow.id_column)) == id_keys([str(plaintiff.id)])[0])
    if not len(own):
        return own, [f"No row that is analysed has the id “{plaintiff.id}”."]
    day = flow.window.day(plaintiff.date)
    spell = own[np.abs(flow.exit[own] - day).argmin()]
    where, faults = f"The record ({flow.where([spell])})", []
    if flow.cause[spell] == CENSORED:
        faults.append(f"{where} shows no exit in the window, and so no termination on that date.")
    elif day not in (flow.exit[spell], flow.decision_day[spell]):
        left = long_date(flow.window.date(flow.exit[spell]))
        faults.append(f"{where} has the exit on {left}, not on {long_date(plaintiff.date)}.")
    if flow.cause[spell] not in (CENSORED, INVOLUNTARY):
        faults.append(f"{where} shows an exit that was not involuntary.")
    if (age := flow.age_on(day)[spell]) != plaintiff.age:
        faults.append(
            f"{where} gives an age of {age} on that date, but the numbers are for age {plaintiff.age}."
        )
    return np.array([spell]), faults


def _by_date_and_age(flow: Flow, ages: Integers, plaintiff: Plaintiff) -> tuple[Integers, list[str]]:
    window, when, nobody = flow.window, long_date(plaintiff.date), np.empty(0, np.int64)
    if not 1 <= window.day(plaintiff.date) <= max(window.days, flow.exit.max()):
        return nobody, [f"The date, {when}, is outside the window of the records."]
    left = (flow.exit == window.day(plaintiff.date)) & (flow.cause != CENSORED)
    terminated = left & (flow.cause == INVOLUNTARY)
    if len(spells := np.flatnonzero(terminated & (ages == plaintiff.age))):
        return spells, []
    if len(spells := np.flatnonzero(left & (ages == plaintiff.age))):
        where = flow.where(spells)
        return spells, [f"The exit on {when} at age {plaintiff.age} ({where}) was not involuntary."]
    if not terminated.any():
        return nobody, [f"Nobody was terminated on {when}."]
    seen = np.unique(ages[terminated])
    nearest = np.sort(seen[np.argsort(np.abs(seen - plaintiff.age), kind="stable")[:MOST_AGES_NAMED]])
    count = int(terminated.sum())
    were = "was aged" if count == 1 else "were aged" if len(nearest) == len(seen) else "included ages"
    return nobody, [
        f"The age of {plaintiff.age} disagrees with the records: the {counted(count, 'employee')} "
        f"terminated on {when} {were} {listed(map(str, nearest))}."
    ]


def _outside_the_group(
    flow: Flow, comparison: Comparison, groups: Groups, plaintiff: Plaintiff, spells: Integers
) -> list[Notice]:
    protected = groups.on(flow.window.day(plaintiff.date))[PROTECTED][spells]
    group = groups.names[PROTECTED].phrase
    if not protected.all() and protected.any():
        fact = f"The date and age fit {flow.where(spells)}, and only some of those are {group}."
        return [Notice("plaintiff-ambiguous", fact, f"Pick the {comparison.words.person} by id.")]
    if not protected.all() or (comparison.is_by_age and plaintiff.age < comparison.cutoff):
        return [
            Notice("plaintiff-outside", f"This plaintiff is outside the protected group, which is {group}.")
        ]
    return []


def outside_period(judged: Sequence[Plaintiff], comparison: Comparison) -> list[Notice]:
    """A notice for each plaintiff whose decision is not at issue."""
    return [
        Notice(
            "plaintiff-outside-period",
            f"The decision about {one.name}, on {long_date(one.date)}, is outside the period at issue.",
        )
        for one in judged
        if not comparison.is_at_issue(one.date)
    ]
