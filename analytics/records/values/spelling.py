"""What one cell can mean as a date.

A reading is the number yyyymmdd. Its year is below 100 where two digits were written, and its day, or its
month and day, are 0 where they were left out. The codes below zero are not dates.
"""

import calendar
import re
import unicodedata
from datetime import date
from typing import Literal

from analytics.records.date_format import COUNTS
from analytics.records.words import NO_VALUE, STILL_EMPLOYED, folded

Order = Literal["month-first", "day-first", "year-first"]
ORDERS: tuple[Order, ...] = ("month-first", "day-first", "year-first")
Numbers = Literal["serial", "serial-1904", "digits", "year-month", "unknown"]  # a column's bare numbers
Readings = tuple[int, int, int]  # one for each order

NO_DATE, UNREADABLE = -1, -2
FIRST_YEAR, LAST_YEAR = 1902, 2089  # dates beyond these are placeholders
SERIAL_ORIGINS = {"serial": COUNTS["Excel serial"].origin, "serial-1904": COUNTS["Excel 1904 serial"].origin}
MONTH_LENGTHS = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
MONTH_NAMES = (
    "january janvier januar enero",
    "february fevrier februar febrero",
    "march mars marz mrz marzo",
    "april avril abril",
    "may mai mayo",
    "june juin juni junio",
    "july juillet juli julio",
    "august aout agosto",
    "september septembre septiembre",
    "october octobre oktober octubre",
    "november novembre noviembre",
    "december decembre dezember diciembre",
)
MONTHS = {
    name[:length]: month
    for month, names in enumerate(MONTH_NAMES, 1)
    for name in names.split()
    for length in range(3, len(name) + 1)
    if name[:length] != "jui"
}
FILLER = re.compile(r"st|nd|rd|th|er|of|de|(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?")
THREE_NUMBERS = re.compile(r"([0-9]{1,4})[-/. ]([0-9]{1,2})[-/. ]([0-9]{1,4})")
BARE_NUMBER = re.compile(r"([0-9]{5,14})(?:[.,][0-9]+)?|([0-9]{1,4})(?:\.0)?")
NAMED_YEAR = re.compile(r"[fc]y ?([0-9]{4}|[0-9]{2})")
WEB_DATE = re.compile(r"\\?/?Date\((-?[0-9]{1,16})(?:([-+])([0-9]{2}):?([0-9]{2}))?\)\\?/?")


def spell(text: str, numbers: Numbers = "digits") -> Readings:
    """The readings of a cell from which any time of day has been removed."""
    if parts := THREE_NUMBERS.fullmatch(text):
        return _three_numbers(*parts.groups())
    if bare := BARE_NUMBER.fullmatch(text):
        return _bare_number(bare[1] or bare[2], numbers)
    if web := WEB_DATE.fullmatch(text):  # milliseconds in UTC, and perhaps the writer's offset from it
        offset = int(f"{web[2]}1") * (60 * int(web[3]) + int(web[4])) if web[2] else 0
        return _always(counted_day(date(1970, 1, 1), (int(web[1]) // 60_000 + offset) // 1440))
    text = folded(text)
    if text in NO_VALUE or text in STILL_EMPLOYED or not text.strip("/-._ 0"):
        return _always(NO_DATE)
    if year := NAMED_YEAR.fullmatch(text):
        return _always(reading(year[1]))
    letters = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    if len(text) > 40 or re.search(r"[^\w ,./'-]", text) or text.startswith("-"):
        return _always(UNREADABLE)
    digits = re.findall(r"\d+", letters)
    words = [word for word in re.findall("[a-z]+", letters) if not FILLER.fullmatch(word)]
    if len(words) == 1 and words[0] in MONTHS:
        return _always(_named_month(MONTHS[words[0]], digits))
    if not words and len(digits) == 3:
        return _three_numbers(*digits)
    if not words and len(digits) == 2:
        month, year = reversed(digits) if int(digits[0]) > 12 else digits
        return _always(reading(year, int(month)))
    return _always(UNREADABLE)


def reading(year: str, month: int | None = None, day: int | None = None) -> int:
    """The number yyyymmdd of these parts; NO_DATE for a placeholder, UNREADABLE if they are impossible."""
    if len(year) not in (2, 4):
        return UNREADABLE
    number = int(year)
    if (month, day) == (99, 99) or (number, month, day) == (0, 0, 0) or number == 9999:
        return NO_DATE
    if month is not None and not 1 <= month <= 12:
        return UNREADABLE
    if month and day is not None:
        is_leap_month = month == 2 and calendar.isleap(number)
        if not 1 <= day <= MONTH_LENGTHS[month - 1] + is_leap_month:
            return UNREADABLE
    if len(year) == 4 and not FIRST_YEAR <= number <= LAST_YEAR:
        # Systems choose the edge of a year or month. Any other such date is a slip, like 0219 for 2019.
        is_round = day is None or day in (1, 30, 31) or day == month or 1899 <= number <= FIRST_YEAR
        return NO_DATE if is_round else UNREADABLE
    return number * 10_000 + (month or 0) * 100 + (day or 0)


def counted_day(origin: date, days: int) -> int:
    """The reading of the day so many days after `origin`."""
    ordinal = origin.toordinal() + days
    if not -1 <= ordinal <= date.max.toordinal() + 1:
        return UNREADABLE
    when = date.fromordinal(min(max(ordinal, 1), date.max.toordinal()))
    return reading(f"{when.year:04}", when.month, when.day)


def _always(value: int) -> Readings:
    return value, value, value


def _three_numbers(first: str, second: str, third: str) -> Readings:
    if len(first) == 4:
        return _always(reading(first, int(second), int(third)))
    if (first, second, third) == ("1", "0", "1900") or int(first) == int(second) == int(third) == 0:
        return _always(NO_DATE)  # how spreadsheets show a zero
    return (
        reading(third, int(first), int(second)),
        reading(third, int(second), int(first)),
        reading(first, int(second), int(third)) if len(third) == 2 else UNREADABLE,
    )


def _bare_number(digits: str, numbers: Numbers) -> Readings:
    if digits == "0" or (len(digits) > 3 and set(digits) in ({"0"}, {"9"})):
        return _always(NO_DATE)
    if numbers in SERIAL_ORIGINS and int(digits) <= 2_958_465:  # the last is 31 December 9999
        if int(digits) in (1, 2) or int(digits) > 69_000:
            return _always(NO_DATE)
        return _always(counted_day(SERIAL_ORIGINS[numbers], int(digits)))
    if numbers == "unknown":
        return _always(UNREADABLE)
    if len(digits) <= 4:
        return _always(reading(digits.zfill(2)))
    if len(digits) <= 6:
        digits = digits.zfill(6)
        if numbers == "year-month":
            return _always(reading(digits[:4], int(digits[4:])))
        return _three_numbers(digits[:2], digits[2:4], digits[4:])
    if len(digits) not in (7, 8, 12, 14):
        return _always(UNREADABLE)
    digits = digits.zfill(8)
    year_last = _three_numbers(digits[:2], digits[2:4], digits[4:8])
    return year_last if max(year_last) > 0 else _always(_year_first(digits, max(year_last)))


def _year_first(digits: str, otherwise: int) -> int:
    value = reading(digits[:4], int(digits[4:6]), int(digits[6:8]))
    is_slip = digits.startswith(("19", "20")) and not digits.endswith("9999")
    return value if is_slip else max(value, otherwise)


def _named_month(month: int, digits: list[str]) -> int:
    if len(digits) == 1:
        return reading(digits[0], month)
    if len(digits) != 2:
        return UNREADABLE
    day, year = reversed(digits) if int(digits[0]) > 31 else digits
    return reading(year, month, int(day))
