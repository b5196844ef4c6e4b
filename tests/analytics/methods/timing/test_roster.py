from datetime import date

import numpy as np
import pytest

from analytics.claim.comparison import Comparison
from analytics.decisions.pools import Pools
from analytics.errors import InputError
from analytics.methods.timing.records import EARLY, LATE, UNDATED
from analytics.methods.timing.roster import read_roster
from analytics.records.flow import YEAR
from tests.analytics.methods.timing.making import ROSTER, roster, spell


def read(*spells, **changes):
    settings = ROSTER.replace(**changes)
    return read_roster(Pools(roster(*spells), settings.compared(Comparison())), settings)


def ours(records):
    """The people of the test's own spells, with times in days: the six who fill the roster last one day."""
    days_at_risk = np.bincount(records.owner, records.pieces["end"] - records.pieces["begin"]) * YEAR
    return [
        (person["level"], round(person["reached"] * YEAR, 6), round(person["seen"] * YEAR, 6), timing)
        for person, timing, days in zip(records.people, records.timing, days_at_risk, strict=True)
        if days > 1.5
    ]


def test_time_at_risk_is_cut_at_entry_the_40th_birthday_and_the_intervals():
    # Hired 184 days before the window; 40 on its day 61; let go on its day 366, after 550 days of tenure.
    records = read(spell("B", "2020-02-01", hire="2019-07-01", left="2020-12-31", birth="1980-03-01"))
    events, exposure = records.face_value_counts(records.timing == LATE)
    np.testing.assert_allclose(exposure[:2, 1] * YEAR, [[60, 365.25 - 184 - 60], [0, 550 - 365.25]])
    assert events[1, 1, 1] == events.sum() == 1
    assert ours(records) == [(1, 184 + 31, 550, LATE)]


@pytest.mark.parametrize(
    ("since", "reached", "timing"),
    [
        ("2019-01-01", 0, EARLY),
        ("2020-01-01", 365, EARLY),
        ("2020-01-02", 366, LATE),
        ("2020-01-10", 374, LATE),
    ],
    ids=["hired into it", "on the first day at risk", "a day later", "on the day of the exit"],
)
def test_when_a_level_counts_as_late(since, reached, timing):
    assert ours(read(spell("C", since, hire="2019-01-01", left="2020-01-10"))) == [(2, reached, 375, timing)]


def test_a_blank_date_is_an_unknown_one():
    records = read(spell("B"), spell("A"))
    assert [person[3] for person in ours(records)] == [EARLY, UNDATED]
    assert "(line 2)" in records.warnings[0]
    assert "1 row noted: “Since” is blank or unreadable" in records.warnings[0]


def test_a_level_reached_after_the_window_is_read_at_the_exit_or_the_extract():
    spells = [
        spell("B", "2022-02-01", left="2022-03-01"),
        spell("C", "2022-06-01"),
        spell("A"),
    ]
    records = read(*spells)
    assert ours(records) == [(0, 0, 883, EARLY), (1, 762, 791, LATE), (2, 882, 883, LATE)]
    assert "those of 2022-06-01" in records.warnings[0]
    assert [person[2] for person in ours(read(*spells, recorded_on=date(2022, 12, 31)))] == [1096, 791, 1096]


def test_a_rehire_with_one_record_has_one_history_and_tenure_starts_again():
    first = spell("B", "2021-06-01", left="2020-03-31", person="same")
    records = read(first, spell("B", "2021-06-01", hire="2021-01-01", person="same"))
    assert ours(records) == [(1, 517, 731, LATE)]
    events, exposure = records.face_value_counts(records.timing == LATE)
    assert (events.sum(), exposure[0].sum() * YEAR) == pytest.approx((1, 91 + 365))


def test_a_rehire_with_a_record_for_each_spell_has_two_histories():
    first = spell("C", "2020-02-01", left="2020-03-31", person="same")
    records = read(first, spell("B", "2020-01-15", hire="2021-01-01", person="same"))
    assert ours(records) == [(1, 0, 365, EARLY), (2, 31, 91, LATE)]


def test_education_counts_from_birth():
    records = read(spell("B", "2012-01-01", birth="1990-01-01"), origin="birth")
    assert ours(records) == [(1, 22 * 365 + 5, 32 * 365 + 8, EARLY)]


def test_a_column_can_set_the_groups():
    records = read(spell("B", "2020-06-01", birth="1991-01-01"), group="Birth", protected="1991-01-01")
    exposure = records.face_value_counts(records.timing >= 0)[1]
    assert exposure.sum(axis=(0, 1)) * YEAR == pytest.approx([6, 731])


FAULTS = [
    (spell(""), "“Grade” is empty on 1 row (line 2)", None),
    (spell("Z"), "“Grade” holds “Z”, which the list of levels lacks, on 1 row (line 2)", None),
    (spell("B", "2019-12-31"), "“Since” is before the hire date on 1 row (line 2)", EARLY),
    (
        spell("B", "2020-05-02", left="2020-05-01"),
        "“Since” is after the exit date on 1 row (line 2)",
        UNDATED,
    ),
    (
        spell("B", "2022-05-02", left="2022-05-01"),
        "“Since” is after the exit date on 1 row (line 2)",
        UNDATED,
    ),
    (
        spell("B", "2031-05-02"),
        "“Since” is after the date of the extract, 2021-12-31, on 1 row (line 2)",
        UNDATED,
    ),
]


@pytest.mark.parametrize(("faulty", "message", "timing"), FAULTS)
def test_a_faulty_row_is_refused_or_on_request_worked_round(faulty, message, timing):
    with pytest.raises(InputError) as refusal:
        read(faulty)
    assert str(refusal.value).startswith(message)
    assert refusal.value.remedy.changes == {"anticipatory.lenient": True}
    records = read(faulty, lenient=True)
    fault, outcome = message.partition(" on 1 row")[0].rstrip(","), "set aside" if timing is None else "noted"
    assert any(
        text.startswith(f"1 row {outcome}: {fault}") and text.endswith("(line 2).")
        for text in records.warnings
    )
    assert [person[3] for person in ours(records)] == ([] if timing is None else [timing])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"levels": ("A", "B", "C", "D")}, "Nobody has the level “D”"),
        ({"levels": ("A",)}, "List at least two levels.*holds “A”, “B” and “C”"),
        ({"levels": ("A", "B"), "lenient": True}, "too few events to compare risks: 4"),
        ({"level": None}, "Choose the column"),
        ({"level": "Band"}, "no column “Band”"),
        ({"level_date": "Grade"}, "does not say when"),
        ({"recorded_on": date(2021, 1, 1)}, "before the window ends"),
        ({"intervals": "2, 1"}, "larger than the one before"),
        ({"levels": ("A", "a")}, "name each level once"),
    ],
)
def test_settings_that_cannot_work_say_why(changes, message):
    with pytest.raises(InputError, match=message):
        read(**changes)
