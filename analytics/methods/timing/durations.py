"""Level records from a plain table of durations in years, a row a person, as in the paper's own study."""

import numpy as np
from numpy.typing import NDArray

from analytics.arrays import Floats
from analytics.claim.comparison import AS_BY_STATUTE, Comparison
from analytics.claim.groups import match_groups, rows_under
from analytics.errors import InputError
from analytics.methods.timing.records import Spells, TimingRecords, lay_out
from analytics.methods.timing.row_checks import COHORTS, RowChecks, marked, note_undated, read_levels
from analytics.methods.timing.settings import RecordSettings
from analytics.records.table import Table
from analytics.records.values.numbers import parse_numbers
from analytics.records.words import quoted

MOST_YEARS = 150
# Times become whole numbers of this many to a year, so that 24.1 + 3.2 is exactly 27.3.
TICKS = 1e8


def read_durations(
    table: Table, settings: RecordSettings, comparison: Comparison = AS_BY_STATUTE
) -> TimingRecords:
    """The records of a table. It has two groups only under a comparison by rules.

    With `start_age`, `level_date` and `recorded` are ages. Without, they count from duration 0.
    """
    checks = RowChecks(rows_under(comparison, table), settings.lenient)
    protected, groups = np.zeros(len(table.lines), bool), None
    if not comparison.is_by_age:
        protected, groups = match_groups(checks.rows, comparison)[1], comparison.names(table)
    level = read_levels(table.frame, settings, checks)
    used = level >= 0
    if settings.duration is None or settings.event is None:
        raise InputError(
            "Choose the columns that hold the duration in years (`duration`) and mark the event (`event`). "
            f"The table's columns are {quoted(table.frame, 40)}."
        )
    if settings.origin == "birth" and settings.start_age is None:
        raise InputError("To climb levels from birth, name the column of ages at duration 0 in `start_age`.")
    start, entry, duration = (
        _years(table, name, used, checks) for name in (settings.start_age, settings.entry, settings.duration)
    )
    checks.refuse(
        used & (duration <= entry), f"“{settings.duration}” leaves no time at risk", "Correct the file."
    )
    seen = start + duration if settings.recorded is None else _years(table, settings.recorded, used, checks)
    fault = f"“{settings.recorded}” is before the end of the duration"
    checks.refuse(used & (seen < start + duration), fault, "The level must be read at or after that time.")
    reached = np.full(len(level), np.nan)
    if settings.level_date is not None:
        reached = np.where(used, np.round(parse_numbers(table, settings.level_date) * TICKS), np.nan)
        note_undated(level, np.isnan(reached), settings.level_date, checks)
        if settings.stayers == "final" and settings.recorded is None:
            seen = np.fmax(seen, np.minimum(reached, MOST_YEARS * TICKS))  # no later wait is counted
        reached = _possible_times(np.where(level > 0, reached, np.nan), seen, settings, checks)

    event = marked(table.frame, settings.event, settings.event_value, "event_value", used, checks)
    spells = Spells(
        np.arange(len(level)),
        level,
        reached,
        seen,
        start,
        entry=start + entry,
        exit=start + duration,
        event=event,
        protected_from=np.where(protected, -np.inf, np.inf),
        reference_until=np.where(protected, -np.inf, np.inf),
        year=TICKS,
    )
    from_birth = settings.start_age is not None
    return lay_out(spells, settings, groups, COHORTS, from_birth, checks.rows.account)


def _years(table: Table, name: str | None, used: NDArray[np.bool_], checks: RowChecks) -> Floats:
    if name is None:
        return np.zeros(len(used))
    years = parse_numbers(table, name)
    fault = f"“{name}” is not a number of years from 0 to {MOST_YEARS}"
    checks.refuse(used & ~((years >= 0) & (years <= MOST_YEARS)), fault, "Give every time in years.")
    return np.round(years * TICKS)


def _possible_times(reached: Floats, seen: Floats, settings: RecordSettings, checks: RowChecks) -> Floats:
    name, unknown = f"“{settings.level_date}”", "such times are treated as unknown"
    late = reached > seen
    if settings.recorded is None:
        remedy = (
            "If levels were read later, name that time's column in `recorded`, or set `stayers` to final."
        )
        checks.allow_if_lenient(late, f"{name} is after the end of the duration", remedy, unknown)
    else:
        checks.allow_if_lenient(late, f"{name} is after “{settings.recorded}”", "Correct the file.", unknown)
    early = (reached <= 0) & (settings.start_age is not None)
    checks.allow_if_lenient(early, f"{name} is not an age above 0", "Correct the file.", unknown)
    return np.where(late | early, np.nan, np.maximum(reached, 0))
