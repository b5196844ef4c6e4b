"""Every terminated protected employee, with the surface's answer at their own age and date."""

import numpy as np
import pandas as pd

from analytics.methods.surface.classwide.scope import ClassExtent
from analytics.methods.surface.result import SurfaceResult
from analytics.records.flow import INVOLUNTARY, Flow
from analytics.stats.ratio import LARGEST_EXPONENT


def terminated_protected(flow: Flow, surface: SurfaceResult, scope: ClassExtent) -> pd.DataFrame:
    """A table with a row for each protected termination, by date.

    Each gets the numbers that it would get as a plaintiff.
    """
    grid, ages = surface.grid, flow.age_on(flow.exit)
    spells = np.flatnonzero((flow.cause == INVOLUNTARY) & (ages >= grid.cutoff))
    spells = spells[np.lexsort((flow.lines[spells], flow.exit[spells]))]
    days, ages = flow.exit[spells], ages[spells]
    periods, bands = (days - 1) // grid.period_days, (ages - grid.first_age) // grid.band_years
    cells, places = np.unique(periods * grid.bands + bands, return_inverse=True)
    logs = np.array([surface.posterior.quantile(0.5, cells), *surface.limits(cells)])
    numbers = np.vstack([surface.posterior.probability(cells), np.exp(np.minimum(logs, LARGEST_EXPONENT))])
    defined = grid.comparable[periods]
    numbers = np.where(defined, numbers[:, places], np.nan)
    of_age = (scope.ages.youngest <= ages) & (ages <= scope.ages.oldest)
    return pd.DataFrame(
        {
            "employee": flow.columns[flow.id_column].to_numpy()[spells] if flow.id_column else None,
            "line": flow.lines[spells],
            "date": flow.window.dates(days).astype(str),
            "age": ages,
            "in_class": of_age & scope.dates.periods(grid)[periods],
            **dict(zip(("probability", "odds_ratio", "lower", "upper"), numbers, strict=True)),
            "note": np.where(defined, "", f"Nobody under {grid.reference_age} was employed on that date."),
        }
    )
