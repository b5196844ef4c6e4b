"""One data folder and everything kept in it."""

import os
import secrets
import tempfile
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from platformdirs import user_data_path

from analytics.errors import InputError
from analytics.records.source import DataFile
from cache.cases import Cases, Revision
from cache.database import Database
from cache.files import Files
from cache.jobs import Jobs
from cache.members import Members
from cache.results import Results
from cache.scenarios import Scenarios
from cache.shelf import Shelf

DEFAULT_CACHE_MB = 2000
JOB_SHELF_BYTES = 1 << 40  # jobs expire; none is ever evicted to make room


def default_data_dir() -> Path:
    return Path(os.environ.get("PRIMAFACIE_DATA_DIR") or user_data_path("primafacie", appauthor=False))


class Workspace:
    def __init__(self, data_dir: Path) -> None:
        self.data_dir = data_dir.expanduser().resolve()
        try:
            self.data_dir.mkdir(parents=True, exist_ok=True)
            # The records are confidential, and whoever could write the cache could have it unpickled.
            self.data_dir.chmod(0o700)
        except OSError as error:
            raise InputError(f"Cannot use {data_dir} as the data folder: {error.strerror}.") from None
        self.database = Database(self.data_dir / "primafacie.sqlite3")
        self.files = Files(self.data_dir)
        self.cases = Cases(self.database)
        self.members = Members(self.database)
        self.scenarios = Scenarios(self.database)
        self.results = Results(Shelf(self.data_dir / "cache" / "results", _cache_bytes()))
        self.jobs = Jobs(Shelf(self.data_dir / "cache" / "jobs", JOB_SHELF_BYTES))

    def secret_key(self) -> str:
        """One for all workers: the first to link its file into place wins."""
        path = self.data_dir / "secret-key"
        if not path.exists():
            handle, draft = tempfile.mkstemp(dir=self.data_dir)
            with os.fdopen(handle, "w") as stream:
                stream.write(secrets.token_hex(32))
                stream.flush()
                os.fsync(handle)
            with suppress(FileExistsError):
                os.link(draft, path)
            Path(draft).unlink()
        return path.read_text()

    def create_case(
        self, case_id: str, name: str, first: Revision, files: Iterable[DataFile], author: str, action: str
    ) -> None:
        """Takes in received files. They are safely on disk before the case that names them exists."""
        try:
            for file in files:
                self.files.keep(case_id, file)
            with self.database.transaction():
                self.cases.create(case_id, name, first, author, action)
                self.members.grant(case_id, author, "expert")
        except BaseException:
            self.files.delete(case_id)
            raise

    def delete_case(self, case_id: str) -> None:
        self.cases.delete(case_id)
        self.jobs.shelf.forget(case_id)
        self.results.forget(case_id)
        self.files.delete(case_id)


def _cache_bytes() -> int:
    megabytes = os.environ.get("PRIMAFACIE_CACHE_MB", str(DEFAULT_CACHE_MB))
    if not megabytes.isdecimal() or int(megabytes) < 1:
        raise InputError("PRIMAFACIE_CACHE_MB must be a whole number of megabytes.")
    return int(megabytes) << 20
