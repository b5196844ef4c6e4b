"""From a roster's rows to its window and its checked spells."""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import pandas as pd

from analytics.arrays import Integers, Mask, moments
from analytics.notices import Notice
from analytics.records.careers import checks, spells
from analytics.records.careers.ids import NOBODY
from analytics.records.careers.ledger import LedgerKeeper
from analytics.records.careers.plausibility import check_ids
from analytics.records.careers.production.dated import JOBS, job_numbers
from analytics.records.careers.production.mapped import Calendar, MappedTable
from analytics.records.careers.reasons import ReasonColumn
from analytics.records.careers.row_dates import MISSING, OPEN, Days, RowDates, date_of, day_of, read_dates
from analytics.records.careers.settings import FlowSettings
from analytics.records.careers.window import settle_window
from analytics.records.flow import Window
from analytics.records.table import Table
from analytics.records.values.prose import extract_date
from analytics.records.words import counted

LEAST_PLACEHOLDER_ROWS = 3


@dataclass(frozen=True, eq=False)
class RosterDates:
    """A roster's days, and the window that they and the settings give."""

    dates: RowDates
    window: Window
    basis: str
    warnings: list[Notice]


def own_people(roster: MappedTable) -> Integers:
    """A number from 0 for each row's employee. A row without an id is its own."""
    person, rows = roster.person, len(roster.person)
    unused = person.max(initial=0) + 1 + np.arange(rows)
    return np.where(person >= 0, person, np.where(person == NOBODY, unused, unused[-1] - person))


def date_rows(
    roster: MappedTable, reasons: ReasonColumn, settings: FlowSettings, notices: Days
) -> RosterDates:
    """Reads the roster's dates and settles the window. `notices` are the days in any decision column."""
    table = roster.table
    dates, extracted = _dates(table, reasons, settings)
    hire, leave, person = dates.days["hire"], dates.days["exit"], own_people(roster)
    # A change of job says nothing of when the file's exits begin.
    goes_on = pd.Index(moments(person, leave + 1)).isin(moments(person, hire))  # far quicker than np.isin
    exits = np.where(goes_on, OPEN, leave)
    window, basis, warnings = settle_window(
        settings, replace(dates, days=dates.days | {"exit": exits}), table.prose, extracted, notices
    )
    if dates.has_short_years and not settings.end:  # the window's end settles the centuries
        settled = settings.replace(
            start=window.start, end=window.end, date_order=dates.order, age_date=dates.age_date
        )
        dates, _ = _dates(table, reasons, settled)
    return RosterDates(dates, window, basis, dates.warnings + warnings)


def _dates(table: Table, reasons: ReasonColumn, settings: FlowSettings) -> tuple[RowDates, date | None]:
    """The rows' dates, and the last day of which the file can know, if it shows one."""
    dates = read_dates(table, settings)
    days = dates.days
    days["exit"], last_known, warnings = _without_placeholders(
        days["hire"], days["exit"], reasons.is_silent[reasons.codes]
    )
    dates.warnings += warnings
    if settings.exit_dates == "day-after":
        days["exit"] = days["exit"] - ((days["exit"] > MISSING) & (days["exit"] < OPEN))
    if "snapshot" in days and days["snapshot"].max() > MISSING:
        last_known = min(last_known, checks.periods(dates)[1].max())
    stated = extract_date(table.prose, dates.order)
    # A stated date that many hires follow is the date of something other than these rows.
    if stated and (days["hire"] > day_of(stated)).mean() < 0.02:
        last_known = min(last_known, day_of(stated))
    return dates, date_of(last_known) if last_known < OPEN else None


def _without_placeholders(hire: Days, exit_day: Days, has_no_reason: Mask) -> tuple[Days, int, list[Notice]]:
    """The exits with placeholders opened, the day of the extract if they show it (else OPEN), and warnings.

    These placeholders lie too near the present to be told by their year. Many rows share one, and give no
    reason; real exits that share a day are a layoff, and have one.
    """
    is_dated = (exit_day > MISSING) & (exit_day < OPEN)
    days, group, rows = np.unique(exit_day[is_dated], return_inverse=True, return_counts=True)
    is_shared = (rows >= LEAST_PLACEHOLDER_ROWS) & (np.bincount(group, has_no_reason[is_dated]) >= 0.9 * rows)
    is_placeholder = is_shared & (np.bincount(group, (exit_day < hire)[is_dated]) >= LEAST_PLACEHOLDER_ROWS)
    extracted = OPEN
    if len(days) and is_shared[-1]:
        beyond = days[-1] - max(hire.max(), days[:-1].max(initial=MISSING))
        if beyond >= 0 and not (exit_day == OPEN).any():
            is_placeholder[-1], extracted = True, OPEN if beyond > 366 else int(days[-1])
        is_placeholder[-1] |= beyond > 2 * 366
    warnings = [
        Notice(
            "placeholder-exit-date",
            f"The exit date {date_of(day)} stands on {counted(count, 'row')} with no reason, and was taken "
            "to mean still employed.",
            "If these are real exits, give them a reason in the file.",
        )
        for day, count in zip(days[is_placeholder], rows[is_placeholder], strict=True)
    ]
    return np.where(np.isin(exit_day, days[is_placeholder]), OPEN, exit_day), extracted, warnings


def find_spells(
    roster: MappedTable,
    dated: RosterDates,
    reasons: ReasonColumn,
    settings: FlowSettings,
    keeper: LedgerKeeper,
    are_rosters: bool,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The spells in the window, numbered by `spell`, and in their order the pieces of which they are made."""
    dates, window, person, job = dated.dates, dated.window, own_people(roster), job_numbers(roster)
    records = checks.records_of(dates, person, job, reasons)
    if dates.births_are_exact:
        check_ids(records, settings.column("id"))
    if checks.is_yearly(records, dates, settings, are_rosters):
        records["period_start"], records["period_end"] = checks.periods(dates)
    elif "effective" in roster.roles:
        calendar = Calendar(settings, [roster.table])
        records = spells.as_segments(
            records.assign(effective=calendar.days(roster.table, roster.roles["effective"]))
        )
    records = spells.usable(records, keeper, dates.births_are_exact)
    if records.empty:
        return records.assign(spell=0), records.assign(spell=0, owner=0)
    records = spells.without_duplicates(records, roster.frame, roster.person >= 0, keeper)
    if "rehire" in records:
        records = spells.with_rehires(records, day_of(window.start), keeper)
    bridges = reasons.bridges(spells.DAYS_BETWEEN_JOBS)
    pieces = spells.merged(records, day_of(window.end), keeper, dates.births_are_exact, bridges)
    found = (
        pieces[~pieces["goes_on"]].assign(hire=lambda last: last["first_hire"]).sort_values(["row", "hire"])
    )
    found = checks.in_window(found, window, keeper)
    found = found.assign(spell=np.arange(len(found))).reset_index(drop=True)
    known = pd.Index(moments(found["person"], found["hire"]))
    pieces = pieces.assign(
        spell=known.get_indexer(pd.Index(moments(pieces["person"], pieces["first_hire"]))),
        owner=(person * JOBS + job)[pieces["row"]],
    )
    return found, pieces[pieces["spell"] >= 0].sort_values(["spell", "hire"])
