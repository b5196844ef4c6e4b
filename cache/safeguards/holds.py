"""Legal holds. The database's triggers (cache/schema-2.sql) refuse to delete anything of a held case."""

from dataclasses import dataclass

from analytics.errors import InputError
from cache.cases import Cases
from cache.database import Database, now
from cache.safeguards.security_log import EVENTS, SecurityLog


@dataclass(frozen=True)
class Hold:
    """A legal hold on one case, with who placed it and when."""

    case_id: str
    author: str
    placed: str


class Holds:
    """The legal holds in force."""

    def __init__(self, database: Database, cases: Cases) -> None:
        self._database, self._cases = database, cases

    def all(self) -> list[Hold]:
        """Every hold in force, newest first."""
        return [Hold(*row) for row in self._database.rows("SELECT * FROM holds ORDER BY rowid DESC")]

    def of_case(self, case_id: str) -> Hold | None:
        """The hold on a case; None if there is none."""
        row = self._database.row("SELECT * FROM holds WHERE case_id = ?", case_id)
        return Hold(*row) if row else None

    def place(self, case_id: str, author: str) -> None:
        """Puts a case under a hold, and tells its history and the security log."""
        with self._database.transaction():
            if self._cases.get(case_id) is None:
                raise InputError("No case has that id. It may have been deleted: see the security log.")
            if self.of_case(case_id):
                raise InputError("That case is already under a legal hold.")
            self._database.run("INSERT INTO holds VALUES (?, ?, ?)", case_id, author, now())
            self._tell("hold-placed", case_id, author)

    def lift(self, case_id: str, author: str) -> None:
        """Ends the hold on a case, and tells its history and the security log."""
        with self._database.transaction():
            if not self._database.run("DELETE FROM holds WHERE case_id = ?", case_id):
                raise InputError("That case is not under a legal hold.")
            self._tell("hold-lifted", case_id, author)

    def _tell(self, event: str, case_id: str, author: str) -> None:
        self._cases.record(case_id, author, EVENTS[event])
        SecurityLog(self._database).record(event, author, case_id=case_id)
