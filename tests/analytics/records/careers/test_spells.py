"""Small rosters worked by hand. The window is the year 2020, so 1 February is day 32 and the last is 366."""

import pytest

from analytics.errors import InputError
from analytics.records.careers.ledger import Cause

HEADER = "ID,Born,Hired,Left,Reason"
STAYER = "99,1990-01-01,2015-01-01,,"


def roster(*rows, header=HEADER):
    return "\n".join([header, *rows, ""])


def spells(found):
    flow = found.flow
    return sorted(
        zip(*(array.tolist() for array in (flow.person, flow.entry, flow.exit, flow.cause)), strict=True)
    )


def ledger(found):
    return {entry.cause: entry.lines.tolist() for entry in found.ledger.entries}


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("1,,2000-01-01,,", Cause.NO_BIRTH),
        ("1,1900-01-01,2000-01-01,,", Cause.NO_BIRTH),
        ("1,1960-02-30,2000-01-01,,", Cause.BAD_BIRTH),
        ("1,1960-01-01,,,", Cause.NO_HIRE),
        ("1,1960-01-01,2000-01-01,unknown,Layoff", Cause.BAD_EXIT),
        ("1,1960-01-01,2000-01-01,0220-03-17,Layoff", Cause.BAD_EXIT),
        ("1,1960-01-01,2020-05-01,2020-04-30,Layoff", Cause.EXIT_BEFORE_HIRE),
        ("1,1995-01-01,2000-01-01,,", Cause.IMPOSSIBLE_AGE),
        ("1,1910-01-01,2000-01-01,,", Cause.IMPOSSIBLE_AGE),
        ("1,1960-01-01,2021-01-01,,", Cause.HIRED_AFTER),
        ("1,1960-01-01,2000-01-01,2019-12-31,Layoff", Cause.LEFT_BEFORE),
        ("1,x,1960-01-01,2000-01-01,,Layoff", Cause.DAMAGED),
        (STAYER, Cause.DUPLICATE),
    ],
)
def test_each_unused_row_has_its_line_and_cause(intake, table, row, cause):
    content = roster(STAYER, row, "98" + STAYER[2:])
    found = intake(content)
    assert ledger(found) == {cause: [3]}
    assert found.flow.employees == 2
    assert found.ledger.listing([table(content)])[["Line", "Outcome"]].to_numpy().tolist() == [
        [3, cause.outcome]
    ]


def test_reasons_and_exits_that_do_not_match_are_reported(intake):
    found = intake(roster("1,1960-01-01,2000-01-01,,Layoff", "2,1960-01-01,2000-01-01,2020-02-01,"))
    assert ledger(found) == {Cause.NO_EXIT: [2], Cause.NO_REASON: [3]}
    assert spells(found) == [(0, 0, 366, 0), (1, 0, 32, 2)]


def test_a_status_that_contradicts_the_dates_is_reported(intake):
    rows = ("1,1960-01-01,2000-01-01,,,Terminated", "2,1960-01-01,2000-01-01,2020-02-01,Quit,Active")
    assert ledger(intake(roster(*rows, header=HEADER + ",Status"))) == {Cause.NO_EXIT: [2], Cause.ACTIVE: [3]}


def test_identical_rows_without_an_id_are_different_people(intake):
    found = intake(roster(*["1960-01-01,2000-01-01,,"] * 2, header=HEADER[3:]))
    assert (found.flow.employees, ledger(found)) == (2, {Cause.LOOKALIKE: [2, 3]})


@pytest.mark.parametrize(
    ("first", "second", "expected", "causes"),
    [
        ("2000-01-01,2020-01-10,Layoff", "2020-02-01,,", [(0, 10, 1), (31, 366, 0)], set()),
        ("2000-01-01,2020-02-01,Layoff", "2020-02-01,,", [(0, 366, 0)], {Cause.CONTINUED}),
        ("2000-01-01,2020-02-01,Layoff", "2020-01-20,,", [(0, 366, 0)], {Cause.OVERLAP, Cause.CONTINUED}),
        ("2000-01-01,,", "2020-01-11,2020-02-01,Layoff", [(0, 10, 0), (10, 32, 1)], {Cause.OVERLAP}),
        ("2000-01-01,2020-02-01,Layoff", "2020-01-05,2020-01-10,Quit", [(0, 32, 1)], {Cause.INSIDE_SPELL}),
        ("2000-01-01,2020-02-01,Layoff", "2000-01-01,,", [(0, 32, 1)], {Cause.SAME_SPELL, Cause.DISAGREE}),
    ],
)
def test_two_rows_of_one_employee_in_either_order(intake, first, second, expected, causes):
    for rows in ((first, second), (second, first)):
        found = intake(roster(*(f"1,1960-01-01,{row}" for row in rows)))
        assert spells(found) == [(0, *spell) for spell in expected]
        assert set(ledger(found)) == causes


def test_one_id_for_two_people(intake):
    found = intake(roster("1,1960-01-01,2000-01-01,,", "1,1980-01-01,2010-01-01,,"))
    assert (found.flow.employees, ledger(found)) == (2, {Cause.SHARED_ID: [2, 3]})


def test_a_rehire_column(intake):
    rows = ("1,1960-01-01,2000-01-01,2020-01-10,Layoff,2020-02-01", "2,1960-01-01,2000-01-01,,,2020-02-01")
    found = intake(roster(*rows, header=HEADER + ",Rehire Date"))
    assert spells(found) == [(0, 0, 10, 1), (0, 31, 366, 0), (1, 31, 366, 0)]
    assert (found.ledger.rows_used, ledger(found)) == (2, {Cause.REHIRED: [3]})


def yearly(intake, *rows, **settings):
    """Employee 1's rows as (year, exit and reason, unit), beside one who stays; the window starts in 2019."""
    own = [f"1,1960-01-01,2000-01-01,{left},{year},{unit}" for year, left, unit in rows]
    other = [f"{STAYER},{year},A" for year in (2018, 2019, 2020, 2021)]
    return intake(roster(*own, *other, header=HEADER + ",Year,Unit"), start="2019-01-01", **settings)


def test_someone_who_stops_appearing_is_followed_until_last_seen(intake):
    found = yearly(intake, (2018, ",", "A"), (2019, ",", "A"))
    assert spells(found)[0] == (0, 0, 365, 0)
    assert ledger(found)[Cause.VANISHED] == [3]


def test_an_exit_repeated_in_later_years_counts_once(intake):
    found = yearly(intake, *((year, "2019-01-10,Layoff", "A") for year in (2018, 2019, 2020)))
    assert spells(found) == [(0, 0, 10, 1), (1, 0, 731, 0)]
    assert set(ledger(found)) == {Cause.SAME_SPELL}


def test_a_return_under_the_old_hire_date_keeps_the_termination(intake):
    found = yearly(intake, (2019, "2019-01-10,Layoff", "A"), (2020, ",", "A"), (2021, ",", "A"))
    assert spells(found)[:2] == [(0, 0, 10, 1), (0, 365, 731, 0)]
    assert ledger(found)[Cause.RETURNED] == [3]


def test_yearly_rows_that_disagree_or_skip_a_year_are_reported(intake):
    found = yearly(intake, (2019, "2019-01-10,Quit", "A"), (2021, "2019-01-10,Layoff", "A"))
    assert spells(found)[0] == (0, 0, 10, 1)
    assert (ledger(found)[Cause.DISAGREE], ledger(found)[Cause.MISSING_YEARS]) == ([2], [3])


def test_other_columns_come_from_the_last_row_in_the_window(intake):
    found = yearly(intake, (2019, ",", "A"), (2020, ",", "B"), (2021, ",", "C"))
    assert found.flow.columns["Unit"].tolist() == ["B", "A"]


def test_yearly_rows_without_an_id_are_not_counted_as_people(intake):
    with pytest.raises(InputError, match="`id_column`"):
        yearly(intake, (2019, ",", "A"), (2020, ",", "A"), id_column="")
