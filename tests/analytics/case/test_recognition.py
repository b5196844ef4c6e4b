import pytest

from analytics.case.recognition import recognise
from analytics.records.formats.read import read_tables
from analytics.records.source import DataFile, ReadSettings

FILES = {
    "roster": "Born,Hired,Left,Why,Pay\n1950-01-02,1980-03-04,1992-05-06,RIF,9\n1960-01-02,1985-03-04,,,8",
    "births": "Employee ID,Birth Date\nE1,1950-01-02\nE2,1960-01-02",
    "actions": "Emplid,Effective Date,Action,Reason,Sex\nE1,2019-01-02,HIR,New,F\nE1,2020-01-02,TER,Layoff,F",
    "reviews": "Employee ID,Year,Rating\nE1,2019,3\nE1,2020,4",
    "sites": "Employee ID,Site,Floor\nE1,North,1\nE2,South,2",
    "payroll": "Employee ID,Sex,Salary,Rating\nE1,F,51000,3\nE2,M,52000,4",
    "salaries": "Employee ID,Grade,Salary\nE1,Lead,51000\nE2,Senior,52000",
    "active": "Employee ID,Age,Hire Date,Salary\nE1,50,2001-02-03,51000\nE2,30,2011-02-03,52000",
    "disclosure": "Job Title,Age,Selected,Not Selected\nClerk,55,2,1\nClerk,31,0,4",
    "selected": "Job Title,Age\nClerk,55\nClerk,61",
    "not selected": "Job Title,Age\nClerk,35\nClerk,41",
    "applicants": "Sex,Hired,Score\nF,No,3\nM,Yes,4",
    "admissions": "Dept,Gender,Admit,Freq\nA,Male,Admitted,12\nA,Female,Rejected,19",
    "durations": "duration,event,level\n1.5,1,low\n2.5,0,high",
    "codes": "Code,Meaning,Since\nA,Resigned,1\nB,Retired,2",
}


@pytest.fixture
def kinds(tmp_path):
    def recognised(*names, has_flow=False):
        contents = {}
        for name in names:
            (tmp_path / name).write_text(FILES[name] + "\n")
            contents[name] = read_tables(DataFile.at(tmp_path / name), ReadSettings(), f"{name}.csv")
        return list(recognise(contents, has_flow).values())

    return recognised


@pytest.mark.parametrize(
    ("name", "alone", "beside_flow_data"),
    [
        ("roster", "flow", "flow"),
        ("births", "flow", "flow"),
        ("actions", "flow", "flow"),
        ("reviews", "flow", "flow"),
        ("sites", "flow", "flow"),
        ("payroll", "pay", "pay"),
        ("salaries", "pay", "flow"),
        ("active", "pay", "flow"),
        ("disclosure", "disclosure", "disclosure"),
        ("applicants", "decisions", "decisions"),
        ("admissions", "decisions", "decisions"),
        ("durations", "durations", "durations"),
        ("codes", "flow", None),
    ],
)
def test_a_file_is_told_by_its_columns_and_its_company(kinds, name, alone, beside_flow_data):
    assert kinds(name) + kinds(name, has_flow=True) == [alone, beside_flow_data]


def test_files_that_arrive_together_are_told_together(kinds):
    assert kinds("active", "roster", "payroll", "codes") == ["flow", "flow", "pay", None]
    assert kinds("selected", "not selected", "roster") == ["disclosure", "disclosure", "flow"]


def test_a_file_that_needs_a_setting_does_not_disturb_flow_data():
    assert recognise({"odd": None}) == {"odd": "flow"}
    assert recognise({"odd": None}, has_flow=True) == {"odd": None}
