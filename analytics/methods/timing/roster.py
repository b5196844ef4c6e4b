"""Level records from a case's flow data. Duration is tenure, and the event is involuntary termination."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analytics.arrays import Floats
from analytics.claim.groups import Groups
from analytics.decisions.pools import Pools
from analytics.errors import InputError
from analytics.methods.timing.records import Spells, TimingRecords, lay_out
from analytics.methods.timing.row_checks import COHORTS, RowChecks, note_undated, read_levels
from analytics.methods.timing.settings import RecordSettings
from analytics.records.flow import CENSORED, INVOLUNTARY, YEAR, Flow
from analytics.records.values.dates import parse_dates

UNKNOWN = "such dates are treated as unknown"


def read_roster(pools: Pools, settings: RecordSettings) -> TimingRecords:
    """The records of a roster under a comparison.

    Day d is the time from d − 1 to d, so a level, a job and protection all begin at their day less 1.
    """
    flow, comparison, checks = (
        pools.flow,
        pools.comparison,
        RowChecks(pools.new_rows(), settings.lenient),
    )
    groups = Groups.of(flow, comparison, checks.rows)
    level = read_levels(flow.columns, settings, checks)
    day = np.full(len(level), np.nan)
    if settings.level_date is not None:
        day = _days(flow, settings.level_date)
        note_undated(level, np.isnan(day), settings.level_date, checks)
    # A rehire's rows often all repeat the latest level. They are then one record of one history.
    keys = pd.DataFrame({"person": flow.person, "level": level, "day": day})
    history = keys.groupby(list(keys), dropna=False).ngroup().to_numpy()
    day = np.where(level < 0, np.nan, day)
    last_day, extract = _last_days(flow, day, settings, checks)
    seen = _group_extreme(history, np.minimum(last_day, extract), "max")
    day = _without_late_days(
        flow, day, seen, _group_extreme(history, last_day, "max") > extract, settings, checks
    )
    from_birth = settings.origin == "birth"
    first_day = flow.birthday(0) if from_birth else _group_extreme(history, flow.hire, "min")
    day = _without_early_days(flow, level, day, first_day, settings, checks)

    age = comparison.cutoff
    cohorts = (f"Hired under {age}", f"Hired at {age} or over") if comparison.is_by_age else COHORTS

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
        protected_from=groups.protected_from - 1 - zero,
        reference_until=groups.reference_before - 1 - zero,
        year=YEAR,
    )
    return lay_out(spells, settings, groups.names, cohorts, from_birth, checks.rows.account)


def _days(flow: Flow, column: str) -> Floats:
    dates = parse_dates(flow, column)
    return np.where(np.isnat(dates), np.nan, flow.window.day_numbers(dates))


def _group_extreme(groups: NDArray[np.int64], values: NDArray, extreme: str) -> NDArray:
    """For each row, the "min" or "max" of the values in its group."""
    return pd.Series(values).groupby(groups).transform(extreme).to_numpy()


def _last_days(
    flow: Flow, level_day: Floats, settings: RecordSettings, checks: RowChecks
) -> tuple[Floats, int]:
    """Each spell's real exit (infinite for none) and the day of the extract. Both may follow the window."""
    end = flow.window.days
    real_exit = np.full(len(flow.exit), np.inf) if flow.later_exits is None else flow.later_exits
    # Someone under notice has left the pool, but their level is still recorded up to the exit.
    outlasts = ((flow.cause == CENSORED) & (flow.exit == end)) | np.isfinite(real_exit)
    if settings.recorded_on is not None:
        extract = flow.window.day(settings.recorded_on)
        if extract < end:
            raise InputError(
                f"The date of the extract (`recorded_on`, {settings.recorded_on}) is before the window ends "
                f"on {flow.window.end}.",
                "Correct it, or end the window on that date.",
            )
    else:
        extract = _last_believable_day(end, np.concatenate([level_day[outlasts], real_exit[outlasts]]))
        if extract > end:
            checks.rows.warn(
                "extract-date-assumed",
                "The file runs past the window, so current employees' levels are taken to be those of "
                f"{flow.window.date(extract)}, its latest date.",
                "If the extract is later, set `recorded_on`.",
            )
    return np.where(outlasts, real_exit, flow.exit), extract


def _last_believable_day(end: int, days: Floats) -> int:
    """The last day before a gap of over a year, so that a mistyped year does not move everybody's record."""
    later = np.unique(np.append(days[(days > end) & np.isfinite(days)], end))
    return int(later[np.argmax(np.diff(later, append=np.inf) > YEAR + 1)])


def _without_late_days(
    flow: Flow,
    day: Floats,
    seen: Floats,
    is_current: NDArray[np.bool_],
    settings: RecordSettings,
    checks: RowChecks,
) -> Floats:
    name, late = f"“{settings.level_date}”", day > seen
    checks.allow_if_lenient(
        late & ~is_current, f"{name} is after the exit date", "Correct the file.", UNKNOWN
    )
    fault = f"{name} is after the date of the extract, {flow.window.date(seen.max())},"
    checks.allow_if_lenient(late & is_current, fault, "Correct the file, or set `recorded_on`.", UNKNOWN)
    return np.where(late, np.nan, day)


def _without_early_days(
    flow: Flow,
    level: NDArray[np.int64],
    day: Floats,
    first_day: NDArray[np.int64],
    settings: RecordSettings,
    checks: RowChecks,
) -> Floats:
    name = f"“{settings.level_date}”"
    if settings.origin == "birth":
        early = (day <= first_day) & (level > 0)
        checks.allow_if_lenient(early, f"{name} is not after the birth date", "Correct the file.", UNKNOWN)
        return np.where(early, np.nan, day)
    checks.allow_if_lenient(
        day < _group_extreme(flow.person, flow.hire, "min"),
        f"{name} is before the hire date",
        "Correct the file or, for education, set `origin` to birth.",
        "such people are taken to have been hired at that level",
    )
    treatment = "the model has no demotions, so these people are counted at the lowest level throughout"
    checks.note(
        (level == 0) & (day > flow.hire), f"{name} puts the lowest level after the hire date", treatment
    )
    return np.maximum(day, first_day)
