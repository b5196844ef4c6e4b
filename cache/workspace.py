"""One data folder and everything kept in it."""

import os
import secrets
import sqlite3
import tempfile
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from analytics.records.source import DataFile
from cache.accounts import Accounts
from cache.bundles import Bundles
from cache.cases import Cases, Revision
from cache.database import FILE_NAME, Database, Held, earlier_copies, erase_case
from cache.disk_store import DiskStore, cases_cached
from cache.files import ABANDONED_SECONDS, Files
from cache.jobs.board import Board
from cache.jobs.dispatcher import Dispatcher
from cache.marks import Marks
from cache.members import Members
from cache.memory import megabytes_setting
from cache.presence import Presence
from cache.reports import Reports
from cache.reserve import Reserve
from cache.results import Results
from cache.safeguards.holds import Holds
from cache.safeguards.private_folder import claim
from cache.safeguards.security_log import COMMAND_LINE, SecurityLog
from cache.scenarios import Scenarios
from cache.sessions import Sessions
from cache.unexpected_errors import is_disk_full

DEFAULT_CACHE_MB = 2000


class Workspace:
    """Everything that the server keeps in one data folder."""

    def __init__(self, data_dir: Path) -> None:
        self.data_dir = data_dir.expanduser().resolve()
        claim(self.data_dir)
        self.database = Database(self.data_dir / FILE_NAME)
        self.security_log = SecurityLog(self.database)
        self.files = Files(self.data_dir)
        self.cases = Cases(self.database)
        self.holds = Holds(self.database, self.cases)
        self.accounts = Accounts(self.database)
        self.sessions = Sessions(self.database)
        self.members = Members(self.database, self.accounts, self.cases)
        self.scenarios = Scenarios(self.database, self.cases)
        self.marks = Marks(self.database, self.cases)
        self.bundles = Bundles(self.database, self.cases, self.files)
        self.reports = Reports(self.database, self.cases)
        cache_bytes = megabytes_setting("PRIMAFACIE_CACHE_MB", DEFAULT_CACHE_MB)
        self._cache_dir, exists = self.data_dir / "cache", self.cases.exists
        self.results = Results(DiskStore(self._cache_dir / "results", cache_bytes, exists))
        self.jobs = Board(DiskStore(self._cache_dir / "jobs", case_exists=exists))
        self.dispatcher = Dispatcher(self.jobs)
        self.presence = Presence(DiskStore(self._cache_dir / "presence", case_exists=exists))

    def secret_key(self) -> str:
        """The random secret that all workers share, made on first use."""
        return self._secret("secret-key", 32)

    def setup_token(self) -> str:
        """The token that lets its holder make the first account, and is worthless once there is one."""
        return self._secret("setup-token", 12)

    def create_case(
        self, case_id: str, name: str, first: Revision, files: Iterable[DataFile], author: str, action: str
    ) -> None:
        """Makes a case from received files, with `author` as its expert.

        The files are safely on disk before the case that names them exists.
        """
        with self.creating(case_id):
            for file in files:
                self.files.keep(case_id, file)
            with self.database.transaction():
                self.cases.create(case_id, name, first, author, action)
                self.members.grant(case_id, author, "expert")
                self.security_log.record("case-started", author, case_id=case_id)

    @contextmanager
    def creating(self, case_id: str) -> Iterator[None]:
        """Removes again what is kept for the case in this block, unless the case comes to exist."""
        self._note_discard(case_id, time.time() + ABANDONED_SECONDS)
        try:
            yield
        finally:
            self._settle_discard(case_id)

    def delete_case(self, case_id: str, author: str = COMMAND_LINE) -> None:
        """Removes a case with its files, jobs and results, even on a full disk. A held one is an error."""

        def delete() -> None:
            with self.database.transaction():
                if self.cases.get(case_id):
                    self.cases.delete(case_id)
                    self.security_log.record("case-deleted", author, case_id=case_id)
                self._note_discard(case_id, 0)
            self._settle_discard(case_id)

        try:
            delete()
        except Held:
            self.security_log.record("deletion-refused", author, case_id=case_id)
            raise
        except sqlite3.Error as error:
            if not is_disk_full(error):
                raise
            self._make_room()  # deleting is how people free space, and needs a little itself
            delete()

    def tidy(self) -> None:
        """Finishes the deletions, and undoes the uploads, that a crash interrupted, and readies the cache."""
        self.files.sweep()
        try:
            self.jobs.store.keys()
        except (OSError, sqlite3.Error) as error:
            if not is_disk_full(error):
                raise
            self._make_room()  # without a job board the server could not start
        for row in self.database.rows("SELECT case_id FROM discards WHERE due < ?", time.time()):
            self._settle_discard(row["case_id"])
        for case_id in cases_cached(self._cache_dir):
            if not self.cases.exists(case_id):
                with suppress(sqlite3.OperationalError):  # on a full disk, the next start does this
                    self._forget_cached(case_id)
        Reserve(self._cache_dir).refill()

    def clear_if_gone(self, case_id: str) -> None:
        """Removes all that is left of a case that does not exist, as after work that outlived it."""
        if self.cases.get(case_id) is None:
            self.files.delete(case_id)
            for copy in earlier_copies(self.data_dir):
                try:
                    erase_case(copy, case_id)
                except sqlite3.Error:  # a copy that cannot forget the case goes with it
                    copy.unlink(missing_ok=True)
            self._forget_cached(case_id)

    def _forget_cached(self, case_id: str) -> None:
        for store in (self.jobs, self.results, self.presence.store):
            store.forget(case_id)

    def _make_room(self) -> None:
        """The cache gives way, since all of it can be worked out again."""
        for store in (self.results.store, self.jobs.store, self.presence.store):
            store.wipe()

    def _note_discard(self, case_id: str, due: float) -> None:
        self.database.run("INSERT OR REPLACE INTO discards VALUES (?, ?)", case_id, due)

    def _settle_discard(self, case_id: str) -> None:
        self.clear_if_gone(case_id)
        with suppress(sqlite3.OperationalError):  # on a full disk, the next start does this
            self.database.run("DELETE FROM discards WHERE case_id = ?", case_id)

    def _secret(self, name: str, size: int) -> str:
        """One for all workers: the first to link its file into place wins."""
        path = self.data_dir / name
        if not path.exists():
            with tempfile.NamedTemporaryFile("w", dir=self.data_dir) as draft:
                draft.write(secrets.token_hex(size))
                draft.flush()
                os.fsync(draft.fileno())
                with suppress(FileExistsError):
                    os.link(draft.name, path)
        return path.read_text()
