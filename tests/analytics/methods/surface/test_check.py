"""One layoff and two age bands, where quadrature gives the exact posterior."""

from datetime import date

import numpy as np
import pytest
from scipy.special import comb, logsumexp
from scipy.stats import nchypergeom_fisher

from analytics.methods.surface.grid import Grid
from analytics.methods.surface.lattice import fit_grid
from analytics.methods.surface.live import LivePosterior
from analytics.methods.surface.mcmc.draws import sample_grid
from analytics.methods.surface.model import linear_precisions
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


def test_a_sceptical_prior_of_the_trend_gives_the_exact_posterior_live_and_sampled():
    grid = Grid(WEEK, 7, 38, 2, 40, np.array([[15, 15]]), np.array([[1, 4]]))
    settings = SETTINGS.replace(slope_sd=0.5, draws=2000)
    effects = np.linspace(-3, 3, 300)
    masses = nchypergeom_fisher.pmf(4, 30, 15, 5, np.exp(effects)) * np.exp(-(effects**2) / 2 / 0.5**2)
    exact = masses[effects > 0].sum() / masses.sum()
    prior, lattice = build_prior(settings, grid), fit_grid(grid, settings, (3.0,))
    assert LivePosterior.under(prior, lattice).probability(np.array([1]))[0] == pytest.approx(
        exact, abs=0.005
    )
    sampled = sample_grid(grid, lattice.counts, settings, prior).of_cell(1)
    assert (sampled > 0).mean() == pytest.approx(exact, abs=0.025)


def test_doubt_about_the_trend_leaves_the_overall_rate_alone():
    assert linear_precisions(SETTINGS.replace(baseline="smooth", slope_sd=0.5)).tolist() == [0.01, 0.01, 4]
