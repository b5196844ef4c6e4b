"""Histories of actions, each worked by hand."""

import itertools

import pytest

from analytics.errors import InputError
from analytics.records.careers.ledger import Cause
from analytics.records.careers.production.actions import suggest_action
from analytics.records.flow import NOT_RECORDED
from tests.analytics.records.careers.production.reading import careers, lines, warned

HEADER = "EMPLID,BIRTHDATE,EFFDT,EFFSEQ,ACTION,ACTION_REASON,Dept\n"
OTHER = ["9,1990-01-01,2010-01-01,0,HIR,,A", "9,1990-01-01,2011-01-01,0,XFR,,B"]
HIRED = "2015-01-01,0,HIR,,A"


def history(*rows):
    return HEADER + "\n".join([*(f"1,1960-01-01,{row}" for row in rows), *OTHER]) + "\n"


def first(found, *columns):
    return [row[1:] for row in careers(found, *columns) if row[0] == "1"]


@pytest.mark.parametrize(
    ("rows", "expected", "cause"),
    [
        (
            [HIRED, "2020-03-01,0,XFR,Lateral,B", "2020-06-30,0,TER,Layoff,Holding"],
            [("01-01", "02-29", "", "A"), ("03-01", "06-30", "fired", "B")],
            None,
        ),
        ([HIRED, "2020-03-01,0,LOA,,", "2020-04-01,0,RFL,,"], [("01-01", "12-31", "", "A")], None),
        (
            [HIRED, "2020-03-01,1,XFR,,C", "2020-03-01,0,XFR,,B"],
            [("01-01", "02-29", "", "A"), ("03-01", "12-31", "", "C")],
            None,
        ),
        ([HIRED, "2021-01-01,0,XFR,,B"], [("01-01", "12-31", "", "A")], None),
        (
            [HIRED, "2020-03-01,0,TER,Resigned,", "2020-05-01,0,REH,,B"],
            [("01-01", "03-01", "left", "A"), ("05-01", "12-31", "", "B")],
            None,
        ),
        (
            [HIRED, "2020-03-01,0,TER,Layoff,X", "2020-03-02,0,REH,,A"],
            [("01-01", "12-31", "", "A")],
            Cause.CONTINUED,
        ),
        (
            [HIRED, "2020-03-01,0,TER,Layoff,X", "2020-03-01,0,REH,,A"],
            [("01-01", "12-31", "", "A")],
            Cause.CONTINUED,
        ),
        (
            [HIRED, "2020-03-01,0,TER,Layoff,X", "2020-03-20,0,Rescind termination,,"],
            [("01-01", "12-31", "", "A")],
            Cause.RESCINDED,
        ),
        (
            [HIRED, "2020-03-01,0,TER,Layoff,X", "2020-03-20,0,REH,Termed in error,"],
            [("01-01", "12-31", "", "A")],
            Cause.RESCINDED,
        ),
        (
            [HIRED, "2020-03-01,0,TER,Layoff,", "2020-04-01,0,RET,Retired,", "2020-05-01,0,PAY,,"],
            [("01-01", "03-01", "fired", "A")],
            Cause.SECOND_EXIT,
        ),
        (
            [HIRED, "2020-03-01,0,TER,Layoff,", "2020-11-01,0,PRO,,"],
            [("01-01", "03-01", "fired", "A")],
            Cause.AFTER_EXIT,
        ),
        (["2020-03-01,0,HIR,,A", "2020-03-01,0,TER,Layoff,"], [("03-01", "03-01", "fired", "A")], None),
        (
            ["2020-03-01,0,PAY,,", "2020-04-01,0,XFR,,B"],
            [("03-01", "03-31", "", NOT_RECORDED), ("04-01", "12-31", "", "B")],
            Cause.NO_START,
        ),
    ],
)
def test_a_career_in_any_order_of_rows(intake, rows, expected, cause):
    for order in itertools.islice(itertools.permutations(rows), 0, None, 2 * len(rows) - 3):
        found = intake(history(*order))
        assert first(found, "Dept") == expected
        assert [entry.cause for entry in found.ledger.entries] == ([cause] if cause else [])


def test_the_dating_of_exits_is_stated_and_moves_them_by_a_day(intake):
    text = history(HIRED, "2020-07-01,0,TER,Layoff,")
    plain, after = intake(text), intake(text, exit_dates="day-after")
    assert (first(plain), first(after)) == ([("01-01", "07-01", "fired")], [("01-01", "06-30", "fired")])
    assert "last day worked" in plain.flow.assumptions[0] and "day after" in after.flow.assumptions[0]
    roster = "ID,Born,Hired,Left,Reason\n1,1960-01-01,2015-01-01,2020-07-01,Layoff\n"
    assert first(intake(roster, exit_dates="day-after")) == first(after)


def test_an_unknown_action_that_closes_histories_must_be_classed(intake):
    text = history(HIRED, "2020-07-01,0,Z7,Layoff,")
    with pytest.raises(InputError, match="needs your decision: “Z7”"):
        intake(text)
    found = intake(text, actions={"z7": "exit"})
    assert first(found) == [("01-01", "07-01", "fired")]
    assert warned(found, "Start: “HIR”", "Change: “XFR”") and not warned(found, "Z7")


def test_an_action_listed_as_involuntary_is_the_reason(intake):
    found = intake(history(HIRED, "2020-07-01,0,Layoff,Budget,"), involuntary=["Layoff"])
    assert first(found) == [("01-01", "07-01", "fired")]


@pytest.mark.parametrize(
    ("side", "texts"),
    [
        ("start", ["HIR", "New Hire", "Rehire", "Hire Employee", "Recall from layoff"]),
        ("exit", ["TER", "Terminate Employee", "Retirement", "Leaving", "Separation - RIF"]),
        (
            "change",
            ["XFR", "Leave of Absence", "Pay Rate Change", "Long Term Disability", "End Additional Job"],
        ),
        ("undo", ["Rescind", "Termination reversed"]),
        (None, ["Z7", "Terminated while on leave", "Rescind hire"]),
    ],
)
def test_suggestions(side, texts):
    assert {text: suggest_action(text) for text in texts} == dict.fromkeys(texts, side)


def test_the_end_of_one_of_two_jobs_is_no_exit_and_the_other_jobs_values_follow(intake):
    rows = [
        "1,0,1960-01-01,2015-01-01,HIR,,A",
        "1,1,1960-01-01,2020-02-01,HIR,,B",
        "1,0,1960-01-01,2020-03-31,TER,Layoff,",
        "1,1,1960-01-01,2020-09-30,TER,Resigned,",
        "2,0,1960-01-01,2015-01-01,HIR,,A",
        "2,1,1960-01-01,2020-02-01,HIR,,B",
        "2,1,1960-01-01,2020-03-31,TER,Layoff,",
    ]
    found = intake("EMPLID,EMPL_RCD,BIRTHDATE,EFFDT,ACTION,ACTION_REASON,Dept\n" + "\n".join(rows) + "\n")
    assert careers(found, "Dept") == [
        ("1", "01-01", "03-31", "", "A"),
        ("1", "04-01", "09-30", "left", "B"),
        ("2", "01-01", "12-31", "", "A"),
    ]


def test_a_filter_follows_transfers_and_keeps_tenure(intake):
    text = history(HIRED, "2020-03-01,0,XFR,,C", "2020-05-01,0,XFR,,A", "2020-06-30,0,TER,Layoff,")
    found = intake(text, filter_column="dept", filter_values=["A"])
    assert first(found) == [("01-01", "02-29", ""), ("05-01", "06-30", "fired")]
    assert set(found.flow.window.dates(found.flow.hire).astype(str)) == {"2015-01-01"}
    assert found.flow.employees == 1 and not warned(found, "postdate")
    assert first(intake(text, filter_column="Dept", filter_values=["C"])) == [("03-01", "04-30", "")]


def test_a_roster_fills_in_what_a_short_history_lacks(intake):
    roster = (
        "Employee ID,DOB,Hire Date,Termination Date,Termination Reason,Dept\n"
        "1,1960-01-01,1999-01-01,2020-06-30,Layoff,Holding\n"
        "2,1961-01-01,2001-01-01,2020-02-01,Resigned,Holding\n"
        "3,1962-01-01,2002-01-01,,,C\n"
    )
    actions = (
        "EMPLID,EFFDT,ACTION,ACTION_REASON,Dept\n001,2020-03-01,XFR,,B\n001,2020-07-01,TER,Layoff,\n"
        "002,2019-05-05,PAY,,A\n"
    )
    found = intake({"roster.csv": roster, "actions.csv": actions}, exit_dates="day-after")
    assert careers(found, "Dept") == [
        ("1", "01-01", "02-29", "", NOT_RECORDED),
        ("1", "03-01", "06-30", "fired", "B"),
        ("2", "01-01", "02-01", "left", "A"),
        ("3", "01-01", "12-31", "", NOT_RECORDED),
    ]
    assert lines(found, Cause.EXIT_NOT_IN_HISTORY) == [("roster.csv", 3)]
    assert warned(found, "“actions.csv” has no row for 1 employee (“3”)")
    assert found.flow.columns["Dept (undated)"].tolist() == ["Holding", "Holding", "C"]


def test_a_history_of_statuses_and_one_in_saps_layout(intake):
    statuses = (
        "Employee ID,DOB,Effective Date,Status,Reason\n1,1960-01-01,2015-01-01,Active,\n"
        "1,1960-01-01,2020-02-01,Leave,\n1,1960-01-01,2020-03-01,Active,\n1,1960-01-01,2020-06-30,Terminated,Layoff\n"
    )
    sap = (
        "Personnel No,Date of Birth,Start Date,End Date,Action Type,Reason for Action\n"
        "1,1960-01-01,2015-01-01,2020-01-31,Hiring,\n1,1960-01-01,2020-02-01,2020-06-30,Org reassignment,\n"
        "1,1960-01-01,2020-07-01,9999-12-31,Leaving,Layoff\n"
    )
    assert (
        first(intake(statuses)) == first(intake(sap, exit_dates="day-after")) == [("01-01", "06-30", "fired")]
    )
