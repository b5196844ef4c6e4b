import numpy as np
import pytest

from analytics.arrays import numbered


@pytest.mark.parametrize("largest", [(3,), (2, 2, 3), (40, 2, 1000), (10**9, 10**9, 10**9), (5, 10**12)])
def test_combinations_are_numbered_as_numpy_numbers_distinct_rows(largest):
    random = np.random.default_rng(1)
    codes = [random.choice(random.integers(0, top, 12), 300) for top in largest]
    _, first, number = np.unique(np.column_stack(codes), axis=0, return_index=True, return_inverse=True)
    assert [one.tolist() for one in numbered(*codes)] == [number.ravel().tolist(), first.tolist()]
