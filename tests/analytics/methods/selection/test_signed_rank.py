from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from analytics.methods.selection.signed_rank import signed_rank_test


def close(value, rel=1e-9):
    return pytest.approx(value, rel=rel, abs=0)


def test_signed_rank_agrees_with_r():
    test = signed_rank_test([Fraction(value) for value in (3, -1, 4, -2, 5, 9, 7, 6, -8, 10)])
    assert (test.statistic, test.p_one_sided, test.p_two_sided) == close((44, 0.052734375, 0.10546875))


@given(st.lists(st.integers(-4, 4), min_size=2, max_size=7).filter(any))
def test_signed_rank_with_ties_and_zeros_agrees_with_scipys_permutations(values):
    expected = stats.wilcoxon(values, alternative="greater", method=stats.PermutationMethod())
    test = signed_rank_test([Fraction(value) for value in values])
    assert (test.statistic, test.p_one_sided) == close((expected.statistic, expected.pvalue))


def test_signed_rank_is_undefined_when_nothing_differs():
    assert signed_rank_test([Fraction(1, 3) - Fraction(2, 6)]) is None
