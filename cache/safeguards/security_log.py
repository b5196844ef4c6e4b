"""Who signed in, who changed whose access, and who took or deleted a case. It outlives the cases.

An entry is a kind of event, accounts' names, a case's random id and a network address. There is no place for
other text, so nothing of a case's contents can get in, not even its name.
"""

from collections.abc import Iterator
from dataclasses import astuple, dataclass
from datetime import UTC, datetime, timedelta

from cache.database import Database, now, stamp

# No account can have these names.
COMMAND_LINE = "server's command line"
STRANGER = "someone unknown"
REPEATS_WITHIN = timedelta(minutes=15)
ROWS_AT_ONCE = 1000

EVENTS = {
    "signed-in": "Signed in",
    "signed-out": "Signed out",
    "wrong-password": "Gave a wrong password",
    "unknown-name": "Tried to sign in under a name that has no account",
    "disabled-name": "Tried to sign in while disabled",
    "throttled": "Was turned away after too many wrong passwords",
    "wrong-token": "Gave a wrong set-up token",
    "account-added": "Added the account {account}",
    "account-disabled": "Disabled {account}",
    "account-enabled": "Enabled {account}",
    "admin-granted": "Made {account} an administrator",
    "admin-revoked": "Made {account} an ordinary user",
    "password-changed": "Changed their password",
    "password-reset": "Reset the password of {account}",
    "member-expert": "Made {account} an expert on the case",
    "member-attorney": "Made {account} an attorney on the case",
    "member-removed": "Removed {account} from the case",
    "case-started": "Started the case",
    "case-imported": "Imported the case from an archive",
    "case-deleted": "Deleted the case",
    "deletion-refused": "Tried to delete the case while it was held",
    "hold-placed": "Put the case under a legal hold",
    "hold-lifted": "Lifted the legal hold",
    "archive-taken": "Took the case's archive",
    "bundle-taken": "Took a reproduction bundle, with the data",
    "backup-taken": "Took a backup of all cases",
}


@dataclass(frozen=True)
class Entry:
    """One event in the security log."""

    at: str
    event: str
    author: str
    account: str  # to whom it was done
    case_id: str
    source: str  # the network address, for signing in and out

    @property
    def action(self) -> str:
        """What the author did, in words."""
        return EVENTS.get(self.event, self.event).format(account=self.account)


class SecurityLog:
    """The server's record of events that bear on security."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def exists(self) -> bool:
        """Whether the database has a log, which one of format 1 has not."""
        return self._database.format() > 1

    def record(self, event: str, author: str, account: str = "", case_id: str = "", source: str = "") -> None:
        """Adds an entry. Call it inside the deed's transaction, so that neither stands without the other."""
        assert event in EVENTS
        entry = Entry(now(), event, author, account, case_id, source)
        self._database.run("INSERT INTO security_log VALUES (?, ?, ?, ?, ?, ?)", *astuple(entry))

    def record_once(self, event: str, author: str, source: str) -> None:
        """Adds an entry unless it repeats a recent one: for what a stranger could repeat without end."""
        same = "SELECT 1 FROM security_log WHERE at >= ? AND event = ? AND author = ? AND source = ?"
        if not self._database.row(same, stamp(datetime.now(UTC) - REPEATS_WITHIN), event, author, source):
            self.record(event, author, source=source)

    def newest(self, most: int, about: str = "") -> list[Entry]:
        """The last entries, newest first. `about` keeps those of one account, case, address or event."""
        return [Entry(*row[1:]) for row in self._select(about, "ORDER BY rowid DESC LIMIT ?2", most)]

    def since(self, day: str = "", about: str = "") -> Iterator[Entry]:
        """The entries from an ISO day on, oldest first. A slow reader holds no lock on the database."""
        last = 0
        further = f"AND at >= ?2 AND rowid > ?3 ORDER BY rowid LIMIT {ROWS_AT_ONCE}"
        while rows := self._select(about, further, day, last):
            yield from (Entry(*row[1:]) for row in rows)
            last = rows[-1][0]

    def _select(self, about: str, further: str, *values: object) -> list:
        query = "SELECT rowid, * FROM security_log WHERE ?1 IN ('', event, author, account, case_id, source)"
        return self._database.rows(f"{query} {further}", about.strip().lower(), *values)
