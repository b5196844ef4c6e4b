"""The other side's reproduction bundles, kept with a case so that it can be compared with them."""

import json
from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import dataclass
from typing import IO

from analytics.case.analysis import Analysis
from analytics.compare.outside import read_bundle
from analytics.errors import InputError
from analytics.records.formats.limits import MAX_BYTES
from cache.cases import MAX_NAME, Cases, checked_name, parsed
from cache.database import Database, now
from cache.files import Files

MAX_BUNDLES = 20


@dataclass(frozen=True)
class Bundle:
    """Another party's analysis and data, kept with a case for comparison."""

    digest: str  # SHA-256 of the ZIP file
    name: str
    analysis: Analysis
    files: Mapping[str, str]  # a file's name to its SHA-256
    stated: Mapping[str, float]  # the measures in its stored results
    version: str  # of the program that gave those
    author: str  # who uploaded it
    at: str


class Bundles:
    """A bundle's data files lie among the case's own. No revision names them, so no other page reads them."""

    def __init__(self, database: Database, cases: Cases, files: Files) -> None:
        self._database, self._cases, self._files = database, cases, files

    def all(self, case_id: str) -> list[Bundle]:
        """A case's bundles, oldest first."""
        columns = "digest, name, analysis, files, stated, version, author, at"
        rows = self._database.rows(f"SELECT {columns} FROM bundles WHERE case_id = ? ORDER BY rowid", case_id)
        return [
            Bundle(digest, name, parsed(analysis), json.loads(files), json.loads(stated), *rest)
            for digest, name, analysis, files, stated, *rest in rows
        ]

    def add(self, case_id: str, stream: IO[bytes], author: str) -> Bundle:
        """The bundle in a stream, which this checks and keeps. One that is refused leaves nothing."""
        with ExitStack() as scratch:
            upload = scratch.enter_context(self._files.received(stream, MAX_BYTES))
            found = read_bundle(
                upload.path, lambda member: scratch.enter_context(self._files.received(member, MAX_BYTES))
            )
            title = "".join(filter(str.isprintable, found.analysis.title)).strip()[:MAX_NAME]
            name = checked_name(title or "Untitled", "bundle")
            digests = {name: file.digest for name, file in found.files.items()}
            bundle = Bundle(
                upload.digest, name, found.analysis, digests, found.stated, found.version, author, now()
            )
            with self._database.transaction():
                others = self.all(case_id)
                if same := next((one for one in others if one.digest == bundle.digest), None):
                    return same
                if len(others) >= MAX_BUNDLES:
                    raise InputError(f"A case holds at most {MAX_BUNDLES} bundles.", "Remove one first.")
                self._cases.record(case_id, author, f"Uploaded {_told(bundle)}")
                for file in found.files.values():
                    self._files.keep(case_id, file)
                self.insert(case_id, bundle)
        return bundle

    def remove(self, case_id: str, digest: str, author: str) -> None:
        """Removes a bundle, and those of its files that nothing else in the case names."""
        with self._database.transaction():
            gone = [one for one in self.all(case_id) if one.digest == digest]
            self._database.run("DELETE FROM bundles WHERE case_id = ? AND digest = ?", case_id, digest)
            for bundle in gone:
                self._cases.record(case_id, author, f"Removed {_told(bundle)}")
        # Only once that is safely stored, and while nobody can be adding a bundle with the same files.
        with self._database.transaction():
            for unused in {sha for one in gone for sha in one.files.values()} - {
                *self._cases.digests(case_id)
            }:
                self._files.get(case_id, unused).path.unlink(missing_ok=True)

    def insert(self, case_id: str, bundle: Bundle) -> None:
        """Stores a bundle without a word in the history: for a case that arrives with its own."""
        content = map(json.dumps, (bundle.analysis.given(), dict(bundle.files), dict(bundle.stated)))
        self._database.run(
            "INSERT INTO bundles VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
            *(case_id, bundle.digest, bundle.name, *content, bundle.version, bundle.author, bundle.at),
        )


def _told(bundle: Bundle) -> str:
    return f"the other side's bundle “{bundle.name}” (SHA-256 {bundle.digest})"
