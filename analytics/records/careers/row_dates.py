"""Reads each row's dates. Days count from 1 January 1970, as NumPy's do."""

import re
from dataclasses import dataclass, field
from datetime import date

import numpy as np
from numpy.typing import NDArray

from analytics.arrays import Floats
from analytics.errors import InputError
from analytics.notices import Notice, Remedy, Seriousness
from analytics.records.careers.settings import FlowSettings
from analytics.records.columns.meaning import unknown_rows
from analytics.records.flow import YEAR
from analytics.records.table import Table
from analytics.records.values.bands import parse_bands
from analytics.records.values.dates import DateColumn, as_dates, date_column, latest_year, settled_order
from analytics.records.values.formatted import are_eastern_midnights
from analytics.records.values.prose import dates_in
from analytics.records.values.spelling import LAST_YEAR, NO_DATE, ORDERS, UNREADABLE, Order
from analytics.records.words import NO_VALUE, STILL_EMPLOYED, counted, folded, name_words, quoted

OPEN, MISSING, BAD = 10**7, -(10**7), -(10**7) - 1  # no exit; no date; not a date
Days = NDArray[np.int64]
AS_HIRES = (
    " To set a list of hires against the labour market, use it as “Applicants or hires” on the Case page, "
    "or in an [applicants] section."
)


def day_of(when: date) -> int:
    """A date as days from 1 January 1970."""
    return (when - date(1970, 1, 1)).days


def date_of(day: int) -> date:
    """The date so many days from 1 January 1970."""
    return np.datetime64(int(day), "D").item()


def year_of(days: Days) -> Days:
    """The calendar year of each day."""
    return days.astype("datetime64[D]").astype("datetime64[Y]").astype(np.int64) + 1970


@dataclass
class RowDates:
    """The days that a roster's rows give, and what was assumed in reading them."""

    days: dict[str, Days] = field(default_factory=dict)  # by role, an element a row
    order: Order | None = None  # if the file's dates show one
    age_date: date | None = None
    snapshots_are_years: bool = False
    has_short_years: bool = False
    births_are_exact: bool = True
    assumptions: list[str] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)


def read_dates(table: Table, settings: FlowSettings) -> RowDates:
    """Each row's days by role, with what was assumed. Births come from ages if no column has them."""
    _require_columns(table, settings)
    roles = [role for role in ("hire", "rehire", "exit", "snapshot", "birth") if settings.column(role)]
    columns = {role: date_column(table, settings.column(role)) for role in roles}
    columns["exit"] = _without_still_employed(columns["exit"], table, settings)
    found = RowDates()
    readings = _readings(table, columns, settings, found)
    latest = latest_year(settings.end or _latest_full_year(readings), settings.read_on)
    for role in roles:
        found.days[role] = _days(role, readings[role], latest, found.days.get("hire"))
        _describe(role, columns[role], readings[role], found)
    if "birth" not in columns:
        found.days["birth"] = _births_from_ages(table, settings, found)
    _keep_rough_exits_after_hire(readings, found.days)
    return found


def _require_columns(table: Table, settings: FlowSettings) -> None:
    missing = [role for role in ("birth", "hire", "exit") if not settings.column(role)]
    if settings.age_column and "birth" in missing:
        missing.remove("birth")
    if missing:
        raise InputError(
            f"No column was recognised as the {' or '.join(missing)} date.",
            f"Set {' and '.join(f'`{role}_column`' for role in missing)}"
            f"{' (or `age_column` for ages)' if 'birth' in missing else ''}. "
            f"The file's columns are {quoted(table.frame, 40)}. "
            "If dates are written in an unusual way, also set `date_format`."
            + (AS_HIRES if "exit" in missing and "hire" not in missing else ""),
        )
    names = [settings.column(role) for role in ("birth", "hire", "exit", "id") if settings.column(role)]
    if len(set(names)) < len(names):
        raise InputError(
            f"Column “{max(names, key=names.count)}” is chosen twice.", "Give each role its own column."
        )


def _without_still_employed(exits: DateColumn, table: Table, settings: FlowSettings) -> DateColumn:
    """Blanks what the settings or the file's legend say is no exit, and asks about other repeated words."""
    legend = table.value_labels.get(exits.name, {})
    marks = [*settings.still_employed, *(code for code in legend if folded(legend[code]) in STILL_EMPLOYED)]
    if marks:
        keys = set(map(folded, marks))
        spellings = [text for text in exits.texts.unique().tolist() if folded(text) in keys]
        exits = DateColumn.of(
            exits.texts.mask(exits.texts.isin(spellings), ""),
            exits.lines,
            table.counts_from_1904,
            exits.written,
        )
    unread = exits.texts[exits.is_unreadable[exits.codes]].value_counts()
    if len(unread) and unread.iloc[0] >= max(3, 0.02 * len(exits.texts)) and not exits.other_formats:
        raise InputError(
            f"“{unread.index[0]}” is not a date, but stands in “{exits.name}” on {unread.iloc[0]:,} rows, "
            f"from {table.where([int((exits.texts == unread.index[0]).argmax())])}.",
            "If it means still employed, add it to `still_employed`; otherwise set `date_format`, or correct "
            "the file.",
        )
    return exits


def _readings(
    table: Table, columns: dict[str, DateColumn], settings: FlowSettings, found: RowDates
) -> dict[str, Days]:
    readings, shown = {}, {}
    for role, column in columns.items():
        order = settled_order(column, table.frame, list(columns.values()), settings.date_order)
        readings[role] = column.read(order)
        if column.doubtful(ORDERS if order == "year-first" else ORDERS[:2]).any():
            shown[column.name] = order
        if are_eastern_midnights(column.texts[column.texts != ""].head(200).tolist(), column.written):
            fact = (
                f"The times in “{column.name}” were read in UTC, where most fall late in the day. If they "
                "stand for midnight in a zone to the east, each date is a day early."
            )
            remedy = Remedy("ask for plain dates.", joined_by=": ")
            found.warnings.append(Notice("times-read-in-utc", fact, remedy))
        if column.looks_half_converted:
            fact = (
                f"In “{column.name}” only the days up to 12 are true dates, and the rest are text. "
                "A spreadsheet may have swapped their days and months."
            )
            remedy = Remedy("ask for the original export.", joined_by=": ")
            found.warnings.append(Notice("dates-half-converted", fact, remedy, Seriousness.SERIOUS))
    orders = set(shown.values()) | ({settings.date_order} if settings.date_order else set())
    found.order = next(iter(orders)) if len(orders) == 1 else settings.date_order
    if len(orders) > 1:
        each = ", ".join(f"“{name}” is {order}" for name, order in shown.items())
        fact = f"Each column's own values decided its date order: {each}."
        found.warnings.append(Notice("date-orders-differ", fact))
    return readings


def _latest_full_year(readings: dict[str, Days]) -> date | None:
    """From the hires written with four digits; exits may hold placeholders."""
    year = readings["hire"].max() // 10_000
    return date(year, 12, 31) if year > 100 else None


def _days(role: str, readings: Days, latest: int, hire: Days | None) -> Days:
    limit: int | Days = latest
    if hire is not None and role in ("birth", "exit") and _is_short(readings).any():
        # A birth comes before its hire, and an exit is not decades before it.
        limit = np.where(hire <= MISSING, latest - 30, year_of(hire)) + (79 if role == "exit" else 0)
    days = as_dates(readings, limit).astype(np.int64)
    is_absent = (readings == NO_DATE) | (days > day_of(date(LAST_YEAR, 12, 31)))
    return np.where(
        is_absent, OPEN if role == "exit" else MISSING, np.where(readings == UNREADABLE, BAD, days)
    )


def _is_short(readings: Days) -> NDArray[np.bool_]:
    return (readings >= 0) & (readings < 1_000_000)


def _describe(role: str, column: DateColumn, readings: Days, found: RowDates) -> None:
    dates = readings[readings >= 0]
    years, months = int((dates % 10_000 == 0).sum()), int(((dates % 100 == 0) & (dates % 10_000 > 0)).sum())
    found.has_short_years |= bool(_is_short(dates).any())
    if role == "snapshot":
        found.snapshots_are_years = years > 0
        return
    if role == "birth" and years + months:
        found.births_are_exact = False
    for count, known, taken in ((years, "year", "1 July"), (months, "month and year", "the 15th")):
        if count:
            which = "" if count == len(dates) else f" on {counted(count, 'row')}"
            found.assumptions.append(
                f"Only the {known} of {role} is known{which}; the date is taken as {taken}."
            )
    stop_if_unreadable(role, column, readings)


def stop_if_unreadable(role: str, column: DateColumn, readings: Days) -> None:
    """Raises an InputError if many are unreadable, or all fit another format. A few slips are set aside."""
    is_unread = readings == UNREADABLE
    unread, read = int(is_unread.sum()), int((readings >= 0).sum())
    is_most = unread > max(read, min(len(readings) / 3, 4))
    if is_most or (unread > max(1, 0.02 * read) and not column.written and _has_unread_numbers(column)):
        raise InputError(
            f"{'Most' if is_most else 'Part'} of column “{column.name}” cannot be read as dates, such as "
            f"{column.example(np.bincount(column.codes, is_unread) > 0)}.",
            f"{column.format_advice()} Otherwise check `{role}_column` and `date_order`.",
        )


def _has_unread_numbers(column: DateColumn) -> bool:
    unread = column.texts[column.is_unreadable[column.codes]]
    return bool(unread.str.fullmatch(r"-?[\d.]+").any() and column.other_formats)


def _keep_rough_exits_after_hire(readings: dict[str, Days], days: dict[str, Days]) -> None:
    """Taking the middle of a month or year must not put a hire after its exit."""
    hire, leave = readings["hire"], readings["exit"]
    for unit in (100, 10_000):
        reversed_ = (hire >= 0) & (hire // unit == leave // unit) & (days["exit"] < days["hire"])
        np.copyto(days["hire"], days["exit"], where=reversed_ & (hire % unit == 0))
        np.copyto(days["exit"], days["hire"], where=reversed_ & (leave % unit == 0))


def _births_from_ages(table: Table, settings: FlowSettings, found: RowDates) -> Days:
    texts, ages = table.column(settings.column("age")), _ages(table, settings.column("age"), found)
    as_of, words = _day_of_ages(f"{texts.name} {table.labels.get(texts.name, '')}", settings, found)
    is_known = np.isfinite(ages) & (np.abs(ages) < 1_000) & (as_of > MISSING) & (as_of < OPEN)
    are_whole = bool((ages[is_known] % 1 == 0).all())
    found.births_are_exact = False
    found.assumptions.append(
        f"Birth dates are worked out from ages as of {words}"
        + ("; each employee is taken to be half a year past that birthday." if are_whole else ".")
    )
    years = np.where(is_known, ages, 0) + (0.5 if are_whole else 0)
    births = as_of - np.round(years * YEAR).astype(np.int64)
    return np.where(is_known, births, np.where(texts == "", MISSING, BAD))


def _ages(table: Table, name: str, found: RowDates) -> Floats:
    """An open band, such as “60+”, is taken at its edge: setting it aside would drop the oldest."""
    texts, (low, high) = table.column(name), parse_bands(table, name)
    is_open, is_mark = np.isinf(low) | np.isinf(high), unknown_rows(table, name)
    is_unread = ~is_open & (low != high) & ~is_mark & ~texts.str.lower().isin(list(NO_VALUE)).to_numpy()
    if is_unread.mean() > 1 / 3:
        row = int(is_unread.argmax())
        raise InputError(
            f"Much of column “{texts.name}” cannot be read as ages in years, such as "
            f"{quoted([texts.iloc[row]])} on {table.where([row])}.",
            "Ask for birth dates, or check `age_column`.",
        )
    if is_open.any():
        fact = (
            f"“{texts.name}” has only {quoted(texts[is_open].unique())} on {counted(is_open.sum(), 'row')}, "
            "which was taken as the nearest age that it allows. Results at and beyond that age are not "
            "reliable."
        )
        found.warnings.append(Notice("open-age-band", fact))
    return np.where(np.isinf(low), high, np.where((is_open | (low == high)) & ~is_mark, low, np.nan))


def _day_of_ages(name: str, settings: FlowSettings, found: RowDates) -> tuple[int | Days, str]:
    words = name_words(name)
    birthday_year = re.search(r"birthday in ((?:19|20)\d\d)", words)
    named = [date(int(birthday_year[1]), 12, 31)] if birthday_year else dates_in(name, found.order)
    if when := settings.age_date or (named[0] if named else None):
        found.age_date = when
        return day_of(when), f"{when.day} {when:%B %Y}"
    if re.search(r"\bhire", words):
        return found.days["hire"], "the hire date"
    if "snapshot" in found.days and not re.search(r"\b(term|exit|sep|current)", words):
        to_year_end = 183 if found.snapshots_are_years else 0  # a year alone was read as 1 July
        return found.days["snapshot"] + to_year_end, "the end of each row's period"
    raise InputError(
        f"The file gives ages (“{settings.age_column}”) but not the day on which they held.",
        "Set `age_date`.",
    )
