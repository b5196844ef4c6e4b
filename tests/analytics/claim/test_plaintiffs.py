from datetime import date

import numpy as np
import pandas as pd
import pytest

from analytics.claim.comparison import Comparison
from analytics.claim.parties import Plaintiff
from analytics.claim.plaintiffs import link_plaintiffs
from analytics.records.flow import CENSORED, INVOLUNTARY, OTHER_EXIT, Flow, Window

WINDOW = Window(date(2020, 1, 1), date(2020, 12, 31))
JUNE, MARCH = date(2020, 6, 15), date(2020, 3, 2)
STAFF = [  # from line 2 on
    ("007", "F", "1963-01-01", JUNE, INVOLUNTARY),
    ("8", "M", "1968-01-01", MARCH, OTHER_EXIT),
    ("9", "M", "1985-01-01", date(2020, 9, 1), INVOLUNTARY),
    ("10", "F", "1985-02-02", date(2020, 9, 1), INVOLUNTARY),
    ("11", "F", "1960-01-01", WINDOW.end, CENSORED),
]
IDS, SEXES, BIRTHS, EXITS, CAUSES = zip(*STAFF, strict=True)
FLOW = Flow(
    WINDOW,
    np.arange(5),
    np.array(BIRTHS, "datetime64[D]"),
    np.zeros(5, np.int64),
    np.array([WINDOW.day(day) for day in EXITS]),
    np.array(CAUSES, np.int8),
    np.arange(2, 7),
    pd.DataFrame({"Id": IDS, "Sex": SEXES}),
    id_column="Id",
)
WOMEN = {"protected": {"Sex": "F"}}


def linked(when, age, id=None, **comparison):
    plaintiff = Plaintiff(name="Plaintiff A", date=when, age=age, id=id)
    return link_plaintiffs(FLOW, Comparison.parse(comparison), [plaintiff])[0]


@pytest.mark.parametrize(("id", "way"), [(None, "date and age"), ("7", "id"), (7, "id")])
def test_a_plaintiff_who_agrees_with_the_records_is_linked_without_a_word(id, way):
    for record in (linked(JUNE, 57, id), linked(JUNE, 57, id, **WOMEN)):
        assert (record.linked_by, record.lines, record.warnings) == (way, (2,), ())


@pytest.mark.parametrize(
    ("typed", "comparison", "lines", "warning"),
    [
        (
            (JUNE, 63),
            {},
            (),
            "The age of 63 disagrees with the records: the 1 employee terminated on 15 June 2020 was aged 57",
        ),
        ((JUNE, 63, "7"), {}, (2,), "gives an age of 57 on that date, but the numbers are for age 63"),
        ((MARCH, 52), {}, (3,), "was not involuntary"),
        ((MARCH, 52, "8"), {}, (3,), "was not involuntary"),
        ((MARCH, 57), {}, (), "Nobody was terminated on 2 March 2020"),
        ((MARCH, 57, "7"), {}, (2,), "has the exit on 15 June 2020, not on 2 March 2020"),
        ((WINDOW.end, 60), {}, (), "Nobody was terminated"),
        ((JUNE, 60, "11"), {}, (6,), "shows no exit in the window"),
        ((JUNE, 57, "12"), {}, (), "No row that is analysed has the id “12”"),
        ((date(2031, 1, 1), 57), {}, (), "outside the window"),
        ((date(2020, 9, 1), 35), {}, (4, 5), "outside the protected group"),
        (
            (JUNE, 57),
            {"protected_age": 60},
            (2,),
            "outside the protected group, which is employees aged 60 and over",
        ),
        ((date(2020, 9, 1), 35, "9"), WOMEN, (4,), "outside the protected group"),
        ((date(2020, 9, 1), 35), WOMEN, (4, 5), "only some of those are employees whose Sex is F"),
    ],
)
def test_a_disagreement_is_warned_of_by_name(typed, comparison, lines, warning):
    record = linked(*typed, **comparison)
    (text,) = record.warnings
    assert text.startswith("Plaintiff A") and warning in text
    assert (record.lines, "typed point" in text, record.linked_by is None) == (lines, not lines, not lines)


def test_two_plaintiffs_cannot_be_one_person():
    both = [Plaintiff(name=name, date=JUNE, age=57) for name in "AB"]
    for record in link_plaintiffs(FLOW, Comparison(), both):
        assert "Another plaintiff is linked to the same line 2" in record.warnings[0]
