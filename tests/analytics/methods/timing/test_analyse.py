import dataclasses
import json

import numpy as np
import pytest

from analytics import progress
from analytics.engine import Engine
from analytics.json_values import json_value
from analytics.methods.timing.analyse import analyse, preview
from analytics.methods.timing.simulation import SETTINGS, TRUTH, WINDOW, graded_employer
from analytics.records.flow import YEAR

SHORT = SETTINGS.replace(draws=150, rounds=1)
SMALL = graded_employer(120).flow


def true_years_by_grade(employer):
    flow = employer.flow
    since = np.maximum(employer.grade_days - 1, flow.entry[:, None])
    at_or_above = np.maximum(flow.exit[:, None] - since, 0).sum(axis=0)
    return -np.diff(at_or_above, append=0) / YEAR


@pytest.mark.parametrize("level_date", ["Grade Date", None])
def test_the_correction_finds_the_hidden_years_and_keeps_the_totals(level_date):
    employer = graded_employer(1000, seed=2)
    fits = analyse(employer.flow, SHORT.replace(level_date=level_date), Engine()).fits
    corrected, face_value, truth = fits["corrected"], fits["face_value"], true_years_by_grade(employer)
    np.testing.assert_allclose(corrected.exposure.sum(axis=0), truth, rtol=0.02 if level_date else 0.08)
    assert face_value.exposure[:, 0].sum() < 0.8 * truth[0]
    assert face_value.levels[2].high < TRUTH.levels[2]
    assert corrected.levels[2].low < TRUTH.levels[2] < corrected.levels[2].high
    for counts in ("events", "exposure"):
        np.testing.assert_allclose(
            getattr(corrected, counts).sum(axis=1), getattr(face_value, counts).sum(axis=1)
        )


def test_with_no_late_levels_the_three_fits_agree():
    flow = graded_employer(400).flow
    days = np.minimum(
        flow.columns["Grade Date"].to_numpy().astype("datetime64[D]"), WINDOW.dates(flow.entry + 1)
    )
    flow = dataclasses.replace(flow, columns=flow.columns.assign(**{"Grade Date": days.astype(str)}))
    fits = analyse(flow, SHORT.replace(draws=1000), Engine()).fits
    for name in ("reduced", "corrected"):
        np.testing.assert_allclose(fits[name].exposure, fits["face_value"].exposure, atol=1e-9)
        ours, theirs = (
            [fit.protected, *fit.levels, *fit.baseline] for fit in (fits[name], fits["face_value"])
        )
        assert [each.value for each in ours] == pytest.approx([each.value for each in theirs], rel=0.04)


def test_the_seed_fixes_the_summary_and_a_short_run_says_that_it_is_short():
    first, again, other = (
        json.dumps(json_value(analyse(SMALL, SHORT.replace(seed=seed), Engine()).summary()))
        for seed in (1, 1, 2)
    )
    assert first == again != other
    assert "has not converged" in json.loads(first)["warnings"][-1]


@pytest.mark.parametrize(
    ("origin", "risk", "wait"), [("hire", 3.12040585, 2.01863775), ("birth", 2.72136752, 6.69560659)]
)
def test_without_dates_the_draws_are_still_those_that_stored_results_hold(origin, risk, wait):
    """The numbers are from the sampler of version 0.1.0, so `--verify` needs them: never regenerate them."""
    correction = analyse(SMALL, SHORT.replace(level_date=None, origin=origin), Engine()).correction
    assert (correction.fit.protected.mean, correction.process[0].estimate.mean) == pytest.approx((risk, wait))


def test_rounds_are_added_until_the_chains_converge_and_progress_only_rises():
    shares = []
    with progress.reported_to(shares.append):
        correction = analyse(SMALL, SETTINGS.replace(draws=400, rounds=20), Engine()).correction
    assert correction.convergence.converged
    assert 400 < correction.draws < 8000
    assert shares == sorted(shares) and 0.6 < shares[-1] <= 1


def test_a_preview_starts_no_sampler():
    class NoJobs(Engine):
        def sample(self, *_):
            pytest.fail("the preview asked for an MCMC run")

    assert list(preview(SMALL, SETTINGS, NoJobs()).fits) == ["unadjusted", "face_value", "reduced"]


@pytest.mark.parametrize("size", [0.001, 1000])
@pytest.mark.parametrize("level_date", ["Grade Date", None])
def test_priors_at_their_limits_give_finite_draws(size, level_date):
    names = [name for name in type(SETTINGS).model_fields if name.endswith(("_shape", "_rate"))]
    settings = SHORT.replace(level_date=level_date, **dict.fromkeys(names, size))
    result = analyse(graded_employer(40).flow, settings, Engine())
    assert all(np.isfinite(each.density).all() for each in result.correction.process)
    assert result.fits["corrected"].exposure.sum() == pytest.approx(result.quick.face_value.exposure.sum())
