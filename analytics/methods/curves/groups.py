"""Sorts time at risk into the reference and the protected group."""

from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analytics.errors import InputError
from analytics.methods.curves.settings import Grouping
from analytics.records.flow import CENSORED, Flow
from analytics.records.table import column_name
from analytics.records.words import folded, quoted

REFERENCE, PROTECTED = 0, 1
MOST_VALUES = 500


@dataclass(frozen=True, eq=False)
class Records:
    """Stretches of employment over which `value` stays the same. At risk on day t when entry < t <= exit."""

    spell: NDArray[np.int64]  # position in the flow
    entry: NDArray[np.int64]
    exit: NDArray[np.int64]
    cause: NDArray[np.int8]
    value: NDArray[np.int64]  # the group, or years above an age

    @classmethod
    def of(cls, flow: Flow, spell: NDArray[np.int64], value: NDArray[np.int64]) -> Self:
        return cls(spell, flow.entry[spell], flow.exit[spell], flow.cause[spell], value)

    def __len__(self) -> int:
        return len(self.spell)

    def where(self, kept: NDArray[np.bool_]) -> Self:
        return type(self)(*(getattr(self, field.name)[kept] for field in fields(self)))

    def between(self, first: NDArray[np.int64] | int, last: NDArray[np.int64] | int) -> Self:
        """The part of each record from day `first` to day `last`. A later exit becomes a censoring."""
        cut = replace(
            self,
            entry=np.maximum(self.entry, first - 1),
            exit=np.minimum(self.exit, last),
            cause=np.where(self.exit <= last, self.cause, np.int8(CENSORED)),
        )
        return cut.where(cut.entry < cut.exit)


@dataclass(frozen=True)
class GroupName:
    label: str  # for a legend: "40 and over"
    phrase: str  # for a sentence: "employees aged 40 and over"


@dataclass(frozen=True, eq=False)
class Groups:
    records: Records
    names: tuple[GroupName, GroupName]  # reference, protected
    warnings: tuple[str, ...] = ()


def split_into_groups(flow: Flow, grouping: Grouping) -> Groups:
    if grouping.group_by is None:
        groups = _by_age(flow, grouping)
    else:
        groups = _by_column(flow, column_text(flow, grouping.group_by), grouping)
    for group, name in enumerate(groups.names):
        if not (groups.records.value == group).any():
            raise InputError(
                f"There are no {name.phrase} in the window, so there is nothing to compare. "
                "Choose other groups, or widen the window."
            )
    return groups


def years_above(flow: Flow, age: int) -> Records:
    """Spells split at every birthday after `age`, valued at the completed years above it."""
    first = np.maximum(flow.age_on(flow.entry + 1), age)
    pieces = np.maximum(flow.age_on(flow.exit), age) - first + 1
    spell = np.repeat(np.arange(len(first)), pieces)
    ages = first[spell] + np.arange(len(spell)) - (pieces.cumsum() - pieces)[spell]
    piece_owners = replace(flow, birth=flow.birth[spell])
    begins = np.where(ages > age, piece_owners.birthday(ages), 1)
    return Records.of(flow, spell, ages - age).between(begins, piece_owners.birthday(ages + 1) - 1)


def column_text(flow: Flow, name: str) -> pd.Series:
    """Its `name` is the file's own spelling."""
    return flow.columns[column_name(flow.columns, name)]


def column_values(flow: Flow) -> dict[str, list[str]]:
    """The columns that could set the groups or the strata, with their values."""
    values = {str(name): set(text.unique()) - {""} for name, text in flow.columns.items()}
    return {name: sorted(found) for name, found in values.items() if 2 <= len(found) <= MOST_VALUES}


def _by_age(flow: Flow, grouping: Grouping) -> Groups:
    spells = len(flow.exit)
    first = np.concatenate([np.ones(spells, np.int64), flow.birthday(grouping.cutoff)])
    last = np.concatenate([flow.birthday(grouping.reference_age) - 1, flow.exit])
    both = Records.of(flow, np.tile(np.arange(spells), 2), np.repeat([REFERENCE, PROTECTED], spells))
    younger, older = f"under {grouping.reference_age}", f"{grouping.cutoff} and over"
    names = (
        GroupName(younger.capitalize(), f"employees {younger}"),
        GroupName(older, f"employees aged {older}"),
    )
    return Groups(both.between(first, last), names)


def _by_column(flow: Flow, text: pd.Series, grouping: Grouping) -> Groups:
    column = str(text.name)
    present = sorted(set(text.unique()) - {""})
    if not grouping.protected_values:
        raise InputError(
            f"Choose the values of “{column}” that make up the protected group (protected_values). "
            f"The column holds {quoted(present) or 'only blanks'}."
        )
    protected = _spellings(grouping.protected_values, present, column)
    reference = _spellings(grouping.reference_values, present, column)
    if shared := sorted(set(protected) & set(reference)):
        raise InputError(f"{quoted(shared)} cannot be in both groups. Take it out of one.")
    reference = reference or [value for value in present if value not in protected]
    if not reference:
        raise InputError(f"Every value of “{column}” is in the protected group. Leave one to compare with.")

    is_protected = text.isin(protected).to_numpy()
    spell = np.flatnonzero(is_protected | text.isin(reference).to_numpy())
    records = Records.of(flow, spell, is_protected[spell].astype(np.int64))
    names = _named(column, reference), _named(column, protected)
    return Groups(records, names, blank_warnings(flow, (text == "").to_numpy(), [column], "both groups"))


def blank_warnings(flow: Flow, blank: NDArray[np.bool_], columns: list[str], what: str) -> tuple[str, ...]:
    if not blank.any():
        return ()
    return (
        f"Rows with a blank in {quoted(columns)} are left out of {what}: {blank.sum():,} of "
        f"{len(blank):,}, the first on line {flow.lines[blank].min()}.",
    )


def _spellings(chosen: tuple[str, ...], present: list[str], column: str) -> list[str]:
    """The column's values that match the chosen ones, so that a stray “f” goes with “F”."""
    known = {folded(value) for value in present}
    if unknown := [value for value in chosen if folded(value) not in known]:
        raise InputError(f"“{column}” has no value {quoted(unknown)}. Choose from {quoted(present)}.")
    wanted = {folded(value) for value in chosen}
    return [value for value in present if folded(value) in wanted]


def _named(column: str, values: list[str]) -> GroupName:
    shown = [*values[:3], f"{len(values) - 3:,} others"] if len(values) > 4 else values
    either = " or ".join(shown)
    return GroupName(f"{column}: {either}", f"employees whose {column} is {either}")
