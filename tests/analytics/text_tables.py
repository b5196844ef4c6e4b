import numpy as np
import pandas as pd

from analytics.records.source import ReadSettings
from analytics.records.table import Table


def table_of(**columns):
    """As if read from a CSV file whose header is line 1."""
    frame = pd.DataFrame({name: [str(value) for value in values] for name, values in columns.items()})
    return Table(frame, np.arange(len(frame)) + 2, frame.to_csv(), settings=ReadSettings(delimiter="comma"))
