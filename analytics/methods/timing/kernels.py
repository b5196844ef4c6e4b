"""What this method's compiled code shares."""

import numpy as np
from numba import njit
from numpy.typing import NDArray

RecordArray = NDArray[np.void]  # of a structured type, whose fields are read by name

kernel = njit(nogil=True, cache=True, error_model="numpy")
inlined = njit(nogil=True, cache=True, error_model="numpy", inline="always")


@kernel
def copy(source: np.ndarray, target: np.ndarray) -> None:
    """Copies `source` into `target`. Array assignment takes numba many seconds to compile."""
    for index in range(len(source)):
        target[index] = source[index]
