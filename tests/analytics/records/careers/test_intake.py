import tomllib
from datetime import date

import pytest

from analytics.claim.comparison import Comparison
from analytics.claim.overview import count_groups
from analytics.errors import InputError
from analytics.records.careers.intake import draft_flow
from analytics.records.careers.ledger import Cause
from analytics.records.careers.settings import FlowSettings
from analytics.simulation import simulated_employer
from tests.prerequisites import CASES

HEADER = "ID,Born,Hired,Left,Reason\n"
STAYER = "99,1990-01-01,2015-01-01,,\n"


def leavers(*reasons):
    rows = (f"{at},1960-01-01,2000-01-01,2020-03-0{at},{reason}\n" for at, reason in enumerate(reasons, 1))
    return HEADER + "".join(rows) + STAYER


def test_the_reference_rosters_add_up_and_read_the_same_again(intake, shared):
    """`intake` asserts both. tests/test_reference_files.py checks their totals."""
    paths = [*(CASES / "intake").glob("*.toml"), *(CASES / "reference").glob("surface-[kw].toml")]
    assert len(paths) == 12
    for path in paths:
        settings = tomllib.loads(path.read_text())["flow"]
        intake(path.parent / settings["file"], **settings)


def test_case_k_gives_table_1_and_the_rows_that_its_paper_excludes(intake, shared):
    found = intake(shared / "data" / "caseK.txt", start="1990-06-01", end="1994-09-02")
    assert [
        list(row.values())
        for row in count_groups(found.flow, Comparison()).summary()["exits_by_age"].values()
    ] == [
        [79, 47, 88],
        [17, 53, 113],
    ]
    assert {entry.cause: len(entry.lines) for entry in found.ledger.entries} == {
        Cause.NO_BIRTH: 4,
        Cause.HIRED_AFTER: 14,
        Cause.LEFT_BEFORE: 1,
    }


def test_case_w_states_its_own_window(intake, shared):
    found = intake(shared / "data" / "caseW.txt", start=None, end=None)
    assert (found.settings.start, found.settings.end) == (date(1989, 6, 7), date(1993, 11, 21))
    assert found.window_basis == "stated in the file"


def test_days_at_risk_by_hand(intake):
    # Hired on day 5, turns 40 on day 8, laid off on day 10: six days, three of them protected.
    flow = intake(HEADER + "1,1980-01-08,2020-01-05,2020-01-10,Layoff\n").flow
    summary = count_groups(flow, Comparison()).summary() | flow.totals
    assert (summary["person_days"], summary["protected_person_days"]) == (6, 3)


def test_the_timeline_agrees_with_counting_each_day():
    flow = simulated_employer(200).flow
    counts = count_groups(flow, Comparison())
    for day in (1, 500, flow.window.days):
        at_risk, is_older = (flow.entry < day) & (day <= flow.exit), flow.age_on(day) >= 40
        assert counts.headcount[:, day - 1].tolist() == [
            (at_risk & is_older).sum(),
            (at_risk & ~is_older).sum(),
        ]
    assert counts.terminations.sum() == (flow.cause == 1).sum()


def test_a_guessed_window_says_how_and_ignores_exits_after_the_extract(intake):
    content = (
        "Run 30 June 2020\n" + leavers("Layoff", "Quit") + "7,1970-01-01,2001-01-01,2020-12-31,Retired\n"
    )
    found = intake(content, start=None, end=None)
    assert (found.settings.start, found.settings.end) == (date(2020, 3, 1), date(2020, 3, 2))
    assert "earliest exit" in found.warnings[0]
    assert "records stop on 2020-06-30" in intake(content).warnings[0]


def test_a_window_wider_than_the_records_is_flagged(intake):
    warnings = " ".join(intake(leavers(*["Layoff"] * 5), start="2018-01-01").warnings)
    assert "earlier `end`" in warnings
    assert "later `start`" in warnings


def test_reasons_that_differ_in_case_or_spacing_are_one(intake):
    found = intake(leavers("Laid off", "LAID  OFF.", "Laid off", "Quit"), involuntary=["laid off"])
    assert [(reason.text, reason.exits) for reason in found.reasons] == [("Laid off", 3), ("Quit", 1)]
    assert found.flow.cause.tolist() == [1, 1, 1, 2, 0]


@pytest.mark.parametrize(
    "reason", ["X7", "Terminated", "Other", "Voluntary layoff", "Resigned in lieu", "Non-voluntary", "1"]
)
def test_an_unknown_reason_stops_and_is_never_classed_silently(intake, reason):
    with pytest.raises(InputError, match=f"“{reason}”.*`involuntary`"):
        intake(leavers("Layoff", reason))
    assert any(
        reason in warning for warning in intake(leavers("Layoff", reason), involuntary="Layoff").warnings
    )
    with pytest.raises(InputError, match="`other_reasons`"):
        intake(leavers("Layoff", reason), involuntary=["Layoff"], other_reasons=[])


def test_suggested_classes_are_announced_until_confirmed(intake):
    found = intake(leavers("Layoff", "Retired"))
    assert "Involuntary: “Layoff”. Other: “Retired”" in found.warnings[0]
    assert not intake(leavers("Layoff", "Retired"), **found.settings.model_dump()).warnings


def test_a_listed_reason_that_no_row_has(intake):
    with pytest.raises(InputError, match="No row has the reason “Layof”"):
        intake(leavers("Layoff", "Theft"), involuntary=["Layof", "Theft"])
    assert "“Closure”" in intake(leavers("Layoff"), involuntary=["Layoff", "Closure"]).warnings[0]


@pytest.mark.parametrize(("name", "causes"), [("Involuntary", [1, 2, 0]), ("Voluntary?", [2, 1, 0])])
def test_a_flag_is_read_by_its_name(intake, name, causes):
    assert intake(leavers("Y", "N").replace("Reason", name)).flow.cause.tolist() == causes


def test_a_flag_is_read_by_its_legend(intake):
    content = "T = Termination (1 = Other, 2 = Involuntary)\n\n" + leavers("1", "2").replace("Reason", "T")
    assert intake(content).flow.cause.tolist() == [2, 1, 0]


def test_without_any_reason_nothing_is_assumed(intake):
    for content in (leavers("", ""), leavers("", "").replace(",Reason", ",Note")):
        with pytest.raises(InputError, match="no reason given"):
            intake(content)
        assert intake(content, involuntary=["(no reason given)"]).flow.cause.tolist() == [1, 1, 0]


def test_a_draft_keeps_the_guesses_when_reading_stops(table):
    draft = draft_flow(table(leavers("X7", "Layoff")), FlowSettings())
    assert "“X7”" in draft.problem
    assert (draft.settings.birth_column, draft.settings.start) == ("Born", date(2020, 3, 1))
    assert {reason.text: reason.involuntary for reason in draft.reasons} == {"X7": None, "Layoff": True}


@pytest.mark.parametrize("mark", ["12/31/2029", "12/31/99", "01/01/1970", "01/01/00", "12/31/2020"])
def test_near_placeholders_mean_still_employed(intake, mark):
    stayers = "".join(f"{at},01/25/196{at},03/20/201{at},{mark},\n" for at in range(3))
    found = intake(HEADER + stayers + "7,01/25/1970,03/20/2005,03/20/2020,Layoff\n")
    assert found.flow.cause.tolist() == [0, 0, 0, 1]
    assert "taken to mean still employed" in found.warnings[0]


def test_a_closure_on_the_last_day_is_no_placeholder(intake):
    rows = "".join(f"{at},196{at}-01-01,2000-01-01,2020-12-31,Layoff\n" for at in range(4))
    assert intake(HEADER + rows).flow.cause.tolist() == [1] * 4


def test_an_unknown_word_for_still_employed_is_asked_about(intake):
    content = HEADER + "".join(f"{at},196{at}-01-01,2000-01-01,in post,\n" for at in range(3))
    with pytest.raises(InputError, match="`still_employed`"):
        intake(content, exit_column="Left")
    assert intake(content, still_employed=["In post"]).flow.employees == 3


@pytest.mark.parametrize(
    ("names", "cells", "birth", "assumption"),
    [
        ("Birth Year", "1966", date(1966, 7, 1), "1 July"),
        ("Birth Yr", "66", date(1966, 7, 1), "1 July"),
        ("DOB", "09/1966", date(1966, 9, 15), "the 15th"),
        ("Birth Mo,Birth Yr", "9,66", date(1966, 9, 15), "the 15th"),
        ("BirthDay,BirthMonth,BirthYear", "2,9,1966", date(1966, 9, 2), None),
        ("Age as of 2020-12-31", "54", date(1966, 7, 2), "31 December 2020"),
        ("Age at Birthday in 2020", "54", date(1966, 7, 2), "31 December 2020"),
        ("Age at hire", "33", date(1966, 7, 2), "the hire date"),
    ],
)
def test_rough_births_state_their_assumption(intake, names, cells, birth, assumption):
    flow = intake(f"{names},Hired,Left\n{cells},2000-01-01,\n").flow
    assert flow.birth.tolist() == [birth]
    assert [assumption in text for text in flow.assumptions] == ([True] if assumption else [])


def test_ages_need_their_date(intake):
    with pytest.raises(InputError, match="`age_date`"):
        intake("Age,Hired,Left\n54,2000-01-01,\n")
    assert intake("Age,Hired,Left\n54,2000-01-01,\n", age_date="2020-12-31").flow.age_on(366) == 54


def test_the_right_columns_among_lookalikes(intake):
    found = intake(
        "Manager ID,Emp No,Birth Place,Starting Salary,Job Start Date,DOB,Original Hire Date,Last Day Worked,"
        "Termination Date,Marital Status,Status,Term Code,Term Description\n"
        "7,1,Rome,45000,2010-01-01,1960-01-01,2000-01-01,2020-03-01,2020-03-15,Single,Terminated,X1,Layoff\n"
        "7,2,Rome,46000,2011-01-01,1961-01-01,2001-01-01,,,Single,Active,,\n"
    )
    assert found.summary()["columns"] == {
        "id": "Emp No",
        "birth": "DOB",
        "hire": "Original Hire Date",
        "exit": "Termination Date",
        "reason": "Term Description",
        "status": "Status",
    }
    assert "“Last Day Worked” could also be" in found.warnings[0]


def test_dates_without_telling_names_are_ordered_by_their_values(intake):
    found = intake("a,b,c,d\n2020-03-01,1960-01-01,2000-01-01,Layoff\n,1970-01-01,2001-01-01,\n")
    assert found.summary()["columns"] == {"birth": "b", "hire": "c", "exit": "a", "reason": "d"}


def test_a_filter_keeps_one_unit_and_says_so(intake):
    content = "Born,Hired,Left,Unit\n1960-01-01,2000-01-01,,Sales\n1961-01-01,2000-01-01,,Plant\n"
    found = intake(content, filter_column="unit", filter_values=["SALES"])
    assert found.flow.columns["Unit"].tolist() == ["Sales"]
    assert "Unit is “SALES”" in found.flow.assumptions[0]
    with pytest.raises(InputError, match="“Plant” and “Sales”"):
        intake(content, filter_column="unit", filter_values=["Sale"])


@pytest.mark.parametrize("row", ["1,,2000-01-01,,\n", "1,1960-01-01,2030-01-01,,\n"])
def test_nobody_left_is_explained(intake, row):
    with pytest.raises(InputError, match="No employee is left"):
        intake(HEADER + row, birth_column="Born")


def test_split_dates_with_zeros_for_no_exit(intake):
    names = ",".join(f"{date}_{part}" for date in ("birth", "hire", "term") for part in ("mm", "dd", "yy"))
    flow = intake(f"{names},fired\n1,2,60,3,4,99,2,1,20,1\n1,2,70,3,4,5,0,0,0,0\n").flow
    assert (flow.exit.tolist(), flow.cause.tolist(), flow.assumptions) == ([32, 366], [1, 0], ())


def test_a_bare_flag_is_found_but_not_classed(intake):
    content = leavers("1", "0").replace("Reason", "T")
    with pytest.raises(InputError, match="needs your decision"):
        intake(content)
    assert intake(content, involuntary=[1]).flow.cause.tolist() == [1, 2, 0]


def test_a_date_that_reads_alike_in_both_orders_is_no_evidence(intake):
    found = intake("Born;Hired;Left\n25.01.1960;01.01.2000;\n")
    assert found.settings.date_order == "day-first" and not any("order" in text for text in found.warnings)


def test_the_year_of_a_row_is_preferred_to_its_record_date(intake):
    rows = "".join(f"1,1960-01-01,2000-01-01,,{year}-12-01,{year}\n" for year in (2019, 2020))
    found = intake("ID,Born,Hired,Left,recorddate_key,STATUS_YEAR\n" + rows)
    assert (found.settings.snapshot_column, found.flow.exit.tolist()) == ("STATUS_YEAR", [366])
