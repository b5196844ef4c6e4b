"""Who belongs to a case, and in which role."""

from dataclasses import dataclass
from typing import Literal, get_args

from analytics.errors import InputError
from cache.accounts import Accounts
from cache.cases import Cases
from cache.database import Database
from cache.safeguards.security_log import SecurityLog

Role = Literal["expert", "attorney"]
ROLES: tuple[Role, ...] = get_args(Role)


@dataclass(frozen=True)
class Member:
    """An account's place on a case."""

    account: str
    role: Role
    is_disabled: bool


class Members:
    """Who is on which case, and in what role."""

    def __init__(self, database: Database, accounts: Accounts, cases: Cases) -> None:
        self._database, self._accounts, self._cases = database, accounts, cases

    def role(self, case_id: str, account: str) -> Role | None:
        """An account's role on a case; None if it is no member."""
        row = self._database.row(
            "SELECT role FROM members WHERE case_id = ? AND account = ?", case_id, account
        )
        return row["role"] if row else None

    def roles(self, account: str) -> dict[str, Role]:
        """An account's role on each of its cases, by case id."""
        rows = self._database.rows("SELECT case_id, role FROM members WHERE account = ?", account)
        return {row["case_id"]: row["role"] for row in rows}

    def of_case(self, case_id: str) -> list[Member]:
        """A case's members, in order of name."""
        query = (
            "SELECT name, role, is_disabled FROM members JOIN accounts ON name = account WHERE case_id = ?"
        )
        rows = self._database.rows(f"{query} ORDER BY name", case_id)
        return [Member(name, role, bool(is_disabled)) for name, role, is_disabled in rows]

    def has_expert(self, case_id: str) -> bool:
        """Whether a case has an expert whose account is not disabled."""
        return any(member.role == "expert" and not member.is_disabled for member in self.of_case(case_id))

    def grant(self, case_id: str, account: str, role: Role) -> None:
        """Gives an account a role on a case, without a word in the history."""
        self._database.run("INSERT OR REPLACE INTO members VALUES (?, ?, ?)", case_id, account, role)

    def change(
        self,
        case_id: str,
        account: str | None,
        role: Role | None,
        author: str,
        was_member: bool | None = None,
    ) -> None:
        """Adds a member, gives one another role, or with None removes one. Both logs are told.

        `was_member` is what the author's page showed. If that is no longer so, nothing is changed.
        """
        with self._database.transaction():
            account = self._accounts.named(account).name
            present = self.role(case_id, account)
            if role == present:
                return
            if was_member is not None and was_member != (present is not None):
                raise InputError(
                    f"Nothing was changed: {account} has been {'added to' if present else 'removed from'} "
                    "the case since this page was opened.",
                    "Reload the page to see who is on it.",
                )
            if role is None:
                self._database.run("DELETE FROM members WHERE case_id = ? AND account = ?", case_id, account)
            else:
                self.grant(case_id, account, role)
            if not self.has_expert(case_id):
                raise InputError("A case keeps at least one expert who can sign in.", "Add another first.")
            action = f"Made {account} an {role} on the case" if role else f"Removed {account} from the case"
            self._cases.record(case_id, author, action)
            SecurityLog(self._database).record(f"member-{role or 'removed'}", author, account, case_id)
