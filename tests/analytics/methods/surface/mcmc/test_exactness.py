"""The sampler against answers that owe nothing to it: the prior, and a naive sampler of the same model."""

from datetime import date

import numpy as np
import pytest
from scipy import stats
from scipy.special import comb, expit, logit

from analytics.methods.surface.grid import Grid
from analytics.methods.surface.mcmc.draws import sample_grid
from analytics.methods.surface.model import checked_counts, design_matrix, linear_precisions
from analytics.methods.surface.prior import build_prior
from analytics.methods.surface.settings import SurfaceSettings
from analytics.records.flow import Window
from analytics.stats.diagnostics import monte_carlo_error
from benchmarks.from_prior import coverage, draws_without_likelihood

COARSE = {"period_days": 120, "band_years": 6}
# So few people that the posterior is far from normal. Two of the four bands are under the cut-off.
AT_RISK = np.array([[4, 3, 5, 2], [2, 0, 3, 3], [3, 4, 2, 5]])
TERMINATED = np.array([[0, 0, 4, 0], [0, 0, 1, 0], [2, 0, 1, 4]])
TINY = Grid(Window(date(2020, 1, 1), date(2020, 1, 21)), 7, 20, 10, 40, AT_RISK, TERMINATED)


def assert_mean(draws, expected):
    assert np.mean(draws) == pytest.approx(expected, abs=4 * monte_carlo_error(draws))


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"anisotropy": (1, 0, 0, 3, 0, 2), "shape": 20, "baseline": "smooth"},
        {"anisotropy": "time-smooth", "rates": "elicited", "shape": 0.3},
    ],
)
def test_without_the_likelihood_it_returns_the_prior(changes):
    settings = SurfaceSettings(draws=3000, **COARSE, **changes)
    draws, weights, rates = draws_without_likelihood(settings)
    for model, weight in enumerate(weights):
        assert_mean(draws.models == model, weight)
    levels = stats.gamma.cdf(np.exp(draws.log_smoothness), settings.shape, scale=1 / rates)
    for level in (0.02, 0.25, 0.5, 0.75, 0.98):
        assert_mean(levels < level, level)
    assert_mean(np.hstack([each[0] for each in draws.coefficients])[None] ** 2, 100)


def every_choice(at_risk, total):
    """The ways to take so many from the bands, and the log of the number of sets of people that give each."""
    outcomes = np.array([taken for taken in np.ndindex(*at_risk + 1) if sum(taken) == total])
    return outcomes, np.log(comb(at_risk, outcomes)).sum(axis=1)


def plain_metropolis(settings, prior, walkers=300, sweeps=400):
    """Independent walkers that move one coordinate at a time, in a space of fixed dimension.

    The coordinates are ρ's place, log λ, and the coefficients over their prior deviations.
    Returns ρ, log λ and the surface for the later sweeps, with walkers on the first axis.
    """
    random, linear = np.random.default_rng(1), len(linear_precisions(settings))
    matrices = [design_matrix(TINY, settings, value) for value in prior.anisotropies]
    widest = max(matrix.shape[1] for matrix in matrices)
    designs = np.array([np.pad(matrix, ((0, 0), (0, widest - matrix.shape[1]))) for matrix in matrices])
    choices = list(map(every_choice, AT_RISK, TERMINATED.sum(axis=1)))

    def evaluate(state):
        models, log_smoothness, scores = state[0].astype(int), state[1], state[2:]
        coefficients = np.vstack([scores[:linear], scores[linear:] * np.exp(-log_smoothness / 2)])
        surfaces = np.einsum("wck,kw->wc", designs[models], coefficients).reshape(-1, *AT_RISK.shape)
        height = (TERMINATED * surfaces).sum(axis=(1, 2))
        if settings.baseline == "smooth":
            height -= (AT_RISK * np.logaddexp(0, surfaces)).sum(axis=(1, 2))
        else:
            for period, (outcomes, log_ways) in enumerate(choices):
                height -= np.logaddexp.reduce(surfaces[:, period] @ outcomes.T + log_ways, axis=1)
        height -= (scores[:linear] ** 2).sum(axis=0) / 200 + (scores[linear:] ** 2).sum(axis=0) / 2
        if not settings.smoothness:
            scaled = prior.rates[models] * np.exp(log_smoothness)
            height += prior.shape * np.log(scaled) - scaled
        return height, surfaces

    state, kept = np.zeros((2 + widest, walkers)), []
    state[1] = np.log(settings.smoothness or 0.01)
    moving = [0, *[1] * (not settings.smoothness), *range(2, 2 + widest)]
    height, _ = evaluate(state)
    for _ in range(sweeps):
        for coordinate in moving:
            new = state.copy()
            new[coordinate] += random.normal(0, 1.5, walkers)
            if coordinate == 0:  # proposing from the prior cancels it
                new[0] = random.choice(len(designs), walkers, p=prior.weights)
            new_height, _ = evaluate(new)
            accepted = np.log(random.random(walkers)) < new_height - height
            state, height = np.where(accepted, new, state), np.where(accepted, new_height, height)
        kept.append((np.take(prior.anisotropies, state[0].astype(int)), state[1], evaluate(state)[1]))
    return [np.stack(each, axis=1) for each in zip(*kept[sweeps // 2 :], strict=True)]


@pytest.mark.parametrize(
    "changes",
    [
        {"roughness": 40, "shape": 2},
        {"roughness": 40, "shape": 2, "baseline": "smooth"},
        {"smoothness": 0.01},
    ],
)
def test_it_agrees_with_plain_metropolis_on_a_tiny_case(changes):
    settings = SurfaceSettings(draws=5000, anisotropy=(1, 0, 0, 1, 0, 1), **changes)
    prior = build_prior(settings, TINY)
    draws = sample_grid(TINY, checked_counts(TINY, settings.baseline), settings, prior)
    anisotropy, log_smoothness, surfaces = plain_metropolis(settings, prior)

    def compare(sampled, other):
        error = np.hypot(monte_carlo_error(sampled), stats.sem(other.mean(axis=1)))
        assert sampled.mean() == pytest.approx(other.mean(), abs=4 * error + 1e-9)

    for value in draws.anisotropies:
        compare(draws.anisotropy == value, anisotropy == value)
    compare(draws.log_smoothness, log_smoothness)
    for period, band in ((0, 2), (0, 3), (1, 3), (2, 2)):
        younger, shares = surfaces[..., period, :2], AT_RISK[period, :2] / AT_RISK[period, :2].sum()
        reference = (
            np.log(np.exp(younger) @ shares)
            if settings.baseline == "free"
            else logit(expit(younger) @ shares)
        )
        ratios, sampled = surfaces[..., period, band] - reference, draws.of_cell(TINY.cell(period, band))
        for edge in (-1, 0, 2):
            compare(sampled > edge, ratios > edge)


def test_live_intervals_cover_surfaces_drawn_from_the_prior():
    """A short form of benchmarks/calibration.py; its standard error is about 0.02."""
    assert 0.84 < coverage(SurfaceSettings(**COARSE), 60).mean() < 0.96
