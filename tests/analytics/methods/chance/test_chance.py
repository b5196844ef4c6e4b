"""The draws against enumeration, the quick fit against plain algebra, and shares against a hand count."""

from dataclasses import replace
from datetime import date
from itertools import combinations
from math import comb

import numpy as np
import pandas as pd
import pytest
from scipy.special import ndtr

from analytics.claim.comparison import Comparison
from analytics.claim.parties import Plaintiff
from analytics.engine import Engine
from analytics.methods.bands.analyse import analyse as analyse_bands
from analytics.methods.bands.settings import BandsSettings
from analytics.methods.chance.band_model import band_chances
from analytics.methods.chance.quick_fit import Skew
from analytics.methods.chance.result import ChanceResult
from analytics.methods.chance.settings import ChanceSettings
from analytics.methods.surface.analyse import analyse
from analytics.methods.surface.settings import SurfaceSettings
from analytics.records.flow import CENSORED, INVOLUNTARY, Flow, Window
from analytics.simulation import simulated_employer
from analytics.stats.permutation import draw_chosen
from benchmarks.confounded import allowing_for, confounded_employer

WINDOW, LAYOFF = Window(date(2020, 1, 1), date(2020, 12, 31)), date(2020, 6, 15)
COARSE = SurfaceSettings(period_days=92, band_years=5)
OLDER = Plaintiff(name="P", date=LAYOFF, age=57)


def chance(flow, plaintiffs, surface=COARSE, case=None, replays=4000):
    engine = Engine()
    live = analyse(flow, surface, plaintiffs, engine, case or Comparison())
    return ChanceResult(ChanceSettings(replays=replays), live, engine)


def one_layoff(older, younger):
    """Ten employees of 57 and ten of 32, of whom so many are laid off on one day."""
    people = np.arange(20)
    birth = np.repeat(np.array(["1962-12-31", "1987-12-31"], "datetime64[D]"), 10)
    gone = people % 10 < np.repeat([older, younger], 10)
    exits = np.where(gone, WINDOW.day(LAYOFF), WINDOW.days)
    cause = np.where(gone, INVOLUNTARY, CENSORED).astype(np.int8)
    return Flow(WINDOW, people, birth, 0 * people - 99, exits, cause, people + 2)


def at_least(count, older, younger, chosen):
    ways = sum(comb(older, k) * comb(younger, chosen - k) for k in range(count, chosen + 1))
    return ways / comb(older + younger, chosen)


def test_unequal_lots_follow_the_product_of_the_odds():
    logits = np.array([1.5, 0, -1, 0.3, 0.7])
    sets = list(combinations(range(5), 3))
    exact = np.array([np.exp(logits[list(each)].sum()) for each in sets])
    dealt = draw_chosen(np.ones(5, np.int64), logits, 3, 40_000, np.random.default_rng(1))
    seen = [(np.sort(dealt) == each).all(axis=1).mean() for each in sets]
    assert seen == pytest.approx(exact / exact.sum(), abs=0.008)


@pytest.mark.parametrize("logits", [(0.0, 0.0), (0.0, 1e-9)])
def test_a_big_layoff_is_hypergeometric_by_either_route(logits):
    older = draw_chosen(np.array([14, 36]), np.array(logits), 28, 20_000, np.random.default_rng(1)).sum(
        axis=1
    )
    assert (older >= 22).mean() == pytest.approx(at_least(22, 36, 14, 28), abs=0.01)


def test_one_layoff_gives_fishers_test_with_the_plaintiff_left_out():
    result = chance(one_layoff(4, 1), [OLDER])
    assert result.plaintiffs[0].share == pytest.approx(at_least(3, 9, 10, 4), abs=0.02)
    assert result.plaintiffs[0].share_below == pytest.approx(1 - at_least(4, 9, 10, 4), abs=0.02)
    assert result.highest.share == pytest.approx(at_least(4, 10, 10, 5), abs=0.02)
    assert result.class_average.share == pytest.approx(at_least(4, 10, 10, 5), abs=0.02)


def test_the_band_model_gives_the_same_test():
    flow, engine = one_layoff(4, 1), Engine()
    bands = analyse_bands(flow, BandsSettings(edges=(40,), period_days=92), [OLDER], (), engine)
    (found,) = band_chances(flow, bands, ChanceSettings(), engine)
    assert found.share == pytest.approx(at_least(3, 9, 10, 4), abs=0.02)
    assert found.quick[0] == pytest.approx(found.probability, abs=0.04)


def test_the_line_up_holds_the_real_map_where_it_says():
    result = chance(one_layoff(7, 1), [OLDER], replays=200)
    line_up, point = result.line_up, result.surface.plaintiffs[0]
    at_plaintiff = line_up.maps[:, point.period, point.band - (~result.surface.grid.protected).sum()]
    assert at_plaintiff.argmax() == line_up.real
    assert at_plaintiff.max() == pytest.approx(result.plaintiffs[0].quick[0])


def test_a_lone_dismissal_is_no_evidence_for_the_one_dismissed():
    result = chance(one_layoff(1, 0), [OLDER], replays=200)
    assert (result.plaintiffs[0].share, result.plaintiffs[0].share_below) == (1, 1)
    assert result.without_own(0) is None
    assert result.smallest_odds_ratio(0) is None


def test_without_their_own_termination_the_rest_of_a_layoff_speaks():
    # That leaves 2 of 9 against 2 of 10.
    result = chance(one_layoff(3, 2), [OLDER], replays=200)
    assert 0.5 < result.without_own(0) < 0.58 < 0.65 < result.plaintiffs[0].probability


def test_power_is_that_of_the_exact_test_on_the_others():
    # Of the other 9 dismissed, 7 or more older ones is the first count with a chance under 2.5%.
    assert at_least(7, 9, 10, 9) < 0.025 < at_least(6, 9, 10, 9)
    ways = np.array([comb(9, k) * comb(10, 9 - k) * 10.0**k for k in range(10)])
    result = chance(one_layoff(5, 5), [OLDER], replays=10_000)
    assert result.power(0, 10) == pytest.approx(ways[7:].sum() / ways.sum(), abs=0.06)


def test_a_typed_point_holds_nothing_and_one_outside_the_window_has_no_share():
    points = [OLDER.replace(age=56), OLDER.replace(date=date(2019, 1, 1))]
    typed, outside = chance(one_layoff(4, 1), points).plaintiffs
    assert not typed.is_held
    assert typed.share == pytest.approx(at_least(4, 10, 10, 5), abs=0.02)
    assert outside.share is None


def test_a_node_is_the_normal_posterior_of_the_score():
    employer = simulated_employer(200)
    held = COARSE.replace(anisotropy=1.0, smoothness=300 * (2e-5 / 300) ** (20 / 29), slope_sd=1)
    result = chance(employer.flow, employer.plaintiffs()[:1], held, replays=200)
    lattice, point = result.posterior.lattice, result.surface.plaintiffs[0]
    first, design = sum(each.shape[1] for each in lattice.designs[:3]), lattice.designs[3]
    own = slice(first, first + design.shape[1])
    precisions = np.diag([1] + [held.smoothness] * (design.shape[1] - 1))
    covariance = np.linalg.inv(result.replays.curvature[own, own] + precisions)
    rows = design.reshape(*lattice.grid.at_risk.shape, -1)[point.period]
    contrast = rows[point.band] - lattice.grid.reference_shares[point.period] @ rows[lattice.grid.reference]
    means = result.replays.held[0][:, own] @ covariance @ contrast
    expected = ndtr(means / np.sqrt(contrast @ covariance @ contrast))
    assert result.plaintiffs[0].quick == pytest.approx(expected, abs=1e-5)


def test_lots_that_follow_the_explanations_clear_a_confounded_employer():
    confounders = ("department", "rating")
    flow = confounded_employer(confounders, employees=2000).flow
    unadjusted, adjusted = (
        chance(flow, [], case=allowing_for(each), replays=200).class_average for each in ((), confounders)
    )
    assert unadjusted.share < 0.01
    assert 0.05 < adjusted.share < 0.95
    assert adjusted.quick[0] == pytest.approx(adjusted.probability, abs=0.06)


def test_the_skew_corrects_the_evidence_of_a_poisson_rate():
    # 30 are expected, and their log rate is N(0, 1/20). The exact evidence is an integral.
    seen, grid, variance = np.array([18.0, 45.0]), np.linspace(-2, 2, 4001), 1 / (30 + 20)
    heights = np.exp(np.outer(seen, grid) - 30 * np.expm1(grid) - 10 * grid**2)
    exact = np.log(heights.sum(axis=1) / np.exp(-10 * grid**2).sum())
    second = (seen - 30) ** 2 * variance / 2 + np.log(20 * variance) / 2
    added = Skew(np.cbrt([[30.0]]), np.array([[variance]])).log_evidence(seen[:, None] - 30)[:, 0]
    assert (np.abs(second + added - exact) < np.abs(second - exact) / 5).all()


def test_a_step_is_in_the_live_fit_the_sampler_and_the_replays_alike():
    employer = simulated_employer(400)
    people = [OLDER.replace(date=date(2022, 3, 18), age=age) for age in (54, 55)]
    settings = COARSE.replace(step_age=55, step_date=date(2021, 3, 1), roughness=0.01, draws=1000)
    result = chance(employer.flow, people, settings, replays=200)
    exact = analyse(employer.flow, settings.replace(method="mcmc"), people, Engine()).plaintiffs
    assert exact[1].ratio.log - exact[0].ratio.log > 0.3
    for live, sampled, replayed in zip(result.surface.plaintiffs, exact, result.plaintiffs, strict=True):
        assert live.ratio.log == pytest.approx(sampled.ratio.log, abs=0.05)
        assert replayed.quick[0] == pytest.approx(sampled.probability, abs=0.05)


def test_the_band_model_holds_the_plaintiff_in_a_claim_not_about_age():
    columns, engine = pd.DataFrame({"Sex": ["F"] * 10 + ["M"] * 10}), Engine()
    flow, claim = replace(one_layoff(4, 1), columns=columns), Comparison(protected={"Sex": "F"})
    bands = analyse_bands(flow, BandsSettings(period_days=92), [OLDER], (), engine, claim)
    (found,) = band_chances(flow, bands, ChanceSettings(), engine)
    assert found.share == pytest.approx(at_least(3, 9, 10, 4), abs=0.02)
