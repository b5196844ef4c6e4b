"""Whole columns of dates: the order of day and month, the century, and dates split over columns."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Self, cast

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from analytics.errors import InputError
from analytics.records.date_format import date_format
from analytics.records.flow import Flow
from analytics.records.places import on_lines
from analytics.records.table import Table
from analytics.records.values.formatted import evident_count, fitting_formats, spell_as
from analytics.records.values.spelling import (
    MONTH_NAMES,
    MONTHS,
    NO_DATE,
    ORDERS,
    UNREADABLE,
    Numbers,
    Order,
    spell,
)
from analytics.records.words import listed, name_words, quoted

TIME_OF_DAY = (
    r"(?i)(?:[ T:]|, ?| at )\d{1,2}:\d\d(?::\d\d(?:[.,:]\d+)?)?(?: ?[ap]\.?m\.?)?"
    r"(?: ?(?:Z|UTC|GMT|[ECMP][SD]T|[CEW]ES?T|[BIJH]ST|AE[SD]T|[A-Z]+/[A-Z_/]+))?"
    r"(?: ?[-+](?:\d:\d\d|\d\d:?(?:\d\d)?))?(?: ?[\[(].*[\])])?"
    r"|-\d\d\.\d\d\.\d\d(?:\.\d+)?$|T\d{6}Z?$"
)
# Oracle parts the time with points, as a date may be parted: so a date must come before it.
DOTTED_TIME = (
    r"(?i)(\d[-/. ]\w+[-/. ]\d+)[ T]+\d{1,2}\.\d\d(?:\.\d\d(?:[.,]\d+)?)?(?: ?[ap]\.?m\.?)?"
    r"(?: ?[-+]\d?\d:?\d\d| [A-Z]{3,4}| [A-Z]+/[A-Z_/]+)?$"
)
ZONE_ALONE = r"^(\d+[-/.]\d+[-/.]\d+) ?(?:Z|UTC|GMT|[-+]\d\d:?\d\d|\+\d\d)$"
GROUPED = re.compile(r"[0-9]{1,2}([,. ][0-9]{3})+")
POWER = re.compile(r"[0-9]\.([0-9]+)[eE]\+?0?([47])")
FIVE_OR_SIX_DIGITS = re.compile(r"([0-9]{5,6})([.,][0-9]+)?")
YEAR_MONTH = re.compile(r"(19|20)[0-9]{2}(0[1-9]|1[0-2])")
PARTS = {
    "month": r"(month|\bmon|\bmo|\bmth|mm)\b|(birth|hire|term)mo\b",
    "day": r"\b(day|dd|dy)\b",
    "year": r"(year|yr|yy)\b",
}
YEARS_PAST_THE_WINDOW = 30  # a two-digit year is taken to be at most this far beyond the window's end
YEARS_PAST_THE_READING = 5  # or, where there is no window, this far beyond the day of the reading
LATEST_YEAR_BY_DEFAULT = 2031  # with neither; fixed, so that a table reads alike on every day


@dataclass(frozen=True, eq=False)
class DateColumn:
    """A column read as dates in every order of day, month and year. Each distinct value is read once."""

    name: str
    texts: pd.Series
    lines: NDArray[np.int64]
    codes: NDArray[np.intp]  # each row's distinct value
    readings: NDArray[np.int64]  # shape (distinct values, orders)
    written: str | None = None  # its `date_format`

    @classmethod
    def of(
        cls,
        texts: pd.Series,
        lines: NDArray[np.int64],
        counts_from_1904: bool = False,
        written: str | None = None,
    ) -> Self:
        """A column of texts read as dates, ignoring any time of day: as `written`, or else in every order."""
        codes, distinct = pd.factorize(texts)
        bare = distinct.str.replace(DOTTED_TIME, r"\1", regex=True)
        bare = bare.str.replace(TIME_OF_DAY, "", regex=True).str.replace(ZONE_ALONE, r"\1", regex=True)
        day_codes, days = pd.factorize(bare)
        plain = _without_number_formats(days.tolist())
        if how := date_format(written) if written else evident_count(plain):
            readings = np.array([spell_as(text, how) for text in plain], np.int64).repeat(3)
        else:
            numbers = _kind_of_numbers(plain, counts_from_1904)
            readings = np.array([spell(text, numbers) for text in plain], np.int64)
        return cls(str(texts.name), texts, lines, day_codes[codes], readings.reshape(-1, 3), written)

    @property
    def is_unreadable(self) -> NDArray[np.bool_]:
        """The distinct values that are neither blank nor a date in any order."""
        return self.readings.max(axis=1) == UNREADABLE

    @property
    def other_formats(self) -> list[str]:
        """The values of `date_format` that would read every number in the column, if some are unreadable."""
        texts = self.texts.unique().tolist() if self.is_unreadable.any() else []
        return [name for name in fitting_formats(texts) if name != self.written]

    def format_advice(self) -> str:
        """A sentence that says what to do about unreadable values."""
        if fitting := self.other_formats:
            return (
                f"If they are written as {listed(fitting, 'or')}, which would fit, set `date_format` to that."
            )
        if self.written:
            return f"They do not fit `date_format` “{self.written}”."
        return "If they are dates, set `date_format` to how they are written, such as DD.MM.YYYY or CYYMMDD."

    def misfits(self, order: Order) -> NDArray[np.bool_]:
        """The distinct values that are dates, but not in this order."""
        return (self.readings[:, ORDERS.index(order)] == UNREADABLE) & (self.readings.max(axis=1) >= 0)

    @property
    def orders(self) -> list[Order]:
        """The orders that fit every value."""
        return [order for order in ORDERS if not self.misfits(order).any()]

    def doubtful(self, orders: Sequence[Order]) -> NDArray[np.bool_]:
        """The distinct values whose meaning depends on which of these orders holds."""
        readings = self.readings[:, [ORDERS.index(order) for order in orders]]
        return (readings != readings[:, :1]).any(axis=1) & (readings.max(axis=1) >= 0)

    def example(self, values: NDArray[np.bool_]) -> str:
        """The first row that has one of the marked distinct values, quoted with its line."""
        row = int(values[self.codes].argmax())
        return f"“{self.texts.iloc[row]}” on {on_lines(self.lines[[row]])}"

    def read(self, order: Order) -> NDArray[np.int64]:
        """Each row's reading, as `spelling` defines it."""
        chosen = self.readings[:, ORDERS.index(order)]
        return np.where(self.readings.max(axis=1) == NO_DATE, NO_DATE, chosen)[self.codes]

    @property
    def looks_half_converted(self) -> bool:
        """Whether a spreadsheet seems to have converted some of the dates and left the rest as text.

        A spreadsheet that expects the other order converts only days up to 12, and swaps them.
        """
        is_date = self.readings >= 0
        converted = self.readings[is_date.all(axis=1) & ~self.doubtful(ORDERS), 0]
        left_as_text = is_date[:, :2].sum(axis=1) == 1
        has_gap = (converted % 100 <= 12).all() and not (
            is_date[:, :2].all(axis=1) & self.doubtful(ORDERS)
        ).any()
        return bool(has_gap and min(len(converted), left_as_text.sum()) >= 8)


def _without_number_formats(texts: list[str]) -> list[str]:
    """The texts as bare digits, where a spreadsheet has shown dates as 42,454 or 4.2454E+04."""
    texts = [unicodedata.normalize("NFKC", text) for text in texts]
    texts = [re.sub(r"\D", "", text) if GROUPED.fullmatch(text) else text for text in texts]
    # 1.96E+07 has lost its month and day; such a column is read only if it shows every digit.
    if any(len(power[1]) >= int(power[2]) for power in map(POWER.fullmatch, texts) if power):
        return [f"{float(text):.0f}" if POWER.fullmatch(text) else text for text in texts]
    return texts


def _kind_of_numbers(texts: list[str], counts_from_1904: bool) -> Numbers:
    digits = [bare[1] for bare in map(FIVE_OR_SIX_DIGITS.fullmatch, texts) if bare and bare[1].strip("09")]
    if _has_days_of_the_year(digits) or _has_negative_counts(texts):
        return "unknown"
    five, six = ([text for text in digits if len(text) == length] for length in (5, 6))
    if five and len(six) <= len(five) / 20 and not any(text.startswith("0") for text in five):
        return "serial-1904" if counts_from_1904 else "serial"
    return "year-month" if not five and all(map(YEAR_MONTH.fullmatch, six)) else "digits"


def _has_days_of_the_year(digits: list[str]) -> bool:
    """Whether numbers such as 83345 are a year and a day of it: the last three digits never pass 366."""
    ends = [int(text[-3:]) for text in digits]
    is_spread = len(digits) >= 12 and len({text[:-3] for text in digits}) >= 6
    return (
        is_spread
        and all(1 <= end <= 366 for end in ends)
        and sum(end % 100 > 31 for end in ends) > 2
        and not all(max(spell(text)) > 0 for text in digits)
    )


def _has_negative_counts(texts: list[str]) -> bool:
    """Whether some are negative, as days counted from 1960 or 1970 can be and a spreadsheet's cannot."""
    return sum(text.startswith("-") and text[1:].isdecimal() and len(text) > 3 for text in texts) > 2


def date_column(table: Table, name: str) -> DateColumn:
    """A table's column read as dates.

    `name` is one column, or those of a split date: “Birth Mo + Birth Yr”.
    """
    names = split_names(table, name)
    if len(names) > 1:
        return DateColumn.of(_joined(table.frame[names]).rename(name), table.lines)
    written = table.settings.date_format_of(names[0])
    return DateColumn.of(table.frame[names[0]], table.lines, table.counts_from_1904, written)


def split_names(table: Table, name: str) -> list[str]:
    """The columns that a name stands for: one, or those of a split date joined by " + "."""
    return [name] if name in table.frame else [table.name(part.strip()) for part in name.split(" + ")]


def part_named(name: str) -> str | None:
    """Which part of a date a column's name says it holds."""
    words = name_words(name)
    ends = {match.end(): part for part, pattern in PARTS.items() for match in re.finditer(pattern, words)}
    return ends[max(ends)] if ends else None


def _joined(frame: pd.DataFrame) -> pd.Series:
    parts = {part_named(name): frame[name] for name in frame}
    if len(parts) < frame.shape[1] or set(parts) not in ({"month", "year"}, set(PARTS)):
        raise InputError(
            f"The names {quoted(frame)} do not say which holds the day, the month and the year.",
            "Rename them so that they do, as in “Birth Month” and “Birth Year”.",
        )
    codes, distinct = pd.factorize(parts.get("day", "") + "|" + parts["month"] + "|" + parts["year"])
    texts = [_spelled_out(*text.split("|", 2)) for text in distinct.tolist()]
    return pd.Series(pd.array(texts, dtype="str").take(codes))


def _spelled_out(*parts: str) -> str:
    """A day, month and year as one text. The month becomes a word, which settles the order."""
    day, month, year = (part.removesuffix(".0") for part in parts)
    if all(max(spell(part)) == NO_DATE for part in (day, month, year)):
        return ""
    number = int(month) if month.isdecimal() else MONTHS.get(month.lower(), 0)
    if 1 <= number <= 12 and year:
        return f"{day} {MONTH_NAMES[number - 1][:3]} {year.zfill(2)}".strip()
    return f"{month}/{day}/{year}" if month or day else year


def order_of(column: DateColumn, others: Sequence[DateColumn], chosen: Order | None) -> Order:
    """The order in which to read a column's dates; it is an error if that stays in doubt.

    A column's own values decide; then the setting; then the file's other dates.
    """
    orders = column.orders
    if chosen and (chosen in orders or not orders):
        return chosen
    if not orders:
        raise InputError(
            f"Column “{column.name}” mixes date orders: {column.example(column.misfits('month-first'))} "
            f"cannot be month-first, and {column.example(column.misfits('day-first'))} cannot be day-first.",
            "Correct the file, or set `date_order`, which sets aside the rows that do not fit.",
        )
    if not column.doubtful(orders).any():
        return orders[0]
    agreed = [order for order in orders if all(order in (other.orders or ORDERS) for other in others)]
    if agreed and not column.doubtful(agreed).any():
        return agreed[0]
    raise InputError(
        f"The dates in column “{column.name}” are ambiguous: {column.example(column.doubtful(orders))} could "
        f"be {' or '.join(orders)}, and the file's other dates do not settle it.",
        "Set `date_order`.",
    )


def other_date_columns(frame: pd.DataFrame, lines: NDArray[np.int64]) -> list[DateColumn]:
    """The columns that are written like 01/02/2020, as evidence of the file's order."""
    found = []
    for name in frame:
        sample = frame[name][frame[name] != ""].head(200)
        if sample.str.match(r"\d{1,2}[-/. ]\d{1,2}[-/. ]\d{2,4}\b").sum() > len(sample) / 2:
            found.append(DateColumn.of(frame[name], lines))
    return found


def settled_order(
    column: DateColumn, frame: pd.DataFrame, known: Sequence[DateColumn], chosen: Order | None
) -> Order:
    """The order by `order_of`, reading the file's other columns only if the known ones leave doubt."""
    try:
        return order_of(column, known, chosen)
    except InputError:
        return order_of(column, [*known, *other_date_columns(frame, column.lines)], chosen)


def as_dates(readings: NDArray[np.int64], latest_year: ArrayLike) -> NDArray[np.datetime64]:
    """The readings as dates, NaT where there is none.

    Two-digit years fall in the century up to `latest_year`. A missing day or month is the middle.
    """
    year, month, day = readings // 10_000, readings // 100 % 100, readings % 100
    latest = np.asarray(latest_year)
    year = np.where(year < 100, latest - (latest - year) % 100, year)
    day = np.where(month == 0, 1, np.where(day == 0, 15, day))
    months = (year - 1970) * 12 + np.where(month == 0, 7, month) - 1
    dates = months.astype("datetime64[M]").astype("datetime64[D]") + (day - 1)
    return np.where(readings < 0, np.datetime64("NaT", "D"), dates)


def latest_year(end: date | None, read_on: date | None = None) -> int:
    """The latest year that two digits can stand for, by the window's end or else the day of the reading."""
    if end:
        return end.year + YEARS_PAST_THE_WINDOW
    return read_on.year + YEARS_PAST_THE_READING if read_on else LATEST_YEAR_BY_DEFAULT


def parse_dates(records: Table | Flow, column: str, order: Order | None = None) -> NDArray[np.datetime64]:
    """One more column as days, for each row of a table or spell of a flow. NaT where there is no date."""
    end = records.window.end if isinstance(records, Flow) else None
    if isinstance(records, Flow):
        order = order or cast("Order | None", records.date_order)
    table = records.table if isinstance(records, Flow) else records
    dates = date_column(table, table.name(column))
    return as_dates(dates.read(settled_order(dates, table.frame, (), order)), latest_year(end))
