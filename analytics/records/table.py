"""A file's rows and columns, before any column has a meaning."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class Table:
    frame: pd.DataFrame  # trimmed text, "" where blank; column names are unique
    lines: NDArray[np.int64]  # each row's line in the file, from 1
    digest: str  # of the bytes and the read settings
    notes: tuple[str, ...] = ()  # what the reader assumed or skipped
