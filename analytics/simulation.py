"""A seeded, simulated employer, for the demos, the tests and the benchmarks.

The story: a new chief executive arrives, and the layoffs that follow fall hardest on those in their
fifties. Grades rise with tenure and protect a little. Women are paid about 5% less.
"""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analytics.claim.parties import Event, Plaintiff
from analytics.records.flow import CENSORED, INVOLUNTARY, OTHER_EXIT, YEAR, Flow, Window

WINDOW = Window(date(2019, 1, 1), date(2023, 6, 30))
NEW_CEO = Event(name="New CEO", date=date(2021, 3, 1))
LAYOFFS = {
    date(2019, 11, 15): 0.04,
    date(2020, 6, 12): 0.05,
    date(2021, 9, 17): 0.05,
    date(2022, 3, 18): 0.06,
    date(2022, 11, 4): 0.04,
}
INVOLUNTARY_REASONS = ("Layoff", "Performance")
GRADES = ("Associate", "Senior", "Lead")
DEPARTMENTS = ("Engineering", "Operations", "Sales")
NEVER = 10**6  # a day number beyond any window
YOUNGEST_FIRST = np.array([2, 0, 1])  # the departments, where they differ in age
TRANSFERRED = 0.15  # the share who then change department, if they stay long enough


@dataclass(frozen=True)
class Practices:
    """What else goes with age or sex at an employer. By default nothing does."""

    # What each department adds to the log odds of a layoff. With it, Operations is the oldest department.
    by_department: tuple[float, float, float] | None = None
    grade_effect: float = 0.2  # what each promotion takes from those log odds
    passed_over: float = 0.0  # the share of those hired at 40 or over who are never promoted
    women_by_grade: tuple[float, float, float] = (0.45, 0.45, 0.45)


@dataclass(frozen=True, eq=False)
class Moves:
    """Each employee's promotions and transfer, as they would fall if nobody left."""

    promotions: NDArray[np.int64]  # the day each higher grade is reached, shape (employees, 2)
    transfer: NDArray[np.int64]  # its day
    departments: NDArray[np.int64]  # before and after it, shape (2, employees)

    def grade_on(self, day: int | NDArray[np.int64]) -> NDArray[np.int64]:
        """Each employee's place in `GRADES`, on one day or on a day each."""
        return (self.promotions <= np.reshape(day, (-1, 1))).sum(axis=1)

    def department_on(self, day: int | NDArray[np.int64]) -> NDArray[np.int64]:
        """Each employee's place in `DEPARTMENTS`, on one day or on a day each."""
        return np.where(day < self.transfer, self.departments[0], self.departments[1])


@dataclass(frozen=True, eq=False)
class Employer:
    """A simulated employer: its export, and the truth behind it."""

    roster: pd.DataFrame  # text, as an employer would export it
    flow: Flow  # what a correct reading of the roster gives
    moves: Moves | None = None  # only where departments matter

    def plaintiffs(self) -> tuple[Plaintiff, ...]:
        """The laid-off employees nearest 56 after the new CEO, and nearest 61 before."""
        return (
            self._laid_off("Plaintiff A", date(2022, 3, 18), 56),
            self._laid_off("Plaintiff B", date(2020, 6, 12), 61),
        )

    def with_notice(self) -> "Employer":
        """The same decisions, but those laid off stay a week for each year of service, from two to twelve."""
        flow = self.flow
        is_laid_off = (self.roster["Termination Reason"] == "Layoff").to_numpy()
        weeks = np.clip((flow.exit - flow.hire) // YEAR, 2, 12).astype(np.int64)
        last_day = np.where(is_laid_off, flow.exit + 7 * weeks, flow.exit)
        dates = {
            "Termination Date": np.where(flow.cause == CENSORED, "", WINDOW.dates(last_day).astype(str)),
            "Notice Date": np.where(flow.cause == INVOLUNTARY, WINDOW.dates(flow.exit).astype(str), ""),
        }
        roster, decided = self.roster.assign(**dates), np.where(flow.cause == INVOLUNTARY, flow.exit, np.nan)
        return replace(
            self, roster=roster, flow=replace(flow, exit=last_day, decided=decided, columns=roster)
        )

    def _laid_off(self, name: str, when: date, near_age: int) -> Plaintiff:
        """A plaintiff is entered by the exit, which may follow the decision of `when`."""
        flow, day = self.flow, WINDOW.day(when)
        laid_off = np.flatnonzero((flow.decision_day == day) & (flow.cause == INVOLUNTARY))
        row = laid_off[np.abs(flow.age_on(day)[laid_off] - near_age).argmin()]
        left, age = WINDOW.date(flow.exit[row]), int(flow.age_on(flow.exit)[row])
        return Plaintiff(name=name, date=left, age=age, id=self.roster["Employee ID"].iloc[row])


def simulated_employer(
    employees: int = 600, seed: int = 1, age_effect: float = 1.1, practices: Practices | None = None
) -> Employer:
    """A seeded employer's roster, with the flow that a correct reading of it gives.

    `age_effect` is the log odds ratio of a layoff at 56 under the new CEO; 0 makes a fair employer.
    """
    random, practices = np.random.default_rng(seed), practices or Practices()
    on_first_day = random.random(employees) < 0.7
    first_day = np.where(on_first_day, 1, random.integers(2, WINDOW.days - 30, employees))
    first_age = 22 + 41 * random.beta(1.3, np.where(on_first_day, 1.4, 2.4))
    tenure = np.where(on_first_day, (first_age - 21) * random.beta(1, 3, employees), 0)
    birth = first_day - np.round(first_age * YEAR).astype(np.int64)
    hire = first_day - np.round(tenure * YEAR).astype(np.int64)
    # The practices draw from a stream of their own, so that they leave every other draw as it is.
    moves = _moves(birth, hire, _promotion_days(hire, random), practices, random.spawn(1)[0])
    exit_day, reason = _exits(birth, first_day, moves, age_effect, practices, random)

    last_day = np.minimum(exit_day, WINDOW.days)
    grade = moves.grade_on(last_day)
    grade_day = np.column_stack([hire, moves.promotions])[np.arange(employees), grade]
    female = random.random(employees) < np.take(practices.women_by_grade, grade)
    education = random.choice([12, 14, 16, 18], employees, p=[0.2, 0.2, 0.4, 0.2])
    service = np.round((last_day - hire) / YEAR, 1)
    log_pay = 10.2 + 0.04 * education + 0.008 * service + 0.2 * grade - 0.05 * female
    if practices.by_department:
        department = np.take(DEPARTMENTS, moves.department_on(last_day))
    else:
        department = random.choice(DEPARTMENTS, employees)
    roster = pd.DataFrame(
        {
            "Employee ID": [f"S{number:05d}" for number in range(1, employees + 1)],
            "Date of Birth": WINDOW.dates(birth).astype(str),
            "Hire Date": WINDOW.dates(hire).astype(str),
            "Termination Date": np.where(reason == "", "", WINDOW.dates(last_day).astype(str)),
            "Termination Reason": reason,
            "Department": department,
            "Sex": np.where(female, "F", "M"),
            "Grade": np.array(GRADES)[grade],
            "Grade Date": WINDOW.dates(grade_day).astype(str),
            "Years of Education": education,
            "Years of Service": service,
            "Salary": np.round(np.exp(log_pay + random.normal(0, 0.12, employees)), -2).astype(np.int64),
        }
    ).astype(str)
    cause = np.select(
        [reason == "", np.isin(reason, INVOLUNTARY_REASONS)], [CENSORED, INVOLUNTARY], OTHER_EXIT
    )
    people = np.arange(employees)
    flow = Flow(
        WINDOW, people, WINDOW.dates(birth), hire, last_day, cause.astype(np.int8), people + 2, roster
    )
    return Employer(roster, flow, moves if practices.by_department else None)


def _promotion_days(hire: NDArray[np.int64], random: np.random.Generator) -> NDArray[np.int64]:
    """The day each higher grade would be reached, shape (employees, 2)."""
    waits = np.ceil(random.gamma(3, 1.3 * YEAR, (len(hire), 2))).astype(np.int64)
    waits[random.random(waits.shape) < (0.2, 0.4)] = NEVER
    return hire[:, None] + waits.cumsum(axis=1)


def _moves(
    birth: NDArray[np.int64],
    hire: NDArray[np.int64],
    promotions: NDArray[np.int64],
    practices: Practices,
    random: np.random.Generator,
) -> Moves:
    count = len(birth)
    is_passed_over = (hire - birth >= 40 * YEAR) & (random.random(count) < practices.passed_over)
    roughly_older = (birth.mean() - birth) / YEAR + random.normal(0, 12, count)
    first = YOUNGEST_FIRST[3 * roughly_older.argsort().argsort() // count]
    second = (first + random.integers(1, 3, count)) % 3
    transfer = np.maximum(hire, 1) + random.integers(90, WINDOW.days, count)
    return Moves(
        np.where(is_passed_over[:, None], NEVER, promotions),
        np.where(random.random(count) < TRANSFERRED, transfer, NEVER),
        np.array([first, second]),
    )


def _exits(
    birth: NDArray[np.int64],
    first_day: NDArray[np.int64],
    moves: Moves,
    age_effect: float,
    practices: Practices,
    random: np.random.Generator,
) -> tuple[NDArray[np.int64], NDArray[np.str_]]:
    """Each employee's earliest exit and its reason; the reason is blank for those who outlast the window."""
    count = len(birth)
    laid_off = np.full(count, NEVER)
    for when, rate in sorted(LAYOFFS.items(), reverse=True):
        day = WINDOW.day(when)
        age = (day - birth) / YEAR
        targeting = age_effect * np.exp(-0.5 * ((age - 56) / 8) ** 2) if when > NEW_CEO.date else 0
        exposure = np.take(practices.by_department or (0, 0, 0), moves.department_on(day))
        odds = rate / (1 - rate) * np.exp(targeting + exposure - practices.grade_effect * moves.grade_on(day))
        laid_off[(first_day <= day) & (random.random(count) < odds / (1 + odds))] = day
    days = {
        "Layoff": laid_off,
        "Performance": first_day + random.exponential(YEAR / 0.015, count),
        "Resigned": first_day + random.exponential(YEAR / 0.05, count),
        "Retired": birth + random.uniform(63.5, 68, count) * YEAR,
    }
    candidates = np.column_stack(list(days.values())).astype(np.int64)
    exit_day = candidates.min(axis=1)
    reason = np.array(list(days))[candidates.argmin(axis=1)]
    return exit_day, np.where(exit_day <= WINDOW.days, reason, "")
