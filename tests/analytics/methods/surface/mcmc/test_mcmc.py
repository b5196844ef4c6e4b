import io
import json
import pickle
from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from analytics import progress
from analytics.case.study import Study
from analytics.claim.parties import Plaintiff
from analytics.engine import Engine
from analytics.errors import InputError
from analytics.json_values import json_value
from analytics.methods.surface.analyse import analyse
from analytics.methods.surface.mcmc import chain
from analytics.methods.surface.model import log_odds_ratio
from analytics.methods.surface.settings import SurfaceSettings
from analytics.records.flow import INVOLUNTARY, OTHER_EXIT
from analytics.simulation import simulated_employer
from analytics.stats import chains
from components.pages.surface.mcmc_downloads import draws_archive, draws_table
from tests.expected import Expected
from tests.prerequisites import CASES

EMPLOYER = simulated_employer(300)
FLOW, PLAINTIFFS = EMPLOYER.flow, EMPLOYER.plaintiffs()
SETTINGS = SurfaceSettings(method="mcmc", draws=1500, period_days=120, band_years=6)


def run(flow=FLOW, plaintiffs=PLAINTIFFS, engine=None, **changes):
    return analyse(flow, SETTINGS.replace(**changes), plaintiffs, engine or Engine())


@pytest.fixture(scope="module")
def result():
    return run()


def test_case_w_meets_the_reference(shared):
    """The values are from an independent dense computation, and stand in the reference file."""
    study = Study.load(CASES / "reference" / "surface-w-mcmc.toml", Engine()).changed({"surface.draws": 2000})
    summary = study.summary()
    assert summary["surface"]["method"] == "mcmc" and summary["surface"]["mcmc"]["converged"]
    assert Expected(CASES / "reference" / "surface-w-mcmc.toml").faults(summary) == []


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"baseline": "smooth"},
        {"smoothness": 0.02},
        {"anisotropy": 3.0},
        {"anisotropy": 1.0, "smoothness": 1e6},
        {"anisotropy": (1, 0, 0, 0, 0, 1), "shape": 50},
        {"rates": "elicited", "tilt": 1},
    ],
)
def test_it_converges_near_the_live_fit(changes):
    exact, live = run(**changes), run(**changes, method="live")
    assert (exact.method, live.method) == ("mcmc", "live")
    assert exact.posterior.convergence.converged
    assert exact.gap.size < 0.035 and not exact.gap.beyond_chance
    cells = exact.grid.observed & exact.grid.protected
    assert exact.gap.size == pytest.approx(
        np.abs(exact.probability - live.probability)[cells].max(), abs=1e-5
    )
    for row, bounds, other in zip(exact.anisotropy, exact.anisotropy_bounds, live.anisotropy, strict=True):
        assert bounds.lower <= row.posterior <= bounds.upper
        assert row.posterior == pytest.approx(other.posterior, abs=0.01 + 4 * bounds.error)
        assert (bounds.error == 0) == (row.prior in (0, 1))


def test_cell_summaries_are_those_of_the_draws(result):
    plaintiff = result.plaintiffs[0]
    draws = result.run.draws.of_cell(result.cell_of(plaintiff))
    assert plaintiff.probability == (draws > 0).mean()
    for level in (0.005, 0.05, 0.5, 0.9, 0.995):
        (stored,) = result.posterior.quantile(level, np.array([result.cell_of(plaintiff)]))
        assert (draws < stored).mean() == pytest.approx(level, abs=0.002)


def test_the_stated_error_is_the_spread_over_seeds():
    engine = Engine()
    runs = [run(seed=seed, draws=200, engine=engine, period_days=366, band_years=10) for seed in range(16)]
    cells = runs[0].grid.observed & runs[0].grid.protected
    spread = np.std([each.probability[cells] for each in runs], axis=0, ddof=1)
    stated = np.mean([each.run.errors[cells.ravel()] for each in runs], axis=0)
    assert stated.mean() == pytest.approx(spread.mean(), rel=0.25)


def test_the_seed_alone_decides_the_draws(result, monkeypatch):
    monkeypatch.setattr("os.cpu_count", lambda: 1)
    monkeypatch.setattr(chains, "CHUNK_SECONDS", 0.001)
    assert np.array_equal(run().run.draws.log_likelihood, result.run.draws.log_likelihood)
    assert run(seed=2).plaintiffs[0].ratio.log != result.plaintiffs[0].ratio.log


def test_only_the_model_prior_draws_and_seed_call_for_a_new_run():
    engine = Engine()
    first = run(engine=engine, draws=100).run
    assert run(plaintiffs=(), engine=engine, draws=100, threshold=0.9, level=0.5).run is first
    for change in ({"roughness": 2}, {"baseline": "smooth"}, {"seed": 2}, {"draws": 101}):
        assert run(engine=engine, **{"draws": 100} | change).run is not first


def test_a_short_run_is_flagged():
    assert any("has not converged" in warning for warning in run(draws=100).warnings)


def test_a_long_run_is_thinned(monkeypatch):
    monkeypatch.setattr(chain, "MOST_KEPT", 400)
    thinned = run(draws=1000).run.draws
    assert thinned.schedule.thinning == 3 and thinned.models.shape == (4, 333)
    monkeypatch.undo()
    assert np.array_equal(thinned.log_likelihood, run(draws=1000).run.draws.log_likelihood[:, 2::3])


def test_progress_rises_to_one():
    shares = []

    class Watched(Engine):
        def sample(self, step, *arguments):
            with progress.reported_to(shares.append):
                return step(*arguments)

    run(engine=Watched(), draws=100)
    assert shares == sorted(shares) and shares[0] < 1 and shares[-1] == pytest.approx(1)


def terminating_only(kept):
    spared = (FLOW.cause == INVOLUNTARY) & ~kept
    return replace(FLOW, cause=np.where(spared, OTHER_EXIT, FLOW.cause).astype(np.int8))


DEGENERATE = {
    "only older": terminating_only(FLOW.age_on(FLOW.exit) >= 50),
    "one day": terminating_only(FLOW.exit == FLOW.window.day(PLAINTIFFS[0].date)),
    "one person": terminating_only(np.arange(300) == np.argmax(FLOW.cause == INVOLUNTARY)),
}


@pytest.mark.parametrize("name", DEGENERATE)
@pytest.mark.parametrize("changes", [{}, {"baseline": "smooth"}, {"shape": 0.1, "roughness": 100}])
def test_thin_records_give_finite_flagged_numbers(name, changes):
    thin = run(DEGENERATE[name], draws=300, **changes)
    assert thin.warnings
    assert np.isfinite([thin.median, thin.probability]).all() and np.isfinite(thin.limits()).all()
    json.dumps(json_value(thin.summary()), allow_nan=False)


def test_no_terminations_is_refused():
    with pytest.raises(InputError, match="Nobody was involuntarily terminated"):
        run(terminating_only(np.zeros(300, bool)))


def test_where_the_odds_ratio_is_undefined_so_is_its_error():
    young = FLOW.age_on(FLOW.window.days) < 46
    gone = replace(FLOW, hire=np.where(young, np.minimum(FLOW.hire, 1), FLOW.hire))
    gone = replace(gone, exit=np.where(young, np.minimum(FLOW.exit, 900), FLOW.exit))
    outside = Plaintiff(name="Plaintiff C", date=date(1999, 1, 1), age=50)
    late = run(gone, (*PLAINTIFFS, outside), draws=100)
    assert [row["probability_error"] is None for row in late.summary()["plaintiffs"]] == [True, False, True]
    assert np.isnan(late.probability[-1]).all() and late.gap.size < 0.2


def test_downloads_rebuild_the_reported_numbers(result):
    plaintiff, table = result.plaintiffs[0], draws_table(result)
    column = table["log odds ratio, plaintiff 1 (Plaintiff A)"]
    assert len(table) == 6000 and (column > 0).mean() == plaintiff.probability
    archive = np.load(io.BytesIO(draws_archive(pickle.loads(pickle.dumps(result.run)).draws, ["A stamp"])))
    surfaces = (archive["design_2"][plaintiff.period] @ archive["coefficients_2"]).T
    shares = result.grid.reference_shares[[plaintiff.period]]
    rebuilt = log_odds_ratio(surfaces[:, None], shares, "free")[:, 0, plaintiff.band]
    assert rebuilt == pytest.approx(column[archive["model"].ravel() == 2].to_numpy(), abs=1e-4)
