import numpy as np
import pytest
from scipy import stats

from analytics.decisions.pools import Pools
from analytics.errors import InputError
from analytics.methods.surface.grid import count_grid
from analytics.methods.surface.prior import ANISOTROPIES, build_prior, contrast_variance
from analytics.methods.surface.settings import SurfaceSettings
from analytics.methods.surface.weighing import weigh
from analytics.simulation import simulated_employer

GRID = count_grid(Pools(simulated_employer().flow), SurfaceSettings())
LADDER = np.linspace(8, -12, 36)


def prior_of(**settings):
    return build_prior(SurfaceSettings(**settings), GRID)


def test_the_default_is_tables_2_and_3():
    prior = prior_of(roughness=10)
    assert prior.weights == pytest.approx([0.08, 0.16, 0.26, 0.26, 0.16, 0.08])
    assert prior.rates == pytest.approx([50.4, 42.6, 39.3, 43.0, 58.1, 99.0])


def test_a_tilt_multiplies_the_weights_by_a_power_of_the_anisotropy():
    weights = prior_of(anisotropy=(1, 1, 1, 1, 0, 0), tilt=1).weights
    assert weights == pytest.approx(np.array([8, 4, 2, 1, 0, 0]) / 15)


def test_a_held_anisotropy_keeps_its_own_value():
    assert prior_of(anisotropy=2).weights.tolist() == [0, 0, 1, 0, 0, 0]
    between = prior_of(anisotropy=2**0.5)
    assert between.anisotropies == (2**0.5,)
    assert between.rates == pytest.approx([(3.93 * 4.30) ** 0.5])


@pytest.mark.parametrize("value", ["smooth", 0, 1000, [1, 2], [0] * 6, [1, 1, 1, 1, 1, -1]])
def test_a_bad_anisotropy_is_explained(value):
    with pytest.raises(InputError, match="six weights"):
        SurfaceSettings.parse({"anisotropy": value})


def test_the_variance_of_the_papers_contrast():
    # Half a quarter of 1600 days and a decade of 45 years; 0.000176 by an independent computation.
    assert contrast_variance(365.25 / 8 / 1600, 10 / 45, 1) == pytest.approx(0.000176, abs=1e-6)


def test_an_elicited_prior_gives_the_stated_confidence():
    prior = prior_of(rates="elicited", shape=2, elicited_percent=30, elicited_confidence=0.8)
    steps = 91 / 2 / (7 * (GRID.periods - 1)), 10 / (2 * (GRID.bands - 1))
    random = np.random.default_rng(1)
    for anisotropy, rate in zip(ANISOTROPIES, prior.rates, strict=True):
        smoothness = random.gamma(2, 1 / rate, 50_000)
        contrasts = random.normal(0, np.sqrt(contrast_variance(*steps, anisotropy) / smoothness))
        assert np.mean(np.abs(contrasts) < 0.3) == pytest.approx(0.8, abs=0.01)


@pytest.mark.parametrize("shape", [0.5, 50])
def test_weighing_is_conjugate_for_gamma_shaped_evidence(shape):
    # Evidence λ³ exp(−2λ) turns gamma(shape, rate) into gamma(shape + 3, rate + 2).
    log_evidence = np.tile(3 * LADDER - 2 * np.exp(LADDER), (6, 1))
    weights, smoothness = weigh(log_evidence, LADDER, prior_of(anisotropy=1, shape=shape, roughness=10))
    assert weights[3].sum() == pytest.approx(1)
    for level in (0.05, 0.5, 0.95):
        assert smoothness.quantile(level) == pytest.approx(
            stats.gamma.ppf(level, shape + 3, scale=1 / 45), 0.02
        )


def test_a_held_smoothness_is_shared_between_its_neighbours():
    held = np.exp(0.75 * LADDER[10] + 0.25 * LADDER[11])
    weights, smoothness = weigh(np.zeros((6, 36)), LADDER, prior_of(smoothness=held))
    assert weights.sum(axis=0)[10:12] == pytest.approx([0.75, 0.25])
    assert smoothness.quantile(0.05) == pytest.approx(held)
