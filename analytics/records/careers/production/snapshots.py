"""Rosters that each show the workforce on one day, such as a year's end, with any lists of leavers."""

import calendar as gregorian
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import pairwise
from pathlib import PurePath

import numpy as np
import pandas as pd

from analytics.arrays import Integers, Mask
from analytics.notices import Notice, Remedy, Seriousness
from analytics.records.careers.ledger import LedgerKeeper
from analytics.records.careers.mapping import FEW_REPEATS, MANY_REPEATS, RoleEvidence, could_date_rosters
from analytics.records.careers.production.account import Production
from analytics.records.careers.production.dated import NEARLY_ALL, Changes, Timeline
from analytics.records.careers.production.joining import SOURCE
from analytics.records.careers.production.mapped import Calendar, MappedTable, repeated
from analytics.records.careers.row_dates import BAD, MISSING
from analytics.records.careers.settings import FlowSettings
from analytics.records.columns.meaning import better_reading
from analytics.records.source import for_column
from analytics.records.table import Table
from analytics.records.values.dates import split_names
from analytics.records.values.prose import dates_in, extract_date
from analytics.records.values.spelling import MONTHS, Order
from analytics.records.words import long_date, quoted

ROSTER_DATE = "Roster date"
LEAST_SHARED = 0.3  # of the smaller of two rosters that follow each other
YEAR = r"(?<!\d)((?:19|20)\d\d)(?!\d)"
AS_ONE_ROSTER = (
    "One row's values are taken to hold throughout, and anyone without an exit counts as still employed."
)


@dataclass(frozen=True, eq=False)
class Snapshots:
    """The lists of people, each row with the day of its roster."""

    people: list[MappedTable]  # the rosters, earliest first, and then the leavers whom none of them has
    exits: list[MappedTable]  # the other leavers, to be joined to their rosters' rows
    list_leavers: bool  # whether a roster also has those who left during its period


def as_snapshots(
    people: Sequence[MappedTable], given: FlowSettings, calendar: Calendar, made: Production
) -> Snapshots | None:
    """The lists as snapshots; None unless they list much the same people on different days.

    The days may be stacked in one list.
    """
    if not people or not all("id" in one.roles for one in people):
        return None
    leavers = [one for one in people if len(people) > 1 and _lists_only_leavers(one, calendar)]
    if len(leavers) == len(people):  # then a stand-in date may mean still employed
        leavers = []
    rosters = [one for one in people if one not in leavers]
    if len(rosters) == 1 and not _is_stacked(rosters[0]):
        made.warnings += _effective_on_few_days(rosters[0], calendar, made) + _rows_not_dated(rosters[0])
        return None
    have_exits = all("exit" in one.roles for one in rosters)
    list_leavers = have_exits and any(_share_who_left(one, calendar) for one in rosters)
    if all("snapshot" in one.roles for one in rosters):
        if not _is_series(rosters, calendar):
            return None
        if people[0].table.stated.face_value:
            made.warnings += _years_on_offer([one for one in rosters if _is_stacked(one)])
            if not list_leavers and _share_repeated(people, calendar) <= MANY_REPEATS:
                made.warnings.append(better_reading("Those who stop appearing count as still employed."))
            return None
    elif dated := _dated_by_name(rosters, given, list_leavers, calendar, made):
        rosters = dated
    else:
        return None
    rosters.sort(key=lambda one: _days(one, calendar).max())
    if len(days := np.unique(np.concatenate([_days(one, calendar) for one in rosters]))) < 2:
        if days[0] == BAD and (len(rosters) == 1 or _follow_each_other(rosters, range(len(rosters)))):
            made.warnings.append(_days_unreadable(rosters[0]))
        return None
    listed = np.concatenate([one.person for one in rosters])
    unseen, seen = [], []
    for one in leavers:
        is_listed = np.isin(one.person, listed) & (one.person >= 0)
        unseen += [] if is_listed.all() else [_in_next_roster(one.take(~is_listed), rosters, calendar)]
        seen += [one.with_frame(one.frame, snapshot="").take(is_listed)] if is_listed.any() else []
    return Snapshots([*rosters, *unseen], seen, list_leavers)


def values_by_roster(
    roster: MappedTable, snapshots: Snapshots, calendar: Calendar, keeper: LedgerKeeper
) -> list[Changes]:
    """The columns that change from one roster to the next, each value in force from its roster's day.

    A year's value holds from 1 January where that year's leavers have one too.
    """
    rows = Timeline.of(
        replace(roster, roles={**roster.roles, "effective": roster.roles["snapshot"]}), calendar
    )
    days = calendar.plain_cells(roster.table, roster.roles["snapshot"])
    if snapshots.list_leavers and days.str.fullmatch(r"\d{4}").all():
        years = rows.day.astype("datetime64[D]").astype("datetime64[Y]")
        rows = replace(rows, day=years.astype("datetime64[D]").astype(np.int64))
    has_left = _has_exit(roster, calendar) & (roster.person >= 0)
    found = []
    for name in (name for name in roster.other_columns if not name.startswith(SOURCE)):
        filled, codes, _ = rows.values(name)
        if not np.diff(codes)[np.diff(filled.owner) == 0].any():
            continue
        changes = Changes.of(rows, name, keeper)
        # If early leavers have no value, taking the others' first one back would set them all apart.
        has_value = np.isin(roster.person[has_left], roster.person[filled.at])
        if has_value.sum() >= NEARLY_ALL * len(has_value):
            is_first = np.append(True, np.diff(changes.owner) != 0)
            changes = replace(changes, day=np.where(is_first, MISSING + 1, changes.day))
        found.append(changes)
    return found


def _lists_only_leavers(one: MappedTable, calendar: Calendar) -> bool:
    return "exit" in one.roles and _share_who_left(one, calendar) > 0.9


def _share_who_left(one: MappedTable, calendar: Calendar) -> float:
    return float(_has_exit(one, calendar).mean())


def _has_exit(one: MappedTable, calendar: Calendar) -> Mask:
    if "exit" not in one.roles:
        return np.zeros(len(one.row), bool)
    return calendar.days(one.table, one.roles["exit"]) > MISSING


def _is_stacked(one: MappedTable) -> bool:
    """Whether one list has the same spells of employment again for each year or day."""
    if "snapshot" not in one.roles:
        return False
    repeats, day = _spells(one).duplicated().mean(), one.roles["snapshot"]
    # Where few stay from one year to the next, the days themselves must look like those of rosters.
    return bool(
        repeats > MANY_REPEATS
        or (repeats > FEW_REPEATS and could_date_rosters(one.table, day, one.roles["id"]))
    )


def _is_series(lists: Sequence[MappedTable], calendar: Calendar) -> bool:
    """Whether lists with a column of days show one workforce again and again, however few of it stay."""
    if len(lists) == 1 or (repeats := _share_repeated(lists, calendar)) > MANY_REPEATS:
        return True
    if any(one.cells("snapshot").nunique() > 1 and not _is_stacked(one) for one in lists):
        return False  # its rows have dates of their own
    days = [_days(one, calendar).max() for one in lists]
    return (len(set(days)) > 1 and repeats > FEW_REPEATS) or _follow_each_other(lists, days)


def _share_repeated(lists: Sequence[MappedTable], calendar: Calendar) -> float:
    """The share of all the lists' rows that repeat an employee and their hire date."""
    person = np.concatenate([one.person for one in lists])
    hire = np.full(len(person), MISSING)
    if all("hire" in one.roles for one in lists):
        hire = np.concatenate([calendar.days(one.table, one.roles["hire"]) for one in lists])
    return float((pd.DataFrame({"person": person, "hire": hire}).duplicated() & (person >= 0)).mean())


def _spells(one: MappedTable) -> pd.Series:
    """A number that rows share if they have the same employee and hire date."""
    named = (one.roles[role] for role in ("hire", "rehire") if role in one.roles)
    cells = [one.frame[part] for name in named for part in split_names(one.table, name)]
    person = np.where(one.person >= 0, one.person, -1 - np.arange(len(one.person)))
    return one.frame.groupby([person, *cells], sort=False).ngroup()


def _differing(one: MappedTable) -> list[str]:
    """The columns without a role whose values differ between the rows of a spell."""
    spells = _spells(one)
    return [name for name in one.other_columns if (one.frame[name].groupby(spells).nunique() > 1).any()]


def _days(one: MappedTable, calendar: Calendar) -> Integers:
    return calendar.days(one.table, one.roles["snapshot"], period_ends=True)


def _in_next_roster(leavers: MappedTable, rosters: Sequence[MappedTable], calendar: Calendar) -> MappedTable:
    """The leavers, each dated as the first roster that no longer has them, or else as the last."""
    days, first = np.unique(np.concatenate([_days(one, calendar) for one in rosters]), return_index=True)
    texts = pd.concat([one.cells("snapshot") for one in rosters], ignore_index=True).take(first)
    at = np.searchsorted(days, calendar.days(leavers.table, leavers.roles["exit"]))
    cells = texts.take(np.clip(at, int(days[0] <= MISSING), len(days) - 1))
    return leavers.with_cells("snapshot", cells, rosters[0].roles["snapshot"])


def _dated_by_name(
    rosters: Sequence[MappedTable],
    given: FlowSettings,
    list_leavers: bool,
    calendar: Calendar,
    made: Production,
) -> list[MappedTable]:
    """The rosters with a column for the day that `tables`, or their names or titles, give each."""
    days = _stated_days(rosters, given)
    # Where turnover is heavy, few stay from one roster to the next, but those few keep their hire dates.
    some_stay = bool(days) and _share_repeated(rosters, calendar) > FEW_REPEATS
    if len(rosters) < 2 or not (some_stay or _follow_each_other(rosters, days or range(len(rosters)))):
        return []
    names = quoted((one.name for one in rosters), most=3)
    if not days or given.snapshot_column == "" or rosters[0].table.stated.face_value:
        everyone = np.concatenate([one.person for one in rosters])
        has_every_exit = any("exit" in one.roles and np.isin(everyone, one.person).all() for one in rosters)
        if not (list_leavers or has_every_exit):
            made.warnings.append(_not_followed(names, is_dated=bool(days)))
        return []
    are_years = list_leavers and all((day.month, day.day) == (12, 31) for day in days)
    dated = [
        one.with_cells("snapshot", repeated(str(day.year if are_years else day), len(one.row)), ROSTER_DATE)
        for one, day in zip(rosters, days, strict=True)
    ]
    made.settle(snapshot=dated[0].roles["snapshot"])
    made.assumptions.append(
        f"The {len(set(days))} rosters show the workforce from {long_date(min(days))} to "
        f"{long_date(max(days))}. Whoever stops appearing is followed until last seen, and whoever came and "
        "went between two rosters is known only if listed as a leaver."
    )
    return dated


def _effective_on_few_days(roster: MappedTable, calendar: Calendar, made: Production) -> list[Notice]:
    """A warning where a history of changes may really be rosters, from which some people vanish."""
    name = roster.roles.get("effective")
    if not name or not could_date_rosters(roster.table, name, roster.roles["id"]):
        return []
    days = calendar.days(roster.table, name)
    with_exits = [one.person if one.is_history else one.person[_has_exit(one, calendar)] for one in made.used]
    fact = f"“{name}” may give the days of rosters, but was read as the date of a change."
    changes = {"flow.snapshot_column": name, "flow.effective_column": ""}
    if not np.isin(roster.person, np.concatenate([roster.person[days == days.max()], *with_exits])).all():
        fact += " Those who stop appearing count as still employed."
        remedy = Remedy("Follow each employee only until last seen (`snapshot_column`).", changes)
        return [Notice("rosters-not-dated", fact, remedy, Seriousness.SERIOUS)]
    if pd.DatetimeIndex(np.unique(days).astype("datetime64[D]")).is_month_end.all():  # as changes seldom are
        fact += " So nobody has a value before their first row."
        remedy = Remedy("Read them as rosters (`snapshot_column`).", changes)
        return [Notice("rosters-not-dated", fact, remedy)]
    return []


def _years_on_offer(stacks: Sequence[MappedTable]) -> list[Notice]:
    """For a case that takes stacked rosters at face value, the offer of each year's own values."""
    has_jobs = any("job" in one.roles for one in stacks)
    if not (has_jobs or any(map(_differing, stacks))):
        return []
    fact = "Each employee's values are taken from their last row, and not from each year's own."
    # A job number that changed with the years passed for a second job, so it is guessed afresh.
    return [better_reading(fact, {"flow.job_column": None} if has_jobs else {})]


def _rows_not_dated(roster: MappedTable) -> list[Notice]:
    """A warning where a list repeats its spells with other values, and nothing is known to date the rows."""
    if "effective" in roster.roles or pd.Series(roster.person[roster.person >= 0]).is_unique:
        return []
    if _spells(roster).duplicated().mean() <= FEW_REPEATS or not (names := _differing(roster)):
        return []
    fact = f"Employees have several rows that differ in {quoted(names, most=4)}. {AS_ONE_ROSTER}"
    table, person = roster.table, roster.roles["id"]
    days = (
        one for one in names if RoleEvidence(table, one).precision and could_date_rosters(table, one, person)
    )
    remedy = Remedy("If they are rosters of different days, date each row in a column “As of”.")
    if name := next(days, ""):
        changes: dict[str, str | None] = {"flow.snapshot_column": name}
        changes |= {"columns.face_value": None} if table.stated.face_value else {}
        changes |= {"flow.job_column": None} if "job" in roster.roles else {}
        remedy = Remedy(f"Take “{name}” as the day of each row (`snapshot_column`).", changes)
    elif "job" in roster.roles:  # jobs held at once account for the rows
        return []
    return [Notice("rows-not-dated", fact, remedy)]


def _days_unreadable(roster: MappedTable) -> Notice:
    example = quoted(roster.cells("snapshot")[:1])
    fact = (
        f"“{roster.roles['snapshot']}” cannot be read as a date or a year, as in {example}. {AS_ONE_ROSTER}"
    )
    return Notice("rows-not-dated", fact, "Write each as the day of its roster.", Seriousness.SERIOUS)


def _not_followed(names: str, is_dated: bool) -> Notice:
    fact = (
        f"{names} seem to be rosters of different days, but were not read so. Those who stop appearing "
        "count as still employed."
    )
    remedy = Remedy("Give each its day with `as_of` in `tables`, or put the day in its name.")
    if is_dated:
        changes = {"flow.snapshot_column": None, "columns.face_value": None}
        remedy = Remedy("Follow each employee only until last seen.", changes)
    return Notice("rosters-not-dated", fact, remedy, Seriousness.SERIOUS)


def _follow_each_other(rosters: Sequence[MappedTable], days: Sequence) -> bool:
    """Whether each day's people are largely the day before's, and not all days list exactly the same."""
    ids = [
        np.unique(np.concatenate([one.person for one, its in zip(rosters, days, strict=True) if its == day]))
        for day in sorted(set(days))
    ]
    shares = [np.isin(one, other).sum() / min(len(one), len(other)) for one, other in pairwise(ids)]
    return bool(shares) and np.median(shares) >= LEAST_SHARED and len({tuple(one) for one in ids}) > 1


def _stated_days(rosters: Sequence[MappedTable], given: FlowSettings) -> list[date]:
    """Each roster's day, by the first kind of clue that dates them all and tells some apart; or none."""
    stated = [use.as_of if use else None for use in (for_column(given.tables, one.name) for one in rosters)]
    clues = [_clues(one.table, given.date_order) for one in rosters]
    for kind in zip(*clues, strict=True):
        days = [day for own, clue in zip(stated, kind, strict=True) if (day := own or clue)]
        if len(days) == len(rosters) and len(set(days)) > 1:
            return days
    return []


def _clues(table: Table, order: Order | None) -> tuple[date | None, ...]:
    origin = table.origin
    names = origin.sheet, re.sub(r"\.[A-Za-z]\w{1,7}$", "", PurePath(origin.member or origin.file).name)
    by_name = (day_in_name(name, order) for name in names)
    return (*by_name, extract_date(table.prose, order) or day_in_name(table.prose, order))


def day_in_name(name: str, order: Order | None = None) -> date | None:
    """The day that a name gives, as in “staff_20191231”. A month, a quarter or a year means its last day."""
    name = re.sub(r"(?<!\d)((?:19|20)\d\d)([01]\d)([0-3]\d)(?!\d)", r"\1-\2-\3", name)
    name = re.sub(r"(?<!\d)([0-3]\d)([0-3]\d)((?:19|20)\d\d)(?!\d)", r"\1-\2-\3", name)
    name = re.sub(r"(?<=\d)_(?=\d)", "-", name).replace("_", " ")
    name = re.sub(r"(?<![\d.-])(\d\d?)[.-](\d\d?)[.-]([0-3]\d)(?![.-]?\d)", r"\1/\2/20\3", name)
    name = re.sub(r"(?i)\b(?:fy|cy|ye) ?(\d\d)\b", r" 20\1", name)
    if days := dates_in(re.sub(r"(?<=[A-Za-z])-?(?=\d{4}-)", " ", name), order):
        return days[-1]
    if len(years := set(re.findall(YEAR, name))) != 1:
        return None
    year = int(years.pop())
    months = [MONTHS[word] for word in re.findall("[a-z]+", name.lower()) if word in MONTHS]
    months += [3 * int(quarter) for quarter in re.findall(r"(?i)(?<![a-z])q([1-4])(?!\d)", name)]
    months += [int(month) for month in re.findall(rf"{year}[-.](0[1-9]|1[0-2])(?!\d)", name)]
    month = months[0] if months else 12
    return date(year, month, gregorian.monthrange(year, month)[1])
