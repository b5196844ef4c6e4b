import pytest

from analytics.errors import InputError
from analytics.methods.curves.groups import split_into_groups, years_above
from analytics.methods.curves.settings import Grouping
from tests.analytics.methods.curves.cases import FIRED, OLD, STAYS, YOUNG, flow_of, staying

FORTY_ON_DAY_32 = "1980-02-01"


def rows(records):
    columns = records.spell, records.value, records.entry, records.exit, records.cause
    return sorted(zip(*(column.tolist() for column in columns), strict=True))


def test_a_spell_splits_so_that_the_birthday_is_protected():
    flow = flow_of(
        (FORTY_ON_DAY_32, -5, 32, FIRED), (FORTY_ON_DAY_32, 1, 31, FIRED), (FORTY_ON_DAY_32, 32, 50, 0)
    )
    assert rows(split_into_groups(flow, Grouping()).records) == [
        (0, 0, 0, 31, STAYS),
        (0, 1, 31, 32, FIRED),
        (1, 0, 0, 31, FIRED),
        (2, 1, 31, 50, STAYS),
    ]


def test_fifty_against_under_forty_leaves_out_the_years_between():
    flow = flow_of(
        (FORTY_ON_DAY_32, 1, 60, FIRED), ("1975-01-01", 1, 60, FIRED), ("1970-02-01", 1, 60, FIRED)
    )
    groups = split_into_groups(flow, Grouping(cutoff=50, reference_under=40))
    assert rows(groups.records) == [(0, 0, 0, 31, STAYS), (2, 1, 31, 60, FIRED)]
    assert [name.label for name in groups.names] == ["Under 40", "50 and over"]


def test_years_above_forty_rise_on_the_birthday():
    flow = flow_of(
        (FORTY_ON_DAY_32, 1, 60, FIRED), ("1970-02-01", 10, 60, FIRED), ("1979-02-01", 1, 32, FIRED)
    )
    assert rows(years_above(flow, 40)) == [
        (0, 0, 0, 60, FIRED),
        (1, 9, 9, 31, STAYS),
        (1, 10, 31, 60, FIRED),
        (2, 0, 0, 31, STAYS),
        (2, 1, 31, 32, FIRED),
    ]


@pytest.fixture
def by_sex():
    return flow_of(*staying(OLD, 5), Sex=["F", "M", "f", "", "X"])


def test_a_column_sets_the_groups_whatever_its_case_and_blanks_are_reported(by_sex):
    groups = split_into_groups(by_sex, Grouping(group_by="sex", protected_values=("F",)))
    assert [row[:2] for row in rows(groups.records)] == [(0, 1), (1, 0), (2, 1), (4, 0)]
    assert "1 of 5, the first on line 5" in groups.warnings[0]
    assert groups.names[0].label == "Sex: M or X"


def test_chosen_reference_values_leave_out_the_rest(by_sex):
    grouping = Grouping(group_by="Sex", protected_values=("F",), reference_values=("M",))
    assert split_into_groups(by_sex, grouping).records.spell.tolist() == [0, 1, 2]


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"group_by": "Race"}, "no column “Race”"),
        ({"group_by": "Sex"}, "Choose the values of “Sex”"),
        ({"group_by": "Sex", "protected_values": ["W"]}, "has no value “W”"),
        ({"group_by": "Sex", "protected_values": ["F"], "reference_values": ["f"]}, "both groups"),
        ({"group_by": "Sex", "protected_values": ["F", "M", "X"]}, "Leave one to compare"),
        ({}, "no employees under 40"),
        ({"cutoff": 40, "reference_under": 50}, "overlap"),
    ],
)
def test_impossible_groups_are_explained(by_sex, values, message):
    with pytest.raises(InputError, match=message):
        split_into_groups(by_sex, Grouping.parse(values))


def test_nobody_protected_is_explained():
    with pytest.raises(InputError, match="no employees aged 40 and over"):
        split_into_groups(flow_of(*staying(YOUNG, 3)), Grouping())
