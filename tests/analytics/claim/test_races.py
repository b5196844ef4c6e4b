"""Values that join several races count in the protected group, with a warning. No other value does."""

import pytest

from analytics.claim.rules import match
from analytics.records.source import ColumnSettings
from tests.analytics.text_tables import table_of


def counted_in(values, column="Race", reference=(), face_value=False):
    """Whether the last value meets a rule for the first, and whether a warning speaks of several values."""
    values = values.split("|")
    table = table_of(**{column: values}).read_with(ColumnSettings(face_value=face_value))
    found = match(table, column, (values[0],), reference)
    return bool(found.member[-1]), any(one.code == "several-values" for one in found.warnings)


@pytest.mark.parametrize(
    "values",
    [
        "B|W|BW",
        "B|W|W-B",
        "B|W|A|BW|BWA",
        "BL|WH|BLWH",
        "AI|A|I|W|AIW",
        "Black|White|BW",
        "B|W|Black and White",
        "Black|White|BLACKWHITE",
        "Black|White|Biracial (Black/White)",
        "Black/African American|White|Black/African American, White",
        "Black (not Hispanic)|White (not Hispanic)|Non-Hispanic Black and White",
    ],
)
def test_joined_races_count_with_a_warning(values):
    assert counted_in(values) == (True, True)


@pytest.mark.parametrize(
    "values",
    [
        "A|I|AI",
        "A|I|W|AI|AIW",
        "A|AA",
        "B|W|BL",
        "H|W|BL|WH",
        "H|W|N|WNH",
        "A|B|C|D|E|F|G|H|J|K|AB",
        "Asian|White|Caucasian",
        "Black|American Indian|American Indian (Blackfeet)",
        "Black|White|Neither Black nor White",
        "Hispanic|White|White (not Hispanic or Latino)",
        "White, not Hispanic|Black|White Hispanic",
        "Black Caribbean|White|Black-White",
    ],
)
def test_one_group_is_not_taken_for_several(values):
    assert counted_in(values) == (False, False)


def test_codes_of_anything_but_race_are_left_whole():
    assert counted_in("B|W|BW", column="Department") == (False, False)


def test_the_reference_keeps_a_joined_value_by_any_of_its_spellings():
    assert counted_in("B|W|B/W|BW", reference=("W", "BW")) == (False, False)


def test_an_older_case_keeps_its_count_and_is_warned():
    assert counted_in("B|W|BW", face_value=True) == (False, True)
