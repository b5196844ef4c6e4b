"""A plaintiff's own test and comparators, on a simulated workforce small enough to count by hand."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
from scipy.stats import fisher_exact

from analytics.claim.comparison import Comparison
from analytics.claim.outcome import OUTCOMES
from analytics.claim.parties import Plaintiff
from analytics.decisions.pools import Pools
from analytics.findings.own_round import own_tests
from analytics.records.flow import CENSORED, INVOLUNTARY, Flow, Window
from tests.toy_outcome import AWARD

WINDOW = Window(date(2020, 1, 1), date(2020, 12, 31))
DAY, NEVER = 100, WINDOW.days
KINDS = (  # how many, age all year, sex, unit, the day chosen
    (5, 55, "F", "East", DAY),  # the first is the plaintiff
    (1, 60, "M", "East", DAY),
    (2, 50, "F", "East", NEVER),
    (3, 61, "M", "East", DAY),  # six years older
    (4, 49, "M", "East", NEVER),  # six years younger
    (1, 30, "M", "East", DAY),
    (9, 30, "M", "East", NEVER),
    (2, 55, "F", "East", DAY + 92),  # kept that day, and chosen a day too late to count
    (6, 30, "M", "West", NEVER),
)
AGE, SEX, UNIT, EXIT = (
    np.repeat(each, [kind[0] for kind in KINDS]) for each in list(zip(*KINDS, strict=True))[1:]
)
ROW = np.arange(len(AGE))
STAFF = Flow(
    WINDOW,
    ROW,
    np.array([f"{2020 - age}-01-01" for age in AGE], "datetime64[D]"),
    np.full(len(ROW), -999),
    EXIT,
    np.where(EXIT < NEVER, INVOLUNTARY, CENSORED).astype(np.int8),
    ROW + 2,
    pd.DataFrame({"Id": [f"E{row}" for row in ROW], "Sex": SEX, "Unit": UNIT}, dtype="str"),
    id_column="Id",
)
PLAINTIFF = Plaintiff(name="A", date=WINDOW.date(DAY), age=55, id="E0")


def own(plaintiff=PLAINTIFF, staff=STAFF, **comparison):
    (test,) = own_tests(
        Pools(staff, Comparison.parse({"within": ["Unit"]} | comparison)), (plaintiff,), 0.95, staff
    )
    return test


@pytest.mark.parametrize("id", ["E0", None])
def test_it_counts_those_near_in_age_and_date_without_the_plaintiff(id):
    test = own(PLAINTIFF.replace(id=id))
    assert (test.ages, test.comparators, test.headline.observed) == ((50, 60), 9, 5)
    assert test.headline.expected == pytest.approx(9 * 6 / 19)
    assert test.headline.p == pytest.approx(fisher_exact([[5, 4], [1, 9]]).pvalue)


def test_on_another_ground_it_counts_the_plaintiffs_group():
    test = own(protected={"Sex": "F"})
    assert (test.ages, test.comparators, test.headline.observed) == (None, 13, 4)
    assert test.headline.p == pytest.approx(fisher_exact([[4, 4], [5, 13]]).pvalue)


def test_where_being_chosen_is_good_the_comparators_are_those_chosen(monkeypatch):
    monkeypatch.setitem(OUTCOMES, "award", AWARD)
    passed_over = Plaintiff(name="B", date=WINDOW.date(DAY + 3), age=50, id="E6")
    test = own(passed_over, outcome="award")
    assert test.comparators == 1
    assert test.headline.is_worse is False


@pytest.mark.parametrize(
    ("changes", "comparators", "why"),
    [
        ({"protected_age": 56, "reference_under": 40}, 9, "outside the protected group"),
        ({"since": WINDOW.date(DAY + 1)}, 9, "outside the period at issue"),
        ({"plaintiff": PLAINTIFF.replace(id="nobody")}, None, "their Unit is unknown"),
        ({"staff": replace(STAFF, cause=np.int8(ROW == 0))}, 10, "No other decision"),
    ],
)
def test_it_says_why_there_is_no_test(changes, comparators, why):
    test = own(**changes)
    assert (test.headline.p, test.comparators) == (None, comparators)
    assert why in test.headline.note
