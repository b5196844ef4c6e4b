import numpy as np
import pytest

from analytics.json_values import json_value
from analytics.stats import diagnostics
from analytics.stats.diagnostics import Convergence


def autoregressive(correlation, length=1000, seed=0):
    draws = np.random.default_rng(seed).standard_normal((4, length))
    for step in range(1, length):
        draws[:, step] += correlation * draws[:, step - 1]
    return draws


CHAINS = {
    "independent": autoregressive(0),
    "sticky": autoregressive(0.9),
    "antithetic": autoregressive(-0.5, 501),
    "shifted": autoregressive(0.5) + np.arange(4)[:, None] * 0.4,
    "wider": autoregressive(0) * np.array([1, 1, 1, 3])[:, None],
    "skewed": np.exp(autoregressive(0.7)),
    "tied": np.round(autoregressive(0.7)),
}
# Printed by arviz-stats 0.8.0: rhat, ess (bulk, tail), mcse of the mean, and the 90% hdi.
ARVIZ = {
    "independent": (1.00034, 3926.1169, 4027.69395, 0.01592, -1.60515, 1.66173),
    "sticky": (1.02625, 185.22744, 330.05317, 0.16877, -4.04309, 3.41003),
    "antithetic": (1.0009, 6602.05999, 1626.18901, 0.01423, -1.99135, 1.82066),
    "shifted": (1.10429, 27.36909, 695.02981, 0.2398, -1.47456, 2.62288),
    "wider": (1.1519, 3900.24985, 32.63336, 0.02755, -2.6723, 2.59966),
    "skewed": (1.00681, 725.08927, 1365.62473, 0.19326, 0.00585, 5.92006),
    "tied": (1.0064, 753.03814, 1203.02525, 0.052, -2.0, 2.0),
}


@pytest.mark.parametrize("name", CHAINS)
def test_measures_agree_with_arviz(name):
    measures = (diagnostics.r_hat, diagnostics.bulk_ess, diagnostics.tail_ess, diagnostics.monte_carlo_error)
    ours = [measure(CHAINS[name]) for measure in measures]
    ours += diagnostics.highest_density_interval(CHAINS[name], 0.9)
    assert ours == pytest.approx(ARVIZ[name], abs=1e-5)


def test_probability_error_is_the_spread_over_repeated_runs():
    runs = [autoregressive(0.8, 500, seed) > 0.5 for seed in range(150)]
    stated = diagnostics.probability_errors(np.array(runs)).mean()
    assert stated == pytest.approx(np.std([run.mean() for run in runs]), rel=0.15)


def test_an_event_never_seen_still_has_an_error():
    assert diagnostics.probability_errors(np.zeros((4, 250), bool)) == 0.001


def test_good_chains_get_a_good_verdict():
    run = Convergence.of({"a": CHAINS["independent"], "b": CHAINS["skewed"]})
    assert run.converged
    assert run.warnings == ()
    assert "1.007" in run.verdict and "725" in run.verdict
    assert run.quantities[0].trace.shape == (4, 500)


@pytest.mark.parametrize(
    "draws",
    [
        CHAINS["shifted"],
        CHAINS["wider"],
        CHAINS["independent"][:, :50],
        CHAINS["independent"] + np.linspace(0, 1, 1000),
        np.zeros((4, 1000)),
        np.arange(4)[:, None] + np.zeros(1000),
    ],
    ids=["shifted", "wider", "short", "drifting", "stuck together", "stuck apart"],
)
def test_bad_chains_are_named_in_a_warning(draws):
    run = Convergence.of({"good": CHAINS["independent"], "bad": draws})
    (warning,) = run.warnings
    assert "not converged" in warning and "“bad”" in warning and "“good”" not in warning
    assert json_value(run.summary())["converged"] is False


def test_a_draw_that_is_not_a_number_is_refused():
    with pytest.raises(ValueError, match="finite"):
        diagnostics.r_hat(np.full((4, 10), np.nan))
