"""What this method's compiled code shares."""

import numpy as np
from numpy.typing import NDArray

from analytics.compiled import compiled

RecordArray = NDArray[np.void]  # of a structured type, whose fields are read by name

kernel = compiled(error_model="numpy")
inlined = compiled(error_model="numpy", inline="always")


@kernel
def copy(source: np.ndarray, target: np.ndarray) -> None:
    """Copies `source` into `target`. Array assignment takes numba many seconds to compile."""
    for index in range(len(source)):
        target[index] = source[index]
