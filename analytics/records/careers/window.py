"""The days under study: as set, as the file states, or else guessed from its dates."""

from datetime import date

import numpy as np

from analytics.errors import InputError
from analytics.notices import Notice, Remedy, Seriousness
from analytics.records.careers.row_dates import MISSING, OPEN, Days, RowDates, date_of, day_of
from analytics.records.careers.settings import FlowSettings
from analytics.records.flow import Window
from analytics.records.values.dates import latest_year
from analytics.records.values.prose import periods_in
from analytics.records.words import with_more

LONGEST_NOTICE = 366  # days; a date further ahead of every exit is a slip, and should not move the window


def settle_window(
    settings: FlowSettings, dates: RowDates, prose: str, extracted: date | None, notices: Days
) -> tuple[Window, str, list[Notice]]:
    """The window, where it came from, and warnings. A guess takes in the decisions behind the exits."""
    hire, exit_day = dates.days["hire"], dates.days["exit"]
    exits = exit_day[(exit_day >= hire) & (hire > MISSING) & (exit_day < OPEN)]
    events = np.concatenate([hire[hire > MISSING], exits])
    if not len(events):
        raise InputError(f"Column “{settings.hire_column}” holds no dates.", "Check `hire_column`.")
    stated, unused_periods = _stated_period(prose, dates, exits, date_of(events.max()))
    start, end = settings.start or (stated and stated[0]), settings.end or (stated and stated[1])
    guesses = []
    notices = notices[
        (exits.min(initial=OPEN) - LONGEST_NOTICE <= notices) & (notices <= exits.max(initial=MISSING))
    ]
    if not start and (notices < exits.min(initial=OPEN)).any():
        start = date_of(notices.min())
        guesses.append(f"to start on {start}, the earliest decision date in the file")
    if not start:
        start = date_of((exits if len(exits) else events).min())
        guesses.append(f"to start on {start}, the earliest {'exit' if len(exits) else 'hire'} in the file")
    if not end:
        known = day_of(extracted or settings.read_on or date.max)  # later dates are plans or slips
        last = events[events <= known].max(initial=events.min())
        last_notice = notices[notices <= known].max(initial=MISSING)
        end = date_of(max(last, last_notice))
        which = "decision date" if last_notice > last else "hire or exit"
        guesses.append(f"to end on {end}, the latest {which} in the file")
    if end < start:
        raise InputError(
            f"The window would end ({end}) before it starts ({start}).", "Set `start` and `end`."
        )
    window = Window(start, end)
    warnings = _coverage_warnings(window, exits, events, extracted, stated)
    if not (settings.start and settings.end):
        warnings += unused_periods
    if not guesses:
        return window, "as set" if settings.start and settings.end else "stated in the file", warnings
    fact = f"The window was guessed {', and '.join(guesses)}."
    guess = Notice("window-guessed", fact, "Set `start` and `end` to the period it covers.")
    return window, "guessed from the dates", [guess, *warnings]


def _stated_period(
    prose: str, dates: RowDates, exits: Days, last_event: date
) -> tuple[tuple[date, date] | None, list[Notice]]:
    """The one period that the text says the file covers; or else a warning about any that it mentions."""

    def holds_the_exits(start: date, end: date) -> bool:
        return ((exits < day_of(start)) | (exits > day_of(end))).sum() <= 0.1 * len(exits)

    periods = periods_in(prose, dates.order, latest_year(last_event))
    covered = {period.days for period in periods if period.is_covered} or {
        period.days
        for period in periods
        if period.may_be_covered and period.days and holds_the_exits(*period.days)
    }
    if len(covered) == 1 and (days := covered.pop()):
        return days, []
    lines = [f"“{line}”" for line in dict.fromkeys(period.line for period in periods)]
    warning = Notice(
        "period-not-used",
        f"The dates in {with_more(lines[:3], len(lines) - 3)} were not taken as the window, since they "
        "are not plainly the period that the file covers.",
        "If they are, set `start` and `end`.",
    )
    return None, [warning] if periods else []


def _coverage_warnings(
    window: Window, exits: Days, events: Days, extracted: date | None, stated: tuple[date, date] | None
) -> list[Notice]:
    """Days that the file does not cover would count as days on which nobody was terminated."""
    first, last = day_of(window.start), day_of(window.end)
    if stated and (window.start < stated[0] or window.end > stated[1]):
        fact = f"The window reaches beyond the period that the file states, {stated[0]} to {stated[1]}."
        return [Notice("window-beyond-stated-period", fact)]
    if stated:
        return []
    warnings = []
    if extracted and window.end > extracted:
        fact = (
            f"The window ends on {window.end}, but the file's records stop on {extracted}. "
            "Later exits are missing."
        )
        remedy = Remedy("set an earlier `end`.", {"flow.end": extracted.isoformat()}, joined_by=": ")
        warnings.append(Notice("window-beyond-extract", fact, remedy, Seriousness.SERIOUS))
    elif _is_long_silence(last - events.max(), events[events >= first]):
        fact = f"The window ends on {window.end}, but the last hire or exit is on {date_of(events.max())}."
        warnings.append(
            Notice("window-ends-late", fact, "If the file was extracted then, set an earlier `end`.")
        )
    if len(exits) and _is_long_silence(exits.min() - first, exits[exits <= last]):
        fact = f"The window starts on {window.start}, but the first exit is on {date_of(exits.min())}."
        advice = "If those who left earlier are not in the file, set a later `start`."
        warnings.append(Notice("window-starts-early", fact, advice))
    return warnings


def _is_long_silence(days: int, events: Days) -> bool:
    """Whether so many days without an event are more than chance allows, given how often events come."""
    busy_days = np.unique(events)
    return len(busy_days) > 3 and days > max(90, 6 * np.diff(busy_days).mean())
