"""What the records say of pay: each person's on any day, and the employer's own rates of raises and exits."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from analytics.arrays import Floats, Integers, Mask, from_moments, moments
from analytics.engine import fingerprint
from analytics.errors import InputError
from analytics.methods.losses.pricing import ENDLESS, day_of
from analytics.methods.pay.earnings import Earnings, annual_earnings
from analytics.methods.pay.settings import PayReading
from analytics.notices import Notice, Seriousness
from analytics.records.flow import CENSORED, OTHER_EXIT, YEAR, Flow, Window


def days_in(window: Window, days: Integers | int) -> Integers:
    """A window's day numbers as the days that prices go by."""
    return np.asarray(days) + day_of(window.start) - 1


def hired_again(flow: Flow, person: Integers, left: Integers) -> Integers:
    """The day on which each person next started work, after the day number of an exit; or else ENDLESS."""
    starts = np.append(np.sort(moments(flow.person, flow.entry)), moments(flow.person.max() + 1, 0))
    whose, entry = from_moments(starts[np.searchsorted(starts, moments(person, left))])
    return np.where(whose == person, days_in(flow.window, entry + 1), ENDLESS)


@dataclass(frozen=True, eq=False)
class PayRecords:
    """Everyone's earnings, and the column that they come from."""

    earnings: Earnings
    column: str
    growth: float | None  # of the same person's pay, by the year; None without a history of it
    digest: str

    @property
    def episodes(self) -> Flow:
        """The careers, cut wherever pay changes."""
        return self.earnings.episodes

    def in_force(self, person: Integers, day: Integers) -> Integers:
        """Each person's episode on their day; after an exit, the last one before it."""
        starts = moments(self.episodes.person, self.episodes.entry)
        order = np.argsort(starts, kind="stable")
        return order[np.searchsorted(starts[order], moments(person, day)) - 1]

    def of_applications(self, lines: Integers) -> Integers:
        """The episode of the application on each line."""
        order = np.argsort(self.episodes.lines, kind="stable")
        return order[np.searchsorted(self.episodes.lines[order], lines)]

    def known_pay(self, episodes: Integers, share: float | None = None) -> Floats:
        """The yearly pay in some episodes, or for a share of full time. It is an error if any lacks it."""
        for is_faulty, fault in self._faults(episodes):
            raise InputError(f"{fault} ({self.episodes.where(episodes[is_faulty])}).")
        return share * self.earnings.full_time[episodes] if share else self.earnings.actual[episodes]

    def doubts(self, episodes: Integers) -> Iterator[Notice]:
        """The warnings of a class whose pay comes from these episodes."""
        for is_faulty, fault in self._faults(episodes):
            is_missing = np.isnan(self.earnings.actual[episodes[is_faulty]]).all()
            done = "That pay is left out" if is_missing else "It is taken as full time, 2,080 hours a year"
            fact = f"{fault} ({self.episodes.where(episodes[is_faulty])}). {done}."
            code = "pay-missing" if is_missing else "hours-missing"
            yield Notice(code, fact, seriousness=Seriousness.SERIOUS)

    @property
    def warnings(self) -> list[Notice]:
        """The doubts about the column as a whole. Rows without pay are told where they matter."""
        # Pay's own notice of mixed periods speaks of full time, and a loss is of the time worked.
        mixed = f"“{self.column}” mixes pay for different periods. Each was made annual for the time worked."
        return [
            Notice(one.code, mixed) if one.code == "pay-made-annual" else one
            for one in self.earnings.warnings
            if one.code != "rows-set-aside"
        ]

    def _faults(self, episodes: Integers) -> Iterator[tuple[Mask, str]]:
        is_missing = np.isnan(self.earnings.actual[episodes])
        if is_missing.any():
            yield is_missing, f"“{self.column}” is missing, zero or unusable"
        if (lacks_hours := self.earnings.lacks_hours[episodes] & ~is_missing).any():
            yield lacks_hours, f"“{self.column}” is by the hour, and the records give no hours"


def read_records(flow: Flow, reading: PayReading, also_cut_by: tuple[str, ...]) -> PayRecords:
    """The earnings of some careers or applications."""
    earnings = annual_earnings(flow, reading, also_cut_by)
    growth = _growth(earnings) if earnings.is_dated else None
    return PayRecords(earnings, str(reading.pay), growth, fingerprint((flow, reading, also_cut_by)))


def _growth(earnings: Earnings) -> float | None:
    """All changes in log pay within a spell, promotions too, over all the years that were worked."""
    episodes, pay = earnings.episodes, earnings.full_time
    years = (episodes.exit - episodes.entry)[~np.isnan(pay)].sum() / YEAR
    changes = np.diff(np.log(pay))[episodes.goes_on[:-1]]
    return float(np.expm1(np.nansum(changes) / years)) if years else None


def exit_rate_of(flow: Flow, counts_terminations: bool) -> float:
    """The chance of leaving within a year, at the records' constant hazard."""
    has_left = flow.cause != CENSORED if counts_terminations else flow.cause == OTHER_EXIT
    return float(-np.expm1(-has_left.sum() * YEAR / (flow.exit - flow.entry).sum()))
