"""Seeded, simulated employers whose grade histories and true risks are known.

Those hired at 40 or older are promoted later and less often, and higher grades are safer. The roster shows
only each person's last grade, and only people who lasted into the window.
"""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analytics.arrays import Floats
from analytics.methods.timing.settings import TimingSettings
from analytics.records.flow import CENSORED, INVOLUNTARY, OTHER_EXIT, YEAR, Flow, Window
from analytics.simulation import GRADES, NEVER

WINDOW = Window(date(2016, 1, 1), date(2023, 12, 31))
SETTINGS = TimingSettings(level="Grade", levels=GRADES, level_date="Grade Date")
QUIT_RATE = 0.04
START_SHARES = (0.8, 0.15, 0.05)
WAIT_SHAPE = 3
# A row for those hired under 40 and one for the rest; a column for each promotion.
MEAN_WAITS = np.array([[3.0, 4.0], [4.5, 5.0]])
STAY_SHARES = np.array([[0.15, 0.3], [0.5, 0.5]])


@dataclass(frozen=True)
class Truth:
    """The hazard's true factors: the baseline, and the relative risks of levels and of the group."""

    baseline: tuple[float, ...] = (0.05, 0.07, 0.07, 0.06, 0.05)  # a year, in the default intervals
    levels: tuple[float, ...] = (1, 0.8, 0.6)
    protected: float = 1.6


TRUTH = Truth()


@dataclass(frozen=True, eq=False)
class GradedEmployer:
    """A simulated roster, with the history of grades behind it."""

    flow: Flow  # with the columns "Grade" and "Grade Date"
    grade_days: NDArray[np.int64]  # (people, grades): the first day at or above each grade, which no fit sees


def graded_employer(
    people: int = 1312, seed: int = 1, truth: Truth = TRUTH, years_before: float = 12
) -> GradedEmployer:
    """A simulated roster with grades, and the true history behind it.

    `years_before` is how long before the window hiring began, with the same risks as inside it.
    """
    random = np.random.default_rng(seed)
    hired = 4 * people + 100
    hire = random.integers(1 - round(years_before * YEAR), WINDOW.days, hired, endpoint=True)
    birth = WINDOW.dates(hire - random.uniform(20, 56, hired) * YEAR)
    turns_40 = _flow(birth, hire, hire, np.zeros(hired), pd.DataFrame()).birthday(40)
    grade_days = _grade_days(hire, turns_40 <= hire, random)
    dismissal = _dismissal_days(hire, turns_40, grade_days, truth, random)
    quitting = hire + random.exponential(YEAR / QUIT_RATE, hired).astype(np.int64)
    last_day = np.minimum(np.minimum(dismissal, quitting), WINDOW.days)
    cause = np.select([last_day == dismissal, last_day == quitting], [INVOLUNTARY, OTHER_EXIT], CENSORED)

    seen = np.flatnonzero(last_day >= 1)[:people]
    grade = (grade_days[seen] <= last_day[seen, None]).sum(axis=1) - 1
    columns = {"Grade": np.array(GRADES)[grade], "Grade Date": WINDOW.dates(grade_days[seen, grade])}
    roster = pd.DataFrame({name: values.astype(str) for name, values in columns.items()})
    return GradedEmployer(
        _flow(birth[seen], hire[seen], last_day[seen], cause[seen], roster), grade_days[seen]
    )


def _flow(birth: NDArray, hire: NDArray, last_day: NDArray, cause: NDArray, roster: pd.DataFrame) -> Flow:
    person = np.arange(len(hire))
    return Flow(WINDOW, person, birth, hire, last_day, cause.astype(np.int8), person + 2, roster)


def _grade_days(
    hire: NDArray[np.int64], older: NDArray[np.bool_], random: np.random.Generator
) -> NDArray[np.int64]:
    cohort = older.astype(int)
    waits = np.ceil(random.gamma(WAIT_SHAPE, MEAN_WAITS[cohort] / WAIT_SHAPE * YEAR)).astype(np.int64)
    waits[random.random(waits.shape) < STAY_SHARES[cohort]] = NEVER
    start = random.choice(len(GRADES), len(hire), p=START_SHARES)
    waits[np.arange(len(GRADES) - 1) < start[:, None]] = 0
    return np.column_stack([hire, waits]).cumsum(axis=1)


def _dismissal_days(
    hire: NDArray[np.int64],
    turns_40: NDArray[np.int64],
    grade_days: NDArray[np.int64],
    truth: Truth,
    random: np.random.Generator,
) -> Floats:
    """Each person's first event, by thinning a Poisson process at the highest risk (Lewis and Shedler)."""
    highest = max(truth.baseline) * max(truth.levels) * max(truth.protected, 1)
    tenure, dismissal = np.zeros(len(hire)), np.full(len(hire), np.inf)
    while (hire + tenure * YEAR).min() <= WINDOW.days + 1:
        tenure += random.exponential(1 / highest, len(hire))
        day = np.floor(hire + tenure * YEAR)
        risk = np.array(truth.baseline)[np.searchsorted(SETTINGS.intervals, tenure)]
        risk *= np.array(truth.levels)[(grade_days <= day[:, None]).sum(axis=1) - 1]
        risk *= np.where(day >= turns_40, truth.protected, 1)
        dismissal = np.minimum(dismissal, np.where(random.random(len(hire)) < risk / highest, day, np.inf))
    return dismissal
