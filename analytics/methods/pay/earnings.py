"""What each person was paid by the year, on any day of their career."""

from dataclasses import dataclass

import numpy as np

from analytics.arrays import Floats, Mask
from analytics.claim.rows import RowChoice, Rows
from analytics.errors import InputError
from analytics.methods.pay.amounts import PERIODS, columns_behind, note_spread, read_pay
from analytics.methods.pay.part_time import full_time_hours
from analytics.methods.pay.settings import PayReading
from analytics.notices import Notice
from analytics.records.flow import Flow


@dataclass(frozen=True, eq=False)
class Earnings:
    """The careers as episodes of unchanged pay. Arrays have shape (episodes,), and NaN for unknown pay."""

    episodes: Flow
    full_time: Floats  # by the year, as if full time
    actual: Floats  # by the year, for the time worked
    lacks_hours: Mask  # paid by the hour, for an unknown time, which is taken as full time
    is_dated: bool  # if not, the records give one pay for each spell, which stands for all of it
    warnings: tuple[Notice, ...]
    notes: tuple[Notice, ...]

    def on(self, day: int) -> tuple[Floats, Floats]:
        """Full-time and actual pay on a day number, by `Flow.person`; NaN for anyone not employed then."""
        episodes = self.episodes
        in_force = (episodes.entry < day) & (day <= episodes.exit)
        full_time, actual = np.full((2, episodes.person.max() + 1), np.nan)
        full_time[episodes.person[in_force]] = self.full_time[in_force]
        actual[episodes.person[in_force]] = self.actual[in_force]
        return full_time, actual


def annual_earnings(flow: Flow, reading: PayReading, also_cut_by: tuple[str, ...] = ()) -> Earnings:
    """Everyone's annual pay over the window, read as the regressions read it.

    Episodes also end where a column in `also_cut_by` changes, such as one that gives the groups.
    """
    if not reading.pay:
        raise InputError("Choose the column that holds pay (`pay.pay`).")
    episodes = flow.in_force([*columns_behind(flow.table, reading), *also_cut_by])
    rows = Rows(episodes.table, RowChoice())
    pay = read_pay(rows, reading)
    note_spread(rows, reading.pay, pay.rate)
    if pay.times_a_year is None:
        raise InputError(
            f"“{reading.pay}” is too low to be pay for a year, and the records do not say what it is for.",
            "Give its period, such as “hour” or “month” (`pay.periods`).",
        )
    full_time = np.where(rows.kept, pay.rate * pay.times_a_year, np.nan)
    if pay.is_hourly.any() and (hours := full_time_hours(rows, pay.share)):
        full_time[pay.is_hourly & ~pay.lacks_hours] *= hours / PERIODS["hour"][0]
    is_dated = rows.table.name(reading.pay) in flow.dated
    actual = full_time * pay.share
    return Earnings(episodes, full_time, actual, pay.lacks_hours, is_dated, rows.account, tuple(rows.notes))
