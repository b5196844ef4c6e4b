from datetime import date, timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analytics.claim.comparison import Comparison
from analytics.decisions.pools import Pools
from analytics.methods.surface.grid import MOST_CELLS, count_grid
from analytics.methods.surface.settings import GridSettings
from analytics.records.flow import CENSORED, INVOLUNTARY, OTHER_EXIT, Flow, Window
from analytics.simulation import simulated_employer

JANUARY = Window(date(2020, 1, 1), date(2020, 1, 24))


def flow_of(window, spells):
    """Each spell is (person, birth date, hire day, exit day, cause)."""
    person, birth, hire, exit_day, cause = map(np.array, zip(*spells, strict=True))
    return Flow(window, person, birth.astype("datetime64[D]"), hire, exit_day, cause, np.arange(len(spells)))


def test_counts_worked_by_hand():
    spells = [
        (0, "1980-01-14", -99, 24, CENSORED),  # turns 40 on the last day of week 2
        (1, "1980-01-15", -99, 8, INVOLUNTARY),  # at risk on the first day of week 2 only
        (2, "1977-06-01", 21, 22, INVOLUNTARY),  # hired on the last day of week 3
        (3, "1980-01-26", 23, 24, CENSORED),  # the short last week ends before this birthday
    ]
    grid = count_grid(Pools(flow_of(JANUARY, spells)), GridSettings())
    assert grid.ages.tolist() == [38, 40, 42]
    assert grid.at_risk.tolist() == [[2, 0, 0], [1, 1, 0], [0, 1, 1], [1, 1, 1]]
    assert grid.terminated.tolist() == [[0, 0, 0], [1, 0, 0], [0, 0, 0], [0, 0, 1]]


def test_an_employee_rehired_within_a_period_counts_once():
    spells = [(0, "1970-01-01", 11, 12, INVOLUNTARY), (0, "1970-01-01", 1, 9, INVOLUNTARY)]
    grid = count_grid(Pools(flow_of(JANUARY, spells)), GridSettings())
    assert grid.at_risk.ravel().tolist() == [1, 1, 0, 0]
    assert grid.terminated.ravel().tolist() == [0, 1, 0, 0]


@given(st.integers(30, 60), st.integers(5, 366), st.integers(1, 10))
def test_counts_agree_with_a_count_of_each_period(cutoff, period_days, band_years):
    flow = simulated_employer(60).flow
    grid = count_grid(
        Pools(flow, Comparison(protected_age=cutoff)),
        GridSettings(period_days=period_days, band_years=band_years),
    )
    assert (cutoff - grid.first_age) % band_years == 0
    for period in range(0, grid.periods, 3):
        first, last = grid.first_days[period], grid.last_days[period]
        present = (flow.entry < last) & (flow.exit >= first)
        fired = present & (flow.exit <= last) & (flow.cause == INVOLUNTARY)
        ages = np.where(
            flow.age_on(flow.exit) < cutoff, np.minimum(flow.age_on(last), cutoff - 1), flow.age_on(last)
        )
        bands = (ages - grid.first_age) // band_years
        assert (grid.at_risk[period] == np.bincount(bands[present], minlength=grid.bands)).all()
        assert (grid.terminated[period] == np.bincount(bands[fired], minlength=grid.bands)).all()


def test_a_long_window_widens_the_periods():
    window = Window(date(1970, 1, 1), date(2019, 12, 31))
    spells = [(0, "1950-01-01", 1, window.days, INVOLUNTARY)]
    grid = count_grid(Pools(flow_of(window, spells)), GridSettings())
    assert grid.period_days == 21
    assert grid.at_risk.size <= MOST_CELLS


@pytest.mark.parametrize(("days", "period"), [(-1, None), (0, 0), (6, 0), (7, 1), (23, 3), (24, None)])
def test_the_period_of_a_date(days, period):
    grid = count_grid(Pools(flow_of(JANUARY, [(0, "1970-01-01", 1, 24, CENSORED)])), GridSettings())
    assert grid.period_of(JANUARY.start + timedelta(days)) == period


@pytest.mark.parametrize(
    ("spells", "at_risk", "terminated"),
    [
        ([(1, 11, INVOLUNTARY)], [1, 0], [1, 0]),
        ([(1, 12, INVOLUNTARY)], [0, 1], [0, 1]),
        ([(1, 11, OTHER_EXIT)], [1, 0], [0, 0]),
        ([(1, 9, OTHER_EXIT), (13, 14, INVOLUNTARY)], [0, 1], [0, 1]),
        ([(1, 9, INVOLUNTARY), (13, 24, CENSORED)], [1, 0], [1, 0]),
    ],
)
def test_someone_who_leaves_before_the_birthday_stays_under_the_cutoff(spells, at_risk, terminated):
    """The birthday is day 12, in the second week. A colleague of 41 keeps the older band in the grid."""
    rows = [(1, "1978-06-01", 1, 7, OTHER_EXIT), *((0, "1980-01-12", *spell) for spell in spells)]
    grid = count_grid(Pools(flow_of(JANUARY, rows)), GridSettings())
    assert (grid.at_risk[1].tolist(), grid.terminated[1].tolist()) == (at_risk, terminated)
