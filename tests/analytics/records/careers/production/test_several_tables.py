"""Lists that are stacked and joined, and rows that hold more than one spell, each worked by hand."""

import zipfile
from datetime import date

import pytest

from analytics.errors import InputError
from analytics.records.careers.intake import read_flow
from analytics.records.careers.ledger import Cause
from analytics.records.careers.settings import FlowSettings
from analytics.records.flow import NOT_RECORDED
from analytics.records.formats.read import read_tables
from analytics.records.source import DataFile
from analytics.records.table import Contents
from tests.analytics.records.careers.production.reading import careers, lines, warned

ACTIVE = "Employee ID,DOB,Hire Date,Dept\n1,03/25/1960,01/15/2010,A\n2,04/26/1980,02/16/2012,B\n"
LEAVERS = "Emp No,Born,Hired,Term Dt,Term Reason,DEPT\n3,27/05/1965,17/03/2011,01/06/2020,Layoff,A\n"
ROSTER = ACTIVE + "3,05/27/1965,03/17/2011,A\n"
ALL_THREE = [
    ("1", "01-01", "12-31", "", "A"),
    ("2", "01-01", "12-31", "", "B"),
    ("3", "01-01", "06-01", "fired", "A"),
]


def parts(found):
    return [one.part for one in found.account.tables]


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({"a.csv": ACTIVE, "b.csv": LEAVERS}, ["people", "people"]),
        ({"a.csv": ROSTER, "b.csv": LEAVERS}, ["people", "columns"]),
        ({"a.csv": ROSTER, "b.csv": "ID,Term Date,Reason\n003,2020-06-01,Layoff\n"}, ["people", "columns"]),
        ({"a.csv": ROSTER, "terms.csv": "ID,Date,Reason\n3.0,2020-06-01,Layoff\n"}, ["people", "columns"]),
        (
            {"a.csv": ACTIVE, "b.csv": LEAVERS, "c.csv": "Code,Meaning\nA,Sales\nB,Plant\nC,Office\n"},
            ["people", "people", "unused"],
        ),
    ],
)
def test_one_workforce_however_it_is_split(intake, files, expected):
    found = intake(files)
    assert (careers(found, "Dept"), parts(found)) == (ALL_THREE, expected)
    assert sorted(found.flow.birth.astype(str)) == ["1960-03-25", "1965-05-27", "1980-04-26"]
    assert warned(found, "part was guessed") and not warned(intake(files, **dict(found.settings)), "guessed")


def test_ids_that_match_on_neither_side_and_disagreements_are_told(intake):
    births = "Badge No,Date of Birth,Sex\n1,1960-03-26,F\n3,1965-05-27,M\n77,1970-01-01,F\n"
    found = intake({"a.csv": ACTIVE, "b.csv": LEAVERS, "births.csv": births})
    joined = found.account.tables[2]
    assert (joined.matched, joined.only_here.first, joined.missing.first) == (2, ("77",), ("2",))
    assert lines(found, Cause.UNMATCHED) == [("births.csv", 4)]
    assert warned(found, "disagree on “DOB”", "line 2 of “births.csv”", "“1960-03-26” where “1960-03-25”")
    assert found.flow.columns["Sex"].tolist() == ["F", "", "M"]


def test_the_ledger_names_the_table_and_shows_its_own_cells(intake, production):
    files = {"a.csv": ACTIVE, "b.csv": LEAVERS + "4,,17/03/2011,13/06/2020,Layoff,A\n"}
    found = intake(files)
    assert warned(found, "no birth date or age (line 3 of “b.csv”)")
    (row,) = found.ledger.listing(production(files).tables).to_dict("records")
    assert (row["Table"], row["Line"], row["Term Dt"]) == ("b.csv", 3, "13/06/2020")


def test_a_list_that_repeats_another_adds_nobody(intake):
    everyone = (
        "ID,Born,Hired,Left,Reason\n1,1960-01-01,2000-01-01,,\n2,1970-01-01,2001-01-01,2020-05-05,Layoff\n"
    )
    found = intake({"all.csv": everyone, "some.csv": everyone.replace("1,1960-01-01,2000-01-01,,\n", "")})
    assert (found.flow.employees, lines(found, Cause.IN_TWO_TABLES)) == (2, [("some.csv", 2)])


def test_a_part_can_be_changed(intake):
    files = {"a.csv": ROSTER, "b.csv": LEAVERS}
    assert careers(intake(files, tables={"b.csv": {"part": "people"}}), "Dept") == ALL_THREE
    with pytest.raises(InputError, match=r"exit date.*Not used so far: “b\.csv”"):
        intake(files, tables={"b.csv": {"part": "unused"}})


def test_leavers_whose_exits_were_not_recognised_do_not_pass_for_stayers(intake):
    gone = "ID,DOB,Hire Date,X,Y\n5,03/25/1960,01/15/2010,05/25/2020,05/26/2020\n"
    found = intake({"a.csv": ACTIVE, "b.csv": LEAVERS, "terminated.csv": gone})
    assert warned(found, "“terminated.csv” seems to list leavers")


def test_each_exit_in_a_list_goes_to_its_own_spell(intake):
    spells = "ID,Born,Hired\n1,1960-01-01,2000-01-01\n1,1960-01-01,2020-05-01\n2,1960-01-01,2020-04-01\n"
    exits = "ID,Term Date,Reason\n1,2020-08-01,Layoff\n1,2020-02-01,Resigned\n2,2020-01-20,Layoff\n"
    found = intake({"a.csv": spells, "b.csv": exits})
    assert careers(found) == [
        ("1", "01-01", "02-01", "left"),
        ("1", "05-01", "08-01", "fired"),
        ("2", "04-01", "12-31", ""),
    ]
    assert lines(found, Cause.EXIT_WITHOUT_SPELL) == [("b.csv", 4)]


@pytest.mark.parametrize(
    ("reviews", "since"),
    [
        ("ID,Review Date,Rating\n3,2020-03-01,Low\n", "03-01"),
        ("ID,Review Year,Rating\n3,2019,Low\n3,2020,High\n", "01-01"),
    ],
)
def test_a_rating_never_counts_before_it_was_given(intake, reviews, since):
    found = intake({"a.csv": ACTIVE, "b.csv": LEAVERS, "reviews.csv": reviews})
    episodes = careers(found, "Rating")
    assert episodes[-1] == ("3", since, "06-01", "fired", "Low")
    assert {episode[-1] for episode in episodes[:-1]} == {NOT_RECORDED}


@pytest.mark.parametrize(
    "text",
    [
        "ID,Born,Start,End,End Reason,Job\n1,1960-01-01,2020-03-02,2020-06-30,Layoff,Lead\n"
        "1,1960-01-01,2010-01-01,2020-02-28,Promotion,Clerk\n",
        "ID,Born,Job Start Date,Job End Date,Reason,Job\n1,1960-01-01,2010-01-01,2020-03-01,,Clerk\n"
        "1,1960-01-01,2020-03-02,2020-06-30,Layoff,Lead\n",
        "ID,Born,Hire Date,Job Start Date,Job End "
        "Date,Reason,Job\n1,1960-01-01,2010-01-01,2010-01-01,2020-03-01,,Clerk\n"
        "1,1960-01-01,2010-01-01,2020-03-02,2020-06-30,Layoff,Lead\n",
        "ID,Born,Hire Date,Term Date,Term Reason,Effective Date,Job\n"
        "1,1960-01-01,2010-01-01,2020-06-30,Layoff,2020-06-30,None at all\n"
        "1,1960-01-01,2010-01-01,2020-06-30,Layoff,2020-03-02,Lead\n1,1960-01-01,2010-01-01,2020-06-30,Layoff,2010-01-01,Clerk\n",
    ],
    ids=["over a weekend", "named for the job", "beside the hire", "the exit on every row"],
)
def test_a_row_for_each_job_is_one_spell(intake, text):
    found = intake(text)
    assert careers(found, "Job") == [
        ("1", "01-01", "03-01", "", "Clerk"),
        ("1", "03-02", "06-30", "fired", "Lead"),
    ]
    assert found.flow.window.dates(found.flow.hire).astype(str).tolist() == ["2010-01-01"]


@pytest.mark.parametrize("second_hire", ["2010-01-01", "2020-02-01"])
def test_a_second_job_that_ends_is_no_exit(intake, second_hire):
    found = intake(
        "ID,Empl "
        f"Record,Born,Hired,Left,Reason\n1,1,1960-01-01,{second_hire},2020-03-01,Layoff\n1,0,1960-01-01,2010-01-01,,\n"
    )
    assert (careers(found), lines(found, Cause.SECOND_JOB)) == ([("1", "01-01", "12-31", "")], [(None, 2)])


@pytest.mark.parametrize(
    "header",
    [
        "Hire Date 1,Term Date 1,Term Reason 1,Hire Date 2,Term Date 2,Term Reason 2",
        "Hire Date,Term Date,Reason,Rehire Date,Second Term Date,Second Reason",
    ],
)
def test_spells_side_by_side(intake, header):
    rows = "1,1960-01-01,2000-01-01,2020-02-01,Retired,2020-05-01,2020-08-01,Layoff\n"
    rows += "2,1970-01-01,2001-01-01,,,,,\n"
    found = intake(f"ID,Born,{header}\n{rows}")
    assert careers(found) == [
        ("1", "01-01", "02-01", "left"),
        ("1", "05-01", "08-01", "fired"),
        ("2", "01-01", "12-31", ""),
    ]
    assert found.ledger.rows_used == 2 and not warned(found, "could also be")


def test_exits_in_several_columns_take_their_reasons_from_the_names(intake):
    found = intake(
        "ID,Born,Hired,Layoff Date,Resignation Date,Date of Retirement,Retirement Eligibility Date\n"
        "1,1960-01-01,2000-01-01,2020-02-01,,2020-09-01,2015-01-01\n2,1970-01-01,2001-01-01,,2020-03-01,,\n"
        "3,1955-01-01,2002-01-01,,,2020-04-01,2010-01-01\n4,1956-01-01,2003-01-01,,,,2011-01-01\n"
    )
    assert [row[2:] for row in careers(found)] == [
        ("02-01", "fired"),
        ("03-01", "left"),
        ("04-01", "left"),
        ("12-31", ""),
    ]
    assert [reason.text for reason in found.reasons] == ["Layoff", "Resignation", "Retirement"]


def test_each_table_keeps_its_own_way_of_writing_dates(production):
    counted = "ID,Born,Hired,Term Dt,Reason\n3,1965-05-27,2011-03-17,120153,Layoff\n"
    settings = FlowSettings(start=date(2020, 1, 1), end=date(2020, 12, 31), date_format={"Term Dt": "CYYDDD"})
    contents = production({"a.csv": ACTIVE, "b.csv": counted}, date_format=settings.date_format)
    assert careers(read_flow(contents, settings))[-1] == ("3", "01-01", "06-01", "fired")


@pytest.mark.parametrize(
    "facts",
    ["Row,Member,Sex\n1,13,M\n2,11,F\n3,12,X\n", "SSN,Sex\n903,M\n901,F\n902,X\n999,F\n"],
    ids=["under another name", "by a second id"],
)
def test_the_joining_id_is_found_by_its_values(intake, facts):
    rows = "".join(f"1{n},90{n},1960-01-0{n},2000-01-01,2020-05-05,Layoff\n" for n in (1, 2, 3))
    found = intake({"a.csv": f"Employee ID,SSN,Born,Hired,Left,Reason\n{rows}", "b.csv": facts})
    assert found.flow.columns["Sex"].tolist() == ["F", "X", "M"]
    assert found.account.tables[1].only_here.first == (("999",) if "SSN" in facts else ())


def test_an_action_that_only_explains_a_jobs_end_makes_no_history(intake):
    rows = "1,1960-01-01,2010-01-01,2020-03-01,Transfer\n1,1960-01-01,2020-03-02,2020-06-30,Layoff\n"
    assert careers(intake(f"ID,Born,Start Date,End Date,Action\n{rows}")) == [
        ("1", "01-01", "06-30", "fired")
    ]


def test_two_zips_may_hold_files_of_one_name(tmp_path):
    for name, text in (("a.zip", ACTIVE), ("b.zip", LEAVERS)):
        with zipfile.ZipFile(tmp_path / name, "w") as archive:
            archive.writestr("export.csv", text)
    each = [read_tables(DataFile.at(tmp_path / name), FlowSettings(), name) for name in ("a.zip", "b.zip")]
    assert list(read_flow(Contents.of(each), FlowSettings()).settings.tables) == [
        "a.zip/export.csv",
        "b.zip/export.csv",
    ]
