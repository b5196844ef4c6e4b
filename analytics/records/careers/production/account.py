"""What was made of each table, how their ids matched, and where they disagree."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from analytics.arrays import Integers
from analytics.records.careers.ids import id_keys
from analytics.records.careers.production.actions import Action
from analytics.records.careers.production.joining import Disagreement
from analytics.records.careers.production.mapped import Mapped
from analytics.records.careers.settings import Part
from analytics.records.places import line_of, on_lines, table_of
from analytics.records.words import counted, quoted

PARTS: dict[Part, str] = {
    "people": "people",
    "columns": "more columns",
    "dated": "dated rows",
    "unused": "not used",
}
IDS_KEPT = 1_000


@dataclass(frozen=True)
class Ids:
    """Some employees: how many, and the first IDS_KEPT of their ids."""

    count: int = 0
    first: tuple[str, ...] = ()

    @classmethod
    def of(cls, mapped: Mapped, rows: np.ndarray) -> "Ids":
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
    name: str
    part: Part
    rows: int
    id_column: str = ""
    date_column: str = ""
    person: Integers | None = None  # each row's number among the production's ids
    ids: int = 0
    matched: int = 0  # of those, the ids that another table of people has
    only_here: Ids = field(default_factory=Ids)  # not among the people
    missing: Ids = field(default_factory=Ids)  # people who are not in this table

    def summary(self) -> dict[str, Any]:
        """The table's part and how its ids matched, for the JSON."""
        plain = ("name", "part", "rows", "id_column", "date_column", "ids", "matched")
        sides = {"only_here": self.only_here, "missing": self.missing}
        return {key: getattr(self, key) for key in plain} | {
            key: {"count": ids.count, "ids": ids.first} for key, ids in sides.items()
        }


@dataclass(eq=False)
class Account:
    """Filled in as the tables are put together, so that it can be shown even where that fails."""

    tables: tuple[TableAccount, ...] = ()
    actions: tuple[Action, ...] = ()
    disagreements: list[Disagreement] = field(default_factory=list)
    keys: pd.Index = field(default_factory=lambda: pd.Index([], dtype="str"))  # of each person's id
    is_reshaped: bool = False  # the roster is not simply one of the tables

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
    def warnings(self) -> list[str]:
        """A sentence for each column on which the tables disagree."""
        return [
            f"The tables disagree on “{one.column}” on {counted(len(one.places), 'row')} "
            f"({on_lines(one.places, self.names, most=3)}). The first has {quoted(one.example[1:])} where "
            f"{quoted(one.example[:1])} was used."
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
