"""Employers small enough to price by hand, and a sum by the day that shares no code with the product."""

from datetime import date, timedelta

from analytics.case.analysis import Analysis
from analytics.case.study import Study
from analytics.engine import Engine
from analytics.records.source import DataFile

DAY = 1 / 365.25  # of a year
FLAT = {"since": "2020-01-01", "through": "2022-12-31", "growth": 0, "benefits": 0, "interest": 0}
FLAT |= {"exit_rate": 0, "mitigation": 0}
RATES = {"front_pay_until": "2024-03-15", "through": "2022-06-30", "growth": 0.03, "benefits": 0.25}
RATES |= {"interest": 0.06, "discount": 0.04, "exit_rate": 0.1}
BY_SEX = {"protected": {"Sex": "F"}}
WINDOW = {"start": "2020-01-01", "end": "2021-12-31", "involuntary": ["Layoff"]}
# Three of four women and one of four men are laid off on one day.
ROSTER = """Employee ID,Sex,Date of Birth,Hire Date,Termination Date,Termination Reason,Salary
E1,F,1970-01-05,2010-01-04,2020-12-31,Layoff,36525
E2,F,1971-01-05,2011-01-04,2020-12-31,Layoff,40000
E3,F,1972-01-05,2012-01-04,2020-12-31,Layoff,50000
E4,F,1973-01-05,2013-01-04,,,45000
E5,M,1974-01-05,2014-01-06,2020-12-31,Layoff,52000
E6,M,1975-01-05,2015-01-05,,,47000
E7,M,1976-01-05,2016-01-04,2021-06-30,Resigned,60000
E8,M,1977-01-05,2017-01-04,,,55000
"""
LAID_OFF = {"name": "A", "id": "E1", "date": "2020-12-31", "age": 50}
# Two of three men are promoted, and none of three women. One woman gets a raise later.
HISTORY = """Employee ID,Sex,Date of Birth,Effective Date,Action,Grade,Salary
E1,F,1970-01-05,2015-01-05,Hire,1,40000
E1,F,1970-01-05,2021-07-01,Pay change,1,43000
E2,F,1971-01-05,2015-02-05,Hire,1,39000
E3,F,1972-01-05,2015-03-05,Hire,1,41000
E4,M,1973-01-05,2015-04-06,Hire,1,42000
E4,M,1973-01-05,2021-01-01,Promotion,2,48000
E5,M,1974-01-05,2015-05-05,Hire,1,44000
E5,M,1974-01-05,2021-01-01,Promotion,2,54000
E6,M,1975-01-05,2015-06-05,Hire,1,43500
"""
LOG = """Applicant ID,Requisition,Applied,Sex,Disposition,Starting Salary
A1,R1,2020-12-20,F,Not selected,
A2,R1,2020-12-21,F,Not selected,
A3,R1,2020-12-22,M,Hired,30000
A4,R1,2021-01-01,M,Hired,34000
A5,R2,2021-06-20,F,Not selected,
A6,R2,2021-07-01,M,Hired,50000
"""


def study_of(folder, text, **analysis):
    (folder / "records.csv").write_text(text)
    return Study(Analysis.parse(analysis), {"records.csv": DataFile.at(folder / "records.csv")}, Engine())


def layoff(folder, roster=ROSTER, plaintiff=None, **losses):
    return study_of(
        folder,
        roster,
        flow={"file": "records.csv", **WINDOW},
        comparison=BY_SEX,
        plaintiffs=[LAID_OFF | (plaintiff or {})],
        losses=FLAT | {"pay_column": "Salary"} | losses,
    )


def promotion(folder, qualifications=(), history=HISTORY, **losses):
    return study_of(
        folder,
        history,
        flow={"file": "records.csv", **WINDOW, "involuntary": []},
        comparison=BY_SEX | {"outcome": "promotion"},
        promotions={"column": "Grade"},
        plaintiffs=[{"name": "A", "id": "E1", "date": "2021-01-01", "age": 50}],
        pay={"pay": "Salary", "qualifications": qualifications, "resamples": 0},
        losses=FLAT | losses,
    )


def hiring(folder, log=LOG, **losses):
    return study_of(
        folder,
        log,
        applicants={"file": "records.csv"},
        comparison=BY_SEX | {"outcome": "hiring", "within": ["Requisition"]},
        plaintiffs=[{"name": "A", "id": "A1", "date": "2020-12-20", "age": 30}],
        losses=FLAT | {"pay_column": "Starting Salary"} | losses,
    )


def days(first, last):
    return [date.fromisoformat(first) + timedelta(n) for n in range(count(first, last))]


def count(first, last):
    return (date.fromisoformat(last) - date.fromisoformat(first)).days + 1


def grown(rate, since, day):
    """What 1 at the start of `since` has become by noon on a day."""
    return (1 + rate) ** (((day - date.fromisoformat(since)).days + 0.5) * DAY)


def by_the_day(lost_a_year, first, interest=lambda day: 0.06):
    """Back pay, interest and front pay under RATES, as a bank would keep the account."""
    back_pay = balance = 0
    for day in days(first, "2022-06-30"):
        half_a_day = (1 + interest(day)) ** (DAY / 2)
        back_pay += lost_a_year(day) * DAY
        balance = (balance * half_a_day + lost_a_year(day) * DAY) * half_a_day
    later = days("2022-07-01", "2024-03-15")
    front_pay = sum(lost_a_year(day) * DAY / grown(0.04, "2022-07-01", day) for day in later)
    return back_pay, balance - back_pay, front_pay
