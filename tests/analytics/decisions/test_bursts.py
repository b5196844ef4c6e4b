"""Simulated layoffs under several rules of notice, among ordinary dismissals."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from analytics.decisions.bursts import propose_rounds
from analytics.decisions.terminations import dated_by_rounds
from analytics.records.flow import INVOLUNTARY, OTHER_EXIT, Flow, Window

WINDOW = Window(date(2019, 1, 1), date(2022, 12, 31))
SERVICE = np.random.default_rng(1).integers(0, 20, 120)
NOTICE = {
    "a week a year": 7 * np.minimum(SERVICE, 12),
    "sixty days after ten years": 60 * (SERVICE >= 10),
    "a month for five years": 30 * (SERVICE // 5),
    "within a week": SERVICE // 3,
}


def leaving_on(*days):
    exits = np.concatenate(days).astype(np.int64)
    people = np.arange(len(exits))
    births = np.full(len(exits), np.datetime64("1970-01-01"))
    return Flow(WINDOW, people, births, 0 * people, exits, np.full(len(exits), INVOLUNTARY, np.int8), people)


def ordinary(count, seed=2):
    return np.random.default_rng(seed).integers(1, WINDOW.days + 1, count)


def spans(flow):
    return [(WINDOW.day(one.date), WINDOW.day(one.last_exit)) for one in propose_rounds(flow)]


@pytest.mark.parametrize("wait", NOTICE.values(), ids=NOTICE)
def test_each_layoff_is_proposed_from_its_first_exit_to_its_last(wait):
    assert spans(leaving_on(300 + wait, 900 + wait)) == [(300, 300 + wait.max()), (900, 900 + wait.max())]
    ((first, last),) = spans(leaving_on(700 + wait, ordinary(80)))
    assert 693 <= first <= 700
    assert 0 <= last - (700 + wait.max()) <= 30


def test_ordinary_dismissals_and_layoffs_on_one_day_need_no_round():
    for seed in range(10):
        assert spans(leaving_on(ordinary(30 * seed + 5, seed), np.full(60, 300), np.full(40, 900))) == []
    assert spans(leaving_on(np.repeat(np.arange(30, WINDOW.days, 30), 4))) == []  # each month's end


def test_other_exits_and_dated_terminations_make_no_burst():
    flow = leaving_on(700 + NOTICE["a week a year"])
    assert spans(replace(flow, cause=np.full_like(flow.cause, OTHER_EXIT))) == []
    assert spans(dated_by_rounds(flow, propose_rounds(flow))) == []
