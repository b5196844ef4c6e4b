"""The conditional likelihood against listing every choice, the plain recursion, and scipy."""

from itertools import combinations

import numpy as np
import pytest
from scipy.special import gammaln, logsumexp
from scipy.stats import nchypergeom_fisher

from analytics.arrays import Floats, Integers
from analytics.stats.conditional import Cells, conditional_likelihood


def one_set(size: Integers, chosen: Integers) -> Cells:
    return Cells(np.zeros(len(size), np.int64), size, chosen)


def by_listing(size: Integers, chosen: Integers, predictor: Floats) -> tuple[float, Floats]:
    cell = np.repeat(np.arange(len(size)), size)
    choices = np.array(
        [
            np.bincount(cell[list(who)], minlength=len(size))
            for who in combinations(range(len(cell)), chosen.sum())
        ]
    )
    log_total = logsumexp(choices @ predictor)
    return chosen @ predictor - log_total, np.exp(choices @ predictor - log_total) @ choices


def log_polynomial(predictor: Floats, degree: int) -> float:
    logs = np.append(0, np.full(degree, -np.inf))
    for value in predictor:
        logs[1:] = np.logaddexp(logs[1:], logs[:-1] + value)
    return logs[-1]


@pytest.mark.parametrize("spread", [0, 1, 8, 1000])
def test_small_sets_agree_with_listing_every_choice(spread: float) -> None:
    random = np.random.default_rng(1)
    risk_set = np.sort(random.integers(0, 60, 150)) * 3
    size = np.where(np.bincount(risk_set)[risk_set] > 4, 1, random.integers(1, 4, 150))
    chosen, predictor = random.binomial(size, 0.45), 500 + spread * random.normal(size=150)
    listed = [by_listing(*(x[risk_set == g] for x in (size, chosen, predictor))) for g in np.unique(risk_set)]
    log_likelihood, expected = conditional_likelihood(Cells(risk_set, size, chosen), predictor)
    assert log_likelihood == pytest.approx(sum(each[0] for each in listed), rel=1e-11)
    assert expected == pytest.approx(np.concatenate([each[1] for each in listed]), abs=1e-10)


@pytest.mark.parametrize("picked", [2, 5, 21, 24, 150, 398, 399])
def test_larger_sets_agree_with_the_recursion(picked: int) -> None:
    predictor = np.random.default_rng(picked).normal(size=400)
    chosen = (np.arange(400) < picked).astype(np.int64)
    log_likelihood, expected = conditional_likelihood(one_set(np.ones(400, np.int64), chosen), predictor)
    log_total = log_polynomial(predictor, picked)
    assert log_likelihood == pytest.approx(chosen @ predictor - log_total, abs=1e-10)
    first = np.exp(predictor[0] + log_polynomial(predictor[1:], picked - 1) - log_total)
    assert (expected[0], expected.sum()) == pytest.approx((first, picked), rel=1e-10)


def test_a_layoff_of_thousands_gives_the_noncentral_hypergeometric_mean_and_variance() -> None:
    cells = one_set(np.array([20_000, 30_000]), np.array([3_000, 2_000]))
    taken = np.arange(5_001)
    ways = -sum(gammaln(count + 1) for count in (taken, 20_000 - taken, 5_000 - taken, 25_000 + taken))
    log_total = logsumexp(ways + 0.9 * taken) + gammaln(20_001) + gammaln(30_001)
    at = [conditional_likelihood(cells, np.array([0.9 + step, 0])) for step in (-1e-4, 0, 1e-4)]
    mean, variance = nchypergeom_fisher.stats(50_000, 20_000, 5_000, np.exp(0.9))
    assert at[1][0] == pytest.approx(3_000 * 0.9 - log_total, abs=1e-7)
    assert at[1][1][0] == pytest.approx(mean, rel=1e-8)
    assert (at[2][1][0] - at[0][1][0]) / 2e-4 == pytest.approx(variance, rel=1e-5)


def test_no_cells_give_no_evidence() -> None:
    nobody = np.zeros(0, np.int64)
    assert conditional_likelihood(one_set(nobody, nobody), np.zeros(0))[0] == 0
