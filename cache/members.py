"""Who belongs to a case, and in which role."""

from typing import Literal

from cache.database import Database

Role = Literal["expert", "attorney"]


class Members:
    def __init__(self, database: Database) -> None:
        self._database = database

    def role(self, case_id: str, account: str) -> Role | None:
        row = self._database.row(
            "SELECT role FROM members WHERE case_id = ? AND account = ?", case_id, account
        )
        return row["role"] if row else None

    def grant(self, case_id: str, account: str, role: Role) -> None:
        self._database.run("INSERT OR REPLACE INTO members VALUES (?, ?, ?)", case_id, account, role)
