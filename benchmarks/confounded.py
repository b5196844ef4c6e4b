"""Simulated employers whose terminations follow department, rating or tenure, each of which goes with age.

Decisions are made each Friday, by a logistic model in the values of that day. So the comparison that allows
for an employer's confounders is correctly specified, and its true odds ratio is known.
"""

from collections.abc import Collection
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
from scipy.special import expit, logit

from analytics.claim.comparison import Comparison
from analytics.records.flow import CENSORED, INVOLUNTARY, OTHER_EXIT, YEAR, Flow, Window
from analytics.simulation import Employer

CONFOUNDERS = ("department", "rating", "tenure")
UNADJUSTED = Comparison(protected_age=50, reference_under=40)
RATINGS = ("Below", "Meets", "Exceeds")
START, FIRST_FRIDAY = date(2018, 1, 1), 5
WEEKLY_RATE, LAYOFF_RATE, WEEKS_BETWEEN_LAYOFFS = 0.0005, 0.05, 52
# What each confounder adds to the log odds of termination.
OLDEST_DEPARTMENT = 1.0  # and the youngest has as much less
BY_RATING = np.array([1.2, 0.0, -0.8])
BY_TENURE = np.array([1.0, 0.0, -0.8])  # under 2, 2 to 4, and 5 or more years


def allowing_for(confounders: Collection[str] = CONFOUNDERS) -> Comparison:
    """The comparison of those aged 50 and over with those under 40 that allows for some confounders."""
    return UNADJUSTED.replace(
        within=["Department"] if "department" in confounders else [],
        adjust_for=["Rating"] if "rating" in confounders else [],
        tenure_bands=[2, 5] if "tenure" in confounders else [],
    )


def confounded_employer(
    confounders: Collection[str] = CONFOUNDERS,
    age_effect: float = 0.0,
    seed: int = 1,
    employees: int = 900,
    departments: int = 6,
    years: int = 4,
    waves: bool = True,
    is_sudden: bool = False,
) -> Employer:
    """A seeded employer with the columns Department, Rating and Site, of which Site never matters.

    `age_effect` is the log odds ratio from age 50 on against under 40, among people who are alike; it rises
    evenly between those ages, or at 50 if it `is_sudden`. With 0 the employer is blind to age. Department and
    rating, where they confound, make older employees look worse treated, and tenure makes them look better
    treated. Without `waves` there are no layoffs, and the weekly rate is raised to give about as many
    terminations.
    """
    random = np.random.default_rng(seed)
    window = Window(START, date(START.year + years - 1, 12, 31))
    on_first_day = random.random(employees) < 0.65
    first_day = np.where(on_first_day, 1, random.integers(2, window.days - 30, employees))
    age = 22 + 41 * random.beta(1.3, np.where(on_first_day, 1.3, 2.6))
    birth = first_day - np.round(age * YEAR).astype(np.int64)
    hire = first_day - np.round(on_first_day * (age - 21) * random.beta(1, 2, employees) * YEAR).astype(
        np.int64
    )
    older = (age - age.mean()) / age.std()
    department = pd.qcut(0.7 * older + random.normal(size=employees), departments, labels=False)
    rating = np.searchsorted([-1.0, 0.8], random.normal(size=employees) - 0.5 * older)

    people, resigns = np.arange(employees), first_day + random.exponential(YEAR / 0.05, employees).astype(int)
    cause = np.where(resigns <= window.days, OTHER_EXIT, CENSORED).astype(np.int8)
    flow = Flow(
        window, people, window.dates(birth), hire, np.minimum(resigns, window.days), cause, people + 2
    )
    steady = np.zeros(employees)
    if "department" in confounders:
        steady += np.linspace(-OLDEST_DEPARTMENT, OLDEST_DEPARTMENT, departments)[department]
    if "rating" in confounders:
        steady += BY_RATING[rating]
    by_tenure = BY_TENURE if "tenure" in confounders else np.zeros(3)
    flow = _with_terminations(flow, steady, by_tenure, age_effect, waves, is_sudden, random)
    roster = pd.DataFrame(
        {
            "Employee ID": [f"S{number:05d}" for number in people + 1],
            "Date of Birth": flow.birth.astype(str),
            "Hire Date": window.dates(hire).astype(str),
            "Termination Date": np.where(flow.cause == CENSORED, "", window.dates(flow.exit).astype(str)),
            "Termination Reason": np.array(["", "Layoff", "Resigned"])[flow.cause],
            "Department": [f"D{number + 1}" for number in department],
            "Rating": np.array(RATINGS)[rating],
            "Site": random.choice(["North", "South", "West"], employees),
        }
    ).astype(str)
    return Employer(roster, replace(flow, columns=roster, id_column="Employee ID"))


def layoff_days(window: Window) -> np.ndarray:
    """The day numbers of the layoffs, one in the middle of each year."""
    return np.arange(FIRST_FRIDAY, window.days + 1, 7)[WEEKS_BETWEEN_LAYOFFS // 2 :: WEEKS_BETWEEN_LAYOFFS]


def _with_terminations(
    flow: Flow,
    steady: np.ndarray,
    by_tenure: np.ndarray,
    age_effect: float,
    waves: bool,
    is_sudden: bool,
    random: np.random.Generator,
) -> Flow:
    entry, last_day, cause = flow.entry, flow.exit.copy(), flow.cause.copy()
    forty, fifty, two, five = flow.birthday(40), flow.birthday(50), flow.anniversary(2), flow.anniversary(5)
    layoffs = layoff_days(flow.window)
    for day in range(FIRST_FRIDAY, flow.window.days + 1, 7):
        rate = LAYOFF_RATE if day in layoffs else WEEKLY_RATE
        log_odds = logit(rate if waves else WEEKLY_RATE + LAYOFF_RATE / WEEKS_BETWEEN_LAYOFFS) + steady
        log_odds += by_tenure[1 * (two <= day) + (five <= day)]
        log_odds += age_effect * (
            day >= fifty if is_sudden else np.clip((day - forty) / (fifty - forty), 0, 1)
        )
        chosen = (entry < day) & (day <= last_day) & (random.random(len(steady)) < expit(log_odds))
        last_day[chosen], cause[chosen] = day, INVOLUNTARY
    return replace(flow, exit=last_day, cause=cause)
