"""Named settings on one revision of a case. One of them may be the opinion of record."""

import json
from dataclasses import dataclass
from typing import Any

from cache.database import Database


@dataclass(frozen=True)
class Scenario:
    name: str
    revision: int
    changes: dict[str, Any]  # from the revision's saved settings, as in a link
    of_record: bool
    author: str
    saved: str


class Scenarios:
    def __init__(self, database: Database) -> None:
        self._database = database

    def all(self, case_id: str) -> list[Scenario]:
        rows = self._database.rows("SELECT * FROM scenarios WHERE case_id = ? ORDER BY rowid", case_id)
        return [
            Scenario(
                row["name"],
                row["revision"],
                json.loads(row["changes"]),
                bool(row["of_record"]),
                row["author"],
                row["saved"],
            )
            for row in rows
        ]

    def of_record(self, case_id: str) -> Scenario | None:
        return next((scenario for scenario in self.all(case_id) if scenario.of_record), None)
