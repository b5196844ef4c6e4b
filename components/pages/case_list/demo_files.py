"""A simulated employer's records, in the shapes in which employers produce them."""

from datetime import date

import numpy as np
import pandas as pd

from analytics.records.flow import CENSORED, INVOLUNTARY
from analytics.simulation import DEPARTMENTS, GRADES, WINDOW, Employer

ID, NAME, NOTICE = "Employee ID", "Employee Name", "Notice Date"
PEOPLE, HISTORY, PAYROLL = (f"simulated-{name}.csv" for name in ("employees", "job-history", "payroll"))
TABLES = {PEOPLE: {"part": "people"}, HISTORY: {"part": "dated"}, PAYROLL: {"part": "columns"}}
ACTIONS = {"Hire": "start", "Transfer": "change", "Termination": "exit"}
JOBS = ("engineer", "technician", "sales agent")  # in the order of the departments


def production(employer: Employer) -> dict[str, pd.DataFrame]:
    """The employees, their job history and the payroll, by the name of each file.

    The history dates every transfer and no promotion. Only the payroll has a grade, the latest, which is
    what leaves the timing correction something to correct.
    """
    roster = employer.roster.assign(**{NAME: "Employee " + employer.roster[ID].str[-4:]})
    return {
        PEOPLE: roster[[ID, NAME, "Date of Birth", "Hire Date", "Sex", "Years of Education"]],
        HISTORY: _job_history(employer),
        PAYROLL: roster[[ID, "Grade", "Grade Date", "Years of Service", "Salary"]],
    }


def _job_history(employer: Employer) -> pd.DataFrame:
    roster, flow, moves = employer.roster, employer.flow, employer.moves
    assert moves

    def rows(action: str, days: np.ndarray, reason: pd.Series | str = "") -> pd.DataFrame:
        columns = {
            "Effective Date": WINDOW.dates(days).astype(str),
            "Action": action,
            "Reason": reason,
            "Department": np.take(DEPARTMENTS, moves.department_on(np.minimum(days, flow.decision_day))),
        }
        return roster[[ID]].assign(**columns)

    exits = rows("Termination", flow.exit, roster["Termination Reason"])
    if NOTICE in roster:
        exits[NOTICE] = roster[NOTICE]
    actions = [
        rows("Hire", flow.hire),
        rows("Transfer", moves.transfer)[moves.transfer <= flow.decision_day],
        exits[flow.cause != CENSORED],
    ]
    return pd.concat(actions).sort_values(ID, kind="stable")


def disclosure(employer: Employer, when: date) -> dict[str, pd.DataFrame]:
    """The list given with one layoff's severance waivers, by the name of its file."""
    flow, moves, day = employer.flow, employer.moves, WINDOW.day(when)
    assert moves
    is_selected = (flow.exit == day) & (flow.cause == INVOLUNTARY)
    titles = zip(moves.grade_on(day), moves.department_on(day), strict=True)
    people = pd.DataFrame(
        {
            "Job Title": [f"{GRADES[grade]} {JOBS[department]}" for grade, department in titles],
            "Age": flow.age_on(day),
            "Number Selected": is_selected,
            "Number Not Selected": ~is_selected,
        }
    )[(flow.hire <= day) & (day <= flow.exit)]
    return {"simulated-disclosure.csv": people.groupby(["Job Title", "Age"], as_index=False).sum()}
