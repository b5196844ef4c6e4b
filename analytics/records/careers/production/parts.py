"""Guesses what each of several tables is for, and the id that joins it to the others."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from analytics.notices import Notice
from analytics.records.careers.considered import marked_as_kept
from analytics.records.careers.ids import NOBODY, distinct_ids, number_people
from analytics.records.careers.mapping import RoleEvidence
from analytics.records.careers.production.roles import EFFECTIVE, effective_date
from analytics.records.careers.settings import Part, TableUse
from analytics.records.table import Table
from analytics.records.words import folded

SOME, MOST, NEARLY_ALL = 0.05, 0.5, 0.9  # shares of a table's ids that another has too
LIKE_AN_ID = r"\b(id|no|nr|num|number|key|ref|employee|name)\b"
COUNTER = r"^(row|line|index|no|n|seq\w*|column \d+)( no| number)?$"


@dataclass(eq=False)
class Candidate:
    """A table while its part is being settled. Its roles change as that is."""

    table: Table
    use: TableUse
    roles: dict[str, str]
    warnings: list[Notice]
    part: Part = "unused"
    _keys: dict[str, pd.Series] = field(default_factory=dict)
    _joined_ids: pd.Series | None = None

    @property
    def ids(self) -> pd.Series | None:
        """Each row's id, as the other tables write it; None if the table has none."""
        if self._joined_ids is not None:
            return self._joined_ids
        return self.table.column(self.roles["id"]) if "id" in self.roles else None

    def join_through(self, base: "Candidate", column: str) -> None:
        """Takes each row's id from the base table's row that has the same value in another column."""
        (ours, theirs), keys = number_people([self.ids, base.table.frame[column]])
        rows = np.full(len(keys) + 1, -1)
        rows[theirs] = np.arange(len(base.table.frame))
        rows[NOBODY] = -1
        found = pd.Series(base.table.frame[base.roles["id"]].array.take(rows[ours]))
        self._joined_ids = found.mask(rows[ours] < 0, f"{column} " + self.table.frame[self.roles["id"]])
        self._keys[self.roles["id"]] = distinct_ids(self._joined_ids)[1]

    def keys(self, column: str | None = None) -> pd.Series:
        """The distinct ids in a column, or else in the table's id column; none if it has none."""
        column = column or self.roles.get("id", "")
        if column not in self._keys:
            self._keys[column] = distinct_ids(self.table.frame.get(column, pd.Series(dtype="str")))[1]
        return self._keys[column]

    def share_among(self, known: pd.Series, column: str | None = None) -> float:
        """The share of a column's ids that are among those known."""
        return pc.mean(pc.is_in(pa.array(self.keys(column)), pa.array(known))).as_py() or 0.0

    @property
    def repeats(self) -> bool:
        """Whether employees commonly have several rows."""
        return len(self.keys()) < NEARLY_ALL * len(self.table.frame)

    @property
    def hire_rank(self) -> int:
        """How plainly the hire column is named as one, from 0; 9 if there is none."""
        name = self.roles.get("hire", "")
        if name in self.table.frame:
            return RoleEvidence(self.table, name).rank("hire") or 0
        return 0 if name else 9


def settle_parts(tables: Sequence[Candidate]) -> None:
    """Gives every table its part, its id and, if its rows are dated, its date."""
    if len(tables) == 1:
        tables[0].part = "dated" if "action" in tables[0].roles else "people"
        return
    wanted = [one for one in tables if one.use.part != "unused"]
    founders = [one for one in wanted if one.use.part == "people" or _could_found(one)]
    if not wanted:
        return
    base = max(
        founders or wanted,
        key=lambda one: (
            one.use.part == "people",
            not _is_assignments(one, founders),
            len(one.keys()) or len(one.table.frame),
            "exit" in one.roles,
        ),
    )
    _find_shared_id(base, wanted)
    base.part = base.use.part or ("dated" if "action" in base.roles else "people")
    known, columns = base.keys(), set(map(folded, base.table.frame))
    # Those that may add people go first, so that the rest are matched against everybody.
    for one in sorted(wanted, key=lambda one: one not in founders):
        if one is base:
            continue
        _find_id(one, known, base)
        shared = one.share_among(known)
        is_new = any(folded(name) not in columns for name in _plain_columns(one, base))
        one.part = one.use.part or _part(one, base, founders, shared, is_new)
        if one.part == "dated" and "action" not in one.roles:
            _as_dated_values(one, one.roles["snapshot"] if _only_adds_years(one, base) else "")
        if one.part == "people" or (one.part == "dated" and "action" in one.roles):
            known = pd.concat([known, one.keys()])


def _could_found(one: Candidate) -> bool:
    """Whether a table can add people: it has their hires, or their history."""
    if "action" in one.roles:
        return one.use.part in (None, "dated")
    return one.use.part is None and "hire" in one.roles


def _is_assignments(one: Candidate, founders: Sequence[Candidate]) -> bool:
    """Mere starts and ends are those of posts, where other tables give the hires and exits."""
    others = [
        other for other in founders if other is not one and (other.hire_rank < 2 or "action" in other.roles)
    ]
    exits_elsewhere = "exit" not in one.roles or any(
        {"exit", "action"} & set(other.roles) for other in others
    )
    return "action" not in one.roles and one.hire_rank >= 2 and bool(others) and exits_elsewhere


def _plain_columns(one: Candidate, base: Candidate) -> list[str]:
    """The columns, but for those whose role the base table has too."""
    return [name for name in one.table.frame if name not in map(one.roles.get, base.roles)]


def _part(
    one: Candidate, base: Candidate, founders: Sequence[Candidate], shared: float, is_new: bool
) -> Part:
    roles = one.roles
    if "action" in roles:
        return "dated" if "id" in roles else "unused"
    if shared >= NEARLY_ALL and _only_adds_years(one, base):
        return "dated"
    if "hire" in roles and not (shared >= MOST and _is_assignments(one, founders)):
        stands_alone = bool({"birth", "age", "exit"} & set(roles))
        only_adds_columns = is_new and shared >= (1 if stands_alone else NEARLY_ALL) and not one.repeats
        if only_adds_columns and "action" not in base.roles:
            return "columns"
        return "people" if stands_alone or "id" in roles else "unused"
    if shared < SOME:
        return "unused"
    if "exit" in roles and "hire" not in roles:
        return "columns"
    return "dated" if _date_of(one) else "columns"


def _only_adds_years(one: Candidate, base: Candidate) -> bool:
    """Whether a table stacks yearly rosters, while the base table gives everyone's hire and exit."""
    is_stacked = {"hire", "snapshot"} <= set(one.roles) and "exit" not in one.roles and one.repeats
    has_careers = {"hire", "exit"} <= set(base.roles) and "snapshot" not in base.roles
    return is_stacked and has_careers and not one.table.stated.face_value


def _date_of(one: Candidate) -> str:
    """A table with a row an employee is dated only if a name says so, since a date may be any fact."""
    fixed = map(one.roles.get, ("id", "birth", "age", "exit"))
    taken = {part for name in fixed if name for part in name.split(" + ")}
    free = [RoleEvidence(one.table, name) for name in one.table.frame if name not in taken]
    if len(free) < 2:
        return ""
    named = effective_date(free, EFFECTIVE if one.repeats or "hire" in one.roles else EFFECTIVE[:3])
    dates = (column.name for column in free if one.repeats and column.is_named(r"date|\bdt\b|year|\bon$"))
    return named or next((name for name in dates if RoleEvidence(one.table, name).holds_dates), "")


def _as_dated_values(one: Candidate, roster_day: str) -> None:
    date = one.table.name(one.use.date_column) if one.use.date_column else roster_day or _date_of(one)
    sequence = next(
        (name for name in one.table.frame if RoleEvidence(one.table, name).is_named(r"\b(eff)?seq")), ""
    )
    kept = {role: one.roles.get(role) for role in ("id", "birth")} | {"effective": date, "sequence": sequence}
    # The rows' own date is that of a decision only in a list of who was chosen in each round.
    if one.roles.get("decision") != date or marked_as_kept(one.table, date).any():
        kept["decision"] = one.roles.get("decision")
    one.roles = {role: name for role, name in kept.items() if name}


def _find_shared_id(base: Candidate, tables: Sequence[Candidate]) -> None:
    """Where no name says id, one that another table has too and that tells the rows apart is it."""
    if "id" in base.roles or base.use.id_column is not None:
        return
    for name in base.table.frame:
        is_shared = any(one is not base and one.table.has(name) for one in tables)
        is_free = name not in base.roles.values() and not RoleEvidence(base.table, name).holds_days
        if is_shared and is_free and len(base.keys(name)) > MOST * len(base.table.frame):
            base.roles["id"] = name
            return


def _find_id(one: Candidate, known: pd.Series, base: Candidate) -> None:
    """The column that shares most ids with the others, where the one so named shares few."""
    if one.share_among(known) >= MOST or {"id", "hire", "birth"} <= set(one.roles):  # or it lists others
        return
    taken = {name for role, name in one.roles.items() if role != "id"}
    free = [name for name in one.table.frame if name not in taken] if one.use.id_column is None else []
    shares = {name: share for name in free if (share := _fit_as_id(one, name, known, base)) >= MOST}
    if shares:
        one.roles["id"] = max(shares, key=shares.__getitem__)
        return
    # Another system may know people only by a second id, which the base table has too.
    for name in [*filter(None, [one.roles.get("id")]), *free]:
        if base.table.has(name) and (theirs := base.table.name(name)) not in base.roles.values():
            is_an_id = len(base.keys(theirs)) >= NEARLY_ALL * len(base.keys()) > 0
            if (
                is_an_id
                and _may_identify(RoleEvidence(base.table, theirs))
                and one.share_among(base.keys(theirs), name) >= MOST
            ):
                one.roles["id"] = name
                one.join_through(base, theirs)
                return


def _may_identify(column: RoleEvidence) -> bool:
    return column.rank("id") is not None or column.is_named(LIKE_AN_ID)


def _fit_as_id(one: Candidate, name: str, known: pd.Series, base: Candidate) -> float:
    """The share of a column's values that are known ids, raised or discounted by what its name says."""
    column, keys = RoleEvidence(one.table, name), one.keys(name)
    if column.is_about_something_else or column.is_named(COUNTER):
        return 0
    share = one.share_among(known, name)
    if folded(name) == folded(base.roles.get("id", "")):
        return MOST + share
    fewer = min(len(one.table.frame), len(known))
    if _may_identify(column):
        return share if len(keys) >= SOME * fewer else 0
    return MOST if share >= NEARLY_ALL and len(keys) >= NEARLY_ALL * fewer else 0
