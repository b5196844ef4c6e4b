"""Tells a list of those who were chosen from a list of everyone who was considered.

Both have a date for each person, but only the first dates terminations. Someone who was considered and kept
may be dismissed months later, by another decision.
"""

import re

import numpy as np
import pandas as pd

from analytics.arrays import Mask
from analytics.records.careers.suggestions import NO, YES
from analytics.records.careers.window import LONGEST_NOTICE
from analytics.records.disclosure.status import OPPOSITE, LayoffStatus, side_of
from analytics.records.table import Table
from analytics.records.values.dates import split_names
from analytics.records.words import folded, name_words

# A plain “Status” is left out, since someone under notice is still “Active”.
NAMES_THE_CHOICE = r"select|chosen|affected|impact|retain|outcome|result|decision|\brif\b|lay ?off|laid off"
MOST_MARKS = 6
FEWEST_CONSIDERED = 10
USUAL_NOTICE = 183  # days, before which a missing exit may only be still to come


def marked_as_kept(table: Table, dates: str) -> Mask:
    """The rows with a date that a column such as “Selected” marks as not chosen."""
    parts = split_names(table, dates)
    has_date = (table.frame[parts[0]] != "").to_numpy()
    for name in table.frame:
        if name in parts or not re.search(NAMES_THE_CHOICE, name_words(name)):
            continue
        marks = table.frame[name][has_date].unique().tolist()
        if len(marks) <= MOST_MARKS and (kept := _marks_for_kept(table, name, marks)):
            return has_date & table.frame[name].isin(kept).to_numpy()
    return np.zeros(len(has_date), bool)


def _marks_for_kept(table: Table, name: str, marks: list[str]) -> list[str]:
    """Those of a column's marks that mean kept; none unless another means chosen."""
    labels, heading = table.value_labels.get(name, {}), side_of(name)
    sides = {mark: _side(folded(labels.get(mark, mark)), heading) for mark in marks}
    if LayoffStatus.SELECTED not in sides.values():
        return []
    kept = [mark for mark, side in sides.items() if side == LayoffStatus.SPARED]
    return kept or [mark for mark in marks if not mark]  # as where only the chosen have an “X”


def _side(mark: str, heading: LayoffStatus | None) -> LayoffStatus | None:
    if mark not in YES | NO:
        return side_of(mark)
    if heading != LayoffStatus.SPARED:
        heading = LayoffStatus.SELECTED
    return heading if mark in YES else OPPOSITE[heading]


def were_passed_over(notices: pd.DataFrame) -> pd.Series:
    """The notices marked as kept, if the exits bear the marks out.

    They do not where “Layoff” is marked no beside the notice of a dismissal for cause.
    """
    stayed, was_terminated = _fates(notices)
    is_marked = notices["is_marked_as_kept"]
    return is_marked & (stayed[is_marked].sum() > was_terminated[is_marked].sum())


def were_only_considered(notices: pd.DataFrame, last_known: int) -> pd.Series:
    """The notices of the days on which more of those listed stayed than were terminated.

    Days with few notices are taken together. The records run to the day `last_known`.
    """
    stayed, was_terminated = _fates(notices)
    day = notices["day"]
    stayed &= day <= last_known - USUAL_NOTICE
    group = day.where(day.groupby(day).transform("size") >= FEWEST_CONSIDERED, day.min() - 1)
    stayers, terminations = (one.groupby(group).transform("sum") for one in (stayed, was_terminated))
    return (stayers >= FEWEST_CONSIDERED) & (stayers > terminations)


def _fates(notices: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    """Whether each holder stayed, and whether they were terminated within a year.

    One who resigned in that year did neither. Nor did one terminated later, whose notice may have been long.
    """
    has_gone = notices["has_left"] & (notices["exit"] - notices["day"] <= LONGEST_NOTICE)
    is_termination = notices["is_termination"]
    return ~has_gone & ~is_termination, has_gone & is_termination
