import numpy as np
import pytest

from analytics.errors import InputError
from analytics.records.columns.meaning import grade_ranks, grades_in_order, meaning_of
from analytics.records.source import ColumnSettings
from tests.analytics.text_tables import table_of

CODES = [14712, 44626, 75958, 86723, 33051]
YEARS = list(range(0, 35, 2))


def read(name, values, **settings):
    table = table_of(**{name: [*values] * 4}).read_with(ColumnSettings.parse(settings))
    return meaning_of(table, name)


@pytest.mark.parametrize(
    ("name", "values", "kind"),
    [
        *[
            (name, [3, 4, 5, 6, 7, 8], "category")
            for name in ("JOBCODE", "DEPTID", "Cost Center", "Title Cd")
        ],
        *[(name, [3, 4, 5], "category") for name in ("Position No.", "Manager ID", "Job Class", "Store #")],
        *[(name, [3, 4, 5], "amount") for name in ("Years in job", "No. of warnings", "Rating", "Grade")],
        *[(name, [10, 20, 30], "category") for name in ("Cost Ctr", "Job Profile", "JOBCLASS", "Program")],
        ("EEO-1 Category", [1.1, 1.2, 2, 5, 9], "category"),
        ("School", [101, 102, 105], "category"),
        ("School", [8, 12, 16], "amount"),
        ("Slot", CODES, "category"),
        ("Slot", ["0101", "0102", "0205"], "category"),
        ("Prior earnings", CODES, "amount"),
        ("Grade midpoint", CODES, "amount"),
        ("Hire year", range(1990, 2020, 3), "amount"),
        ("Service", [*YEARS, "10+"], "amount"),
        ("Salary Grade", [33, 85, 410, 722], "grade"),
        ("Pay Band", [1, 2, 3, 4, "EXEC"], "grade"),
        ("Slot", [84, 85, 86, "84P"], "grade"),
        ("Level", ["Junior", "Senior", "Lead"], "grade"),
        ("Level", ["M1", "P4", "P2"], "category"),
        ("Age", [25, 40, 61, 999], "age"),
        ("Age group", [1, 2, 3, 4], "amount"),
        ("Employee No", range(100, 130), "id"),
        ("Review", ["2020-01-31", "2021-02-28"], "date"),
    ],
)
def test_a_kind_is_guessed_from_the_name_and_the_values(name, values, kind):
    assert read(name, values).kind == kind


@pytest.mark.parametrize(
    ("name", "values", "marks"),
    [
        ("Gender", ["F", "M", "X"], ["U", "Not Declared", "I do not wish to self-identify", "N/A"]),
        ("S", ["Female", "Male"], ["Unknown sex"]),
        ("Sex", [1, 1, 2, 2], [9, 0]),
        ("Sex", [0, 1], []),
        ("Sex", ["F", "M", "F", "M"], [9, "D", "Not on file", "Unavailable"]),
        ("Minority", ["Y", "N"], ["U"]),
        ("Race", ["Black", "White", "Two or more"], ["Declined to state", "NSPEC", "NA"]),
        ("Offer", ["Accepted", "Declined"], []),
        ("Age", [18, 45, 70], [0, 999, 99, -1, 124]),
        ("Service", YEARS, [99, -9, "unk"]),
        ("Rating", [1, 2, 3, 4, 5], [9]),
        ("Score", [60, 75, 90, 99], []),
        ("Rating change", [-1, 0, 1, 2], []),
        ("Region", ["NA", "EMEA"], ["N/A"]),
        ("Country", ["NA", "ZA", "US"], []),
        ("Region", ["North", "South"], ["NA"]),
    ],
)
def test_marks_for_unknown_are_told_from_values(name, values, marks):
    assert set(read(name, [*values, *marks]).unknown) == set(map(str, marks))


def test_settings_overrule_the_guesses():
    assert read("Job Code", CODES, kinds={"job code": "amount"}).is_quantity
    assert read("Service", [*YEARS, 99], unknown={"Service": 0}).unknown == ("0",)
    assert read("Region", ["North", "NA"], unknown={"Region": []}).unknown == ()
    old = read("Job Code", [*CODES, 999999], face_value=True)
    assert (old.kind, old.unknown) == ("amount", ())
    with pytest.raises(InputError, match="“Grade” must be amount, category"):
        ColumnSettings.parse({"kinds": {"Grade": "number"}})


@pytest.mark.parametrize(
    "order",
    [
        ("GS-7", "GS-09", "GS-11"),
        ("9", "84", "84P", "410"),
        ("Clerk II", "Clerk IV", "Clerk IX"),
        ("Junior Engineer", "Engineer", "Senior Engineer", "Manager", "Senior Manager"),
    ],
)
def test_grades_are_put_in_order(order):
    assert grades_in_order(table_of(Grade=[*order[::-1], "N/A"]), "Grade") == order


def test_an_order_that_is_not_evident_must_be_listed():
    table = table_of(Grade=["Mate", "Cook", "", "Captain"])
    with pytest.raises(InputError, match="not evident"):
        grades_in_order(table, "Grade")
    listed = table.read_with(ColumnSettings(kinds={"Grade": ["cook", "mate", "captain"]}))
    np.testing.assert_array_equal(grade_ranks(listed, "Grade"), [1, 0, np.nan, 2])
    with pytest.raises(InputError, match="leaves out “Captain”"):
        grades_in_order(table.read_with(ColumnSettings(kinds={"Grade": ["Cook", "Mate"]})), "Grade")
