"""Readings that a person would see at once to be wrong, and columns that have rivals."""

import pytest

from analytics.claim.comparison import Comparison
from analytics.decisions.pools import Pools
from analytics.errors import InputError
from analytics.records.careers.ledger import Cause
from tests.analytics.records.careers.production.reading import lines, warned

HEADER = "ID,Born,Hired,Left,Reason"


def roster(change=lambda n, cells: cells, header=HEADER):
    """Sixty employees, born from 1950 to 1994, of whom every third was laid off."""
    rows = []
    for n in range(60):
        left = [f"2020-{n % 12 + 1:02}-15", "Layoff"] if n % 3 == 0 else ["", ""]
        cells = [str(n + 1), f"{1950 + n * 3 // 4}-03-{n % 28 + 1:02}", f"2015-01-{n % 28 + 1:02}", *left]
        rows.append(",".join(change(n, cells)))
    return "\n".join([header, *rows]) + "\n"


def test_a_sound_roster_gets_no_warning(intake):
    assert intake(roster(), involuntary=["Layoff"], start="2020-01-01").warnings == ()


@pytest.mark.parametrize(
    ("change", "settings", "words"),
    [
        (lambda n, c: [*c[:3], "", ""], {}, ["Nobody left", "another file or sheet"]),
        (
            lambda n, c: [*c[:4], c[4] and "Resigned"],
            {},
            ["No exit counts as involuntary", "`reason_column`"],
        ),
        (lambda n, c: [*c[:3], c[3] or "2020-06-01", "Layoff"], {}, ["Everybody in the file left"]),
        (
            lambda n, c: [*c[:3], c[3] and f"2020-06-{n % 14 + 1:02}", c[4]],
            {"start": None, "end": None},
            ["only 14 days"],
        ),
        (
            lambda n, c: [c[0], *(text and f"{int(text[:4]) - 47}{text[4:]}" for text in c[1:4]), c[4]],
            {},
            ["or older", "`date_format`"],
        ),
        (lambda n, c: [c[0], c[1], "" if n < 9 else c[2], *c[3:]], {}, ["set aside", "lean", "40"]),
        (lambda n, c: [c[0], "" if n % 6 == 0 else c[1], *c[2:]], {}, ["set aside", "lean", "left"]),
    ],
    ids=[
        "no exits",
        "no terminations",
        "no stayers",
        "two weeks",
        "too old",
        "the oldest lost",
        "leavers lost",
    ],
)
def test_an_odd_result_names_its_likely_cause(intake, change, settings, words):
    assert warned(intake(roster(change), **settings), *words)


def test_a_case_before_the_statutes(intake):
    text = "ID,Born,Hired,Left,Reason\n1,1920-01-01,1950-01-01,1958-03-01,Layoff\n2,1925-01-01,1959-01-01,,\n"
    assert warned(intake(text, start=None, end=None), "begin in 1958", "`date_format`")


def test_births_in_the_wrong_century_are_put_right_aloud(intake):
    found = intake(roster(lambda n, c: [c[0], c[1].replace("195", "205", 1), *c[2:]]))
    assert found.flow.digest != intake(roster()).flow.digest  # the file's own cells stay as they are
    assert found.flow.birth.tolist() == intake(roster()).flow.birth.tolist()
    assert len(lines(found, Cause.BIRTH_CENTURY)) == 14 and warned(found, "century")


def test_the_oldest_are_kept_when_their_age_is_a_band(intake):
    ages = roster(
        lambda n, c: [c[0], "60+" if n < 12 else str(70 - n * 3 // 4), *c[2:]], "ID,Age,Hired,Left,Reason"
    )
    found = intake(ages, age_date="2020-12-31")
    assert found.flow.employees == 60 and set(found.flow.age_on(366)[:12]) == {60}
    assert warned(found, "“60+”", "12 rows")


def test_a_shared_code_is_not_taken_for_the_id(intake):
    coded = roster(lambda n, c: [str(61 + n % 2), *c], "Payroll ID,Employee Number,Born,Hired,Left,Reason")
    assert intake(coded).settings.id_column == "Employee Number"
    with pytest.raises(InputError, match="only 2 values for 60 birth dates"):
        intake(coded, id_column="Payroll ID")


def test_rival_columns(intake):
    birthday = roster(lambda n, c: [c[0], "Mar 17", *c[1:]], "ID,Birthday,Date of Birth,Hired,Left,Reason")
    assert intake(birthday).settings.birth_column == "Date of Birth"
    two_ids = roster(
        lambda n, c: [c[0], str(min(n, 50)), *c[1:]], "Employee ID,Badge No,Born,Hired,Left,Reason"
    )
    assert warned(intake(two_ids), "“Badge No” could also be")
    latest = roster(
        lambda n, c: [*c[:3], "2020-12-01" if n == 0 else c[2], *c[3:]],
        "ID,Born,Original Hire Date,Hire Date,Left,Reason",
    )
    assert intake(latest).flow.totals["spells"] == 61


@pytest.mark.parametrize(("at", "name"), [(1, "Birth Date"), (2, "Hire Date"), (3, "Term Date")])
def test_a_column_that_cannot_be_read_is_named_with_an_example(intake, at, name):
    text = roster(
        lambda n, c: [*c[:at], c[at] and f"Q{c[at]}x", *c[at + 1 :]],
        "ID,Birth Date,Hire Date,Term Date,Reason",
    )
    with pytest.raises(InputError, match=f"(?=.*“{name}”)(?=.*“Q.*x”).* line 2"):
        intake(text)


@pytest.mark.parametrize(
    ("leavers", "expected"),
    [
        ("A", ["may postdate"]),
        ("", ["blank for 100% of leavers and 0%", "may postdate"]),
        ("Gone", ["“Gone” for 100%", "may postdate"]),
    ],
)
def test_a_flat_value_may_postdate_the_decisions(intake, leavers, expected):
    text = roster(lambda n, c: [*c, leavers if c[3] else "AB"[n % 2], "FM"[n % 2]], HEADER + ",Dept,Sex")
    flow = intake(text).flow
    said = Pools(flow, Comparison(within=("Dept",))).rows.warnings
    assert len(said) == len(expected) and all(word in text for word, text in zip(expected, said, strict=True))
    assert Pools(flow, Comparison(within=("Sex",))).rows.warnings == []
