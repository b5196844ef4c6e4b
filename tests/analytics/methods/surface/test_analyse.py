import dataclasses
import json
import pickle
from datetime import date

import numpy as np
import pytest

from analytics import progress
from analytics.claim.parties import Plaintiff
from analytics.engine import Engine
from analytics.errors import InputError
from analytics.json_values import json_value
from analytics.methods.surface.analyse import analyse
from analytics.methods.surface.laplace import fit_path
from analytics.methods.surface.model import log_odds_ratio
from analytics.methods.surface.settings import SurfaceSettings
from analytics.records.flow import CENSORED, INVOLUNTARY, OTHER_EXIT
from analytics.simulation import WINDOW, simulated_employer

EMPLOYER = simulated_employer()
FLOW, PLAINTIFFS = EMPLOYER.flow, EMPLOYER.plaintiffs()
ENGINE = Engine()
BASELINES = ["free", "smooth"]


def run(flow=FLOW, plaintiffs=PLAINTIFFS, **settings):
    return analyse(flow, SurfaceSettings(**{"period_days": 28} | settings), plaintiffs, ENGINE)


def firing_only(chosen, flow=FLOW):
    cause = np.where((flow.cause == INVOLUNTARY) & ~chosen, OTHER_EXIT, flow.cause)
    return dataclasses.replace(flow, cause=cause)


def employing_only(kept):
    arrays = {
        name: getattr(FLOW, name)[kept] for name in ("person", "birth", "hire", "exit", "cause", "lines")
    }
    return dataclasses.replace(FLOW, columns=FLOW.columns[kept], **arrays)


def warns(result, words):
    return any(words in warning for warning in result.warnings)


def test_the_simulated_story_is_found_and_nothing_is_flagged():
    result = run()
    after, before = result.plaintiffs
    assert after.probability > 0.95
    assert after.ratio.low < after.ratio.value < after.ratio.high
    assert before.ratio.value < after.ratio.value
    assert result.warnings == ()
    assert json.loads(json.dumps(json_value(result.summary()), allow_nan=False))["method"] == "live"


@pytest.mark.parametrize("baseline", BASELINES)
def test_a_plaintiffs_numbers_are_those_of_the_surfaces(baseline):
    result = run(baseline=baseline, roughness=3)
    for each in result.plaintiffs:
        assert result.probability[each.period, each.band] == pytest.approx(each.probability, abs=1e-5)
        assert result.median[each.period, each.band] == pytest.approx(each.ratio.log, abs=1e-5)
    assert ((result.median > 0) == (result.probability > 0.5))[np.abs(result.median) > 1e-3].all()


@pytest.mark.parametrize("baseline", BASELINES)
def test_cell_moments_agree_with_draws_of_the_coefficients(baseline):
    lattice = run(baseline=baseline).posterior.lattice
    path, grid, rung = lattice.paths[2], lattice.grid, 15
    normals = np.random.default_rng(1).standard_normal((2000, path.means.shape[1]))
    coefficients = path.means[rung] + np.concatenate([normals, -normals]) @ path.roots[rung].T
    surfaces = (coefficients @ lattice.designs[2].T).reshape(-1, *grid.at_risk.shape)
    ratios = log_odds_ratio(surfaces, grid.reference_shares, baseline)[..., grid.protected]
    node = 2 * len(lattice.log_smoothness) + rung
    means, deviations = (
        part[node].reshape(grid.at_risk.shape)[:, grid.protected]
        for part in (lattice.means, lattice.deviations)
    )
    assert np.abs(means - ratios.mean(axis=0)).max() < 0.01
    assert np.abs(deviations / ratios.std(axis=0) - 1).max() < 0.06


def test_priors_share_one_lattice():
    lattices = [
        run(**prior).posterior.lattice for prior in ({}, {"roughness": 0.01, "tilt": 2}, {"anisotropy": 4})
    ]
    assert lattices[0] is lattices[1] is lattices[2]
    assert pickle.loads(pickle.dumps(lattices[0])).means.tobytes() == lattices[0].means.tobytes()


@pytest.mark.parametrize("smoothness", [2e-6, 0.05, 1e5])
def test_held_values_off_the_lattice_agree_with_a_fit_at_those_values(smoothness):
    result = run(anisotropy=1.3, smoothness=smoothness)
    lattice, grid, plaintiff = result.posterior.lattice, result.grid, result.plaintiffs[0]
    design = lattice.designs[0]
    path = fit_path(
        lattice.counts, design[lattice.counts.cells], lattice.fixed_precisions, np.array([smoothness])
    )
    normals = np.random.default_rng(1).standard_normal((5000, design.shape[1]))
    coefficients = path.means[0] + np.concatenate([normals, -normals]) @ path.roots[0].T
    surfaces = coefficients @ design.reshape(grid.periods, grid.bands, -1)[plaintiff.period].T
    ratios = log_odds_ratio(surfaces[:, None], grid.reference_shares[[plaintiff.period]], "free")
    assert [row.value for row in result.anisotropy] == [1.3]
    assert plaintiff.ratio.log == pytest.approx(np.median(ratios[:, 0, plaintiff.band]), abs=0.02)
    assert not any(result.posterior.crowded_edges)


def test_the_lattice_widens_when_mass_reaches_an_edge():
    posterior = run(shape=50, roughness=0.01).posterior
    assert posterior.smoothness.quantile(0.5) == pytest.approx(50 / 0.045, rel=0.2)
    assert not any(posterior.crowded_edges)


def test_the_first_fit_reports_progress():
    shares = []
    with progress.reported_to(shares.append):
        run(period_days=300)
    assert shares == sorted(shares)
    assert shares[0] < shares[-1] == 1


@pytest.mark.parametrize(
    ("flow", "words"),
    [
        (firing_only(FLOW.exit < 0), "Nobody was involuntarily terminated"),
        (employing_only(FLOW.age_on(1) >= 40), "Nobody under 40"),
        (employing_only(FLOW.age_on(WINDOW.days) < 40), "Nobody aged 40 or more"),
        (dataclasses.replace(FLOW, cause=np.where(FLOW.exit == WINDOW.days, INVOLUNTARY, CENSORED)), None),
    ],
)
def test_records_with_nothing_to_compare_are_refused(flow, words):
    with pytest.raises(InputError, match=words or "everybody was terminated"):
        run(flow, period_days=1 if words is None else 28)


@pytest.mark.parametrize("baseline", BASELINES)
@pytest.mark.parametrize(
    ("chosen", "words"),
    [
        (FLOW.exit == WINDOW.day(date(2022, 3, 18)), "All terminations fall in 1 period"),
        (FLOW.age_on(FLOW.exit) >= 40, "Nobody under 40 was terminated"),
        (FLOW.age_on(FLOW.exit) < 39, "Nobody aged 40 or more was terminated"),
        (FLOW.person == np.flatnonzero(FLOW.cause == INVOLUNTARY)[0], "only 1 involuntary termination,"),
    ],
)
def test_thin_records_give_a_finite_flagged_result(chosen, words, baseline):
    result = run(firing_only(chosen), baseline=baseline, period_days=91)
    assert warns(result, words)
    assert np.isfinite([result.median.ravel(), result.probability.ravel(), *result.limits()]).all()


def test_a_closure_is_set_aside_and_flagged():
    closed = dataclasses.replace(FLOW, cause=np.where(FLOW.exit > WINDOW.days - 18, INVOLUNTARY, FLOW.cause))
    result = run(closed)
    assert warns(result, "everybody at risk was terminated")
    assert result.plaintiffs[0].probability == pytest.approx(run().plaintiffs[0].probability, abs=0.01)


def test_periods_with_nobody_under_the_cut_off_are_blank():
    result = run(employing_only(FLOW.age_on(1) >= 38))
    assert np.isnan(result.probability[-1]).all()
    assert np.isfinite(result.probability[0]).all()
    assert result.plaintiffs[0].probability is None
    assert warns(result, "Plaintiff A: Nobody under 40 was employed on that date")


@pytest.mark.parametrize(
    ("when", "age", "words", "defined"),
    [
        (date(2030, 1, 1), 50, "outside the window", False),
        (date(2020, 1, 1), 95, "outside the ages", False),
        (date(2020, 1, 1), 30, "under the cut-off", True),
        (date(2019, 1, 1), 66, "extrapolation", True),
    ],
)
def test_a_plaintiff_off_the_records_is_flagged(when, age, words, defined):
    result = run(plaintiffs=[Plaintiff(name="Plaintiff C", date=when, age=age)])
    assert (result.plaintiffs[0].probability is not None) == defined
    assert warns(result, words)


def test_waves_are_flagged_for_the_smooth_baseline_alone():
    steady = firing_only(FLOW.columns["Termination Reason"].to_numpy() == "Performance")
    assert warns(run(baseline="smooth"), "waves")
    assert not warns(run(steady, baseline="smooth"), "waves")
    assert not warns(run(), "waves")


def test_importance_sampling_flags_a_poor_approximation():
    one_layoff = firing_only(FLOW.exit == WINDOW.day(date(2022, 3, 18)))
    assert warns(run(one_layoff, baseline="smooth"), "approximation is poor")
    assert not warns(run(baseline="smooth"), "approximation is poor")
