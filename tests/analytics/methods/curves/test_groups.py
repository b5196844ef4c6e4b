import pytest

from analytics.claim.comparison import Comparison
from analytics.decisions.pools import Pools
from analytics.errors import InputError
from analytics.methods.curves.groups import both_groups, years_above
from analytics.methods.curves.settings import Departures
from tests.analytics.methods.curves.cases import FIRED, OLD, STAYS, YOUNG, flow_of, staying

FORTY_ON_DAY_32 = "1980-02-01"


def sets_of(flow, **settings):
    return Pools(flow, Departures.parse(settings).compared(Comparison()))


def rows(records):
    columns = records.spell, records.value, records.entry, records.last_day, records.cause
    return sorted(zip(*(column.tolist() for column in columns), strict=True))


def test_a_spell_splits_so_that_the_birthday_is_protected():
    flow = flow_of(
        (FORTY_ON_DAY_32, -5, 32, FIRED), (FORTY_ON_DAY_32, 1, 31, FIRED), (FORTY_ON_DAY_32, 32, 50, 0)
    )
    assert rows(both_groups(sets_of(flow))) == [
        (0, 0, 0, 31, STAYS),
        (0, 1, 31, 32, FIRED),
        (1, 0, 0, 31, FIRED),
        (2, 1, 31, 50, STAYS),
    ]


def test_fifty_against_under_forty_leaves_out_the_years_between():
    flow = flow_of(
        (FORTY_ON_DAY_32, 1, 60, FIRED), ("1975-01-01", 1, 60, FIRED), ("1970-02-01", 1, 60, FIRED)
    )
    sets = sets_of(flow, cutoff=50, reference_under=40)
    assert rows(both_groups(sets)) == [(0, 0, 0, 31, STAYS), (2, 1, 31, 60, FIRED)]
    assert [name.label for name in sets.groups.names] == ["Under 40", "50 and over"]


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
    sets = sets_of(by_sex, group_by="sex", protected_values=("F",))
    assert [row[:2] for row in rows(both_groups(sets))] == [(0, 1), (1, 0), (2, 1), (4, 0)]
    assert sets.rows.account[0] == "1 row set aside: “sex” is blank or marked as missing (line 5)."
    assert sets.groups.names[0].label == "sex: M or X"


def test_chosen_reference_values_leave_out_the_rest(by_sex):
    sets = sets_of(by_sex, group_by="Sex", protected_values=("F",), reference_values=("M",))
    assert sorted(both_groups(sets).spell) == [0, 1, 2]


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"group_by": "Race", "protected_values": ["B"]}, "no column “Race”"),
        ({"group_by": "Sex"}, "Choose which values of “Sex”"),
        ({"group_by": "Sex", "protected_values": ["W"]}, "Nobody meets the rule “Sex: W”"),
        ({"group_by": "Sex", "protected_values": ["F"], "reference_values": ["f"]}, "both groups"),
        ({"group_by": "Sex", "protected_values": ["F", "M", "X"]}, "Leave one to compare"),
        ({}, "no employees under 40"),
        ({"cutoff": 40, "reference_under": 50}, "overlap"),
    ],
)
def test_impossible_groups_are_explained(by_sex, values, message):
    with pytest.raises(InputError, match=message):
        both_groups(sets_of(by_sex, **values))


def test_nobody_protected_is_explained():
    with pytest.raises(InputError, match="no employees aged 40 and over"):
        both_groups(sets_of(flow_of(*staying(YOUNG, 3))))
