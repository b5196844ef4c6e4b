"""Named settings on one revision of a case. One of them may be the opinion of record."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from analytics.errors import InputError
from cache.cases import Cases, checked_name, described
from cache.database import Database, now

MAX_SCENARIOS = 100
STALE = "Nothing was changed: a colleague has changed the scenarios since this page opened."


@dataclass(frozen=True)
class Scenario:
    """A named set of settings on one revision of a case."""

    name: str
    revision: int
    changes: dict[str, Any]  # from the revision's saved settings, as in a link
    of_record: bool
    author: str
    saved: str
    id: int = 0  # 0 until it is stored


class Scenarios:
    """Changes name a scenario by its id, so that nobody changes one that they have not seen."""

    def __init__(self, database: Database, cases: Cases) -> None:
        self._database, self._cases = database, cases

    def all(self, case_id: str) -> list[Scenario]:
        """A case's scenarios, in the order in which they were stored."""
        columns = "name, revision, changes, of_record, author, saved, id"
        rows = self._database.rows(f"SELECT {columns} FROM scenarios WHERE case_id = ? ORDER BY id", case_id)
        return [
            Scenario(name, revision, json.loads(changes), bool(of_record), author, saved, number)
            for name, revision, changes, of_record, author, saved, number in rows
        ]

    def of_record(self, case_id: str) -> Scenario | None:
        """The scenario that is a case's opinion of record; None if there is none."""
        return next((scenario for scenario in self.all(case_id) if scenario.of_record), None)

    def save(
        self, case_id: str, name: str | None, revision: int, changes: Mapping[str, Any], author: str
    ) -> str:
        """The name under which this stores a new scenario. A name that is taken is an error."""
        name = checked_name(name, "scenario")
        with self._database.transaction():
            others = self.all(case_id)
            if taken := next((other for other in others if other.name.casefold() == name.casefold()), None):
                raise InputError(
                    f"Nothing was saved: {taken.author} has already saved a scenario named “{taken.name}”.",
                    "Choose another name, or replace it on the Team page.",
                )
            if len(others) >= MAX_SCENARIOS:
                raise InputError(f"A case holds at most {MAX_SCENARIOS} scenarios.", "Delete one first.")
            self.insert(case_id, Scenario(name, revision, dict(changes), False, author, now()))
            self._cases.record(case_id, author, f"Saved the scenario {_told(name, changes)}", revision)
        return name

    def replace(
        self, case_id: str, old_id: int, revision: int, changes: Mapping[str, Any], author: str
    ) -> None:
        """Deletes a scenario and saves these settings under its name, all or nothing."""
        with self._database.transaction():
            self.save(case_id, self.delete(case_id, old_id, author).name, revision, changes, author)

    def delete(self, case_id: str, scenario_id: int, author: str) -> Scenario:
        """The scenario that this deletes, which may not be the opinion of record.

        Its settings stay in the history.
        """
        with self._database.transaction():
            old = self._get(case_id, scenario_id)
            if old.of_record:
                raise InputError(f"“{old.name}” is the opinion of record.", "Withdraw it as that first.")
            self._database.run("DELETE FROM scenarios WHERE id = ?", old.id)
            action = f"Deleted the scenario {_told(old.name, old.changes)}"
            self._cases.record(case_id, author, action, old.revision)
            return old

    def mark(self, case_id: str, scenario_id: int | None, in_place_of: int | None, author: str) -> None:
        """Makes a scenario the opinion of record in place of another. Either may be None."""
        with self._database.transaction():
            old = self.of_record(case_id)
            if (old.id if old else None) != in_place_of:
                raise InputError(STALE, "Reload it.")
            if old:
                self._database.run("UPDATE scenarios SET of_record = 0 WHERE id = ?", old.id)
                self._cases.record(
                    case_id, author, f"Withdrew “{old.name}” as the opinion of record", old.revision
                )
            if scenario_id is not None:
                new = self._get(case_id, scenario_id)
                self._database.run("UPDATE scenarios SET of_record = 1 WHERE id = ?", new.id)
                self._cases.record(case_id, author, f"Made “{new.name}” the opinion of record", new.revision)

    def insert(self, case_id: str, scenario: Scenario) -> None:
        """Stores a scenario without a word in the history: for a case that arrives with its own."""
        self._database.run(
            "INSERT INTO scenarios VALUES (NULL, ?, ?, ?, ?, ?, ?, ?)",
            *(case_id, scenario.name, scenario.revision, json.dumps(scenario.changes)),
            *(scenario.of_record, scenario.author, scenario.saved),
        )

    def _get(self, case_id: str, scenario_id: int) -> Scenario:
        for scenario in self.all(case_id):
            if scenario.id == scenario_id:
                return scenario
        raise InputError(STALE, "Reload it.")


def _told(name: str, changes: Mapping[str, Any]) -> str:
    return f"“{name}” ({described(changes) or 'the saved settings'})"
