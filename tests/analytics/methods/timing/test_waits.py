import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from analytics.methods.timing.waits import STAGE, log_density, rank_of, set_stage, survival, wait_at


def stage(shape, rate):
    made = np.zeros(1, STAGE)[0]
    set_stage(made, float(shape), float(rate), 0.2)
    return made


@pytest.mark.parametrize("shape", [0.05, 0.7, 1, 3, 12.5, 150, 5000])
def test_the_gamma_distribution_is_scipys(shape):
    gamma = stats.gamma(shape, scale=1 / 1.7)
    for wait in gamma.isf([1 - 1e-6, 0.9, 0.5, 0.1, 1e-2, 1e-4, 1e-9, 1e-60]):
        assert survival(stage(shape, 1.7), wait) == pytest.approx(gamma.sf(wait), rel=1e-6, abs=0)
        assert log_density(stage(shape, 1.7), wait) == pytest.approx(gamma.logpdf(wait), abs=1e-8)


@given(st.floats(0.05, 0.95), st.floats(0.5, 20), st.floats(0.5, 6), st.floats(0.2, 3))
def test_ranking_a_wait_can_be_undone_and_has_the_stated_slope(share, room, shape, rate):
    waits, wait = stage(shape, rate), share * room
    rank, slope = rank_of(waits, wait, room)
    assert wait_at(waits, rank, room) == pytest.approx((wait, slope))
    longer, shorter = (wait_at(waits, rank * np.exp(step), room)[0] for step in (-1e-5, 1e-5))
    assert (longer - shorter) / 2e-5 == pytest.approx(slope, rel=1e-4)
