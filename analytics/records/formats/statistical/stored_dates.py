"""The dates of SPSS, Stata and SAS: numbers that only their display format marks as dates."""

import re
from collections.abc import Callable
from datetime import datetime, timedelta
from functools import partial

from analytics.records.formats.cells.cell_text import cell_text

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


def number_writer(program: str, display: str | None) -> Callable[[float], str] | None:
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
