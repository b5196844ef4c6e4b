"""Names for the kinds of array that the methods pass around."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Singles = NDArray[np.float32]
Integers = NDArray[np.int64]
