"""Dates read by a stated `date_format`, and the formats that a column of bare numbers might be in."""

import calendar
import re
from collections.abc import Sequence
from datetime import date, timedelta

from analytics.records.date_format import COUNTS, DAY, EpochCount, Pattern, date_format
from analytics.records.values.spelling import (
    MONTHS,
    NO_DATE,
    UNREADABLE,
    WEB_DATE,
    counted_day,
    reading,
    spell,
)

NUMBER = re.compile(r"(-?[0-9]{1,18})([.,][0-9]+)?")
SAYS_ITS_OWN_ORDER = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}|.*[^\W\d]{3}.*|[-/._ 09]*")
LIKELY_FORMATS = ("CYYMMDD", "CYYDDD", "YYDDD", "YYYYDDD", "SAS days", "epoch seconds", "epoch ms")


def spell_as(text: str, how: EpochCount | Pattern) -> int:
    """The reading of a cell in a format. A cell in another format is read only if it is beyond doubt."""
    number = NUMBER.fullmatch(text)
    if number and (not number[1].strip("0") or (len(number[1]) > 4 and not number[1].strip("9"))):
        return NO_DATE
    if isinstance(how, EpochCount):
        value = counted_day(how.origin, int(number[1]) // how.per_day) if number else UNREADABLE
    else:
        value = _by_pattern(number[1].zfill(how.digits) if number and how.digits else text, how)
    if value != UNREADABLE or number or not SAYS_ITS_OWN_ORDER.fullmatch(text):
        return value
    readings = set(spell(text))
    return readings.pop() if len(readings) == 1 else NO_DATE if max(readings) == NO_DATE else UNREADABLE


def _by_pattern(text: str, pattern: Pattern) -> int:
    if not (match := pattern.regex.fullmatch(text)):
        return UNREADABLE
    parts = match.groupdict()
    year = f"{19 + int(parts['century'])}{parts['year']}" if "century" in parts else parts["year"]
    if "day_of_year" in parts:
        days, is_leap = int(parts["day_of_year"]), calendar.isleap(int(year))
        if not 1 <= days <= 365 + is_leap:
            return UNREADABLE
        when = date(2000 if is_leap else 2001, 1, 1) + timedelta(days - 1)
        return reading(year, when.month, when.day)
    month, day = parts.get("month"), parts.get("day")
    if month and not month.isdecimal():
        month = str(MONTHS.get(month.lower(), 0))
    return reading(year, int(month) if month else None, int(day) if day else None)


def fitting_formats(texts: Sequence[str]) -> list[str]:
    """The formats under which all of a sample of the distinct numbers are dates from 1920 to 2049."""
    numbers = [text for text in texts if NUMBER.fullmatch(text) and text.strip("09.")]
    sample = numbers[:: len(numbers) // 200 + 1]

    def fits(name: str) -> bool:
        how = date_format(name)
        years = {spell_as(text, how) // 10_000 for text in sample}
        return all(0 <= year < 100 or 1920 <= year < 2050 for year in years) and years - {1969, 1970} != set()

    return list(filter(fits, LIKELY_FORMATS))


def evident_count(texts: Sequence[str]) -> EpochCount | None:
    """Epoch seconds or milliseconds, if several numbers all fall on a midnight. No other dates do that."""
    counts = []
    for text in filter(None, texts):
        if number := NUMBER.fullmatch(text):
            counts.append(int(number[1]))
            if counts[-1] % DAY:
                return None
    if len(counts) < 3:
        return None
    if not any(count % (1000 * DAY) for count in counts):
        return COUNTS["epoch ms"]
    return COUNTS["epoch seconds"] if max(map(abs, counts)) < 5e9 else None


def are_eastern_midnights(texts: Sequence[str], written: str | None) -> bool:
    """Whether counted times mostly fall on a late hour of UTC, as midnight does east of Greenwich."""
    how = date_format(written) if written else None
    seconds = []
    for text in texts:
        if (web := WEB_DATE.fullmatch(text)) and not web[2]:
            seconds.append(int(web[1]) // 1000 % DAY)
        elif isinstance(how, EpochCount) and (number := NUMBER.fullmatch(text)) and int(number[1]):
            seconds.append(int(number[1]) * DAY // how.per_day % DAY)
    return sum(time >= DAY * 11 / 24 and time % 900 == 0 for time in seconds) > len(seconds) / 2
