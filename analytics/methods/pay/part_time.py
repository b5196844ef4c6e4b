"""Part-timers: each one's share of full time, and whether their pay is that share of a full-time rate."""

import re

import numpy as np

from analytics.arrays import Floats, Mask
from analytics.claim.rows import Rows
from analytics.errors import InputError
from analytics.methods.pay.settings import PayReading
from analytics.notices import Notice, Remedy, Seriousness
from analytics.records.table import Table
from analytics.records.values.numbers import parse_numbers, possible_numbers
from analytics.records.words import counted, name_words

FTE = (
    r"\bfte\b|\bwte\b|full ?time (equiv\w*|percent\w*|pct|share|fraction)|(percent|pct)( of)?( full)? ?time"
    r"|(employment|appointment|appt|effort|work|part ?time) (percent\w*|pct|fraction|ratio)"
    r"|(percent|pct) (effort|appointment|appt|employed)|\btime ?base\b"
)
HOURS = r"\b(std|sched|wkly|weekly|annual|work)?(hours|hrs)\b"
# These may as well be a rating or a length of service, so they are only pointed out.
MAYBE_TIME_WORKED = r"\b(effort|work ?load|load|appt|appointment|(days|weeks|months|periods) (worked|paid))\b"
NOT_TIME_WORKED = r"\b(salary|pay|rate|wages?|overtime|ot|leave|sick|vacation|pto|training|absence|holiday)\b"
PART_TIME = r"(?i)(.*\W)?(part[- ]?time|pt|p/t)(\W.*)?"
# The slope of log pay on log time is 1 where pay is pro rata, and near 0 where it is a full-time rate.
SURELY_PRO_RATA, MAYBE_PRO_RATA = 0.7, 0.4
FAR_LOWER = 0.75  # the part-timers' median pay, over the others'
# The most hours in a full-time day, week, fortnight, half month and month, and how many of each make a year.
PERIODS_BY_HOURS = {12: 260, 60: 52, 84: 26, 100: 24, 260: 12}


def time_columns(table: Table) -> list[str]:
    """The columns whose names say that they give time worked, those of FTE first."""
    names = {name: name_words(name) for name in table.frame}
    names = {name: words for name, words in names.items() if not re.search(NOT_TIME_WORKED, words)}
    found = [name for pattern in (FTE, HOURS) for name, words in names.items() if re.search(pattern, words)]
    return list(dict.fromkeys(found))


def at_full_time(
    rows: Rows, reading: PayReading, pay: Floats, is_hourly: Mask, allowed_for: set[str]
) -> tuple[Floats, Floats]:
    """Each row's pay at full time, and its share of full time, which is NaN if unknown.

    An hourly rate is the same for any hours.
    `allowed_for` has the regression's other columns. Pay is left as it is if the time worked is among them.
    """
    column, share = _shares(rows, reading.fte_column)
    if not column:
        if reading.part_time_pay == "pro rata":
            raise InputError("No column gives each employee's FTE or hours.", "Choose one (`fte_column`).")
        _note_part_timers(rows, pay, allowed_for)
        _note_time_worked(rows, pay, ~is_hourly, allowed_for)
        return pay, np.full(len(pay), np.nan)
    is_known = share > 0
    slope, error = _slope(share, pay, rows.kept & is_known & ~is_hourly)
    is_evident = slope >= SURELY_PRO_RATA and slope > 3 * error and column not in allowed_for
    if reading.part_time_pay == "pro rata" or (is_evident and not reading.part_time_pay):
        rows.drop_missing(column, np.isnan(share) & ~is_hourly)
        rows.drop(~is_known & ~is_hourly, f"“{column}” is zero or negative")
        is_scaled = is_known & ~is_hourly
        scaled = counted(int((rows.kept & is_scaled & (share != 1)).sum()), "row")
        fact = (
            f"“{reading.pay}” is pro rata for part-timers, so {scaled} were put at full time by “{column}”."
        )
        rows.notes.append(Notice("pay-at-full-time", fact, seriousness=Seriousness.NOTE))
        pay = pay / np.where(is_scaled, share, 1)
    elif slope >= MAYBE_PRO_RATA and slope > error and column not in allowed_for:
        fact = (
            f"“{reading.pay}” rises with “{column}”, but was taken as a full-time rate. If part-timers are "
            "paid pro rata, the gap includes the difference in hours."
        )
        remedy = Remedy("Put pay at full time (`part_time_pay`).", {"pay.part_time_pay": "pro rata"})
        seriousness = Seriousness.SERIOUS if is_evident else Seriousness.CAUTION
        rows.warnings.append(Notice("pay-may-be-pro-rata", fact, remedy, seriousness))
    return pay, np.where(is_known, share, np.nan)


def full_time_hours(rows: Rows, share: Floats) -> float | None:
    """The hours of a full-time year, from a column of hours that keeps step with each row's share of it."""
    for name in time_columns(rows.table):
        if re.search(HOURS, name_words(name)):
            each = (possible_numbers(rows.table.frame[name]) / share)[rows.kept]
            hours = float(np.median(each[each > 0])) if (each > 0).any() else 0
            if hours > 1 and np.isclose(each, hours, rtol=0.02).mean() > 0.5:
                return hours * next((times for most, times in PERIODS_BY_HOURS.items() if hours <= most), 1)
    return None


def _shares(rows: Rows, chosen: str | None) -> tuple[str, Floats]:
    """The column of time worked, and each row's share of full time; "" and ones if there is none."""
    table = rows.table
    for name in [table.name(chosen)] if chosen else time_columns(table):
        try:
            time = parse_numbers(table, name)
        except InputError:
            if chosen:
                raise
            continue
        given = time[rows.kept & (time > 0)]
        if 2 * len(given) > rows.kept.sum():
            return name, time / _full_time(name, given)
        if chosen:
            raise InputError(f"“{name}” has no FTE or hours on most rows.", "Choose another `fte_column`.")
    return "", np.ones(len(rows.kept))


def _full_time(name: str, given: Floats) -> float:
    """One, or 100 percent, or else the commonest of the longer hours."""
    if np.median(given) <= 1:
        return 1
    if re.search(FTE, name_words(name)) and not re.search(HOURS, name_words(name)):
        return 100
    hours, counts = np.unique(given[given >= np.median(given)], return_counts=True)
    return float(hours[counts.argmax()])


def _slope(share: Floats, pay: Floats, among: Mask) -> tuple[float, float]:
    """The slope of log pay on log time, and its standard error; 0 where time does not vary."""
    if among.sum() < 4 or np.ptp(share[among]) == 0:
        return 0, 0
    x, y = (logs - logs.mean() for logs in (np.log(share[among]), np.log(pay[among])))
    slope = x @ y / (x @ x)
    return float(slope), float(np.sqrt(np.sum((y - slope * x) ** 2) / (len(x) - 2) / (x @ x)))


def _note_time_worked(rows: Rows, pay: Floats, is_salaried: Mask, allowed_for: set[str]) -> None:
    """Warns where pay is in proportion to a column that may give the time worked."""
    for name, texts in rows.table.frame.items():
        if name in allowed_for or not re.search(MAYBE_TIME_WORKED, name_words(str(name))):
            continue
        time = possible_numbers(texts)
        slope, error = _slope(time, pay, rows.kept & is_salaried & (time > 0))
        if slope >= SURELY_PRO_RATA and slope > 3 * error:
            fact = (
                f"Pay is in proportion to “{name}”. If that is the time worked, the gap includes the "
                "difference in time."
            )
            changes = {"pay.fte_column": name, "pay.part_time_pay": "pro rata"}
            remedy = Remedy("Put pay at full time by it (`fte_column`).", changes)
            rows.warnings.append(Notice("pay-may-be-pro-rata", fact, remedy, Seriousness.SERIOUS))
            return


def _note_part_timers(rows: Rows, pay: Floats, allowed_for: set[str]) -> None:
    """Warns where a column only says who is part time, and they are paid far less."""
    for name, texts in rows.table.frame.items():
        if name in allowed_for or texts.head(500).nunique() > 8:
            continue
        words, marks = name_words(str(name)), PART_TIME
        if re.search(r"\bfull\b.*\bpart\b|\bft\b.*\bpt\b", words):
            marks += "|p"
        elif re.search(r"\b(part|full) ?time\b", words):
            marks += "|y|yes|1|true" if "part" in words else "|n|no|0|false"
        is_part_time = texts.isin([text for text in texts.unique() if re.fullmatch(marks, text)]).to_numpy()
        theirs, others = pay[rows.kept & is_part_time], pay[rows.kept & ~is_part_time]
        if min(len(theirs), len(others)) >= 3 and np.median(theirs) < FAR_LOWER * np.median(others):
            fact = (
                f"“{name}” shows {counted(len(theirs), 'part-time row')} with far lower pay, and no column "
                "gives their hours. The gap may include the difference in hours."
            )
            remedy = "Add it to `qualifications`, or keep full-timers alone (`include`)."
            rows.warnings.append(Notice("part-timers", fact, remedy, Seriousness.SERIOUS))
            return
