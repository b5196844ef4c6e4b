"""The NumPy stand-ins give what the kernels give."""

import numpy as np
import pytest

from analytics import stand_ins
from analytics.claim.comparison import Comparison
from analytics.engine import Engine
from analytics.methods.surface import likelihood, mixture
from analytics.methods.surface.analyse import analyse
from analytics.methods.surface.plain import STAND_INS
from analytics.methods.surface.settings import SurfaceSettings
from analytics.simulation import simulated_employer
from analytics.stats.conditional import Cells, conditional_likelihood


@pytest.mark.parametrize("spread", [0, 1, 8, 1000])
@pytest.mark.parametrize("largest", [2, 400])
def test_the_conditional_likelihood_is_the_kernels(spread, largest):
    random = np.random.default_rng(1)
    risk_set, size = np.sort(random.integers(0, 60, 200)), random.integers(1, largest + 1, 200)
    cells = Cells(risk_set, size, random.binomial(size, random.choice([0, 0.01, 0.4, 1], 60)[risk_set]))
    predictor = random.normal(0, spread, 200)
    height, expected = STAND_INS[conditional_likelihood](cells, predictor)
    assert height == pytest.approx(conditional_likelihood(cells, predictor)[0], rel=1e-10)
    assert expected == pytest.approx(conditional_likelihood(cells, predictor)[1], abs=1e-8)


@pytest.mark.parametrize(
    ("comparison", "baseline"),
    [(Comparison(within=("Department",), adjust_for=("Sex",)), "free"), (Comparison(), "smooth")],
)
def test_a_fit_is_the_kernels(comparison, baseline):
    employer, settings = (
        simulated_employer(),
        SurfaceSettings(period_days=183, band_years=5, baseline=baseline),
    )

    def fitted():
        fit = analyse(employer.flow, settings, (), Engine(), comparison).posterior
        weights, lattice = fit.weights.ravel(), fit.lattice
        moments = lattice.means, lattice.deviations
        return (
            weights,
            *moments,
            mixture.probability_above_zero(weights, *moments),
            mixture.quantile(0.05, weights, *moments),
        )

    with stand_ins.standing_in(STAND_INS):
        plain = fitted()
    for ours, theirs, tolerance in zip(plain, fitted(), (1e-9, 1e-6, 1e-6, 2e-5, 1e-4), strict=True):
        np.testing.assert_allclose(ours, theirs, atol=tolerance)


def test_a_stand_in_takes_only_small_work_and_only_while_in_force():
    def spread(count):
        ones = np.ones(count, np.int64)
        counts = likelihood.GridCounts.plain(np.arange(count), ones, ones, np.zeros(1, np.int64))
        return likelihood.logits_of(counts, np.ones((count, 1)), np.array([2.0]))[0]

    with stand_ins.standing_in({likelihood.logits_of: lambda *_: ["stood in"]}):
        assert (spread(3), spread(stand_ins.LONGEST + 1)) == ("stood in", 2)
    assert spread(3) == 2
