"""The SQLite file that holds everything a user saved, except the data files themselves."""

import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path

from analytics.errors import InputError

# Entry N takes a store from format N to N + 1. A released entry is never edited: add another.
MIGRATIONS = [Path(__file__).with_name(name) for name in ("schema-1.sql", "schema-2.sql")]


def now() -> str:
    """The present moment, as `stamp` writes it."""
    return stamp(datetime.now(UTC))


def stamp(moment: datetime) -> str:
    """A moment as ISO text in UTC, to the second."""
    return moment.astimezone(UTC).isoformat(timespec="seconds")


class Database:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._local = threading.local()
        try:
            path.touch(mode=0o600)
            self._migrate()
        except (OSError, sqlite3.DatabaseError) as error:
            raise InputError(f"Cannot open {path}: {error}. If it is damaged, restore a backup.") from None

    def rows(self, query: str, *values: object) -> list[sqlite3.Row]:
        """Every row that a query gives."""
        return self._connection().execute(query, values).fetchall()

    def row(self, query: str, *values: object) -> sqlite3.Row | None:
        """The first row that a query gives; None if there is none."""
        return next(iter(self.rows(query, *values)), None)

    def run(self, statement: str, *values: object) -> int:
        """The number of rows changed by running a statement."""
        return self._connection().execute(statement, values).rowcount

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

    def copy_to(self, other: sqlite3.Connection) -> None:
        """Copies the whole database into another, by SQLite's online backup."""
        self._connection().backup(other)

    def close(self) -> None:
        """Closes this thread's connection, which must not cross a fork. The next query opens another."""
        self._connection().close()
        del self._local.connection

    def _connection(self) -> sqlite3.Connection:
        if not hasattr(self._local, "connection"):
            connection = sqlite3.connect(self.path, timeout=30, isolation_level=None)
            connection.row_factory = sqlite3.Row
            # The rollback journal, unlike WAL, lets cases be read while the disk is full.
            for pragma in ("foreign_keys = ON", "synchronous = FULL", "secure_delete = ON"):
                connection.execute(f"PRAGMA {pragma}")
            self._local.connection = connection
        return self._local.connection

    def _migrate(self) -> None:
        with self.transaction():
            stored = self.rows("PRAGMA user_version")[0][0]
            if stored > len(MIGRATIONS):
                raise InputError(f"{self.path} was written by a newer Prima Facie. Upgrade to open it.")
            for version, script in enumerate(MIGRATIONS[stored:], stored + 1):
                # executescript would commit, and let a second worker in halfway.
                for statement in script.read_text(encoding="utf-8").split(";\n"):
                    self.run(statement)
                self.run(f"PRAGMA user_version = {version}")
