import json

import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy import stats
from statsmodels.stats.contingency_tables import StratifiedTable

from analytics.engine import Engine
from analytics.errors import InputError
from analytics.json_values import json_value
from analytics.methods.selection.analyse import analyse
from analytics.methods.selection.settings import SelectionSettings
from analytics.stats.two_by_two import informative

BERKELEY = [[8, 17, 207, 353], [391, 202, 205, 120], [317, 24, 351, 22]]  # the handout's three departments
WITH_ZEROS = [[5, 3, 2, 9], [4, 0, 3, 6], [0, 4, 1, 7], [7, 5, 4, 12]]


def typed(tables, **settings):
    return analyse(None, SelectionSettings(tables=tables, **settings), (), Engine())


def strata(least, most):
    return st.lists(st.lists(st.integers(least, most), min_size=4, max_size=4), min_size=2, max_size=6)


def test_the_handout():
    result = typed(BERKELEY, standard_error="hauck")
    assert [stratum.ratio.value for stratum in result.strata] == pytest.approx(
        [0.8025, 1.13306, 0.82787], abs=1e-5
    )
    assert (result.pooled.ratio.value, result.pooled.g_squared) == pytest.approx((1.91156, 48.8494), rel=1e-5)
    common = result.mantel_haenszel.estimate
    assert (common.se, common.ratio.low, common.ratio.high) == pytest.approx(
        (0.12519, 0.8171, 1.3348), abs=2e-4
    )
    assert common.p_two_sided == pytest.approx(0.729, abs=1e-3)
    assert (result.logistic.ratio.log, result.logistic.se) == pytest.approx((0.04334, 0.12469), abs=1e-5)
    assert result.homogeneity.likelihood_ratio.statistic == pytest.approx(1.2725, abs=1e-4)
    assert result.pooling_misleads
    assert not result.strata_disagree


def test_the_handouts_slips_are_not_repeated():
    # It prints 1.04433, 1.0473 and 1.2044; these follow from its own formulas and weights.
    result = typed(BERKELEY)
    assert result.mantel_haenszel.estimate.ratio.value == pytest.approx(1.04423, abs=1e-5)
    assert result.woolf.ratio.value == pytest.approx(1.0454, abs=1e-4)
    assert result.homogeneity.woolf.statistic == pytest.approx(1.2625, abs=1e-4)


def test_zero_cells_agree_with_r():
    # mantelhaen.test and glm
    result = typed(WITH_ZEROS)
    common, logistic = result.mantel_haenszel, result.logistic
    assert (
        common.estimate.ratio.value,
        common.estimate.ratio.low,
        common.estimate.ratio.high,
    ) == pytest.approx((5.29157239819, 1.74571719151, 16.0396761752))
    assert (common.statistic, common.p_two_sided) == pytest.approx((9.00593330927, 0.00269104531758))
    assert (result.exact.p_two_sided, result.exact.p_one_sided) == pytest.approx(
        (0.004110003772, 0.002742946035)
    )
    assert (logistic.ratio.log, logistic.se) == pytest.approx((1.70038120217, 0.57420799299))
    assert result.homogeneity.likelihood_ratio.statistic == pytest.approx(4.8950687605)
    corrected = typed(WITH_ZEROS, continuity=True).mantel_haenszel
    assert (corrected.statistic, corrected.p_one_sided) == pytest.approx((7.5325277473, 0.00302974148411))


def test_zero_cells_are_explained():
    result = typed(WITH_ZEROS, standard_error="hauck")
    assert result.mantel_haenszel.se_hauck is None
    assert result.mantel_haenszel.estimate.se == result.mantel_haenszel.se
    assert any("Hauck" in warning for warning in result.warnings)
    assert (result.strata[1].ratio.value, result.strata[2].ratio.value) == (np.inf, 0)
    assert json_value(result.strata[1])["odds_ratio"] is None
    assert "infinite" in result.strata[1].note
    assert "½" in result.woolf.note


def test_tiny_p_values_agree_with_r():
    result = typed([[90, 10, 12, 88], [80, 20, 15, 85], [70, 5, 9, 60]])
    assert result.mantel_haenszel.p_two_sided == pytest.approx(2.76122035403e-66, rel=1e-8, abs=0)
    assert result.logistic.p_two_sided == pytest.approx(1.10571707914e-49, rel=1e-4, abs=0)


def test_one_table_by_hand():
    pooled = typed([[6, 4, 9, 21]]).pooled
    assert (pooled.protected_rate, pooled.others_rate, pooled.ratio.value) == pytest.approx((0.6, 0.3, 3.5))
    assert (pooled.expected, pooled.shortfall, pooled.four_fifths_ratio) == pytest.approx((3.75, 2.25, 4 / 7))
    assert pooled.standard_deviations == pytest.approx(2.25 / stats.hypergeom.std(40, 10, 15))


def test_strata_without_information_are_listed_and_change_nothing_across_strata():
    idle = [["One", 1, 0, 0, 0], ["Calm", 0, 5, 0, 9], ["Young", 0, 0, 3, 4], ["Empty", 0, 0, 0, 0]]
    result, without = typed(BERKELEY + idle), typed(BERKELEY)
    assert [stratum.name for stratum in result.uninformative] == ["One", "Calm", "Young", "Empty"]
    assert "one person" in result.uninformative[0].note
    assert any("4 of the 7 strata" in warning for warning in result.warnings)
    assert (result.mantel_haenszel, result.homogeneity) == (without.mantel_haenszel, without.homogeneity)
    assert result.pooled.protected_total == without.pooled.protected_total + 6


def test_breslow_day_at_a_common_odds_ratio_of_exactly_one():
    result = typed([[15, 5, 5, 15], [5, 15, 15, 5]])
    assert result.mantel_haenszel.estimate.ratio.value == 1
    # Every fitted cell is 10, so each stratum adds 5² / 2.5.
    assert result.homogeneity.breslow_day.statistic == pytest.approx(20)
    assert result.strata_disagree


def test_a_continuity_correction_larger_than_the_difference_stops_at_zero():
    common = typed([[5, 5, 5, 6]], continuity=True).mantel_haenszel
    assert 0 < common.shortfall < 0.5
    assert (common.statistic, common.p_two_sided) == (0, 1)


def test_an_infinite_common_odds_ratio_leaves_the_exact_test():
    result = typed([[3, 2, 0, 5], [2, 0, 1, 4]])
    assert result.mantel_haenszel.estimate.ratio is result.logistic.ratio is result.homogeneity is None
    assert "infinite" in result.logistic.note
    assert result.exact.p_one_sided == pytest.approx(10 / 120 * 5 / 35)


def test_a_reversal_is_named():
    result = typed([[1, 19, 20, 80], [70, 30, 18, 2]])
    assert "fared worse in the pooled table, but better within strata" in result.warnings[0]


def test_the_choice_of_sides_picks_the_p_value():
    assert typed([[19, 9, 9, 13]], sides="one").summary()["p"] == pytest.approx(0.05253298)
    assert typed([[19, 9, 9, 13]]).summary()["p"] == pytest.approx(0.08569064)


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ([[0, 5, 0, 5]], "nobody in it had the adverse"),
        ([[2, 3, 0, 0], [0, 0, 4, 1]], "No stratum holds both"),
    ],
)
def test_nothing_to_compare_is_said(tables, message):
    with pytest.raises(InputError, match=message):
        typed(tables)


@given(strata(1, 80))
def test_agrees_with_statsmodels(cells):
    result, peer = typed(cells), StratifiedTable(list(np.reshape(cells, (-1, 2, 2))))
    common = result.mantel_haenszel
    assert (common.estimate.ratio.value, common.se) == pytest.approx(
        (peer.oddsratio_pooled, peer.logodds_pooled_se)
    )
    assert common.statistic == pytest.approx(peer.test_null_odds().statistic)
    assume(abs(peer.oddsratio_pooled - 1) > 1e-3)  # where statsmodels divides by zero
    for ours, adjust in ((result.homogeneity.breslow_day, False), (result.homogeneity.tarone, True)):
        assert ours.statistic == pytest.approx(peer.test_equal_odds(adjust).statistic, abs=1e-7)


@pytest.mark.parametrize("seed", range(15))
def test_the_logistic_model_and_g_squared_agree_with_statsmodels_and_scipy(seed):
    cells = np.random.default_rng(seed).integers(1, 60, (4, 4))
    result = typed(cells.tolist())
    design = np.column_stack([np.tile([1, 0], 4), np.repeat(np.eye(4), 2, axis=0)])
    peer = sm.GLM(cells.reshape(-1, 2), design, sm.families.Binomial()).fit(tol=1e-13)
    assert (result.logistic.ratio.log, result.logistic.se) == pytest.approx((peer.params[0], peer.bse[0]))
    assert result.homogeneity.likelihood_ratio.statistic == pytest.approx(peer.deviance)
    g_test = stats.chi2_contingency(cells[0].reshape(2, 2), correction=False, lambda_=0)
    assert (result.strata[0].g_squared, result.strata[0].g_squared_p) == pytest.approx(g_test[:2])


@given(strata(0, 2) | st.lists(st.lists(st.sampled_from([0, 1, 10**9]), min_size=4, max_size=4), max_size=3))
def test_no_table_gives_nan_or_infinity(cells):
    assume(cells and informative(np.array(cells)).any())
    result = typed(cells)
    json.dumps(result.summary(), allow_nan=False, default=spelled_out)


def spelled_out(part):
    """Only a table's own ratio and upper limit may be infinite, and the JSON gives those as null."""
    values = part.summary() if hasattr(part, "summary") else vars(part)
    may_be_infinite = ("odds_ratio", "high") if hasattr(part, "fisher") else ()
    return {
        name: value for name, value in values.items() if not (name in may_be_infinite and value == np.inf)
    }
