"""Simulated employers who give notice, close plants, pay unevenly, tidy their files or press people to go.

Each has 700 staff and one or two layoffs. A biased one multiplies the odds by 2.5 from age 45.
"""

from collections.abc import Callable
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import tomli_w
from scipy.special import expit

from analytics.arrays import Floats, Integers, Mask
from analytics.records.flow import YEAR, Window

WINDOW = Window(date(2021, 1, 1), date(2023, 12, 31))
STAFF, PROTECTED_AGE, BIAS = 700, 45, np.log(2.5)
SPRING, AUTUMN = 450, 660  # the days of the layoffs
LAID_OFF, QUIT = "Position eliminated", "Quit"


class Workforce:
    """People of whom 5% quit each year, with the columns and the comparison of their case."""

    def __init__(self, seed: int, is_biased: bool) -> None:
        self.random = random = np.random.default_rng([seed, 45])
        self.age = random.uniform(23, 63, STAFF)  # on the first day
        self.birth = -(self.age * YEAR).astype(np.int64)
        self.hire = -(random.beta(1.2, 2, STAFF) * (self.age - 21) * YEAR).astype(np.int64)
        self.exit = 1 + random.exponential(YEAR / 0.05, STAFF).astype(np.int64)
        self.reason = np.full(STAFF, QUIT, object)
        self.bias = BIAS if is_biased else 0.0
        self.may_sue = np.ones(STAFF, bool)
        self.columns: dict[str, Any] = {}
        self.scores: pd.DataFrame | None = None
        self.comparison: dict[str, Any] = {"protected_age": PROTECTED_AGE}

    def is_older(self, day: int) -> Mask:
        return self.age + day / YEAR >= PROTECTED_AGE

    def is_there(self, day: int) -> Mask:
        return (self.exit >= day) & (self.reason == QUIT)

    def end(self, who: Mask, day: Integers | int, reason: str = LAID_OFF) -> None:
        self.exit, self.reason = np.where(who, day, self.exit), np.where(who, reason, self.reason)

    def lay_off(self, day: int, log_odds: Floats | float) -> Mask:
        """Chooses people on a day, on which they also leave."""
        chance = expit(log_odds + self.bias * self.is_older(day))
        chosen = self.is_there(day) & (self.random.random(STAFF) < chance)
        self.end(chosen, day)
        return chosen

    def write(self, folder: Path) -> Path:
        """Writes the records and an analysis file, whose plaintiff is one of the older people laid off."""
        ids, has_left = [f"W{number:04}" for number in range(STAFF)], self.exit <= WINDOW.days
        born, hired, left = (WINDOW.dates(days).astype(str) for days in (self.birth, self.hire, self.exit))
        roster = {"Employee ID": ids, "Birth Date": born, "Hire Date": hired}
        ending = {"Exit Date": np.where(has_left, left, ""), "Reason": np.where(has_left, self.reason, "")}
        tables = {"staff.csv": pd.DataFrame(roster | ending | self.columns)}
        if self.scores is not None:
            days, who = self.scores["day"], self.scores["who"]
            dated = {"Employee ID": np.array(ids)[who], "Effective Date": WINDOW.dates(days).astype(str)}
            tables["scores.csv"] = pd.DataFrame(dated | {"Score": self.scores["score"].to_numpy()})
        for name, table in tables.items():
            table.to_csv(folder / name, index=False)
        ages = (self.exit - self.birth) / YEAR
        could_sue = (self.reason == LAID_OFF) & (ages > PROTECTED_AGE + 5) & (np.abs(ages % 1 - 0.5) < 0.48)
        one = self.random.choice(np.flatnonzero(could_sue & self.may_sue))
        plaintiff = {"name": "A", "id": ids[one], "date": WINDOW.date(self.exit[one]), "age": int(ages[one])}
        analysis = {
            "flow": {"files": list(tables), **vars(WINDOW), "involuntary": [LAID_OFF]},
            "comparison": self.comparison,
            "plaintiffs": [plaintiff],
            "surface": {"period_days": 28},  # coarser than the default, for speed
            "chance": {"replays": 400},
        }
        (path := folder / "case.toml").write_text(tomli_w.dumps(analysis))
        return path


def tidy(staff: Workforce) -> None:
    """The odds rise in a straight line with a salary, which the comparison allows for."""
    salary = np.round(50_000 + 600 * staff.age + staff.random.normal(0, 12_000, STAFF), -2)
    staff.columns["Salary"], staff.comparison["adjust_for"] = salary, ["Salary"]
    for day in (SPRING, AUTUMN):
        staff.lay_off(day, -2.4 + (salary - 75_000) / 50_000)


def notice_by_age(staff: Workforce) -> None:
    """One layoff. Notice is a fortnight, and three days more for each year of age over 30."""
    chosen = staff.lay_off(SPRING, -1.4)
    staff.end(chosen, SPRING + 14 + (3 * np.maximum(staff.age - 30, 0)).astype(np.int64))


def plants_closed(staff: Workforce) -> None:
    """A layoff, and later two of 14 plants are drawn by lot. Nine in ten there go, over three weeks."""
    plant = pd.qcut(staff.age + staff.random.normal(0, 15, STAFF), 14, labels=False)
    staff.columns["Plant"] = [f"Works {chr(ord('A') + number)}" for number in plant]
    staff.lay_off(SPRING, -2.2)
    is_closed = np.isin(plant, staff.random.choice(14, 2, replace=False))
    goes = is_closed & staff.is_there(AUTUMN) & (staff.random.random(STAFF) < 0.9)
    staff.end(goes, AUTUMN + staff.random.integers(0, 21, STAFF))


def extremes_cut(staff: Workforce) -> None:
    """Older people's salaries vary more, and both extremes are cut most. The comparison takes a line."""
    spread = np.where(staff.is_older(0), 1.5, 0.6) * staff.random.normal(size=STAFF)
    staff.columns["Salary"] = np.round(80_000 + 12_000 * spread, -2)
    staff.comparison["adjust_for"] = ["Salary"]
    for day in (SPRING, AUTUMN):
        staff.lay_off(day, -3.2 + 0.9 * np.abs(spread))


def appraisals_wiped(staff: Workforce) -> None:
    """The appraisals of three in four of those laid off have been deleted."""
    appraisal = staff.random.integers(1, 6, STAFF)
    for day in (SPRING, AUTUMN):
        staff.lay_off(day, -2 - 0.2 * appraisal)
    is_wiped = (staff.reason == LAID_OFF) & (staff.random.random(STAFF) < 0.75)
    staff.columns["Appraisal"] = np.where(is_wiped, "", appraisal.astype(str))
    staff.comparison["adjust_for"] = ["Appraisal"]


def scores_lowered(staff: Workforce) -> None:
    """Five to seven weeks before a layoff, three in four of the older people on its list are marked down."""
    chosen, everyone = staff.lay_off(AUTUMN, -1.9), np.arange(STAFF)
    marked = np.flatnonzero(chosen & staff.is_older(AUTUMN) & (staff.random.random(STAFF) < 0.75))
    usual = {"who": everyone, "day": np.maximum(staff.hire, -30), "score": staff.random.integers(2, 6, STAFF)}
    late = {"who": marked, "day": AUTUMN - staff.random.integers(35, 50, len(marked)), "score": 1}
    staff.scores = pd.concat(map(pd.DataFrame, (usual, late)))
    staff.comparison["adjust_for"] = ["Score"]


def pressed_to_go(staff: Workforce) -> None:
    """Half of the older people on a layoff's list are told first, and resign in the month before it."""
    chosen = staff.lay_off(AUTUMN, -1.7)
    is_told = chosen & staff.is_older(AUTUMN) & (staff.random.random(STAFF) < 0.5)
    staff.end(is_told, AUTUMN - staff.random.integers(1, 29, STAFF), "Resigned by agreement")


EMPLOYERS: tuple[Callable[[Workforce], None], ...] = (
    tidy,
    notice_by_age,
    plants_closed,
    extremes_cut,
    appraisals_wiped,
    scores_lowered,
    pressed_to_go,
)


def write_case(employer: Callable[[Workforce], None], is_biased: bool, seed: int, folder: Path) -> Path:
    """The analysis file of one simulated employer."""
    staff = Workforce(seed, is_biased)
    employer(staff)
    return staff.write(folder)
