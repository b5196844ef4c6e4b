"""Exit dates that are no exits, though they lie too near the present to be told by their year alone."""

import numpy as np
from numpy.typing import NDArray

from analytics.records.careers.row_dates import MISSING, OPEN, Days, date_of
from analytics.records.words import counted

LEAST_ROWS = 3


def find_placeholders(
    hire: Days, exit_day: Days, is_silent: NDArray[np.bool_]
) -> tuple[Days, int, list[str]]:
    """The exits with placeholders opened, the day of the extract if they show it (else OPEN), and warnings.

    `is_silent` marks the rows that give no reason. Real exits that share a day are a layoff, and have one.
    """
    is_dated = (exit_day > MISSING) & (exit_day < OPEN)
    days, group, rows = np.unique(exit_day[is_dated], return_inverse=True, return_counts=True)
    is_shared = (rows >= LEAST_ROWS) & (np.bincount(group, is_silent[is_dated]) >= 0.9 * rows)
    is_placeholder = is_shared & (np.bincount(group, (exit_day < hire)[is_dated]) >= LEAST_ROWS)
    extracted = OPEN
    if len(days) and is_shared[-1]:
        beyond = days[-1] - max(hire.max(), days[:-1].max(initial=MISSING))
        if beyond >= 0 and not (exit_day == OPEN).any():
            is_placeholder[-1], extracted = True, OPEN if beyond > 366 else int(days[-1])
        is_placeholder[-1] |= beyond > 2 * 366
    warnings = [
        f"The exit date {date_of(day)} stands on {counted(count, 'row')} with no reason, and was taken to "
        "mean still employed. If these are real exits, give them a reason in the file."
        for day, count in zip(days[is_placeholder], rows[is_placeholder], strict=True)
    ]
    return np.where(np.isin(exit_day, days[is_placeholder]), OPEN, exit_day), extracted, warnings
