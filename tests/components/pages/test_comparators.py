"""A plaintiff's comparators, from simulated records small enough to follow by hand."""

from dataclasses import replace

import pandas as pd
import pytest

from analytics.case.analysis import Analysis
from analytics.case.report import ReportSettings
from analytics.case.study import Study
from analytics.claim.people import names_in
from analytics.engine import Engine
from analytics.findings.comparators import comparators_of
from analytics.findings.judgement import Judgement, Lean
from analytics.records.source import DataFile
from analytics.records.table import Table
from components.exports.document import texts_of
from components.pages.findings import comparators
from components.pages.findings.page import PAGE
from components.pages.report.content.every_page import every_page
from components.pages.report.content.experts_report import experts_report
from components.pages.report.content.material import Material
from components.ui.blocks import text_of

ROSTER = """Employee ID,First Name,Last Name,Date of Birth,Hire Date,Notice Date,Termination Date,Reason
E1,Aaa,Zzsuing,1965-01-01,2010-06-01,2020-06-01,2020-07-01,Layoff
E2,Bbb,Zzfar,1990-01-01,2010-06-01,,,
E3,Ccc,Zznear,1991-01-01,2012-06-01,,2020-06-15,Resigned
E4,Ddd,Zzolder,1962-01-01,2010-06-01,2020-06-01,2020-08-01,Layoff
E5,Eee,Zzmoves,1992-01-01,2015-06-01,,,
E6,Fff,Zzhired,1995-01-01,2020-06-20,,,
E7,Ggg,Zzlate,1995-01-01,2021-06-02,,,
E8,Hhh,Zzearlier,1960-01-01,2011-06-01,2020-05-01,2020-06-10,Layoff
E9,Iii,Zzlater,1970-01-01,2019-06-01,2021-12-01,2022-01-15,Layoff
"""
JOBS = """Employee ID,Effective Date,Department,Rating
E1,2010-06-01,East,4
E2,2010-06-01,East,1
E2,2020-09-01,East,4
E3,2012-06-01,East,4
E4,2010-06-01,East,3
E5,2015-06-01,West,2
E5,2020-10-01,East,2
E6,2020-06-20,East,3
E7,2021-06-02,East,3
E8,2011-06-01,East,4
E9,2019-06-01,East,4
"""
ANALYSIS = {
    "flow": {
        "files": ["staff.csv", "jobs.csv"],
        "start": "2020-01-01",
        "end": "2021-12-31",
        "involuntary": ["Layoff"],
    },
    "comparison": {"within": ["Department"], "adjust_for": ["Rating"]},
    "plaintiffs": [{"name": "Aaa Zzsuing", "id": "E1", "date": "2020-07-01", "age": 55}],
}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder, files = tmp_path_factory.mktemp("comparators"), {"staff.csv": ROSTER, "jobs.csv": JOBS}
    for name, text in files.items():
        (folder / name).write_text(text)
    read = {name: DataFile.at(folder / name) for name in files}
    return Study(Analysis.parse(ANALYSIS), read, Engine(), all_flow_methods=False)


def test_the_pool_is_that_of_the_notice_with_that_days_values_and_the_most_alike_first(study):
    found = comparators_of(study, 0)
    assert (str(found.date), found.others, found.chosen, found.comparators) == ("2020-06-01", 4, 1, 2)
    assert found.frame[["Name", "Rating", "That day", "What became of them"]].to_numpy().tolist() == [
        ["Aaa Zzsuing", "4", "Terminated (plaintiff)", "Terminated 2020-07-01 (Layoff)"],
        ["Ccc Zznear", "4", "Kept (comparator)", "Left 2020-06-15 (Resigned)"],
        ["Iii Zzlater", "4", "Kept", "Terminated 2022-01-15 (Layoff)"],
        ["Ddd Zzolder", "3", "Terminated", "Terminated 2020-08-01 (Layoff)"],
        ["Bbb Zzfar", "1", "Kept (comparator)", "Still employed"],
    ]


def test_those_who_came_in_the_following_year(study):
    newcomers = comparators_of(study, 0).newcomers
    assert newcomers.frame[["Id", "Age", "Came on", "How"]].to_numpy().tolist() == [
        ["E6", 25, "2020-06-20", "Hired"],
        ["E5", 28, "2020-10-01", "Moved in"],
    ]
    assert (newcomers.in_reference_group, newcomers.sees_moves, newcomers.is_cut_short) == (2, True, False)


@pytest.mark.parametrize("write", [experts_report, lambda material: every_page(material, ["findings"])])
def test_a_report_names_other_employees_only_where_it_lists_them(study, write):
    def words(list_employees=False, **report):
        document = write(Material(study, "Case", ReportSettings(**report), list_employees))
        return " ".join(text for one in document.chapters for part in one.parts for text in texts_of(part))

    assert "Zznear" in words(list_employees=True)
    assert "Zznear" not in words()
    hidden = words(pseudonyms=True)
    assert "Plaintiff 1's pool held 4 other employees" in hidden
    assert "Zz" not in hidden


@pytest.mark.parametrize(
    ("wider", "own", "said"),
    [
        (Lean.WORSE, Lean.WORSE, "Shown"),
        (Lean.WORSE, Lean.UNCLEAR, "Evidence borrowed"),
        (Lean.UNCLEAR, Lean.WORSE, "Significant disadvantage"),
        (None, Lean.WORSE, "Significant disadvantage"),
    ],
)
def test_a_disadvantage_is_shown_only_where_both_find_it(study, wider, own, said):
    (found,), judged = study.plaintiff_findings, replace(study)
    found = replace(found, wider=Judgement("surface", 0, wider), own=replace(found.own, lean=own))
    vars(judged)["plaintiff_findings"] = [found]
    assert found.is_shown is (said == "Shown")
    assert list(map(text_of, PAGE.exhibit(judged, "plaintiffs").rows[0][-2:])) == [said, "2"]
    assert ("is borrowed from" in text_of(comparators.folded(judged)[0].blocks[1].text)) is found.is_borrowed


@pytest.mark.parametrize(
    ("columns", "name"),
    [
        ({"Manager Name": "M N", "Employee Name": "B, A"}, "B, A"),
        ({"LAST_NAME": "B", "FIRST_NAME": "A", "Department Name": "East"}, "A B"),
        ({"Employee": "A B"}, "A B"),
        ({"Employee": "1041", "Email": "a b", "Job Name": "Clerk I"}, None),
    ],
)
def test_which_column_is_the_name(columns, name):
    names = names_in(Table(pd.DataFrame([columns], dtype="str"), [2], ""))
    assert (None if names is None else names.iloc[0]) == name
