"""The SQLite file that holds everything a user saved, except the data files themselves."""

import sqlite3
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import UTC, datetime
from pathlib import Path

from analytics.errors import InputError
from cache.unexpected_errors import log, reason

FILE_NAME = "primafacie.sqlite3"
# Entry N takes a store from format N to N + 1. A released entry is never edited: add another.
MIGRATIONS = [Path(__file__).with_name(f"schema-{number}.sql") for number in (1, 2, 3)]
FORMAT = len(MIGRATIONS)
EARLIER_COPY = "primafacie-format-{}.sqlite3"


class Held(InputError):
    """Something of a case under a legal hold was to be deleted."""


def now() -> str:
    """The present moment, as `stamp` writes it."""
    return stamp(datetime.now(UTC))


def stamp(moment: datetime) -> str:
    """A moment as ISO text in UTC, to the second."""
    return moment.astimezone(UTC).isoformat(timespec="seconds")


class Database:
    """The data folder's SQLite database, with a connection for each thread."""

    def __init__(self, path: Path, as_found: bool = False) -> None:
        """Makes or upgrades the database, unless it is to be left `as_found`. A newer one is refused."""
        self.path = path
        self._local = threading.local()
        try:
            if as_found:
                self._known_format()
            else:
                path.touch(mode=0o600)
                self._migrate()
        except (OSError, sqlite3.DatabaseError) as error:
            raise InputError(f"Cannot open {path}: {error}.", "If it is damaged, restore a backup.") from None

    def rows(self, query: str, *values: object) -> list[sqlite3.Row]:
        """Every row that a query gives."""
        return self._connection().execute(query, values).fetchall()

    def row(self, query: str, *values: object) -> sqlite3.Row | None:
        """The first row that a query gives; None if there is none."""
        return next(iter(self.rows(query, *values)), None)

    def run(self, statement: str, *values: object) -> int:
        """The number of rows changed by running a statement."""
        try:
            return self._connection().execute(statement, values).rowcount
        except sqlite3.IntegrityError as error:
            if str(error) != "held":
                raise
            raise Held(
                "This case is under a legal hold, so nothing in it can be deleted or replaced. "
                "Only an administrator can lift the hold."
            ) from None

    def format(self) -> int:
        """The stored format: 0 for a new database."""
        return self.rows("PRAGMA user_version")[0][0]

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """Runs the block all or nothing, one writer at a time. An inner transaction joins the outer one."""
        connection = self._connection()
        if connection.in_transaction:
            yield
            return
        connection.execute("BEGIN IMMEDIATE")
        try:
            yield
            connection.commit()
        except BaseException:
            connection.rollback()
            raise

    def close(self) -> None:
        """Closes this thread's connection, which must not cross a fork. The next query opens another."""
        self._connection().close()
        del self._local.connection

    def _connection(self) -> sqlite3.Connection:
        if not hasattr(self._local, "connection"):
            self._local.connection = _connect(self.path)
        return self._local.connection

    def _known_format(self) -> int:
        if (stored := self.format()) > FORMAT:
            raise InputError(f"{self.path} was written by a newer Prima Facie.", "Upgrade to open it.")
        return stored

    def _migrate(self) -> None:
        """In one transaction, which also keeps other workers from writing while the copy is taken."""
        stored = 0
        try:
            with self.transaction():
                stored = self._known_format()
                copy = self.path.with_name(EARLIER_COPY.format(stored))
                if 0 < stored < FORMAT:
                    copy_database(self.path, copy)
                for version, script in enumerate(MIGRATIONS[stored:], stored + 1):
                    # executescript would commit, and let a second worker in halfway.
                    for statement in script.read_text(encoding="utf-8").split(";\n"):
                        self.run(statement)
                    self.run(f"PRAGMA user_version = {version}")
        except (OSError, sqlite3.DatabaseError) as error:
            if not 0 < stored < FORMAT:
                raise
            raise InputError(
                f"Cannot upgrade {self.path}: {reason(error)}. It is as the earlier version left it."
            ) from None
        if 0 < stored < FORMAT:
            log.warning("Upgraded the database to format %d. The earlier one is kept as %s", FORMAT, copy)


def copy_database(path: Path, copy: Path) -> None:
    """Copies a database that may be in use, less its sessions. The copy appears whole or not at all."""
    draft = copy.with_name(f"{copy.name}.draft")
    draft.unlink(missing_ok=True)
    try:
        draft.touch(mode=0o600)
        with closing(_connect(path)) as source, closing(_connect(draft)) as target:
            target.execute("PRAGMA journal_mode = OFF")  # a crash would leave the journal, with records in it
            source.backup(target)
            target.executescript("DELETE FROM sessions; DELETE FROM attempts;")
        draft.replace(copy)
    finally:
        draft.unlink(missing_ok=True)


def earlier_copies(data_dir: Path) -> list[Path]:
    """The copies of the database that upgrades have left in a data folder."""
    return sorted(data_dir.glob(EARLIER_COPY.format("*")))


def erase_case(copy: Path, case_id: str) -> None:
    """Overwrites a deleted case in a copy that an upgrade left."""
    with closing(_connect(copy)) as connection:
        connection.execute("DELETE FROM cases WHERE id = ?", (case_id,))


def _connect(path: Path) -> sqlite3.Connection:
    connection = sqlite3.connect(path, timeout=30, isolation_level=None)
    connection.row_factory = sqlite3.Row
    # The rollback journal, unlike WAL, lets cases be read while the disk is full. Without recursive triggers,
    # INSERT OR REPLACE would get past a legal hold.
    for pragma in (
        "foreign_keys = ON",
        "synchronous = FULL",
        "secure_delete = ON",
        "recursive_triggers = ON",
    ):
        connection.execute(f"PRAGMA {pragma}")
    return connection
