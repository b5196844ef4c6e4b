import json
import pickle
import tomllib
from datetime import date

import numpy as np
import pytest

from analytics.case.analysis import Analysis
from analytics.claim.parties import Plaintiff
from analytics.decisions.pools import Pools
from analytics.errors import InputError
from analytics.json_values import json_value
from analytics.methods.surface import analyse as surface
from analytics.methods.surface.live import POOR_APPROXIMATION
from analytics.methods.surface.sensitivity.method import analyse
from analytics.methods.surface.sensitivity.pinned import about_another_setting
from analytics.methods.surface.sensitivity.settings import SensitivitySettings
from analytics.methods.surface.sensitivity.sweep import SweepCurve
from analytics.methods.surface.sensitivity.trimmed import at_plaintiffs
from analytics.methods.surface.settings import SurfaceSettings
from analytics.simulation import WINDOW
from tests.analytics.methods.surface.small_employers import ENGINE, FLOW, PLAINTIFFS

COARSE = {"period_days": 91, "band_years": 4}
OUTSIDE = Plaintiff(name="Outside", date=date(2001, 1, 1), age=50)
PARTIES = (OUTSIDE, *PLAINTIFFS)


def run(own=None, **settings):
    current = SurfaceSettings.parse(COARSE | settings)
    return analyse(FLOW, SensitivitySettings.parse(own or {}), current, PARTIES, ENGINE)


def directly(**settings):
    return surface.analyse(FLOW, SurfaceSettings.parse(COARSE | settings), PARTIES, ENGINE)


@pytest.mark.parametrize(
    "prior", [{"roughness": 3.3, "tilt": 1}, {"shape": 50}, {"rates": "elicited"}, {"smoothness": 0.03}]
)
def test_each_point_of_the_sweep_is_what_the_surface_gives_at_that_setting(prior):
    result = run(**prior)
    sweep, robustness = result.sweep, result.robustness[2]
    assert result.robustness[0] is None
    assert sweep.setting == ("smoothness" if "smoothness" in prior else "roughness")
    assert sweep.current in sweep.values
    for held, line in ({}, robustness.overall), ({"anisotropy": 4}, robustness.by_anisotropy[4]):
        expected = [
            directly(**prior | held | {sweep.setting: v}).plaintiffs[2].probability for v in sweep.values
        ]
        assert line.probabilities == pytest.approx(expected, abs=0.001)


def test_the_stated_range_covers_a_sceptical_trend_and_each_held_anisotropy():
    robustness = run().robustness[2]
    expected = [directly(slope_sd=1, roughness=v).plaintiffs[2].probability for v in robustness.sweep.values]
    assert robustness.by_slope_sd[1].probabilities == pytest.approx(expected, abs=0.001)
    lines = [robustness.overall, *robustness.by_slope_sd.values(), *robustness.held_lines.values()]
    assert len(lines) == 14
    assert robustness.stated_range == (min(one.lowest for one in lines), max(one.highest for one in lines))
    assert list(run(slope_sd=1).robustness[2].by_slope_sd) == [10]


def test_the_sweep_covers_the_whole_slider_and_an_anisotropy_off_the_six():
    result = run(anisotropy=3)
    assert result.sweep.values[[0, -1]] == pytest.approx([0.01, 100])
    assert list(result.robustness[1].by_anisotropy) == [8, 4, 2, 1, 0.5, 0.25]


def test_crossings_worked_by_hand():
    line = SweepCurve(np.array([0.01, 1, 10, 100]), np.array([0.6, 0.8, np.nan, 0.4]))
    rise, fall = line.crossings(0.7)
    assert (rise.at, rise.direction) == (pytest.approx(0.1), "rises")
    assert (fall.at, fall.direction) == (pytest.approx(100**0.25), "falls")
    assert line.crossings(0.9) == ()
    assert (line.lowest, line.highest) == (0.4, 0.8)


def test_at_a_crossing_the_surface_gives_the_threshold():
    line = run().robustness[1].overall
    threshold = (line.lowest + line.highest) / 2
    at = line.crossings(threshold)[0].at
    assert directly(roughness=at).plaintiffs[1].probability == pytest.approx(threshold, abs=0.001)


def test_a_pin_on_another_grid_and_cutoff_is_compared_point_by_point():
    pinned = {"period_days": 120, "band_years": 3, "cutoff": 45, "roughness": 10}
    comparison = run({"pinned": pinned}).pinned
    assert set(comparison.changed_settings) == set(pinned)
    assert "pinned-reference-differs" in [notice.code for notice in comparison.warnings]
    random = np.random.default_rng(1)
    for day, age in zip(random.integers(1, WINDOW.days, 40), random.integers(45, 62, 40), strict=True):
        before, after = (each.estimate(WINDOW.date(day), age) for each in (directly(**pinned), directly()))
        piece = (comparison.day_edges <= day).sum() - 1, (comparison.age_edges <= age).sum() - 1
        assert comparison.probability_difference[piece] == pytest.approx(
            after.probability - before.probability, abs=1e-4
        )
        assert comparison.median_difference[piece] == pytest.approx(
            after.ratio.log - before.ratio.log, abs=1e-3
        )
    gap = comparison.largest_gap
    assert gap.age >= 45
    assert gap.pinned == pytest.approx(directly(**pinned).estimate(gap.date, gap.age).probability, abs=1e-4)


def test_a_pin_keeps_its_own_defaults_when_the_current_setting_moves():
    assert run().pinned is None
    assert run({"pinned": COARSE}, tilt=1).pinned.changed_settings == {"tilt": (0, 1)}
    assert np.nanmax(np.abs(run({"pinned": COARSE}).pinned.probability_difference)) == 0


def test_a_pin_that_cannot_be_fitted_says_that_it_is_the_pin():
    with pytest.raises(InputError, match=r"pinned setting.*Nobody aged 80"):
        run({"pinned": {"cutoff": 80}}).summary()


@pytest.mark.parametrize("pinned", [{}, {"anisotropy": [1, 2, 3, 0, 0, 0], "smoothness": 0.1}])
def test_a_pin_survives_an_analysis_file(pinned):
    analysis = Analysis().changed({"sensitivity.pinned": pinned})
    assert analysis.sensitivity.pinned is not None
    assert Analysis.parse(tomllib.loads(analysis.to_toml())) == analysis


def test_alternatives_are_the_surfaces_that_they_name():
    result = run(roughness=10, method="mcmc")
    rows = {each.name: each for each in result.alternatives()}
    assert "The paper's rougher prior" not in rows
    assert rows["The paper's preferred prior"].changes == {"roughness": 1}
    assert rows["Free baseline, finer basis"].changes == {"trace_share": 0.99}
    assert rows["Smooth baseline, finer grid"].changes == {
        "baseline": "smooth",
        "period_days": 46,
        "band_years": 2,
    }
    for name in ("Current setting", "Smooth baseline", "Free baseline, finer grid"):
        expected = directly(**{"roughness": 10} | rows[name].changes)
        for ours, theirs in zip(rows[name].result.plaintiffs, expected.plaintiffs, strict=True):
            assert vars(ours) | {"date": 0} == pytest.approx(vars(theirs) | {"date": 0})
    summary = json.loads(json.dumps(json_value(result.summary()), allow_nan=False))
    assert summary["method"] == "live"
    assert summary["plaintiffs"][0]["robustness"] is None
    assert len(summary["alternatives"]) == 8


def test_a_trimmed_fit_is_small():
    settings = SurfaceSettings(period_days=28)
    trimmed, whole = (
        f(Pools(FLOW), settings, PARTIES, ENGINE).posterior for f in (at_plaintiffs, surface.live_surface)
    )
    assert len(pickle.dumps(trimmed.lattice)) < len(pickle.dumps(whole.lattice)) / 20


def test_a_large_anisotropy_makes_the_basis_ripple_over_age():
    surfaces = run().basis_surfaces

    def ripple_over_age_to_time(f):
        return np.abs(np.diff(f, axis=1)).sum(axis=1).mean() / np.abs(np.diff(f, axis=0)).sum(axis=0).mean()

    assert ripple_over_age_to_time(surfaces[4]) > 2 > 0.5 > ripple_over_age_to_time(surfaces[0.25])
    assert run({"basis_vector": 20}).basis_surfaces[8] is None


def test_a_remedy_for_another_setting_does_not_change_the_current_one():
    notice = about_another_setting(POOR_APPROXIMATION, "Pinned setting: ")
    assert notice == f"Pinned setting: {POOR_APPROXIMATION}"
    assert notice.fact == f"Pinned setting: {POOR_APPROXIMATION.fact}"
    assert notice.remedy.changes == {}
    assert POOR_APPROXIMATION.remedy.changes == {"surface.method": "mcmc"}
