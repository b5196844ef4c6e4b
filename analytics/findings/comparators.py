"""Who was in a plaintiff's pool, the most alike first, and who came into their unit in the following year."""

import re
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analytics.arrays import Floats, Integers, Mask
from analytics.claim.comparison import Comparison
from analytics.claim.groups import REFERENCE, Groups
from analytics.claim.outcome import HIRING
from analytics.claim.parties import Plaintiff
from analytics.claim.people import names_in
from analytics.claim.rows import RowChoice, Rows
from analytics.claim.rules import Categories
from analytics.decisions.own_pool import PICK_BY_ID, OwnPool, own_pools
from analytics.decisions.pools import Pools
from analytics.errors import InputError
from analytics.findings.at_issue import ClaimedStudy
from analytics.records.columns.meaning import Meaning, meaning_of
from analytics.records.flow import CENSORED, NOT_RECORDED, YEAR, Flow
from analytics.records.places import place_columns
from analytics.records.table import Table, rows_with
from analytics.records.values.numbers import parse_numbers
from analytics.records.words import UNIT_NAME, capitalised, listed, name_words
from analytics.stats.design import number_units

FOLLOWING_DAYS = 365
MOST_OTHER_COLUMNS = 4
DESCRIBES_THE_JOB = rf"{UNIT_NAME}|\b(title|job|position|role|grade|level|rating|performance|salary)\b"
ABOUT_SOMETHING_ELSE = r"\b(date|dt|since|no|number|id|age|reason|action|status|severance)\b"
SERVICE = "Years of service"


@dataclass(frozen=True, eq=False)
class Newcomers:
    """Those who were hired or moved into a unit after a decision, in order of date."""

    frame: pd.DataFrame
    in_reference_group: int
    until: date  # a year on, or the end of the records if that is sooner
    is_cut_short: bool
    sees_moves: bool  # False where the records give only each person's last unit


@dataclass(frozen=True, eq=False)
class Comparators:
    """One plaintiff's pool, a row for each person."""

    date: date
    frame: pd.DataFrame
    others: int  # in the pool, besides the plaintiff
    chosen: int  # of those others
    comparators: int  # as `OwnPool.comparators` counts them
    reference_group: str  # its name, for a sentence
    is_identified: bool  # whether the plaintiff's own row is known, and so comes first
    ordered_by: tuple[str, ...]  # the columns by which likeness to that row is measured
    undated: tuple[str, ...]  # the columns for which the records give one value, whatever the day
    newcomers: Newcomers | None  # None where the plaintiff left no place to fill


def comparators_of(study: ClaimedStudy, place: int) -> Comparators:
    """A plaintiff's comparators. It is an error if their pool is not known, and it may raise Unfinished."""
    has_careers = study.claim.words is not HIRING
    careers, reason = (study.flow, study.intake.settings.column("reason")) if has_careers else (None, "")
    timeline, plaintiff = study.timeline_with_closures, study.judged_plaintiffs[place]
    return study.engine.compute(list_comparators, timeline, careers, study.claim, plaintiff, reason)


def list_comparators(
    timeline: Flow, careers: Flow | None, claim: Comparison, plaintiff: Plaintiff, reason_column: str
) -> Comparators:
    """The plaintiff's pool with that day's values. `careers` have the real exits, for what came after."""
    pools = Pools(timeline, claim.keeping(["within"]))
    pool, *elsewhere = own_pools(pools, plaintiff)
    if elsewhere:
        raise InputError(f"The date and age fit people in more than one {listed(claim.within)}.", PICK_BY_ID)
    flow, day = pools.flow, pool.day
    is_present = (flow.entry < day) & (day <= flow.exit) & _in_unit(flow, pool)
    is_other = is_present if pool.own is None else is_present & (flow.person != flow.person[pool.own])
    episodes = np.flatnonzero(is_present)
    if pool.own is not None and pool.is_certain:
        episodes = np.append(pool.own, np.flatnonzero(is_other))
    people = _on_days(flow, episodes, np.full(len(episodes), day))
    explanations, descriptions = _columns_to_show(people.table, claim)
    columns = [*explanations, *descriptions]

    outcome: dict[str, object] = {"That day" if careers else "Outcome": _that_day(pool)[episodes]}
    if careers is not None:
        service: dict[str, object] = {SERVICE: ((day - people.hire) / YEAR).round(1)}
        outcome = service | outcome | {"What became of them": _what_became_of(people, careers, reason_column)}
        (explanations if claim.tenure_bands else descriptions).append(SERVICE)
    frame = pd.concat([_described(people, pools.groups, episodes, columns), pd.DataFrame(outcome)], axis=1)
    if pool.is_certain:
        order = np.lexsort([_distance(people, each, flow.table) for each in (descriptions, explanations)])
        frame = frame.iloc[order].reset_index(drop=True)
        frame.insert(0, "Order", ["", *map(str, range(1, len(frame)))], allow_duplicates=True)
    return Comparators(
        date=flow.window.date(day),
        frame=frame,
        others=int(is_other.sum()),
        chosen=int((is_other & pool.chosen).sum()),
        comparators=int(pool.comparators.sum()),
        reference_group=pools.groups.names[REFERENCE].phrase,
        is_identified=pool.is_certain,
        ordered_by=(*explanations, *descriptions) if pool.is_certain else (),
        undated=() if careers is None else tuple(name for name in columns if name not in flow.dated),
        newcomers=_newcomers(careers, pool, columns) if careers and claim.words.is_adverse else None,
    )


def _that_day(pool: OwnPool) -> NDArray[np.object_]:
    """What was decided about each episode, with the comparators and the plaintiff marked."""
    outcome = pool.pools.outcome
    decided = np.where(pool.chosen, capitalised(outcome.chosen), capitalised(outcome.passed_over)).astype(
        object
    )
    decided[pool.comparators] += " (comparator)"
    if pool.is_certain:
        decided[pool.own] += " (plaintiff)"
    return decided


def _in_unit(flow: Flow, pool: OwnPool) -> Mask:
    """The episodes in the plaintiff's unit, even of people who are in neither group."""
    rows = Rows(flow.table, RowChoice())
    units = number_units(rows, pool.pools.comparison.within)
    is_own = np.array(units.names) == pool.pools.units.names[pool.unit]
    return rows.kept & is_own[units.of_row]


def _on_days(flow: Flow, episodes: Integers, days: Integers) -> Flow:
    """Some episodes, each cut down to one day, so that its columns have the values then in force."""
    return flow.parts(episodes, days, days)


def _columns_to_show(table: Table, claim: Comparison) -> tuple[list[str], list[str]]:
    """The case's explanations, and a few other columns that describe the job."""
    explanations = list(dict.fromkeys(map(table.name, claim.adjust_for)))
    taken = {*explanations, *map(table.name, (*claim.within, *claim.protected, *claim.reference))}
    others = [
        name
        for name in table.frame
        if name not in taken and re.search(DESCRIBES_THE_JOB, name_words(name))
        if not re.search(ABOUT_SOMETHING_ELSE, name_words(name))
    ]
    return explanations, others[:MOST_OTHER_COLUMNS]


def _described(people: Flow, groups: Groups, episodes: Integers, columns: list[str]) -> pd.DataFrame:
    """Who each person is, and their group and values on their one day. `groups` are of the whole flow."""
    table, day = people.table, people.exit
    who: dict[str, object] = {}
    if (names := names_in(table, people.id_column)) is not None:
        who["Name"] = names
    who |= (
        {"Id": table.column(people.id_column)}
        if people.id_column
        else place_columns(people.lines, people.made_from)
    )
    if not np.isnat(people.birth).any():
        who["Age"] = people.age_on(day)
    in_each = replace(
        groups,
        protected_from=groups.protected_from[episodes],
        reference_before=groups.reference_before[episodes],
    ).on(day)
    who["Group"] = np.select(in_each, [name.label for name in groups.names], "Neither")
    return pd.concat([pd.DataFrame(who), table.frame[columns]], axis=1)


def _distance(people: Flow, columns: list[str], everyone: Table) -> Floats:
    """Gower's distance from the first person: 0 or 1 for a category, or a share of a number's range.

    One pool is too few to tell what a column means, so that goes by `everyone`. No unknown is like another.
    """
    total = np.zeros(len(people.exit))
    for name in columns:
        gaps = _gaps(people.hire) if name == SERVICE else _gaps_in(people.table, meaning_of(everyone, name))
        total += np.nan_to_num(gaps, nan=1)
    total[0] = 0  # even where their own value is missing
    return total


def _gaps_in(table: Table, meaning: Meaning) -> Floats:
    """Each row's distance from the first in one column; NaN where either is unknown."""
    is_unknown = rows_with(table, meaning.name, ["", NOT_RECORDED, *meaning.unknown])
    if meaning.is_quantity:
        with suppress(InputError):  # the decimal mark is in doubt, so values are only the same or not
            return _gaps(np.where(is_unknown, np.nan, parse_numbers(table, meaning.name)))
    codes = Categories.of(table, meaning.name).codes
    return np.where(is_unknown, np.nan, codes != codes[0])


def _gaps(numbers: Floats | Integers) -> Floats:
    known = numbers[np.isfinite(numbers)]
    return np.abs(numbers - numbers[0]) / ((np.ptp(known) if len(known) else 0) or 1)


def _what_became_of(people: Flow, careers: Flow, reason_column: str) -> list[str]:
    """How the spell that each person was then in ended, in the employer's own words where it gave any."""
    begun = np.flatnonzero(careers.hire <= people.exit.max(initial=0))
    begun = begun[np.argsort(careers.hire[begun], kind="stable")]
    spell_of = dict(zip(careers.person[begun].tolist(), begun.tolist(), strict=True))  # the latest stays
    has_left = (careers.cause != CENSORED) | (careers.real_exit > careers.exit)
    how = np.where(careers.ends_involuntarily, "Terminated", "Left")
    when = careers.window.dates(careers.real_exit).astype(str)
    table = careers.table
    reasons = table.column(reason_column).tolist() if reason_column and table.has(reason_column) else None

    def ending(spell: int) -> str:
        if not has_left[spell]:
            is_at_end = careers.exit[spell] == careers.window.days
            return "Still employed" if is_at_end else f"Not in the records after {when[spell]}"
        return f"{how[spell]} {when[spell]}" + (f" ({reasons[spell]})" if reasons and reasons[spell] else "")

    return [ending(spell_of[person]) for person in people.person.tolist()]


def _newcomers(careers: Flow, pool: OwnPool, columns: list[str]) -> Newcomers:
    """Each person's first arrival in the unit, in the year after the decision."""
    pools = Pools(careers, pool.pools.comparison.replace(lag_days=0))
    flow, last = pools.flow, min(pool.day + FOLLOWING_DAYS, careers.window.days)
    in_unit, first_day = _in_unit(flow, pool), flow.entry + 1
    was_there = np.roll(flow.goes_on & in_unit, 1)
    episodes = np.flatnonzero(in_unit & ~was_there & (pool.day < first_day) & (first_day <= last))
    episodes = episodes[np.argsort(first_day[episodes], kind="stable")]
    episodes = episodes[~pd.Index(flow.person[episodes]).duplicated()]
    people = _on_days(flow, episodes, first_day[episodes])
    how = {
        "Came on": flow.window.dates(people.exit).astype(str),
        "How": np.where(people.hire == people.exit, "Hired", "Moved in"),
    }
    shown = [name for name in columns if people.table.has(name)]
    frame = pd.concat([_described(people, pools.groups, episodes, shown), pd.DataFrame(how)], axis=1)
    return Newcomers(
        frame,
        int(pools.groups.on(first_day)[REFERENCE][episodes].sum()),
        flow.window.date(last),
        last < pool.day + FOLLOWING_DAYS,
        any(flow.table.name(name) in flow.dated for name in pools.comparison.within),
    )
