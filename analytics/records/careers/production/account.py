"""What was made of each table, how their ids matched, and where they disagree."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from analytics.arrays import Integers
from analytics.notices import Notice
from analytics.records.careers.ids import id_keys
from analytics.records.careers.production.actions import Action
from analytics.records.careers.production.dated import Changes
from analytics.records.careers.production.joining import Disagreement
from analytics.records.careers.production.mapped import MappedTable
from analytics.records.careers.settings import FlowSettings, Part, TableUse
from analytics.records.places import line_of, on_lines, table_of
from analytics.records.words import counted, folded, quoted

PARTS: dict[Part, str] = {
    "people": "People",
    "columns": "More columns",
    "dated": "Dated rows",
    "unused": "Not used",
}
PARTS_GUESSED = "parts-guessed"  # the code of the warning
IDS_KEPT = 1_000


@dataclass(frozen=True)
class Ids:
    """Some employees: how many, and the first IDS_KEPT of their ids."""

    count: int = 0
    first: tuple[str, ...] = ()

    @classmethod
    def of(cls, mapped: MappedTable, rows: np.ndarray) -> "Ids":
        """The employees of the marked rows of a table."""
        at = np.flatnonzero(rows & (mapped.person >= 0))
        at = at[~pd.Series(mapped.person[at]).duplicated().to_numpy()]
        return cls(len(at), tuple(mapped.cells("id").take(at[:IDS_KEPT])))

    @property
    def examples(self) -> str:
        """The first few ids, as a phrase."""
        return ("" if self.count <= 3 else "such as ") + quoted(self.first[:3])


@dataclass(frozen=True, eq=False)
class TableAccount:
    """One table's part in the production, and how its ids match the people's."""

    name: str
    part: Part
    rows: int
    id_column: str = ""
    date_column: str = ""
    person: Integers | None = None  # each row's number among the production's ids
    ids: int = 0
    is_history: bool = False
    matched: int = 0  # of those, the ids that another table of people has
    only_here: Ids = field(default_factory=Ids)  # not among the people
    missing: Ids = field(default_factory=Ids)  # people who are not in this table

    @classmethod
    def of(cls, mapped: MappedTable) -> "TableAccount":
        """A table's account before its ids are matched."""
        id_column, date_column = (mapped.roles.get(role, "") for role in ("id", "effective"))
        ids = len(pd.unique(mapped.person[mapped.person >= 0]))
        return cls(
            mapped.name,
            mapped.part,
            len(mapped.row),
            id_column,
            date_column,
            mapped.person,
            ids,
            mapped.is_history,
        )

    @property
    def use(self) -> TableUse:
        """The setting that gives the table this part again."""
        id_column = None if self.part == "unused" else self.id_column
        return TableUse(
            part=self.part,
            id_column=id_column,
            date_column=self.date_column if self.part == "dated" else None,
        )

    def summary(self) -> dict[str, Any]:
        """The table's part and how its ids matched, for the JSON."""
        plain = ("name", "part", "rows", "id_column", "date_column", "ids", "matched")
        sides = {"only_here": self.only_here, "missing": self.missing}
        return {key: getattr(self, key) for key in plain} | {
            key: {"count": ids.count, "ids": ids.first} for key, ids in sides.items()
        }


@dataclass(eq=False)
class Assembly:
    """Filled in as the tables are put together, so that it can be shown even where that fails."""

    tables: tuple[TableAccount, ...] = ()
    actions: tuple[Action, ...] = ()
    disagreements: list[Disagreement] = field(default_factory=list)
    keys: pd.Index = field(default_factory=lambda: pd.Index([], dtype="str"))  # of each person's id
    is_reshaped: bool = False  # the roster is not simply one of the tables
    has_snapshots: bool = False  # its rows were read as rosters of different days

    @property
    def names(self) -> tuple[str, ...]:
        """The tables' names, where there are several."""
        return tuple(one.name for one in self.tables) if len(self.tables) > 1 else ()

    def rows_of(self, employee: str) -> list[Integers]:
        """The positions of an employee's rows in each table."""
        person = self.keys.get_indexer(pd.Index(id_keys([employee])))[0]
        none = np.zeros(0, np.int64)
        return [
            none if one.person is None or person < 0 else np.flatnonzero(one.person == person)
            for one in self.tables
        ]

    @property
    def warnings(self) -> list[Notice]:
        """A sentence for each column on which the tables disagree."""
        return [
            Notice(
                "tables-disagree",
                f"The tables disagree on “{one.column}” on {counted(len(one.places), 'row')} "
                f"({on_lines(one.places, self.names, most=3)}). The first has {quoted(one.example[1:])} "
                f"where {quoted(one.example[:1])} was used.",
            )
            for one in self.disagreements
        ]

    def summary(self) -> dict[str, Any]:
        """The tables, actions and disagreements, for the JSON."""
        return {
            "tables": [one.summary() for one in self.tables],
            "actions": [one.summary() for one in self.actions],
            "disagreements": [
                {
                    "column": one.column,
                    "rows": len(one.places),
                    "table": self.tables[int(table_of(one.places[0]))].name,
                    "lines": line_of(one.places[:IDS_KEPT]).tolist(),
                }
                for one in self.disagreements
            ],
        }


@dataclass(eq=False)
class Production:
    """All that is learnt while the tables are put together, beside the roster itself."""

    settings: FlowSettings  # with the guesses so far, in the tables' own terms
    account: Assembly = field(default_factory=Assembly)
    warnings: list[Notice] = field(default_factory=list)
    notes: list[Notice] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    changes: list[Changes] = field(default_factory=list)
    actions: Changes | None = None  # every row of a job history, with its action for a value
    used: list[MappedTable] = field(default_factory=list)  # the tables as they were given

    @property
    def with_decisions(self) -> list[MappedTable]:
        """The tables that date decisions: those with the column that the settings name, and their like."""
        having = [one for one in self.used if "decision" in one.roles]
        named = folded(self.settings.column("decision"))
        parts = {one.part for one in having if folded(one.roles["decision"]) == named}
        return [one for one in having if one.part in parts]

    def settle(self, **columns: str) -> None:
        """Takes these columns for their roles, and withdraws the warnings about earlier guesses of those."""
        names = {f"{role}_column": name for role, name in columns.items()}
        self.settings = self.settings.replace(**names)
        settled = {f"flow.{name}" for name in names}
        self.warnings = [
            one for one in self.warnings if not (one.remedy and settled & set(one.remedy.changes))
        ]
