import json
from datetime import date, timedelta

import numpy as np
import pytest

from analytics.claim.comparison import Comparison
from analytics.claim.parties import Plaintiff
from analytics.decisions.pools import Pools
from analytics.errors import InputError
from analytics.json_values import json_value
from analytics.methods.bands.analyse import analyse
from analytics.methods.bands.fit import wiener_basis
from analytics.methods.bands.settings import BandsSettings
from analytics.methods.bands.tally import count_bands
from analytics.records.flow import INVOLUNTARY
from analytics.simulation import NEW_CEO, WINDOW
from tests.analytics.methods.bands.oracle import sampled_probabilities
from tests.analytics.methods.surface.small_employers import (
    ENGINE,
    FLOW,
    PLAINTIFFS,
    firing_only,
    warns,
    young_gone_after,
)


def run(flow=FLOW, plaintiffs=PLAINTIFFS, **settings):
    return analyse(flow, BandsSettings.parse({"period_days": 28} | settings), plaintiffs, [NEW_CEO], ENGINE)


def test_the_series_has_the_covariance_of_an_integrated_wiener_process():
    times = np.linspace(0, 1, 41)
    early, late = np.minimum.outer(times, times), np.maximum.outer(times, times)
    basis = wiener_basis(times)
    assert basis @ basis.T == pytest.approx(early**2 * (3 * late - early) / 6, abs=2e-6)


@pytest.mark.parametrize(
    ("edges", "jump"), [((40, 50), None), ((45,), date(2021, 3, 3)), ((37, 41, 58), date(2019, 1, 2))]
)
def test_the_counts_are_those_of_a_plain_loop(edges, jump):
    tally = count_bands(
        Pools(FLOW, Comparison(protected_age=edges[0])), edges, BandsSettings(period_days=30), jump
    )
    assert jump is None or WINDOW.day(jump) in tally.first_days
    for period, (first, last) in enumerate(zip(tally.first_days, tally.last_days, strict=True)):
        groups = (FLOW.age_on(np.minimum(last, FLOW.exit))[:, None] >= edges).sum(axis=1)
        present = (FLOW.entry < last) & (FLOW.exit >= first)
        fired = present & (FLOW.cause == INVOLUNTARY) & (FLOW.exit <= last)
        for table, who in ((tally.at_risk, present), (tally.terminated, fired)):
            assert table[period].tolist() == np.bincount(groups[who], minlength=len(edges) + 1).tolist()


@pytest.mark.parametrize(("jump", "slope_sd"), [(None, 0.3), (1, 10)])
def test_probabilities_agree_with_importance_sampling_of_the_exact_model(jump, slope_sd):
    points = [*PLAINTIFFS, Plaintiff(name="C", date=date(2021, 2, 1), age=45)]
    result = run(plaintiffs=points, held=True, jump_event=jump, period_days=91, slope_sd=slope_sd)
    ours = [each.odds.probability for each in result.plaintiffs]
    assert ours == pytest.approx(sampled_probabilities(result, 8000), abs=0.02)


def test_a_gamma_prior_averages_the_held_fits_by_their_evidence():
    free, held = run(smoothness=0.02, shape=2), [run(smoothness=v, held=True) for v in np.logspace(-4, 0, 41)]
    values = np.array([each.settings.smoothness for each in held])
    rungs = np.linspace(np.log(1e-6), np.log(1e3), len(free.fit.log_evidence))
    evidence = np.exp(
        np.interp(np.log(values), rungs, free.fit.log_evidence[::-1] - free.fit.log_evidence.max())
    )
    weights = evidence * values**2 * np.exp(-100 * values)  # shape 2 and rate 100, for log λ
    expected = np.average([each.plaintiffs[1].odds.probability for each in held], weights=weights)
    assert free.plaintiffs[1].odds.probability == pytest.approx(expected, abs=0.003)


def test_a_very_smooth_curve_is_a_straight_line_but_for_its_jump():
    result = run(smoothness=10, held=True, jump_event=1)
    steps, after = np.diff(result.curves.median[:, 1]), result.tally.period_of(NEW_CEO.date)
    slope = np.median(steps)
    assert np.delete(steps, after - 1) == pytest.approx(slope, abs=0.02)
    assert steps[after - 1] - slope == pytest.approx(np.log(result.jumps[1].ratio.value), abs=0.02)


def test_the_jump_starts_on_its_very_day():
    when = date(2021, 3, 10)
    pair = [Plaintiff(name=str(lag), date=when - timedelta(lag), age=56) for lag in (1, 0)]
    result = run(plaintiffs=pair, jump_date=when, jump_event=1, jump_scale=3, smoothness=10)
    before, after = (each.odds.ratio.value for each in result.plaintiffs)
    assert after / before == pytest.approx(result.jumps[1].ratio.value, rel=0.03)
    assert abs(np.log(after / before)) > 0.3


def test_a_tiny_jump_prior_gives_the_model_without_one():
    pairs = zip(run().plaintiffs, run(jump_event=1, jump_scale=0.05).plaintiffs, strict=True)
    assert all(a.odds.probability == pytest.approx(b.odds.probability, abs=0.01) for a, b in pairs)


def test_bands_are_put_in_order_and_labelled():
    result = run(edges=[50, 40, 51, 40])
    assert result.tally.labels == ("40–49", "50", "51 or more")
    assert result.plaintiffs[0].summary()["ages"] == "51 or more"


def test_plaintiffs_without_an_answer_get_a_reason():
    plaintiffs = [
        Plaintiff(name="Early", date=date(2001, 1, 1), age=50),
        Plaintiff(name="Young", date=date(2020, 1, 1), age=39),
        Plaintiff(name="Alone", date=date(2023, 6, 1), age=50),
    ]
    result = run(young_gone_after(1400), plaintiffs)
    rows = json.loads(json.dumps(json_value(result.summary())))["plaintiffs"]
    for row, words in zip(
        rows, ["outside the window", "comparison group", "no employees under 40"], strict=True
    ):
        assert row["probability"] is None
        assert words in row["note"]
    assert np.isnan(result.curves.probability[-1]).all()
    assert warns(result, "left blank")


@pytest.mark.parametrize("smoothness", [1e-4, 10])
@pytest.mark.parametrize(
    ("chosen", "words"),
    [
        (FLOW.age_on(FLOW.exit) >= 50, "under 40: 0"),
        (FLOW.exit == WINDOW.day(date(2022, 3, 18)), "one period"),
        (FLOW.exit < 700, "one side of the jump"),
    ],
)
def test_thin_records_give_a_finite_flagged_result(chosen, words, smoothness):
    result = run(firing_only(chosen), jump_event=1, smoothness=smoothness)
    assert np.isfinite([result.curves.median, result.curves.probability]).all()
    assert warns(result, words)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"edges": []}, "from 1 to 6"),
        ({"edges": [40, 80]}, "no employees aged 80 or more"),
        ({"edges": [18]}, "no employees under 18"),
        ({"jump_event": 2}, "no event number 2"),
        ({"jump_date": WINDOW.start}, "both sides"),
        ({"flow": firing_only(FLOW.exit < 0)}, "no odds to compare"),
    ],
)
def test_refusals_name_their_cause(settings, words):
    with pytest.raises(InputError, match=words):
        run(**settings)
