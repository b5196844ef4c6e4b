"""Which employees or rows one side has and the other lacks, and which they record differently."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from analytics.errors import InputError
from analytics.records.flow import CENSORED, INVOLUNTARY, OTHER_EXIT, Flow
from analytics.records.places import line_of
from analytics.records.table import Table
from analytics.records.words import folded

ONLY_THEIRS, ONLY_OURS = "Only in theirs", "Only in ours"
ENDINGS = {CENSORED: "still employed", INVOLUNTARY: "involuntary", OTHER_EXIT: "another exit"}
DISPOSITIONS = {CENSORED: "no offer", INVOLUNTARY: "offer", OTHER_EXIT: "withdrew"}


@dataclass(frozen=True, eq=False)
class RowDifferences:
    """How the two sides' records differ, once they are matched."""

    unit: str  # what is counted: "spell", "application" or "row"
    matched_by: str
    theirs: int
    ours: int
    changed: int  # matched, and not the same
    listing: pd.DataFrame  # a line for each that one side lacks, and for each value that differs

    @property
    def counts(self) -> dict[str, int]:
        """The number of lines of the listing that have each kind of difference."""
        return {str(name): int(n) for name, n in self.listing["Difference"].value_counts(sort=False).items()}

    def summary(self) -> dict[str, Any]:
        """The counts, for the JSON. It names nobody."""
        counts = self.counts
        lacking = {"only_theirs": counts.pop(ONLY_THEIRS, 0), "only_ours": counts.pop(ONLY_OURS, 0)}
        sizes = {name: getattr(self, name) for name in ("unit", "matched_by", "theirs", "ours", "changed")}
        return sizes | lacking | {"changed_values": counts}


def compare_spells(theirs: Flow, ours: Flow, columns: tuple[str, ...]) -> RowDifferences:
    """How two sets of spells differ in their dates, their endings, and the last values of some columns.

    They are matched by employee id, or by birth and hire dates where most of the ids are not shared.
    """
    if theirs.is_of_applications != ours.is_of_applications:
        raise InputError("Applications cannot be matched with careers.")
    columns = tuple(name for name in columns if theirs.table.has(name) and ours.table.has(name))
    frames = [_spells(flow, columns) for flow in (theirs, ours)]
    keys = [
        flow.table.column(flow.id_column).str.strip().str.lstrip("0")
        for flow in (theirs, ours)
        if flow.id_column
    ]
    unit, person, began = "spell", "employee", "hire"
    if ours.is_of_applications:
        unit, person, began = "application", "applicant", "application"
    if len(keys) == 2 and 2 * len(set(keys[0]) & set(keys[1])) >= min(key.nunique() for key in keys):
        shown = [flow.table.column(flow.id_column) for flow in (theirs, ours)]
        return _matched(unit, f"{person} id", frames, keys, shown, [theirs.lines, ours.lines])
    verb = "applied" if ours.is_of_applications else "hired"
    keys = [frame["Birth date"] + f", {verb} " + frame.iloc[:, 0] for frame in frames]
    shown = ["Born " + key for key in keys]
    return _matched(unit, f"birth and {began} dates", frames, keys, shown, [theirs.lines, ours.lines])


def compare_tables(theirs: Table, ours: Table) -> RowDifferences:
    """The rows that only one of two tables has, going by the columns that both have."""
    shared = [name for name in ours.frame.columns if theirs.has(name)]
    frames = [pd.DataFrame({name: table.column(name) for name in shared}) for table in (theirs, ours)]
    keys = [
        pd.util.hash_pandas_object(frame, index=False) if shared else pd.Series(side, range(len(table.lines)))
        for side, (frame, table) in enumerate(zip(frames, (theirs, ours), strict=True))
    ]
    blank = [pd.DataFrame(index=range(len(key))) for key in keys]
    shown = [table.frame.iloc[:, 0] for table in (theirs, ours)]
    return _matched("row", "all the columns that both have", blank, keys, shown, [theirs.lines, ours.lines])


def _spells(flow: Flow, columns: tuple[str, ...]) -> pd.DataFrame:
    def days(numbers: Any) -> Any:
        return flow.window.dates(numbers).astype(str)

    own = {
        "Hire date": days(flow.hire),
        "Birth date": flow.birth.astype(str),
        "Last day counted": days(flow.exit),
        "How it ended": pd.Series(flow.cause).map(ENDINGS),
    }
    if flow.is_of_applications:
        own = {
            "Application date": days(flow.hire) if flow.is_dated else np.full(len(flow.hire), ""),
            "Birth date": np.where(np.isnat(flow.birth), "", own["Birth date"]),
            "How it ended": pd.Series(flow.cause).map(DISPOSITIONS),
        }
    return pd.DataFrame(own | {f"“{name}”": flow.table.column(name) for name in columns})


def _matched(
    unit: str,
    by: str,
    frames: list[pd.DataFrame],
    keys: list[pd.Series],
    shown: list[pd.Series],
    lines: list[Any],
) -> RowDifferences:
    """Rows that agree in everything are paired first, so that a missing spell does not shift the others."""
    names = list(frames[0].columns)
    theirs, ours = (
        frame.assign(key=key.to_numpy(), who=who.to_numpy(), line=line_of(places))
        for frame, key, who, places in zip(frames, keys, shown, lines, strict=True)
    )
    paired = []
    for on in (["key", *names], ["key", *names[:1]], ["key"]):
        left, right = (
            side.assign(turn=side.groupby(on).cumcount(), at=side.index) for side in (theirs, ours)
        )
        both = left[[*on, "turn", "at"]].merge(right[[*on, "turn", "at"]], on=[*on, "turn"])
        paired.append((theirs.loc[both["at_x"]], ours.loc[both["at_y"]]))
        theirs, ours = theirs.drop(both["at_x"]), ours.drop(both["at_y"])
    was, now = (pd.concat(side, ignore_index=True) for side in zip(*paired[1:], strict=True))
    parts = [_lines(ONLY_THEIRS, theirs, None), _lines(ONLY_OURS, None, ours)]
    is_changed = np.zeros(len(now), bool)
    for name in names:
        differs = (was[name].map(folded) != now[name].map(folded)).to_numpy(bool)
        is_changed |= differs
        parts.append(_lines(name, was[differs], now[differs]))
    listing = pd.concat(parts, ignore_index=True).astype({"Their line": "Int64", "Our line": "Int64"})
    return RowDifferences(unit, by, len(frames[0]), len(frames[1]), int(is_changed.sum()), listing)


def _lines(name: str, theirs: pd.DataFrame | None, ours: pd.DataFrame | None) -> pd.DataFrame:
    def of(side: pd.DataFrame | None, column: str, otherwise: Any) -> Any:
        return otherwise if side is None or column not in side else side[column].to_numpy()

    told = name if theirs is not None and ours is not None else "How it ended"
    return pd.DataFrame(
        {
            "Who": of(theirs if ours is None else ours, "who", ""),
            "Difference": name,
            "Theirs": of(theirs, told, ""),
            "Ours": of(ours, told, ""),
            "Their line": of(theirs, "line", np.nan),
            "Our line": of(ours, "line", np.nan),
        }
    )
