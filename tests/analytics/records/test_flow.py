from datetime import date

import numpy as np

from analytics.records.flow import INVOLUNTARY, Flow, Window
from analytics.simulation import simulated_employer

WINDOW = Window(date(2020, 1, 1), date(2021, 12, 31))


def born(*births):
    ones = np.ones(len(births), np.int64)
    return Flow(WINDOW, ones, np.array(births, "datetime64[D]"), ones, ones, ones.astype(np.int8), ones)


def test_a_leap_day_birthday_falls_on_the_first_of_march_in_other_years():
    flow = born("1980-02-29")
    assert WINDOW.date(flow.birthday(40)[0]) == date(2020, 2, 29)
    assert WINDOW.date(flow.birthday(41)[0]) == date(2021, 3, 1)


def test_age_goes_up_on_the_birthday_itself():
    flow = born("1980-06-14", "1980-06-15", "1980-06-16")
    assert flow.age_on(WINDOW.day(date(2020, 6, 15))).tolist() == [40, 40, 39]


def test_the_simulator_repeats_itself_and_its_plaintiffs_were_laid_off():
    employer = simulated_employer()
    assert employer.flow.digest == simulated_employer().flow.digest != simulated_employer(seed=2).flow.digest
    flow = employer.flow
    for plaintiff in employer.plaintiffs():
        day = flow.window.day(plaintiff.date)
        assert ((flow.exit == day) & (flow.cause == INVOLUNTARY) & (flow.age_on(day) == plaintiff.age)).any()
