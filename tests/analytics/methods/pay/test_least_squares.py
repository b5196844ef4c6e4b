import numpy as np
import pytest
import statsmodels.api as sm
from scipy.optimize import minimize
from statsmodels.tools.numdiff import approx_hess

from analytics.methods.pay.least_squares import least_squares
from analytics.methods.pay.published import published_fit


@pytest.mark.parametrize("seed", range(20))
def test_agrees_with_statsmodels(seed):
    random = np.random.default_rng(seed)
    rows, count = random.integers(15, 200), random.integers(1, 9)
    columns = random.normal(3, 1, (rows, count)) * 10.0 ** random.integers(-2, 3, count)
    outcome = columns @ random.normal(size=count) + random.normal(size=rows) * random.uniform(1, 9, rows)
    ours, peer = least_squares(columns, outcome), sm.OLS(outcome, sm.add_constant(columns)).fit()
    assert ours.coefficients == pytest.approx(peer.params)
    assert ours.r_squared == pytest.approx(peer.rsquared)
    assert ours.leverage == pytest.approx(peer.get_influence().hat_matrix_diag)
    for kind, errors in (("classical", peer.bse), ("HC1", peer.HC1_se), ("HC3", peer.HC3_se)):
        assert ours.se[kind] == pytest.approx(errors)


def test_longleys_ill_conditioned_data_give_the_certified_values():
    data = sm.datasets.longley.load_pandas()
    fit = least_squares(data.exog.to_numpy(), data.endog.to_numpy())
    # NIST Statistical Reference Datasets: the constant and the first slope
    assert fit.coefficients[:2] == pytest.approx([-3482258.63459582, 15.0618722713733], rel=1e-10)
    assert fit.se["classical"][:2] == pytest.approx([890420.383607373, 84.9149257747669], rel=1e-10)


def test_a_collinear_column_is_traced_to_its_parts():
    a, b, c, outcome = np.random.default_rng(1).normal(size=(4, 30))
    fit = least_squares(np.column_stack([a, b, c, 2 * a - c + 7]), outcome)
    assert (fit.kept, fit.collinear) == ([0, 1, 2], {3: [0, 2]})
    assert fit.coefficients == pytest.approx(least_squares(np.column_stack([a, b, c]), outcome).coefficients)


def test_the_published_fit_maximises_the_likelihood_of_equation_12_as_printed():
    random = np.random.default_rng(2)
    x = random.uniform(0.5, 3, (80, 2))
    y = 10 + x @ [0.5, -0.3] + random.normal(0, 0.3, 80)

    def minus_log_likelihood(b):
        a, d = np.column_stack([x, y - b[0]]), np.column_stack([x, x @ b[1:3]])
        squares = ((a * a).sum(1) * (d * d).sum(1) - (a * d).sum(1) ** 2) / (d * d).sum(1)
        return np.sum(squares / (2 * b[3] ** 2) + np.log(b[3] * np.sqrt(2 * np.pi)))

    start = least_squares(x, y)
    ours = published_fit(x, y, start.coefficients, start.whitener)
    options = {"xatol": 1e-8, "fatol": 1e-12, "maxfev": 5000}
    peer = minimize(minus_log_likelihood, [*start.coefficients, 0.3], method="Nelder-Mead", options=options)
    assert [*ours.coefficients, ours.sigma, -ours.log_likelihood] == pytest.approx(
        [*peer.x, peer.fun], abs=1e-6
    )
    covariance = np.linalg.inv(approx_hess(peer.x, minus_log_likelihood))
    assert ours.covariance == pytest.approx(covariance[:3, :3], rel=1e-3)
