"""From stretches of pay to money. Money accrues evenly, so each row's worth has a closed form.

Days are counted from 1 January 1970. A stretch runs from the start of day `first` to the start of `after`.
The workbook's formulas, in components/pages/losses/workbook.py, follow `price` line by line.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from datetime import date
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import exprel

from analytics.arrays import Floats, Integers, Mask, ranges
from analytics.errors import InputError
from analytics.methods.losses.settings import LossSettings
from analytics.records.flow import YEAR
from analytics.records.words import long_date

DAY_ZERO = date(1970, 1, 1)
ENDLESS = 10**6  # a day after any other
PARTS = ("back_pay", "interest", "front_pay")


def day_of(when: date) -> int:
    """The number of a date."""
    return (when - DAY_ZERO).days


def dates_of(days: ArrayLike) -> np.ndarray:
    """The date of each number."""
    return np.asarray(days).astype("datetime64[D]")


@dataclass(frozen=True, eq=False)
class Payments:
    """Stretches of pay that was lost or, below 0, earned in its place. Arrays have shape (stretches,)."""

    owner: Integers  # whose it is
    first: Integers
    after: Integers
    a_year: Floats
    has_benefits: Mask
    grows_from: Floats  # the day from which it gets raises; NaN for pay that is on record
    at_risk_from: Floats  # the day from which the job might have ended anyway; NaN if it is known to last

    @classmethod
    def of(
        cls,
        owner: ArrayLike,
        first: ArrayLike,
        a_year: ArrayLike,
        *,
        after: ArrayLike = ENDLESS,
        has_benefits: bool = False,
        grows_from: ArrayLike = np.nan,
        at_risk_from: ArrayLike = np.nan,
    ) -> Self:
        """Stretches from arrays, or from single values that hold for all of them."""
        given = (owner, first, after, a_year, has_benefits, grows_from, at_risk_from)
        kinds = (np.int64, np.int64, np.int64, float, bool, float, float)
        arrays = np.broadcast_arrays(*map(np.atleast_1d, given))
        return cls(*(array.astype(kind) for array, kind in zip(arrays, kinds, strict=True)))

    @classmethod
    def of_lost_jobs(
        cls, owner: ArrayLike, first: ArrayLike, a_year: ArrayLike, after: ArrayLike = ENDLESS
    ) -> Self:
        """Pay that would have gone on from a day, with raises and benefits."""
        return cls.of(
            owner, first, a_year, after=after, has_benefits=True, grows_from=first, at_risk_from=first
        )

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        """Several sets of stretches as one."""
        return cls(*(np.concatenate([getattr(part, one.name) for part in parts]) for one in fields(cls)))

    def where(self, kept: Mask | Integers) -> Self:
        """The stretches that a mask keeps, or those at some positions."""
        return type(self)(*(getattr(self, one.name)[kept] for one in fields(self)))

    def between(self, first: int, after: int) -> Self:
        """The part of each stretch that lies between two days."""
        cut = replace(self, first=np.maximum(self.first, first), after=np.minimum(self.after, after))
        return cut.where(cut.first < cut.after)

    def cut_at(self, days: Integers) -> Self:
        """The stretches in pieces, with a new one from each of some rising days."""
        edges = np.concatenate([[-ENDLESS], days, [ENDLESS]])
        stretch, piece = ranges(
            np.searchsorted(edges, self.first, "right") - 1, np.searchsorted(edges, self.after)
        )
        whole = self.where(stretch)
        return replace(
            whole,
            first=np.maximum(whole.first, edges[piece]),
            after=np.minimum(whole.after, edges[piece + 1]),
        )


@dataclass(frozen=True, eq=False)
class Schedule:
    """The periods of one rate of interest, and last that of the discount. Arrays have shape (periods,)."""

    first: Integers
    rate: Floats

    @classmethod
    def of(cls, settings: LossSettings, earliest: int) -> Self:
        """The periods from the day of the earliest loss."""
        assert settings.through
        valued = day_of(settings.through) + 1
        rates = {-ENDLESS: settings.interest} | {
            day_of(one.since): one.rate for one in settings.interest_table
        }
        periods = {max(day, earliest): rate for day, rate in rates.items() if max(day, earliest) < valued}
        if None in periods.values():
            raise InputError(
                f"The losses start on {long_date(dates_of(earliest).item())}, before the first date of "
                "`losses.interest_table`.",
                "Add an earlier rate, or set `losses.interest` for the time before it.",
            )
        return cls(np.array([*periods, valued]), np.array([*periods.values(), settings.discount or 0.0]))

    @property
    def worth(self) -> Floats:
        """What 1 at the start of each period is worth on the day of valuation."""
        gains = (1 + self.rate[:-1]) ** (np.diff(self.first) / YEAR)
        return np.append(gains[::-1].cumprod()[::-1], 1)


@dataclass(frozen=True)
class Money:
    """A loss in its three parts. Front pay is at its present value."""

    back_pay: float
    interest: float
    front_pay: float

    @property
    def total(self) -> float:
        """The three together."""
        return self.back_pay + self.interest + self.front_pay

    def summary(self) -> dict[str, float]:
        """The parts and their total, for the JSON."""
        return vars(self) | {"total": self.total}


@dataclass(frozen=True, eq=False)
class Priced:
    """Stretches that each lie within one calendar year and one period. Arrays have shape (rows,)."""

    rows: Payments
    schedule: Schedule
    period: Integers
    year: Integers
    amount: Floats  # as it would have been paid
    worth: Floats  # on the day of valuation
    is_counted: Mask  # False where the owner's earnings exceed the loss

    @property
    def is_front(self) -> Mask:
        """Whether each row lies after the day of valuation."""
        return self.period == len(self.schedule.first) - 1

    @property
    def parts(self) -> Floats:
        """Each row's back pay, interest and front pay as they count, shape (3, rows)."""
        is_back, is_front = self.is_counted & ~self.is_front, self.is_counted & self.is_front
        return np.where([is_back, is_back, is_front], [self.amount, self.worth - self.amount, self.worth], 0)

    def by(self, key: Integers, share: float = 1.0) -> pd.DataFrame:
        """A share of the three parts, summed for each value of a key that has one for each row."""
        return pd.DataFrame(share * self.parts.T, columns=list(PARTS)).groupby(key).sum()

    def money(self, share: float = 1.0, owner: int | None = None) -> Money:
        """A share of everybody's loss, or of one owner's."""
        parts = self.parts if owner is None else self.parts[:, self.rows.owner == owner]
        return Money(*(share * parts.sum(axis=1)).tolist())


def price(payments: Payments, settings: LossSettings) -> Priced:
    """The stretches between the settings' dates, cut into rows and valued. An unset rate counts as 0."""
    assert settings.through
    first = day_of(settings.since) if settings.since else -ENDLESS
    after = day_of(max(settings.through, settings.front_pay_until or settings.through)) + 1
    payments = payments.between(first, after)
    earliest = int(payments.first.min(initial=after))
    schedule = Schedule.of(settings, earliest)
    years = np.arange(_year(earliest), _year(after) + 1)
    new_years = (years - 1970).astype("datetime64[Y]").astype("datetime64[D]").astype(np.int64)
    rows = payments.cut_at(np.union1d(new_years, schedule.first))
    period = np.searchsorted(schedule.first, rows.first, "right") - 1
    year = years[np.searchsorted(new_years, rows.first, "right") - 1]

    # A rate r makes 1 into exp(log(1 + r) × years), and exprel(x) is the mean of exp over 0 to x.
    growth = np.where(np.isnan(rows.grows_from), 0, np.log1p(settings.growth or 0))
    staying = np.where(np.isnan(rows.at_risk_from), 0, np.log1p(-(settings.exit_rate or 0)))
    before = growth * np.nan_to_num(rows.first - rows.grows_from)
    before += staying * np.nan_to_num(rows.first - rows.at_risk_from)
    opening = (
        rows.a_year * np.where(rows.has_benefits, 1 + (settings.benefits or 0), 1) * np.exp(before / YEAR)
    )
    length, drift, rate = (rows.after - rows.first) / YEAR, growth + staying, np.log1p(schedule.rate)[period]
    amount = opening * length * exprel(drift * length)
    carried = schedule.worth[period] * np.exp(-rate * (rows.first - schedule.first[period]) / YEAR)
    worth = opening * carried * length * exprel((drift - rate) * length)

    if settings.offset_years:
        is_counted = np.bincount(rows.owner, worth)[rows.owner] > 0
    else:  # the year of valuation counts as two: one of back pay, and one of front pay
        is_front = period == len(schedule.first) - 1
        own_year = rows.owner * (len(years) + 1) + (year - years[0]) + is_front
        is_counted = np.bincount(own_year, amount)[own_year] > 0
    return Priced(rows, schedule, period, year, amount, worth, is_counted)


def _year(day: int) -> int:
    return dates_of(day).item().year
