"""From an applicant log's tables to checked applications, with an account of every row and every guess.

The applications are a Flow of one-day stays, each on the day of the application. An offer has the cause
INVOLUNTARY, as being chosen has in every timeline, and a withdrawal has OTHER_EXIT.
"""

import hashlib
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analytics.arrays import Integers, Mask, numbered
from analytics.errors import InputError
from analytics.lazy import cached_property
from analytics.notices import Notice
from analytics.records.applicants.guessing import application_column, guess_columns, numbers_applying
from analytics.records.applicants.market import Market, read_market
from analytics.records.applicants.settings import ROLES, ApplicantSettings
from analytics.records.applicants.stages import NO_STAGE, Progress, progress_of, value_counts, with_guesses
from analytics.records.applicants.tables import UNUSED, LogTables, listed_as_hired, put_together
from analytics.records.careers.ids import NOBODY, distinct_ids
from analytics.records.careers.intake import Intake
from analytics.records.careers.ledger import Cause, LedgerKeeper
from analytics.records.careers.production.account import Assembly
from analytics.records.careers.settings import FlowSettings
from analytics.records.flow import CENSORED, INVOLUNTARY, OTHER_EXIT, YEAR, Flow, Window
from analytics.records.table import Contents, Table
from analytics.records.values.dates import as_dates, date_column, latest_year, settled_order
from analytics.records.values.numbers import parse_numbers
from analytics.records.words import mid_sentence, quoted

Dates = NDArray[np.datetime64]
UNDATED = date(2000, 1, 1)  # the one day of a log without dates, which is never shown
YOUNGEST, OLDEST = 14, 100
LONGEST_YEARS = 15  # from the middle of the log's dates; a date beyond that is a slip or a placeholder


@dataclass(frozen=True, eq=False)
class Log(Intake):
    """A finished reading of applications. What an Intake says of exits and of careers' tables is empty."""

    reading: ApplicantSettings  # with every guess made explicit
    stages: tuple[str, ...]
    reached: Integers  # each application's furthest place in `stages`
    market: Market | None
    parts: dict[str, str]  # what each table is for, by its name

    @property
    def has_only_hires(self) -> bool:
        """Whether every row is a hire, so that there is nobody to compare but the labour market."""
        return len(self.stages) == 1

    @property
    def totals(self) -> dict[str, int]:
        """The counts of applications, people, offers and withdrawals, by their JSON keys."""
        totals = self.flow.totals
        counts = (totals[key] for key in ("spells", "employees", "involuntary", "other_exits"))
        return dict(zip(("applications", "applicants", "offers", "withdrawals"), counts, strict=True))

    @cached_property
    def digest(self) -> str:
        """A hash of the applications, their stages and the market, for a cache key."""
        content = hashlib.sha256(repr((self.flow.digest, self.stages, self.reading.digest)).encode())
        content.update(self.reached.tobytes() + (self.market.shares.tobytes() if self.market else b""))
        content.update(self.market.source.encode() if self.market else b"")
        return content.hexdigest()

    def summary(self) -> dict[str, Any]:
        """The totals, dates, columns, stages and ledger of the reading, for the JSON."""
        window, counts = self.flow.window, np.bincount(self.reached, minlength=len(self.stages))
        return {
            **self.totals,
            "start": window.start if self.flow.is_dated else None,
            "end": window.end if self.flow.is_dated else None,
            "columns": {role: self.reading.column(role) for role in ROLES if self.reading.column(role)},
            "stages": [
                {"name": name, "reached": int(counts[place:].sum())} for place, name in enumerate(self.stages)
            ],
            "tables": self.parts,
            "ledger": self.ledger.summary(),
            "assumptions": self.flow.assumptions,
            "notes": self.notes,
            "warnings": self.warnings,
        }


@dataclass
class LogDraft:
    """How far reading came: what to show, and to ask about, when it cannot finish."""

    settings: ApplicantSettings
    columns: tuple[str, ...] = ()
    stages: dict[str, int] = field(default_factory=dict)  # the rows of each value of the stage column
    dispositions: dict[str, int] = field(default_factory=dict)
    market_columns: tuple[str, ...] = ()
    problem: Notice | None = None  # why it did not finish
    log: Log | None = None

    @property
    def finished(self) -> Log:
        """The finished reading. It is an error, which says why, if there is none."""
        if self.problem:
            raise InputError(self.problem.fact, self.problem.remedy)
        assert self.log
        return self.log


def draft_log(contents: Contents, settings: ApplicantSettings) -> LogDraft:
    """The reading of one or more tables, or else the failure with the guesses made up to it."""
    draft = LogDraft(settings)
    try:
        draft.log = _read(contents, draft)
    except InputError as error:
        draft.problem = error.notice
    return draft


def _read(contents: Contents, draft: LogDraft) -> Log:
    tables = put_together(contents, draft.settings)
    table, keeper = tables.log, tables.keeper
    draft.columns = tuple(table.frame)
    draft.market_columns = tuple(tables.market.frame) if tables.market else ()
    if draft.settings.id_column is None and (count := numbers_applying(table)):
        raise InputError(
            f"“{count}” holds numbers of applicants, so the rows are not applications.",
            "Use the file as a list of decisions: in `[selection]`, give its `file`, `count` and `chosen`.",
        )
    draft.settings = settings = guess_columns(table, draft.settings)
    draft.stages, draft.dispositions = (
        value_counts(table, settings.column(role)).to_dict() for role in ("stage", "disposition")
    )
    settings, guesses = with_guesses(table, settings, bool(tables.hires))
    person, application = _people_and_applications(table, settings)
    if settings.row_per_step is None:
        settings = settings.replace(row_per_step=_has_steps(table, settings, person, application))
    if settings.row_per_step and not application_column(table, settings):
        application = person
        guesses += _applied_again(table, settings, person)
    draft.settings = settings

    days, order = _application_days(table, settings)
    progress = _progress(tables, settings, days)
    keeper.note_rows(np.flatnonzero(np.isnat(days)), Cause.BAD_APPLIED)
    keeper.note_rows(np.flatnonzero(progress.reached == NO_STAGE), Cause.NO_STAGE)
    usable = np.flatnonzero(~np.isnat(days) & (progress.reached != NO_STAGE))
    found = _one_row_each(table, usable, application, days, progress, settings, keeper)
    if not len(found.rows):
        ledger = keeper.close(found.rows)
        causes = "; ".join(f"{mid_sentence(entry.cause)}: {len(entry.lines):,}" for entry in ledger.entries)
        raise InputError(f"No application is left to analyse ({causes}).", "Check the columns.")
    reached = progress.reached[found.rows]
    is_offer = reached == len(progress.stages) - 1
    market, settings = read_market(found.table, is_offer, tables.market, settings)
    draft.settings = settings
    _check_offers(progress, is_offer, market, bool(settings.only_hires))
    draft.settings = settings = settings.replace(only_hires=len(progress.stages) == 1)

    window = Window(found.days.min().item(), found.days.max().item())
    day = window.day_numbers(found.days)
    births, assumptions = _births(found, settings, keeper)
    flow = Flow(
        window,
        person=pd.factorize(person[found.rows])[0].astype(np.int64),
        birth=births,
        hire=day,
        exit=day,
        cause=np.select([is_offer, found.withdrew], [INVOLUNTARY, OTHER_EXIT], CENSORED).astype(np.int8),
        lines=found.table.lines,
        columns=found.table.frame,
        assumptions=assumptions,
        id_column=settings.column("id"),
        date_order=order,
        read_settings=table.settings,
        stated=table.stated,
        counts_from_1904=table.counts_from_1904,
        made_from=table.made_from,
        is_of_applications=True,
        is_dated=bool(settings.date_column),
    )
    ledger = keeper.close(found.rows)
    warnings = [*_about_the_tables(contents, tables), *guesses, *ledger.warnings]
    notes = [note for one in contents.tables for note in one.notes if note not in one.warnings]
    own = [settings.column(role) for role in ROLES if role != "requisition"]
    own += [*(settings.stage_columns or ()), *(settings.chosen or ()), *(settings.withdrawn or ())]
    return Log(
        flow=flow,
        ledger=ledger,
        reasons=(),
        settings=FlowSettings(),
        window_basis="From the first application to the last",
        warnings=tuple(warnings),
        notes=(*notes, *contents.unread(matters=False)),
        account=Assembly(),
        own_columns=tuple(dict.fromkeys(table.name(name) for name in own if name and table.has(name))),
        reading=settings,
        stages=progress.stages,
        reached=reached,
        market=market,
        parts=tables.parts,
    )


def _about_the_tables(contents: Contents, tables: LogTables) -> list[Notice]:
    warnings = [*(one for table in contents.tables for one in table.warnings), *contents.unread(matters=True)]
    warnings += tables.warnings
    if unused := [name for name, part in tables.parts.items() if part == UNUSED]:
        fact = f"Not used, for want of the log's columns or of an applicant id: {quoted(unused)}."
        warnings.append(Notice("tables-unused", fact))
    return warnings


def _people_and_applications(table: Table, settings: ApplicantSettings) -> tuple[Integers, Integers]:
    """A number for each row's person, and for its application. A row without an id stands alone."""
    alone = np.arange(len(table.frame))
    if not settings.id_column:
        return alone, alone
    person = distinct_ids(table.column(settings.id_column))[0]
    person = np.where(person == NOBODY, len(alone) + alone, person)
    if not (column := application_column(table, settings)):
        return person, alone
    post = distinct_ids(table.column(column))[0]
    return person, numbered(person, np.where(post == NOBODY, len(alone) + alone, post))[0]


def _has_steps(table: Table, settings: ApplicantSettings, person: Integers, application: Integers) -> bool:
    """Whether nearly everyone who passed the first stage has a row for that stage too."""
    if settings.only_hires or not (settings.stage_column and settings.stages):
        return False
    whose = application if application_column(table, settings) else person
    is_first = _is_first_step(table, settings)
    return bool((~is_first).any() and np.isin(whose[~is_first], whose[is_first]).mean() > 0.9)


def _is_first_step(table: Table, settings: ApplicantSettings) -> Mask:
    if not (settings.stage_column and settings.stages):
        return np.zeros(len(table.frame), bool)
    return (table.column(settings.stage_column).str.lower() == settings.stages[0].lower()).to_numpy()


def _applied_again(table: Table, settings: ApplicantSettings, person: Integers) -> list[Notice]:
    """A warning where a log of steps has nothing by which to tell one person's applications apart."""
    first = np.flatnonzero(_is_first_step(table, settings))
    if not len(again := first[pd.Index(person[first]).duplicated()]):
        return []
    fact = (
        f"Some people seem to have applied more than once ({table.where(again)}). No column tells their "
        "applications apart, so each person counts once, at the furthest stage that they ever reached."
    )
    return [Notice("applications-merged", fact, "Set `applicants.requisition_column`.")]


def _application_days(table: Table, settings: ApplicantSettings) -> tuple[Dates, str | None]:
    """Each row's date, NaT where it has none that can be right; and the order of day and month."""
    if not settings.date_column:
        return np.full(len(table.frame), np.datetime64(UNDATED, "D")), settings.date_order
    column = date_column(table, settings.date_column)
    order = settled_order(column, table.frame, (), settings.date_order)
    days = as_dates(column.read(order), latest_year(None))
    if len(known := np.sort(days[~np.isnat(days)])):
        days[np.abs(days - known[len(known) // 2]) > np.timedelta64(int(LONGEST_YEARS * YEAR), "D")] = "NaT"
    return days, order


def _progress(tables: LogTables, settings: ApplicantSettings, days: Dates) -> Progress:
    progress = progress_of(tables.log, settings, bool(tables.hires), tables.keeper)
    if settings.only_hires or not tables.hires:
        return progress
    latest_furthest = numbered(progress.reached + 1, np.unique(days, return_inverse=True)[1])[0]
    is_hired = listed_as_hired(tables, settings, latest_furthest)
    return replace(progress, reached=np.where(is_hired, len(progress.stages) - 1, progress.reached))


@dataclass(frozen=True, eq=False)
class _Applications:
    """One element for each application."""

    rows: Integers  # of the log: the one with its furthest stage
    table: Table  # those rows, with their blanks filled from the application's others
    days: Dates  # of its first row
    withdrew: Mask


def _one_row_each(
    table: Table,
    usable: Integers,
    application: Integers,
    days: Dates,
    progress: Progress,
    settings: ApplicantSettings,
    keeper: LedgerKeeper,
) -> _Applications:
    if not pd.Index(application[usable]).has_duplicates:
        rows, first, withdrew = usable, days[usable], progress.withdrew[usable]
        frame = table.frame if len(rows) == len(days) else table.frame.take(rows)
    else:
        order = usable[np.lexsort((days[usable], progress.reached[usable], application[usable]))]
        whose = application[order]
        starts = np.flatnonzero(np.append(True, whose[1:] != whose[:-1]))
        rows = order[np.append(starts[1:], len(order)) - 1]
        first = np.minimum.reduceat(days[order], starts)
        withdrew = progress.withdrew[rows]
        keeper.note_rows(np.setdiff1d(order, rows), Cause.STEP if settings.row_per_step else Cause.REAPPLIED)
        if settings.row_per_step:
            withdrew = np.logical_or.reduceat(progress.withdrew[order], starts)
            is_offer = progress.reached[rows] == len(progress.stages) - 1
            keeper.note_rows(rows[is_offer & (rows == order[starts])], Cause.ONLY_THE_OFFER)
        cells = table.frame.take(order)
        in_file_order = np.argsort(rows)
        frame = cells.mask(cells == "").groupby(whose).last().fillna("").take(in_file_order)
        rows, first, withdrew = rows[in_file_order], first[in_file_order], withdrew[in_file_order]
    kept = replace(table, frame=frame.reset_index(drop=True), lines=table.lines[rows])
    return _Applications(rows, kept, first, withdrew)


def _check_offers(progress: Progress, is_offer: Mask, market: Market | None, only_hires: bool) -> None:
    if only_hires and market is None:
        raise InputError(
            "A list of hires needs a labour market to be set against.", "Give `applicants.availability`."
        )
    if len(progress.stages) == 1 and market is None:
        raise InputError(
            "Nothing in the file says who got an offer.",
            "Set `applicants.stage_column`, or say which dispositions are offers (`applicants.chosen`). If "
            "every row is a hire, give the `applicants.availability` to set them against.",
        )
    if not is_offer.any():
        raise InputError(
            f"No application reached the last stage, “{progress.stages[-1]}”, so nobody got an offer.",
            "Check `applicants.stages`.",
        )


def _births(
    found: _Applications, settings: ApplicantSettings, keeper: LedgerKeeper
) -> tuple[Dates, tuple[str, ...]]:
    """Each applicant's birth, NaT where the age on applying is unknown; and what was assumed."""
    table, days = found.table, found.days
    births: Dates = np.full(len(days), np.datetime64("NaT", "D"))
    assumptions = []
    if settings.birth_column and settings.date_column:
        column = date_column(table, settings.birth_column)
        readings = column.read(settled_order(column, table.frame, (), settings.date_order))
        births = as_dates(readings, days.astype("datetime64[Y]").astype(np.int64) + 1970)
        if ((readings > 0) & (readings % 100 == 0)).any():
            assumptions.append("A birth date without a day is taken as the middle of its month or year.")
    elif settings.age_column:
        ages = np.floor(parse_numbers(table, settings.age_column))
        is_known = np.abs(ages) < 1_000
        births[is_known] = days[is_known] - ((ages[is_known] + 0.5) * YEAR).astype("timedelta64[D]")
        assumptions.append(f"“{settings.age_column}” is taken as the age on the day of the application.")
    years = (days - births) / np.timedelta64(1, "D") / YEAR
    is_impossible = (years < YOUNGEST) | (years > OLDEST)
    keeper.note_rows(found.rows[is_impossible], Cause.AGE_UNKNOWN)
    births[is_impossible] = "NaT"
    return births, tuple(assumptions)
