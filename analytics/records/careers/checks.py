"""A table's rows as the records that `spells` works on, and the checks that need the file's own text."""

import re

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analytics.arrays import Integers
from analytics.errors import InputError
from analytics.records.careers.ledger import Cause, LedgerKeeper
from analytics.records.careers.mapping import MANY_REPEATS
from analytics.records.careers.reasons import ReasonColumn
from analytics.records.careers.row_dates import BAD, MISSING, OPEN, Days, RowDates, day_of
from analytics.records.careers.settings import FlowSettings
from analytics.records.flow import YEAR, Window
from analytics.records.words import STILL_EMPLOYED, folded

OLDEST = 100
HAS_LEFT = re.compile(r"terminated|separated|retired|resigned|deceased|laid off|^(former|left|leaver|termed)")


def records_of(dates: RowDates, person: Integers, job: Integers, reasons: ReasonColumn) -> pd.DataFrame:
    """A record for each row: its position, person, job, reason and days, and whether it has an exit."""
    days = {role: days for role, days in dates.days.items() if role != "snapshot"}
    columns = {"row": np.arange(len(person)), "person": person, "job": job, "reason": reasons.codes, **days}
    return pd.DataFrame(columns | {"has_left": days["exit"] < OPEN})


def periods(dates: RowDates) -> tuple[Days, Days]:
    """The first and last day that each row of a yearly file speaks for."""
    snapshot = dates.days["snapshot"]
    if dates.snapshots_are_years:
        year = snapshot.astype("datetime64[D]").astype("datetime64[Y]")
        start, end = (edge.astype("datetime64[D]").astype(np.int64) for edge in (year, year + 1))
        return start, np.where(snapshot <= MISSING, BAD, end - 1)
    days, at = np.unique(snapshot, return_inverse=True)
    return np.append(MISSING, days[:-1] + 1)[at], np.where(snapshot <= MISSING, BAD, snapshot)


def is_yearly(records: pd.DataFrame, dates: RowDates, settings: FlowSettings, are_rosters: bool) -> bool:
    """Whether the file has a row an employee for each year or snapshot.

    A snapshot column that hardly ever tells two rows of one spell apart is only the extract's date,
    unless the tables are already known to be rosters.
    """
    if "snapshot" not in dates.days or np.ptp(dates.days["snapshot"]) == 0:
        return False
    repeats = records.duplicated(["person" if settings.id_column else "birth", "hire"]).mean() > MANY_REPEATS
    if repeats and not settings.id_column:
        raise InputError(
            f"The file seems to have a row an employee for each “{settings.snapshot_column}”, but no id to "
            "link them.",
            'Set `id_column`, or set `snapshot_column` to "" if every row is a different employee.',
        )
    return are_rosters or bool(repeats)


def in_window(spells: pd.DataFrame, window: Window, keeper: LedgerKeeper) -> pd.DataFrame:
    """The spells that overlap the window at a possible age. The rest are set aside."""
    first, last = day_of(window.start), day_of(window.end)
    spells = keeper.drop(spells, spells["hire"] > last, Cause.HIRED_AFTER)
    spells = keeper.drop(spells, spells["exit"] < first, Cause.LEFT_BEFORE)
    is_too_old = np.minimum(spells["exit"], last) - spells["birth"] >= (OLDEST + 1) * YEAR
    return keeper.drop(spells, is_too_old, Cause.IMPOSSIBLE_AGE)


def note_contradictions(
    spells: pd.DataFrame,
    is_exit: NDArray[np.bool_],
    reasons: ReasonColumn,
    status: pd.Series | None,
    keeper: LedgerKeeper,
) -> None:
    """Notes the reasons and statuses that the dates do not bear out. `is_exit` marks exits in the window."""
    reason, is_open = spells["reason"].to_numpy(), ~spells["has_left"].to_numpy()
    carriers = np.bincount(reason[is_open], minlength=len(reasons.reasons))
    is_unknown = np.array([known.suggested is None for known in reasons.reasons])
    marks_the_employed = reasons.is_silent | (is_unknown & (carriers > max(2, is_open.sum() / 2)))
    keeper.note(spells, is_open & ~marks_the_employed[reason], Cause.NO_EXIT)
    if len(reasons.reasons) > 1:
        keeper.note(spells, is_exit & (reason == 0), Cause.NO_REASON)
    if status is None:
        return
    codes, distinct = pd.factorize(status)
    keys, codes = [folded(text) for text in distinct.tolist()], codes[spells["row"]]
    keeper.note(
        spells, is_open & np.array([bool(HAS_LEFT.search(key)) for key in keys])[codes], Cause.NO_EXIT
    )
    is_latest = spells["hire"] == spells["hire"].groupby(spells["person"]).transform("max")
    keeper.note(spells, is_exit & is_latest & np.isin(keys, list(STILL_EMPLOYED))[codes], Cause.ACTIVE)
