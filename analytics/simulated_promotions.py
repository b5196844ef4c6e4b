"""A seeded, simulated employer that promotes in rounds, for the demo, the tests and the benchmark.

A promotion turns on the latest rating, and on a merit that the records do not show.
"""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd
from scipy.special import expit

from analytics.arrays import Integers, Mask
from analytics.claim.parties import Plaintiff
from analytics.records.flow import YEAR, Window

WINDOW = Window(date(2019, 1, 1), date(2023, 12, 31))
GRADES = ("Associate", "Senior", "Lead", "Principal")
RATINGS = ("Below", "Meets", "Exceeds")
ACTIONS = {"Hire": "start", "Promotion": "change", "Review": "change", "Separation": "exit"}
LEAST_DAYS_IN_GRADE = 365
ID = "Employee ID"
FIRST_YEAR = 2012  # of the history, so that those there when the window opens have a past
ROUNDS = [date(year, month, 1) for year in range(FIRST_YEAR, 2024) for month in (3, 9)]
REVIEWS = [date(year, 1, 15) for year in range(FIRST_YEAR, 2024)]
RAISE, RAISE_ON_PROMOTION = 0.03, 0.12  # in the logarithm of pay


@dataclass(frozen=True, eq=False)
class PromotingEmployer:
    """The employer's two tables, and a woman who was passed over in one of the later rounds."""

    employees: pd.DataFrame
    history: pd.DataFrame
    plaintiff: Plaintiff


def promoting_employer(
    employees: int = 700, seed: int = 1, odds_ratio: float = 0.6, pay_gap: float = 0.05
) -> PromotingEmployer:
    """`odds_ratio` is that of a woman's promotion, and `pay_gap` what she is paid less in the same grade."""
    random = np.random.default_rng(seed)
    ids = np.array([f"S{number:05d}" for number in range(1, employees + 1)])
    hire = random.integers(WINDOW.day(date(FIRST_YEAR, 1, 1)), WINDOW.days - 200, employees)
    birth = hire - np.round(YEAR * random.uniform(22, 50, employees)).astype(np.int64)
    leaves = np.maximum(hire, 1) + 30 + random.exponential(12 * YEAR, employees).astype(np.int64)
    is_woman, education = random.random(employees) < 0.45, random.choice([12, 14, 16, 18], employees)
    merit, rating = random.normal(0, 0.5, employees), np.ones(employees, np.int64)
    grade = (random.random(employees) < np.where(is_woman, 0.15, 0.3)).astype(np.int64)
    log_pay = 10.3 + 0.03 * education + np.log1p(-pay_gap) * is_woman + random.normal(0, 0.07, employees)
    since = hire.copy()

    def rows(action: str, who: Mask, day: Integers | int) -> pd.DataFrame:
        when = np.broadcast_to(day, employees)
        reviews = np.searchsorted(list(map(WINDOW.day, REVIEWS)), when, "right")
        salary = np.exp(log_pay + RAISE * reviews + RAISE_ON_PROMOTION * grade).round(-2).astype(np.int64)
        columns = {ID: ids, "Effective Date": WINDOW.dates(when).astype(str), "Action": action}
        columns |= {"Reason": "Resigned" if action == "Separation" else "", "Grade": np.take(GRADES, grade)}
        return pd.DataFrame(columns | {"Rating": np.take(RATINGS, rating), "Salary": salary})[who]

    history, passed_over = [rows("Hire", np.ones(employees, bool), hire)], {}
    for when in sorted([*ROUNDS, *REVIEWS]):
        day = WINDOW.day(when)
        is_there = (hire < day) & (day < leaves)
        if when in REVIEWS:
            reviewed = np.digitize(merit + random.normal(0, 1, employees), (-1.2, 0.7))
            rating = np.where(is_there, reviewed, rating)
            history.append(rows("Review", is_there, day))
            continue
        is_in_pool = is_there & (day - since >= LEAST_DAYS_IN_GRADE) & (grade < len(GRADES) - 1)
        log_odds = -3.1 + 0.7 * rating - 0.4 * grade + merit + np.log(odds_ratio) * is_woman
        is_promoted = is_in_pool & (random.random(employees) < expit(log_odds))
        passed_over[when] = np.flatnonzero(is_in_pool & ~is_promoted & is_woman)
        grade, since = grade + is_promoted, np.where(is_promoted, day, since)
        history.append(rows("Promotion", is_promoted, day))
    history.append(rows("Separation", leaves <= WINDOW.days, leaves))

    born = WINDOW.dates(birth)
    people = {ID: ids, "Date of Birth": born.astype(str), "Sex": np.where(is_woman, "F", "M")}
    when = ROUNDS[-4]
    row = passed_over[when][0]
    her_birth: date = born[row].item()
    age = when.year - her_birth.year - ((when.month, when.day) < (her_birth.month, her_birth.day))
    return PromotingEmployer(
        pd.DataFrame(people | {"Years of Education": education}),
        pd.concat(history).sort_values([ID, "Effective Date"], kind="stable"),
        Plaintiff(name="Plaintiff A", date=when, age=age, id=str(ids[row])),
    )
