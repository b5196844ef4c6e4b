"""The thin-plate basis B = U Λ^½ of section 2.3: the leading eigenvectors of PKP.

K is never formed. The leading vectors are smooth, so they are found among products of low-degree
orthonormal polynomials in time and age (Rayleigh-Ritz), and the degrees grow until the highest carry
nothing. There P merely drops the three linear terms, the FFT gives K since it is block Toeplitz, and
its two mirror symmetries split it into four blocks by the parity of the degrees.
"""

from functools import lru_cache
from itertools import product

import numpy as np
from scipy import fft

from analytics.arrays import Floats

FIRST_DEGREES = 16
NEGLIGIBLE = 1e-7  # share of the kept variance that the two highest degrees of an axis may carry


def unit_axis(points: int) -> Floats:
    """Evenly spaced points from 0 to 1."""
    return np.linspace(0, 1, points)


def thin_plate(time_gap: Floats, age_gap: Floats, anisotropy: float) -> Floats:
    """H(v) = |v|² ln|v| / 8π of equation 6, for gaps on the unit square."""
    squared = (time_gap**2 + (anisotropy * age_gap) ** 2) / (1 + anisotropy**2)
    return squared * np.log(np.where(squared > 0, squared, 1)) / (16 * np.pi)


def thin_plate_basis(periods: int, bands: int, anisotropy: float, trace_share: float) -> Floats:
    """The basis B, shape (periods × bands, vectors), largest eigenvalue first."""
    in_time, vectors, in_age = _factors(periods, bands, anisotropy, trace_share)
    surfaces = in_time @ (vectors @ in_age.T)
    return np.ascontiguousarray(surfaces.reshape(len(vectors), periods * bands).T)


@lru_cache(maxsize=32)  # the fit, its replays and every check of them ask for the same few
def _factors(
    periods: int, bands: int, anisotropy: float, trace_share: float
) -> tuple[Floats, Floats, Floats]:
    """The polynomials in time, the leading vectors' coefficients, and the polynomials in age."""
    # One more lag than there are points on each axis makes the circular convolution a plain one.
    time_lags, age_lags = (np.arange(points + 1) / max(points - 1, 1) for points in (periods, bands))
    spectrum = fft.dctn(thin_plate(time_lags[:, None], age_lags, anisotropy), type=1)
    sizes = np.array([periods, bands])
    degrees = np.minimum(sizes, FIRST_DEGREES)
    while True:
        in_time, in_age = _polynomials(periods, degrees[0]), _polynomials(bands, degrees[1])
        vectors, enough = _leading_vectors(spectrum, in_time, in_age, trace_share)
        energy = (vectors**2).sum(axis=0)
        highest = np.array([energy[-2:].sum(), energy[:, -2:].sum()])
        too_low = (degrees < sizes) & ((highest > NEGLIGIBLE * energy.sum()) | (not enough))
        if not too_low.any():
            return in_time, vectors, in_age
        degrees = np.where(too_low, np.minimum(sizes, degrees * 3 // 2), degrees)


def _polynomials(points: int, degrees: int) -> Floats:
    """Polynomials that are orthonormal on equally spaced points (Gram), shape (points, degrees)."""
    axis = np.linspace(-1, 1, points)
    rows = np.full((degrees, points), points**-0.5)
    for degree in range(1, degrees):
        row = axis * rows[degree - 1]
        row -= rows[:degree].T @ (rows[:degree] @ row)
        row += (-1) ** degree * row[::-1]  # exactly even or odd, despite rounding
        rows[degree] = row / np.sqrt(row @ row)
    return rows.T


def _cross_spectra(polynomials: Floats) -> Floats:
    """What each frequency adds to the inner product of two columns, shape (points + 1, columns, columns)."""
    points = len(polynomials)
    transform = fft.rfft(polynomials, 2 * points, axis=0)
    # Columns of one parity share a phase, so that without it their transforms are real.
    centred = transform * np.exp(0.5j * np.pi * (points - 1) / points * np.arange(points + 1))[:, None]
    real = (centred.real + centred.imag) / np.sqrt(points)
    real[[0, -1]] /= np.sqrt(2)
    return real[:, :, None] * real[:, None, :]


def _leading_vectors(spectrum: Floats, in_time: Floats, in_age: Floats, share: float) -> tuple[Floats, bool]:
    """The leading eigenvectors' coefficients, shape (vectors, time degrees, age degrees).

    The flag says whether their eigenvalues reach `share` of the trace.
    """
    shape = (in_time.shape[1], in_age.shape[1])
    place = np.arange(shape[0] * shape[1]).reshape(shape)
    degree = np.add.outer(np.arange(shape[0]), np.arange(shape[1])).ravel()
    time_parts = [np.tensordot(_cross_spectra(in_time[:, odd::2]), spectrum, (0, 0)) for odd in (0, 1)]
    age_parts = [_cross_spectra(in_age[:, odd::2]) for odd in (0, 1)]
    trace, found = 0.0, []
    for odd_time, odd_age in product((0, 1), repeat=2):
        terms = place[odd_time::2, odd_age::2].ravel()
        block = np.tensordot(time_parts[odd_time], age_parts[odd_age], (2, 0))
        block = block.transpose(0, 2, 1, 3).reshape(len(terms), len(terms))
        curved = degree[terms] > 1
        trace -= block.diagonal()[~curved].sum()  # K has a zero diagonal, so tr PKP = −tr QᵀKQ
        eigenvalues, vectors = np.linalg.eigh(block[np.ix_(curved, curved)])
        found += [
            (value, terms[curved], vector) for value, vector in zip(eigenvalues, vectors.T, strict=True)
        ]
    found.sort(key=lambda pair: -pair[0])
    needed = int(np.searchsorted(np.cumsum([pair[0] for pair in found]), share * trace)) + 1
    coefficients = np.zeros((min(needed, len(found)), place.size))
    for row, (value, terms, vector) in zip(coefficients, found, strict=False):
        row[terms] = vector * np.sqrt(max(value, 0)) * np.sign(vector[np.abs(vector).argmax()])
    return coefficients.reshape(-1, *shape), needed <= len(found)
