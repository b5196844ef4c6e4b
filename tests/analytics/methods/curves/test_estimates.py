"""Values are worked by hand unless a test names another source."""

import numpy as np
import pytest
from pytest import approx

from analytics.decisions.pools import Pools
from analytics.errors import InputError
from analytics.methods.curves.estimates import accumulate, smooth
from analytics.methods.curves.settings import Accumulation
from analytics.simulation import simulated_employer
from tests.analytics.methods.curves.cases import (
    FIRED,
    OLD,
    QUITS,
    STAYS,
    WINDOW,
    YOUNG,
    flow_of,
    run,
    staying,
)

ONE_OF_FOUR_YOUNG = [(YOUNG, 1, 10, FIRED), *staying(YOUNG, 3)]


def test_tied_causes_share_one_risk_set():
    # Day 10: five at risk, one fired, one quits, S = 3/5. Day 20: one of three fired.
    old = (OLD, 1, 20, FIRED), (OLD, 1, 10, QUITS), *staying(OLD, 2), (OLD, 1, 10, FIRED)
    tie, later = run(flow_of(*old, *ONE_OF_FOUR_YOUNG), 10, 20).plaintiffs
    assert (tie.protected.cif, tie.protected.other_cif, tie.protected.survival) == approx((0.2, 0.2, 0.6))
    assert later.protected.cif == approx(1 / 5 + 3 / 5 * 1 / 3)
    assert later.protected.cp == approx(0.4 / (1 - 0.2))
    assert later.protected.cumulative_hazard == approx(1 / 5 + 1 / 3)
    assert later.odds_ratio.pointwise.log == approx(np.log((0.5 / 0.5) / (0.25 / 0.75)))


@pytest.mark.parametrize(("hire", "at_risk"), [(10, 3), (11, 2)])
def test_someone_hired_on_the_day_of_an_exit_is_at_risk(hire, at_risk):
    flow = flow_of((OLD, hire, 100, STAYS), (OLD, 1, 10, FIRED), (OLD, 1, 100, STAYS), *ONE_OF_FOUR_YOUNG)
    old = run(flow, 10).plaintiffs[0].protected
    assert (old.at_risk, old.cif) == (at_risk, approx(1 / at_risk))


def test_before_the_first_exit_the_curves_are_zero_and_the_ratio_is_explained():
    reading = run(
        flow_of((OLD, 1, 50, FIRED), *staying(OLD, 3), *ONE_OF_FOUR_YOUNG), 1, bandwidth=7
    ).plaintiffs[0]
    assert (reading.protected.survival, reading.protected.cif, reading.protected.cp) == (1, 0, 0)
    for ratio in (reading.odds_ratio, reading.hazard_ratio):
        assert ratio.pointwise is None and ratio.simultaneous is None
        assert "Nobody in either group" in ratio.note


@pytest.mark.parametrize("refill", [6, 30])
def test_a_risk_set_that_empties_and_refills_offers_a_later_start(refill):
    newcomers = (OLD, refill, 50, FIRED), (OLD, refill, 100, STAYS)
    flow = flow_of((OLD, 1, 5, QUITS), *newcomers, (YOUNG, 1, 60, FIRED), *staying(YOUNG, 3))
    result = run(flow, 70)
    assert result.plaintiffs[0].protected.survival is None
    assert "is or was empty" in result.plaintiffs[0].odds_ratio.note
    assert result.suggested_start == WINDOW.date(refill)
    assert any("Start the cumulative curves on" in warning for warning in result.warnings)

    later = run(flow, 70, 2, start=result.suggested_start)
    assert (later.plaintiffs[0].protected.cif, later.plaintiffs[0].reference.cif) == (0.5, 0.25)
    assert "before the cumulative curves start" in later.plaintiffs[1].odds_ratio.note
    assert later.suggested_start is None


def test_a_group_that_ages_out_has_no_curve_afterwards():
    result = run(flow_of(("1980-02-01", 1, 100, STAYS), (OLD, 1, 20, FIRED), *staying(OLD, 2)), 31, 32)
    last_day, after = result.plaintiffs
    assert (last_day.reference.cif, after.reference.cif, after.reference.hazard) == (0, None, None)
    assert "no employees under 40 on this date" in after.hazard_ratio.note
    assert any("no employees under 40 from 2020-02-01" in warning for warning in result.warnings)


def test_a_start_outside_the_window_is_refused():
    with pytest.raises(InputError, match="outside the window"):
        run(flow_of(*staying(OLD, 1), *ONE_OF_FOUR_YOUNG), start=WINDOW.date(101))


def test_the_smoothed_hazard_is_equation_14():
    flow = flow_of(
        (OLD, 1, 45, FIRED), (OLD, 1, 50, FIRED), (YOUNG, 1, 58, FIRED), *staying(OLD, 2), *staying(YOUNG, 4)
    )
    result = run(flow, 50, bandwidth=10)
    old, young = 0.075 * (0.75 / 4 + 1 / 3), 0.075 * 0.36 / 5
    reading = result.plaintiffs[0]
    assert (reading.protected.hazard, reading.reference.hazard) == approx((old, young))
    assert reading.hazard_ratio.pointwise.log == approx(np.log(old / young))
    assert np.flatnonzero(result.hazards.hazard[0]).tolist() == list(range(48, 67))
    assert np.array_equal(result.hazards.terminations > 0, result.hazards.hazard > 0)
    assert np.flatnonzero(~result.hazards.near_edge)[[0, -1]].tolist() == [9, 90]


@pytest.mark.parametrize("bandwidth", [7, 64.5, 900])
def test_smoothing_in_blocks_equals_the_plain_sum(bandwidth):
    random = np.random.default_rng(1)
    days, steps = np.sort(random.choice(500, 90, replace=False)) + 1, random.random((90, 3))
    distance = (np.arange(1, 501)[:, None] - days) / bandwidth
    plain_sum = (0.75 * (1 - distance**2) * (abs(distance) <= 1)) @ steps / bandwidth
    assert smooth(days, steps, 500, bandwidth) == approx(plain_sum)


def test_the_default_bandwidth_is_silvermans_rule_on_the_scarcer_group():
    flow = simulated_employer().flow
    dates = flow.exit[flow.cause == FIRED]
    younger = np.sum(flow.age_on(flow.exit)[flow.cause == FIRED] < 40)
    quartiles = np.percentile(dates, [25, 75])
    rule = 0.9 * min(dates.std(ddof=1), (quartiles[1] - quartiles[0]) / 1.34) * younger**-0.2 * 5**0.5
    assert accumulate(Pools(flow), Accumulation()).default_bandwidth == round(rule)


def test_the_curves_match_r_survfit():
    # R survival 3.5-3, multi-state survfit with delayed entry, on the simulated employer; days 319 and 1642.
    curves, days = accumulate(Pools(simulated_employer().flow), Accumulation()), [318, 1641]
    expected = {
        "survival": [[0.886060430, 0.568902728], [0.890600733, 0.516905392]],
        "cif": [[0.0537586204, 0.2537723987], [0.0320627582, 0.2855243822]],
        "other_cif": [[0.0601809501, 0.1773248738], [0.0773365087, 0.1975702260]],
        "cumulative_hazard": [[0.0574299711, 0.3291273581], [0.0343227302, 0.3928233784]],
    }
    for name, values in expected.items():
        assert getattr(curves, name)[:, days] == approx(np.array(values), abs=1e-8)
