import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from analytics.stats.exact_counts import (
    distribution_and_p_values,
    distribution_at_odds,
    fisher_test,
    stratified_test,
)
from analytics.stats.significance import SMALLEST_P


def close(value, rel=1e-9):
    return pytest.approx(value, rel=rel, abs=0)


@pytest.mark.parametrize(
    ("table", "two_sided", "one_sided"),
    [  # R's fisher.test
        ([345, 455, 260, 345], 0.956677863993, 0.499444419287),
        ([22, 0, 0, 102], 7.17506678624e-25, 7.17506678624e-25),
        ([3, 5, 15, 121], 0.061894689529, 0.061894689529),
        ([19, 9, 9, 13], 0.0856906414863, 0.0525329833358),
    ],
)
def test_fisher_agrees_with_r(table, two_sided, one_sided):
    test = fisher_test(np.array(table))
    assert (test.p_two_sided, test.p_one_sided) == close((two_sided, one_sided))


@given(st.lists(st.integers(0, 30) | st.integers(0, 250), min_size=4, max_size=4))
def test_fisher_agrees_with_scipy(table):
    test, square = fisher_test(np.array(table)), np.reshape(table, (2, 2))
    assert test.p_two_sided == close(stats.fisher_exact(square).pvalue)
    assert test.p_one_sided == close(stats.fisher_exact(square, alternative="greater").pvalue)


def test_fisher_on_millions_agrees_with_scipy():
    table = np.array([1_004_000, 9_000_000, 2_000_000, 18_000_000])
    expected = stats.hypergeom.sf(table[0] - 1, table.sum(), table[:2].sum(), table[::2].sum())
    assert fisher_test(table).p_one_sided == close(expected, rel=1e-6)


def test_mid_p_by_hand():
    # The lady tasting tea: the five outcomes have 1, 16, 36, 16 and 1 chances in 70.
    test = fisher_test(np.array([3, 1, 1, 3]))
    assert (test.mid_p_one_sided, test.mid_p_two_sided) == close((9 / 70, 18 / 70))


def in_whole_numbers(cells):
    """Both p-values by counting, with no rounding anywhere."""
    ways = np.array([1], dtype=object)
    for a, b, c, d in cells:
        stratum = [math.comb(a + b, k) * math.comb(c + d, a + c - k) for k in range(a + c + 1)]
        ways = np.convolve(ways, np.array(stratum, dtype=object))
    seen, total = sum(table[0] for table in cells), ways.sum()
    return ways[seen:].sum() / total, sum(way for way in ways if way <= ways[seen]) / total


@given(st.lists(st.lists(st.integers(0, 12), min_size=4, max_size=4), min_size=2, max_size=7))
def test_the_stratified_test_agrees_with_counting(cells):
    test = stratified_test(np.array(cells))
    assert (test.p_one_sided, test.p_two_sided) == close(in_whole_numbers(cells))


@pytest.mark.parametrize("strata", [2, 3, 5, 8, 13, 30])
@pytest.mark.parametrize("table", [[20, 2, 3, 25], [2, 20, 25, 3]])
def test_tiny_tails_keep_their_digits(strata, table):
    test = stratified_test(np.array([table] * strata))
    assert test.p_two_sided < 1e-15
    assert (test.p_one_sided, test.p_two_sided) == close(in_whole_numbers([table] * strata))


def test_a_tiny_tail_agrees_with_r():
    test = stratified_test(np.array([[90, 10, 12, 88], [80, 20, 15, 85], [70, 5, 9, 60]]))
    assert (test.p_two_sided, test.p_one_sided) == close((1.54416848656e-73, 1.34137850775e-73))


def test_a_tail_beyond_floating_point_is_not_zero():
    test = stratified_test(np.array([[900, 1, 1, 900]] * 4))
    assert test.p_one_sided == test.p_two_sided == SMALLEST_P
    assert stratified_test(np.array([[1, 900, 900, 1]] * 4)).p_one_sided == pytest.approx(1)


def test_too_many_people_are_declined():
    assert stratified_test(np.full((2, 4), 10**8)) is None


def test_risk_sets_at_unequal_odds_agree_with_tables_under_that_odds_ratio():
    tables = np.array([[5, 1, 4, 2], [1, 7, 2, 9], [3, 3, 0, 4]])
    size, chosen = tables.reshape(-1, 2).sum(axis=1), tables.reshape(-1, 2)[:, 0]
    protected = np.tile([True, False], 3)
    by_cell = distribution_at_odds(np.repeat([0, 1, 2], 2), size, chosen, protected, 0.7 * protected)
    by_table = distribution_and_p_values(tables, is_one_sided=True)[0]
    expected = np.ones(1)
    for a, b, c, d in tables:
        one = stats.nchypergeom_fisher(a + b + c + d, a + b, a + c, math.exp(0.7))
        expected = np.convolve(expected, one.pmf(np.arange(one.support()[0], one.support()[1] + 1)))
    assert by_cell.first == by_table.first == 3
    assert by_cell.chances() == close(expected) and by_table.chances(0.7) == close(expected)
