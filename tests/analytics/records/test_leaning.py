import numpy as np
import pytest
from scipy import stats

from analytics.records.leaning import lean_of


@pytest.mark.parametrize("cells", [(9, 1, 40, 60), (1, 9, 60, 40), (3, 4, 50, 50), (30, 50, 900, 1100)])
def test_the_lean_is_fishers_test(cells):
    aside, member = (np.repeat(pattern, cells).astype(bool) for pattern in ([1, 1, 0, 0], [1, 0, 1, 0]))
    lean, p = lean_of(aside, member, aside | True, "women"), stats.fisher_exact(np.reshape(cells, (2, 2)))[1]
    assert lean.is_marked == (p < 0.05)
    assert f"{cells[0]} of {cells[0] + cells[1]}," in lean.sentence
    assert f"p = {p:.2g}" in lean.sentence or p > 0.99
    if lean.is_marked:
        assert ("lean towards women" in lean.sentence) == (cells[0] > cells[1])


def test_nothing_is_claimed_of_rows_whose_group_is_unknown():
    aside = np.arange(10) < 3
    assert "does not say" in lean_of(aside, aside, ~aside, "women").sentence
    assert not lean_of(aside & False, aside, ~aside, "women").sentence
