import numpy as np
import pytest

from analytics.methods.surface.basis import thin_plate_basis
from analytics.methods.surface.prior import ANISOTROPIES


def dense_covariance(periods, bands, anisotropy, share):
    """B Bᵀ straight from section 2.3, with the whole matrix K."""
    time, age = np.repeat(np.linspace(0, 1, periods), bands), np.tile(np.linspace(0, 1, bands), periods)
    distance = np.hypot(time[:, None] - time, anisotropy * (age[:, None] - age)) / np.hypot(1, anisotropy)
    kernel = distance**2 * np.log(distance + np.eye(len(time))) / (8 * np.pi)
    linear = np.column_stack([np.ones_like(time), time, age])
    projection = np.eye(len(time)) - linear @ np.linalg.pinv(linear)
    values, vectors = np.linalg.eigh(projection @ kernel @ projection)
    kept = np.searchsorted(values[::-1].cumsum(), share * values.sum()) + 1
    return (vectors[:, -kept:] * values[-kept:]) @ vectors[:, -kept:].T


@pytest.mark.parametrize(
    "case", [(61, 12, 0.25, 0.95), (40, 17, 1, 0.99), (20, 25, 8, 0.95), (1, 9, 2, 0.95), (2, 2, 1, 0.95)]
)
def test_the_basis_agrees_with_a_dense_decomposition(case):
    basis, expected = thin_plate_basis(*case), dense_covariance(*case)
    assert np.abs(basis @ basis.T - expected).max() < 1e-3 * expected.max()


def test_vectors_kept_on_the_grid_of_case_w():
    # The counts of an independent dense computation.
    kept = [thin_plate_basis(233, 24, anisotropy, 0.95).shape[1] for anisotropy in ANISOTROPIES]
    assert kept == [10, 16, 24, 29, 25, 17]


def test_two_cells_leave_nothing_to_bend():
    assert thin_plate_basis(1, 2, 1, 0.95).shape == (2, 0)
