"""Takes the cells of an SPSS, Stata or SAS file from the native library, in a process of its own."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path
from typing import Any

from analytics.errors import InputError
from analytics.notices import Remedy
from analytics.records.formats.cells.cell_text import cell_text
from analytics.records.formats.limits import check_shape

PROGRAMS = {"sav": "SPSS", "por": "SPSS", "dta": "Stata", "sas7bdat": "SAS", "xport": "SAS"}
CELLS_AT_ONCE = 5_000_000
# The library's names for the character sets that Python calls otherwise.
ENCODINGS = {
    "utf-8-sig": "utf-8",
    "mac-roman": "macintosh",
    "mac-cyrillic": "maccyrillic",
    "shift_jis": "sjis",
}

# Dates are stored as numbers, which only their display format marks as dates.
DAY = 86_400
SPSS_ORIGIN, ORIGIN = datetime(1582, 10, 14), datetime(1960, 1, 1)
SAS_LANGUAGES = (
    "(EUR|AFR|CAT|CRO|CSY|DAN|DES|DEU|ENG|ESP|FIN|FRA|FRS|HUN|ITA|MAC|NLD|NOR|POL|PTG|RUS|SLO|SVE)"
)
# For each program, the formats in the order of trying, with the origin and the seconds in a unit.
MOMENTS: dict[str, list[tuple[str, datetime, float]]] = {
    "SPSS": [(r"[AEJS]?DATE|YMDHMS|MOYR|QYR|WKYR", SPSS_ORIGIN, 1.0)],
    "Stata": [(r"%-?T?D", ORIGIN, DAY), (r"%-?TC", ORIGIN, 0.001)],
    "SAS": [
        (
            rf"DATETIME|DATEAMPM|MDYAMPM|DT[A-Z]|NLDATM|(B|E|IS|ND)8601(D[NTZX]|LX)|{SAS_LANGUAGES}DFDT",
            ORIGIN,
            1,
        ),
        (
            r"DATE|NLDATE|DDMMYY|MMDDYY|MMYY|YYMM|YYMON|YYQ|YYWEEK|MONYY|MONNAME|WEEKDAT|WORDDAT|JULIAN|JULDAY"
            r"|PDJUL|DOWNAME|MINGUO|NENGO|HDATE|HEBDATE|JDATE|JNENGO|(B|E|IS|ND)8601DA"
            rf"|(DAY|MONTH|YEAR|QTRR?|WEEK(DAY|[UVW]))\d*\.?$|{SAS_LANGUAGES}DF",
            ORIGIN,
            DAY,
        ),
    ],
}
STATA_PERIODS = {"W": 52, "M": 12, "Q": 4, "H": 2}  # in a year


@dataclass(frozen=True)
class Variables:
    """What a file says about its columns, by their names."""

    labels: dict[str, str]
    value_labels: dict[str, dict[str, str]]
    missing_ranges: dict[str, list[dict[str, Any]]]


def statistical_cells(
    path: Path, kind: str, encoding: str | None
) -> Iterator[Variables | dict[str, list[str]]]:
    """What the file says of its variables, and then its columns of text, some rows at a time."""
    import pyreadstat

    options: dict[str, Any] = {"output_format": "dict", "disable_datetime_conversion": True}
    if kind == "sav":
        options["user_missing"] = True  # a code flagged as missing may be a real zero
    if encoding and kind != "por":
        options["encoding"] = ENCODINGS.get(encoding, encoding.replace("_", "-"))
    read = partial(getattr(pyreadstat, f"read_{kind}"), str(path), **options)
    faults = (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, ValueError, OverflowError)
    try:
        _, about = read(metadataonly=True)
        check_shape(about.number_rows or 0, about.number_columns)
        writers = {
            name: _date_writer(PROGRAMS[kind], about.original_variable_types.get(name))
            for name in about.column_names
        }
        yield Variables(
            {name: label for name, label in about.column_names_to_labels.items() if label},
            {
                name: dict(zip(_texts(list(labels), writers[name]), labels.values(), strict=True))
                for name, labels in about.variable_value_labels.items()
            },
            about.missing_ranges,
        )
        # In parts, because a file need not declare its number of rows.
        rows, step = 0, CELLS_AT_ONCE // max(about.number_columns, 1)
        while True:
            columns = read(row_offset=rows, row_limit=step)[0]
            count = max(map(len, columns.values()), default=0)
            check_shape(rows := rows + count, about.number_columns)
            yield {name: _texts(values, writers[name]) for name, values in columns.items()}
            if count < step:
                return
    except faults as error:
        if "encoding" in options:
            with suppress(*faults):
                read(encoding=None, row_limit=1000)
                cause = f"This {PROGRAMS[kind]} file is sound, but cannot be read as {encoding}."
                raise InputError(cause, "Leave `encoding` out, since the file states its own.") from None
        raise InputError(
            f"This {PROGRAMS[kind]} file cannot be read ({error}). It may be damaged or cut short.",
            Remedy("ask for it again, or for a CSV export.", joined_by=": "),
        ) from None


def _texts(values: list[Any], write_date: Callable[[float], str] | None) -> list[str]:
    texts = {
        value: write_date(value)
        if write_date and isinstance(value, int | float)
        else cell_text(value).strip()
        for value in set(values)
        if value == value
    }
    return [texts.get(value, "") for value in values]


def _date_writer(program: str, display: str | None) -> Callable[[float], str] | None:
    """What turns a column's numbers into dates as text; None if its display format is not one for dates."""
    display = (display or "").upper()
    for pattern, origin, seconds in MOMENTS[program]:
        if re.match(pattern, display):
            return partial(_moment, origin, seconds)
    if program == "Stata" and (period := re.match(r"%-?T([WMQHB])", display)):
        return partial(_period, period[1])
    return None


def _moment(origin: datetime, seconds: float, count: float) -> str:
    try:
        return cell_text(origin + timedelta(seconds=round(count * seconds)))
    except OverflowError:  # beyond the calendar: a placeholder, like its last and first days
        return "9999-12-31" if count > 0 else "0001-01-01"


def _period(unit: str, count: float) -> str:
    """A month as “1985-03”. Longer or odder periods are written so that they cannot pass for a day."""
    if unit not in STATA_PERIODS:
        return f"business day {cell_text(count)}"
    years, part = divmod(int(count), STATA_PERIODS[unit])
    return f"{1960 + years}-{part + 1:02}" if unit == "M" else f"{1960 + years}{unit.lower()}{part + 1}"
