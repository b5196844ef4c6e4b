"""Level records from a case's flow data. Duration is tenure, and the event is involuntary termination."""

import dataclasses

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analytics.anticipatory.faults import Faults, note_undated, read_levels
from analytics.anticipatory.hazard import Floats
from analytics.anticipatory.records import Records, Spells, lay_out
from analytics.anticipatory.settings import RecordSettings
from analytics.errors import InputError
from analytics.records.dates import parse_dates
from analytics.records.flow import CENSORED, INVOLUNTARY, Flow

YEAR = 365.25
LEAVERS_COMPARED = 30


def read_roster(flow: Flow, settings: RecordSettings) -> Records:
    """Day d is the time from d − 1 to d, so a level, a job and protection all begin at their day less 1."""
    faults = Faults(flow.lines, settings.lenient)
    level = read_levels(flow.columns, settings, faults)
    day = np.full(len(level), np.nan)
    if settings.level_date is not None:
        day = _days(flow, settings.level_date)
        note_undated(level, np.isnan(day), settings.level_date, faults)
    # A rehire's rows often all repeat the latest level. They are then one record of one history.
    keys = pd.DataFrame({"person": flow.person, "level": level, "day": day})
    history = keys.groupby(list(keys), dropna=False).ngroup().to_numpy()
    seen = _over(history, _days_seen(flow, day, settings, faults), "max")
    from_birth = settings.origin == "birth"
    first_day = flow.birthday(0) if from_birth else _over(history, flow.hire, "min")
    day = _possible_days(flow, level, np.where(level < 0, np.nan, day), first_day, seen, settings, faults)

    zero = first_day - 1.0
    spells = Spells(
        history,
        level,
        reached=day - first_day,
        seen=seen - zero,
        start=flow.hire - 1 - zero,
        entry=flow.entry - zero,
        exit=flow.exit - zero,
        event=flow.cause == INVOLUNTARY,
        protected_from=flow.birthday(settings.cutoff) - 1 - zero,
        year=YEAR,
    )
    age = settings.cutoff
    groups, cohorts = (f"under {age}", f"{age} and over"), (f"Hired under {age}", f"Hired at {age} or over")
    return lay_out(spells, settings, groups, cohorts, from_birth, faults.warnings)


def _days(flow: Flow, column: str) -> Floats:
    dates = parse_dates(flow, column)
    return np.where(np.isnat(dates), np.nan, flow.window.day_numbers(dates))


def _over(groups: NDArray[np.int64], values: NDArray, extreme: str) -> NDArray:
    return pd.Series(values).groupby(groups).transform(extreme).to_numpy()


def _days_seen(flow: Flow, level_day: Floats, settings: RecordSettings, faults: Faults) -> Floats:
    """The day each row's level refers to: the exit or the extract, either of which may follow the window."""
    end = flow.window.days
    outlasts = (flow.cause == CENSORED) & (flow.exit == end)
    real_exit = _later_exits(flow)
    if settings.recorded_on is not None:
        extract = flow.window.day(settings.recorded_on)
        if extract < end:
            raise InputError(
                f"The date of the extract (`recorded_on`, {settings.recorded_on}) is before the window ends "
                f"on {flow.window.end}. Correct it, or end the window on that date."
            )
    else:
        extract = _last_believable_day(end, np.concatenate([level_day[outlasts], real_exit[outlasts]]))
        if extract > end:
            faults.warnings.append(
                f"The file runs past the window, so current employees' levels are taken to be those of "
                f"{flow.window.date(extract)}, its latest date. If the extract is later, set `recorded_on`."
            )
    return np.where(outlasts, np.fmin(real_exit, extract), flow.exit)


def _last_believable_day(end: int, days: Floats) -> int:
    """The last day before a gap of over a year, so that a mistyped year does not move everybody's record."""
    later = np.unique(np.append(days[days > end], end))
    return int(later[np.argmax(np.diff(later, append=np.inf) > YEAR + 1)])


def _later_exits(flow: Flow) -> Floats:
    """Exit days after the window, which the flow has cut off, from the column that holds the other exits."""
    rows = np.flatnonzero(flow.cause != CENSORED)[:LEAVERS_COMPARED]
    leavers = dataclasses.replace(flow, columns=flow.columns.iloc[rows], lines=flow.lines[rows])
    for name in flow.columns:
        try:
            if (_days(leavers, name) == flow.exit[rows]).sum() > 0.8 * len(rows):
                days = _days(flow, name)
                return np.where(days > flow.window.days, days, np.nan)
        except InputError:  # some other column, with dates in no one order
            continue
    return np.full(len(flow.exit), np.nan)


def _possible_days(
    flow: Flow,
    level: NDArray[np.int64],
    day: Floats,
    first_day: NDArray[np.int64],
    seen: Floats,
    settings: RecordSettings,
    faults: Faults,
) -> Floats:
    """The level days, once the impossible ones are refused or mended."""
    name, unknown = f"“{settings.level_date}”", "such dates are treated as unknown"
    late = day > seen
    is_current = (flow.cause == CENSORED) & (flow.exit == flow.window.days) & (seen == seen.max())
    faults.allow_if_lenient(
        late & ~is_current, f"{name} is after the exit date", "Correct the file.", unknown
    )
    fault = f"{name} is after the date of the extract, {flow.window.date(seen.max())},"
    faults.allow_if_lenient(late & is_current, fault, "Correct the file, or set `recorded_on`.", unknown)
    day = np.where(late, np.nan, day)
    if settings.origin == "birth":
        early = (day <= first_day) & (level > 0)
        faults.allow_if_lenient(early, f"{name} is not after the birth date", "Correct the file.", unknown)
        return np.where(early, np.nan, day)
    faults.allow_if_lenient(
        day < _over(flow.person, flow.hire, "min"),
        f"{name} is before the hire date",
        "Correct the file or, for education, set `origin` to birth.",
        "such people are taken to have been hired at that level",
    )
    outcome = "the model has no demotions, so these people are counted at the lowest level throughout"
    faults.note(
        (level == 0) & (day > flow.hire), f"{name} puts the lowest level after the hire date", outcome
    )
    return np.maximum(day, first_day)
