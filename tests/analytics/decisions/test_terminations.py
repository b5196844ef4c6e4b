"""A layoff with notice, small enough to work by hand."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from analytics.claim.comparison import Comparison
from analytics.claim.parties import Plaintiff, Round
from analytics.claim.plaintiffs import as_judged, link_plaintiffs
from analytics.decisions.pools import Pools
from analytics.decisions.terminations import as_decided, dated_by_rounds
from analytics.findings.pattern import pattern_of
from analytics.records.flow import CENSORED, INVOLUNTARY, OTHER_EXIT, Flow, Window

WINDOW = Window(date(2020, 1, 1), date(2020, 4, 9))  # 100 days
LAYOFF = Round(date=WINDOW.date(50), until=WINDOW.date(120))
PEOPLE = (  # birth, hire, exit, cause
    ("1960-06-01", -99, 70, INVOLUNTARY),
    ("1980-03-01", -99, 80, INVOLUNTARY),  # turns 40 on day 61, under notice
    ("1961-06-01", -99, 100, CENSORED),  # is let go on day 110, after the window
    ("1962-06-01", -99, 55, OTHER_EXIT),  # resigns after the decision, and so was kept
    ("1990-06-01", -99, 100, CENSORED),
    ("1991-06-01", -99, 100, CENSORED),
    ("1992-06-01", 60, 90, INVOLUNTARY),  # is hired after the decision, so the round cannot have chosen them
    ("1963-06-01", -99, 40, OTHER_EXIT),
)
BIRTH, HIRE, EXIT, CAUSE = map(np.array, zip(*PEOPLE, strict=True))
ROW = np.arange(len(PEOPLE))
CAREERS = Flow(
    WINDOW,
    ROW,
    BIRTH.astype("datetime64[D]"),
    HIRE,
    EXIT,
    CAUSE.astype(np.int8),
    ROW + 2,
    later_exits=np.where(ROW == 2, 110, np.inf),
    later_terminations=ROW == 2,
)
DATED = dated_by_rounds(CAREERS, [LAYOFF])


def test_a_round_is_one_pool_with_that_days_people_and_ages():
    tables = Pools(as_decided(DATED)).by_date(1, 100)
    assert tables.day.tolist() == [50, 90]
    assert tables.counts.tolist() == [[2, 1, 1, 2], [0, 0, 1, 2]]


def test_the_files_own_date_comes_before_the_rounds():
    own = replace(CAREERS, decided=np.where(ROW == 0, 30, np.nan))
    assert as_decided(dated_by_rounds(own, [LAYOFF])).exit[:3].tolist() == [30, 50, 50]


def test_someone_chosen_before_the_window_is_in_no_pool():
    early = as_decided(replace(CAREERS, decided=np.where(ROW == 0, -5, np.nan)))
    assert early.person.tolist() == ROW[1:].tolist()


def test_the_pattern_counts_the_period_at_issue():
    pools = Pools(as_decided(DATED), Comparison(until=WINDOW.date(60)))
    found = pattern_of(pools, 0.95)
    assert (found.observed, found.chosen_in_all) == (2, 3)
    # Three of six are chosen, and three of the six are protected: the variance is 3·3·3·3 / (6·6·5).
    assert (found.expected, found.standard_deviations, found.p) == pytest.approx((1.5, 0.5 / 0.45**0.5, 1))


def test_a_plaintiff_is_entered_by_the_exit_and_judged_at_the_decision():
    entered = [
        Plaintiff(name="B", date=WINDOW.date(80), age=40),
        Plaintiff(name="C", date=WINDOW.date(110), age=58),
    ]
    assert [(one.date, one.age) for one in as_judged(DATED, entered)] == [
        (LAYOFF.date, 39),
        (LAYOFF.date, 58),
    ]
    young, later = link_plaintiffs(DATED, Comparison(), entered)
    assert "at the age of 39" in young.warnings[0] and "outside the protected group" in young.warnings[0]
    assert (later.lines, later.warnings) == ((4,), ())
