import numpy as np
import pytest
import statsmodels.api as sm
from scipy.special import expit, logit, logsumexp
from scipy.stats import nchypergeom_fisher
from statsmodels.discrete.conditional_models import ConditionalLogit

from analytics.methods.surface.laplace import fit_path
from analytics.methods.surface.model import informative_counts, log_odds_ratio

NO_PRIOR = np.array([1e-9])


def test_periods_that_show_no_choice_drop_out():
    at_risk = np.array([[5, 5], [5, 5], [2, 3], [0, 4], [1, 9]])
    terminated = np.array([[0, 0], [1, 0], [2, 3], [0, 1], [1, 8]])
    counts = informative_counts(at_risk, terminated, "free")
    assert counts.cells.tolist() == [2, 3, 8, 9]
    assert counts.starts.tolist() == [0, 2, 4]
    assert len(informative_counts(at_risk, terminated, "smooth").cells) == 9


def test_log_odds_ratios_worked_by_hand():
    chances, shares = np.array([[0.1, 0.3, 0.5]] * 2), np.array([[0.25, 0.75], [0, 0]])
    smooth, free = (
        log_odds_ratio(logit(chances), shares, "smooth"),
        log_odds_ratio(np.log(chances), shares, "free"),
    )
    assert np.exp(smooth[0, 2]) == pytest.approx(3)  # odds 1 against a rate of 0.25
    assert np.exp(free[0, 2]) == pytest.approx(2)
    assert np.isnan([smooth[1], free[1]]).all()


def test_large_counts_agree_with_statsmodels():
    random = np.random.default_rng(1)
    at_risk, design = np.full((6, 5), 50_000), random.normal(size=(30, 3))
    logits = (design @ [0.3, -0.2, 0.1]).reshape(6, 5) + random.normal(-2, 1, (6, 1))
    counts = informative_counts(at_risk, random.binomial(at_risk, expit(logits)), "free")
    path = fit_path(counts, design, NO_PRIOR, np.array([1e-8, 1e-9]))
    outcomes = np.column_stack([counts.terminated, counts.at_risk - counts.terminated])
    dummies = np.repeat(np.eye(6), 5, axis=0)
    expected = sm.GLM(outcomes, np.hstack([design, dummies]), sm.families.Binomial()).fit()
    assert path.means[1] == pytest.approx(expected.params[:3], abs=1e-4)
    assert path.roots[1] @ path.roots[1].T == pytest.approx(expected.cov_params()[:3, :3], rel=0.01)


def test_single_terminations_agree_with_the_exact_conditional_likelihood():
    random = np.random.default_rng(2)
    at_risk = np.tile([40, 20], (60, 1))
    older = random.random(60) < 0.5
    counts = informative_counts(at_risk, np.column_stack([~older, older]).astype(int), "free")
    path = fit_path(counts, np.tile([[0.0], [1.0]], (60, 1)), NO_PRIOR, np.ones(1))
    fired = np.zeros((60, 60))
    fired[np.arange(60), np.where(older, 59, 0)] = 1
    is_older, period = np.tile(np.arange(60) >= 40, 60).astype(float), np.repeat(np.arange(60), 60)
    expected = ConditionalLogit(fired.ravel(), is_older[:, None], groups=period).fit()
    assert path.means[0] == pytest.approx(expected.params, abs=0.02)
    assert path.roots[0, 0] == pytest.approx(expected.bse, rel=0.02)


def test_evidence_and_mean_agree_with_quadrature():
    at_risk, terminated = np.array([[60, 40]]), np.array([[5, 9]])
    smoothness = np.geomspace(30, 0.03, 13)
    counts = informative_counts(at_risk, terminated, "free")
    path = fit_path(counts, np.array([[0.0], [1.0]]), np.empty(0), smoothness)
    effect = np.linspace(-4, 6, 500)
    joint = (
        nchypergeom_fisher.logpmf(9, 100, 40, 14, np.exp(effect))
        + (np.log(smoothness)[:, None] - np.outer(smoothness, effect**2)) / 2
    )
    evidence = logsumexp(joint, axis=1)
    assert np.ptp(path.log_evidence - evidence) < 0.02
    assert path.means[:, 0] == pytest.approx(np.exp(joint - evidence[:, None]) @ effect, abs=0.01)
