import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import norm

from analytics.methods.surface import mixture


def random_mixture(seed, spread):
    random = np.random.default_rng(seed)
    shape = (5, 300)
    return random.dirichlet(np.ones(5)), random.normal(0, spread, shape), random.lognormal(-1, 1, shape)


@given(st.integers(0, 999), st.sampled_from([0.1, 1, 20]))
def test_probabilities_agree_with_scipy(seed, spread):
    weights, means, deviations = random_mixture(seed, spread)
    expected = weights @ norm.sf(0, means, deviations)
    assert mixture.probability_above_zero(weights, means, deviations) == pytest.approx(expected, abs=2e-4)


@given(st.integers(0, 999), st.sampled_from([0.1, 1, 20]), st.sampled_from([0.005, 0.05, 0.5, 0.95]))
def test_quantiles_invert_scipys_distribution_even_with_far_apart_modes(seed, spread, level):
    weights, means, deviations = random_mixture(seed, spread)
    found = mixture.quantile(level, weights, means, deviations)
    assert weights @ norm.cdf(found, means, deviations) == pytest.approx(level, abs=5e-4)
