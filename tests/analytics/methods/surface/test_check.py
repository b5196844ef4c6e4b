"""One layoff and two age bands, where quadrature gives the exact posterior."""

from datetime import date

import numpy as np
import pytest
from scipy.special import comb, logsumexp

from analytics.methods.surface.grid import Grid
from analytics.methods.surface.lattice import fit_grid
from analytics.methods.surface.live import LivePosterior
from analytics.methods.surface.prior import build_prior
from analytics.methods.surface.settings import SurfaceSettings
from analytics.records.flow import Window

WEEK = Window(date(2020, 1, 1), date(2020, 1, 7))
SETTINGS = SurfaceSettings(anisotropy=3)


def exact_probability_and_median(younger, older):
    effect, taken = np.linspace(-50, 50, 1000), np.arange(younger + older + 1)
    log_terms = np.log(comb(50, taken) * comb(50, taken[::-1])) + np.outer(effect, taken)
    masses = np.exp(log_terms[:, older] - logsumexp(log_terms, axis=1) - effect**2 / 200)
    masses /= masses.sum()
    return masses[effect > 0].sum(), np.interp(0.5, masses.cumsum() - masses / 2, effect)


@pytest.mark.parametrize(
    ("younger", "older", "tolerance", "flagged"),
    [(5, 9, 0.01, False), (0, 5, 0.04, True), (0, 1, 0.04, True)],
)
def test_a_skewed_posterior_is_close_and_flagged(younger, older, tolerance, flagged):
    grid = Grid(WEEK, 7, 38, 2, 40, np.array([[50, 50]]), np.array([[younger, older]]))
    live = LivePosterior.under(build_prior(SETTINGS, grid), fit_grid(grid, SETTINGS, (3.0,)))
    probability, median = exact_probability_and_median(younger, older)
    assert live.probability(np.array([1]))[0] == pytest.approx(probability, abs=tolerance)
    assert live.quantile(0.5, np.array([1]))[0] == pytest.approx(median, rel=0.03)
    assert any("approximation is poor" in warning for warning in live.warnings) == flagged
