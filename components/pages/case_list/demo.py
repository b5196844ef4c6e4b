"""The demos: simulated cases, each of which teaches one thing.

Their seeds were picked so that the lessons show plainly, and a test holds each lesson.
"""

import io
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from datetime import date
from typing import Any

import pandas as pd

from analytics import simulated_promotions, simulation
from analytics.case.analysis import Analysis
from analytics.records.formats.limits import MAX_BYTES
from analytics.simulated_hiring import STAGES, simulated_log
from analytics.simulation import Employer, Practices, simulated_employer
from cache.cases import Revision, new_case_id
from cache.workspace import Workspace
from components.pages.case_list import demo_files

Made = tuple[dict[str, pd.DataFrame], dict[str, Any]]  # a case's files by name, and its analysis

AGAINST_THE_OLDER = Practices(
    by_department=(-0.2, 0.5, -0.4), grade_effect=0.2, passed_over=0.85, women_by_grade=(0.58, 0.4, 0.25)
)
BLIND_TO_AGE = Practices(by_department=(-0.5, 1.5, -1.0), grade_effect=0)


@dataclass(frozen=True)
class Demo:
    """A simulated case that the front page offers, and what it teaches."""

    title: str
    lesson: str
    make: Callable[[], Made]


def _layoffs() -> Made:
    employer = simulated_employer(800, seed=79, age_effect=1.3, practices=AGAINST_THE_OLDER)
    files, analysis = _produced_by(employer.with_notice())
    return files, analysis | {
        "comparison": {"within": ["Department"]},
        "pay": {"pay": "Salary", "qualifications": ["Years of Education", "Years of Service"]},
        "anticipatory": {"level": "Grade", "levels": simulation.GRADES, "level_date": "Grade Date"},
    }


def _age_blind() -> Made:
    files, analysis = _produced_by(simulated_employer(800, seed=5, age_effect=0, practices=BLIND_TO_AGE))
    return files, analysis | {"comparison": {"within": ["Department"]}}


def _disclosure() -> Made:
    employer = simulated_employer(800, seed=3, age_effect=1.3, practices=AGAINST_THE_OLDER)
    files = demo_files.disclosure(employer, date(2022, 3, 18))
    return files, {"selection": {"source": "disclosure", "file": next(iter(files))}}


def _promotions() -> Made:
    employer = simulated_promotions.promoting_employer(seed=2)
    files = {demo_files.PEOPLE: employer.employees, demo_files.HISTORY: employer.history}
    flow = {
        "files": list(files),
        "start": simulated_promotions.WINDOW.start,
        "end": simulated_promotions.WINDOW.end,
        "tables": {name: demo_files.TABLES[name] for name in files},
        "actions": simulated_promotions.ACTIONS,
        "involuntary": [],
    }
    window = simulated_promotions.WINDOW
    year_ends = [date(year, 12, 31) for year in range(window.start.year, window.end.year)] + [window.end]
    comparison = {"protected": {"Sex": "F"}, "within": ["Grade"], "adjust_for": ["Rating"]}
    comparison |= {"reference": {"Sex": "M"}, "group_names": {"Sex: F": "women", "Sex: M": "men"}}
    return files, {
        "flow": flow,
        "columns": {"kinds": {"Grade": simulated_promotions.GRADES}},
        "comparison": {"outcome": "promotion", **comparison},
        "promotions": {"column": "Grade", "min_days_in_grade": simulated_promotions.LEAST_DAYS_IN_GRADE},
        "plaintiffs": [employer.plaintiff],
        "pay": {"pay": "Salary", "qualifications": ["Years of Education"], "dates": year_ends},
    }


def _hiring() -> Made:
    log, name = simulated_log(2400, 40, seed=1, race_effect=1.3), "simulated-applicants.csv"
    # Everybody states a race, or each page would open on the rows that were set aside.
    log["Race"] = log["Race"].replace("Declined to say", "Two or more races")
    log["Posted Salary"] = 42_000 + 3_000 * (pd.factorize(log["Requisition"])[0] % 8)
    interviewed = (log["Last Stage"] == "Interview") & (log["Disposition"] == "Not selected")
    one = log[interviewed & (log["Race"] == "Black")].sort_values("Experience", kind="stable").iloc[-1]
    applied, born = (date.fromisoformat(one[column]) for column in ("Applied", "Date of Birth"))
    age = applied.year - born.year - ((applied.month, applied.day) < (born.month, born.day))
    return {name: log}, {
        "applicants": {
            "file": name,
            "stage_column": "Last Stage",
            "stages": STAGES,
            "withdrawn": {"Disposition": "Withdrew"},
        },
        "comparison": {
            "outcome": "hiring",
            "protected": {"Race": "Black"},
            "reference": {"Race": "White"},
            "group_names": {"Race: Black": "Black applicants", "Race: White": "White applicants"},
            "within": ["Requisition"],
            "adjust_for": ["Experience"],
        },
        "plaintiffs": [{"name": "Plaintiff A", "id": one["Applicant ID"], "date": applied, "age": age}],
    }


def _produced_by(employer: Employer) -> Made:
    files = demo_files.production(employer)
    flow = {
        "files": list(files),
        "start": simulation.WINDOW.start,
        "end": simulation.WINDOW.end,
        "tables": demo_files.TABLES,
        "actions": demo_files.ACTIONS,
        "involuntary": simulation.INVOLUNTARY_REASONS,
    }
    return files, {"flow": flow, "plaintiffs": employer.plaintiffs(), "events": [simulation.NEW_CEO]}


LAYOFFS = Demo(
    "Simulated layoffs",
    "Department explains part of the gap by age, and a real one remains.",
    _layoffs,
)
AGE_BLIND = Demo(
    "Simulated age-blind employer",
    "Older employees lose more jobs overall, but not within their own departments.",
    _age_blind,
)
DISCLOSURE = Demo(
    "Simulated disclosure list",
    "The job titles and ages that come with a severance offer are enough for a first test.",
    _disclosure,
)
PROMOTIONS = Demo(
    "Simulated promotions",
    "Women are promoted less often than men with the same grade and rating, and are paid less.",
    _promotions,
)
HIRING = Demo(
    "Simulated hiring",
    "Black applicants get fewer offers, and the gap arises at one stage: the interview.",
    _hiring,
)


def create_demo(workspace: Workspace, author: str, demo: Demo = LAYOFFS) -> str:
    """The id of a newly made case of a demo."""
    (tables, analysis), case_id = demo.make(), new_case_id()
    with ExitStack() as scratch:
        files = {
            name: scratch.enter_context(workspace.files.received(_as_csv(table), MAX_BYTES))
            for name, table in tables.items()
        }
        digests = {name: file.digest for name, file in files.items()}
        first = Revision(Analysis.parse(analysis), digests, confirmed=True)
        action = "Made the demo case from simulated data"
        workspace.create_case(case_id, demo.title, first, files.values(), author, action)
    return case_id


def _as_csv(table: pd.DataFrame) -> io.BytesIO:
    return io.BytesIO(table.to_csv(index=False, lineterminator="\n").encode())
