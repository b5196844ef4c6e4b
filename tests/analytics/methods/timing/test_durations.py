import pytest

from analytics.errors import InputError
from analytics.methods.timing.durations import read_durations
from analytics.methods.timing.records import LATE
from tests.analytics.methods.timing.making import DURATIONS, LEVELS, table

COLUMNS = ["level", "married", "years", "event", "degree", "survey"]
SETTINGS = DURATIONS.replace(start_age="married", level_date="degree", recorded="survey")


def read(row, **changes):
    others = [(level, 25, 1, 1, 20, 40) for level in LEVELS * 2]
    return read_durations(table(COLUMNS, [row, *others]), SETTINGS.replace(**changes))


@pytest.mark.parametrize("changes", [{}, {"recorded": None, "stayers": "final"}])
def test_a_degree_may_follow_the_event_when_the_survey_is_later(changes):
    records = read(("C", 24, 2.5, 1, 30, 45), **changes)
    events, exposure = records.face_value_counts(records.timing == LATE)
    assert events[:, 2, 0].tolist() == [0, 0, 1, 0, 0]
    assert exposure[:, 2, 0].tolist() == [1, 1, 0.5, 0, 0]


def test_decimal_times_that_add_up_exactly_are_not_a_fault():
    assert 24.1 + 3.3 > 27.4
    assert read(("B", 24.1, 3.3, 0, 27.4, 27.4)).people["seen"].min() == 27.4


@pytest.mark.parametrize(
    ("row", "changes", "message"),
    [
        (("C", 24, 2, 1, 30, 45), {"recorded": None}, "after the end of the duration on 1 row.*`recorded`"),
        (("C", 24, 2, 1, 50, 45), {}, "“degree” is after “survey” on 1 row"),
        (("C", 24, 2, 1, 0, 45), {}, "not an age above 0"),
        (("C", 24, 2, 1, 20, 25), {}, "“survey” is before the end of the duration"),
        (("C", 24, 0, 1, 20, 45), {}, "no time at risk"),
        (("C", 24, 730, 1, 20, 45), {}, r"not a number of years from 0 to 150 on 1 row \(line 2\)"),
        (("C", 24, "long", 1, 20, 45), {}, "not a number of years"),
        (("C", 24, 2, None, 20, 45), {}, "“event” is empty"),
        (("C", 24, 2, 0, 20, 45), {"event_value": "yes"}, "Set `event_value` to one of “0” and “1”"),
        (("C", 24, 2, 0, 20, 45), {"duration": None}, "Choose the columns"),
        (("C", 24, 2, 0, 20, 45), {"start_age": None, "origin": "birth"}, "`start_age`"),
    ],
)
def test_a_table_that_cannot_be_right_says_why(row, changes, message):
    with pytest.raises(InputError, match=message):
        read(row, **changes)
