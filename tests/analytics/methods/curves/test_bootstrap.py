import numpy as np
import pytest
from pytest import approx

from analytics.decisions.pools import Pools
from analytics.methods.curves.bootstrap import resample
from analytics.methods.curves.limits import RankedCurves, runs_of_days
from analytics.methods.curves.settings import CurveBootstrapSettings
from analytics.progress import reported_to
from analytics.simulation import simulated_employer
from tests.analytics.methods.curves.cases import (
    FIRED,
    OLD,
    STAYS,
    WINDOW,
    YOUNG,
    flow_of,
    run,
    shuffled,
    staying,
)


def test_a_rehired_employee_is_drawn_whole():
    flow = flow_of(
        (OLD, 1, 10, FIRED),
        (OLD, 20, 30, FIRED),
        *staying(OLD, 3),
        *staying(YOUNG, 1),
        person=[0, 0, 1, 2, 3, 4],
    )
    first, second = resample(Pools(flow), CurveBootstrapSettings()).hazard_steps[1]
    assert np.array_equal(first, second)
    assert set(first) >= {0, 0.25, 0.5}


def test_each_stratum_keeps_its_size():
    # Alone in its stratum, the employee who turns 40 is in every resample once, on both sides.
    flow = flow_of(("1980-02-01", 1, 50, FIRED), *staying(OLD, 3), (YOUNG, 1, 10, FIRED))
    young, old = resample(Pools(flow), CurveBootstrapSettings()).hazard_steps
    assert set(young.ravel()) == {0.5}
    assert set(old.ravel()) == {0.25}


def test_a_resampled_share_is_binomial():
    flow = flow_of(*[(OLD, 1, 50, FIRED)] * 10, *staying(OLD, 30), *staying(YOUNG, 5))
    shares = resample(Pools(flow), CurveBootstrapSettings(resamples=10_000)).hazard_steps[1]
    assert shares.mean() == approx(0.25, abs=0.003)
    assert shares.std() == approx(np.sqrt(0.25 * 0.75 / 40), rel=0.03)


def test_resamples_follow_the_seed_and_not_the_row_order():
    flow = simulated_employer(150).flow
    ours = resample(Pools(flow), CurveBootstrapSettings()).log_odds_ratio
    assert np.array_equal(
        ours,
        resample(Pools(shuffled(flow, 1)), CurveBootstrapSettings()).log_odds_ratio,
        equal_nan=True,
    )
    assert not np.array_equal(
        ours, resample(Pools(flow), CurveBootstrapSettings(seed=2)).log_odds_ratio, equal_nan=True
    )


def test_limits_forget_exits_before_a_later_start():
    early = [(OLD, 1, 5, FIRED)] * 30
    late = [(birth, 1, 50, cause) for birth in (OLD, YOUNG) for cause in [FIRED, STAYS] * 20]
    lower, upper = (
        run(flow_of(*early, *late), 50, start=WINDOW.date(6)).plaintiffs[0].odds_ratio.pointwise.log_limits
    )
    assert lower == approx(-0.88, abs=0.3) and upper == approx(0.88, abs=0.3)  # Woolf: 1.96 √(4/20)


def test_progress_is_reported_to_the_end():
    heard = []
    with reported_to(heard.append):
        resample(Pools(simulated_employer(2000).flow), CurveBootstrapSettings())
    assert len(heard) > 1 and heard == sorted(heard) and heard[-1] == 1


@pytest.mark.parametrize(
    ("replaced", "value", "limits"),
    [
        (0, 0, (25, 975)),
        (24, np.inf, (49, 999)),
        (25, np.inf, (50, np.inf)),
        (10, np.nan, (25, 985)),
        (25, np.nan, (-np.inf, np.inf)),
    ],
)
def test_infinite_and_undefined_resamples_stay_in_the_percentiles(replaced, value, limits):
    curves = np.arange(1.0, 1000)[None]
    curves[0, :replaced] = value
    band = RankedCurves(curves).pointwise(0.95)
    assert (band.lower[0], band.upper[0]) == limits


def test_the_simultaneous_band_holds_new_curves_whole():
    walks = np.random.default_rng(1).normal(size=(60, 24_000)).cumsum(axis=0)
    ranked, new = RankedCurves(walks[:, :4000]), walks[:, 4000:]

    def held(band):
        return ((band.lower[:, None] <= new) & (new <= band.upper[:, None])).all(axis=0).mean()

    assert held(ranked.simultaneous(0.9)[0]) == approx(0.9, abs=0.015)
    assert held(ranked.pointwise(0.9)) < 0.7


def test_too_few_resamples_for_a_simultaneous_band_are_admitted():
    noise = np.random.default_rng(1).normal(size=(50, 200))
    _, held = RankedCurves(noise).simultaneous(0.95)
    assert held == approx((199 / 201) ** 50, abs=0.06)
    assert any(
        "Use more resamples" in warning
        for warning in run(simulated_employer(5000).flow, bandwidth=30).warnings
    )


def test_runs_are_day_numbers():
    assert runs_of_days(np.array([1, 1, 0, 0, 1, 0, 1], bool)) == [(1, 2), (5, 5), (7, 7)]
