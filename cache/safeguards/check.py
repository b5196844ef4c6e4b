"""Verifies a data folder or a backup, and changes nothing in it. The server may be running."""

import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from analytics.errors import InputError
from cache.bundles import Bundles
from cache.cases import Case, Cases, Revision
from cache.database import FILE_NAME, FORMAT, Database, earlier_copies
from cache.disk_store import cases_cached
from cache.files import Files
from cache.marks import Marks
from cache.reports import Reports
from cache.scenarios import Scenarios

# What reading a garbled row raises. The text of these may quote a case, so none is passed on.
GARBLED = (InputError, ValueError, TypeError, AttributeError, zlib.error)


@dataclass
class CheckReport:
    """Of a check or a backup. It names cases by id only, since it may end up in a log or an e-mail."""

    cases: int = 0
    files: int = 0  # those that are whole
    faults: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def check(data_dir: Path) -> CheckReport:
    """What is whole in a data folder, what is not, and what else its keeper should know."""
    report = CheckReport()
    with closing(Database(data_dir / FILE_NAME, as_found=True)) as database:
        try:
            report.faults += database_faults(database)
            for case in Cases(database).all():
                _check_case(database, Files(data_dir), case, report)
            report.notes += _notes(database, data_dir)
        except sqlite3.DatabaseError as error:
            report.faults.append(f"The database cannot be read: {error}.")
    return report


def database_faults(database: Database) -> list[str]:
    """What SQLite's own checks find wrong with a database."""
    try:
        if (found := database.rows("PRAGMA integrity_check(1)")[0][0]) != "ok":
            return [f"The database is damaged: {' '.join(found.split())}."]
        tables = sorted({row[0] for row in database.rows("PRAGMA foreign_key_check")})
    except sqlite3.DatabaseError as error:
        if error.sqlite_errorcode & 0xFF != sqlite3.SQLITE_CORRUPT:
            raise
        return [f"The database is damaged: {error}."]
    return [f"The table “{table}” has rows of a case or account that does not exist." for table in tables]


def readable_digests(cases: Cases, case_id: str) -> list[str] | None:
    """The SHA-256 of each of a case's files; None if a row that lists them is garbled."""
    try:
        return cases.digests(case_id)
    except GARBLED:
        return None


def _check_case(database: Database, files: Files, case: Case, report: CheckReport) -> None:
    cases, faults, digests, whole = Cases(database), list[str](), set[str](), 0

    @contextmanager
    def reading(part: str) -> Iterator[None]:
        try:
            yield
        except GARBLED:
            faults.append(f"{part} of case {case.id} cannot be read.")

    def revision(number: int) -> Revision:
        if (found := cases.revision(case.id, number)) is None:
            raise ValueError
        return found

    for number in range(1, (case.latest or 1) + 1):
        with reading(f"Revision {number}"):
            digests.update(revision(number).files.values())
    with reading("A scenario"):
        for scenario in Scenarios(database, cases).all(case.id):
            revision(scenario.revision).analysis.changed(scenario.changes)
    if database.format() > 1:
        with reading("The report"):
            Reports(database, cases).get(case.id)
        with reading("A marked exhibit"):
            for mark in (marks := Marks(database, cases)).all(case.id, withdrawn_too=True):
                marks.copy_of(case.id, mark.number)
        with reading("An uploaded bundle"):
            for bundle in Bundles(database, cases, files).all(case.id):
                digests.update(bundle.files.values())
    for digest in sorted(digests):
        try:
            files.verified(case.id, digest)
            whole += 1
        except InputError as fault:
            still_named = readable_digests(cases, case.id)
            if still_named is None or digest in still_named:  # or its bundle was removed meanwhile
                faults.append(str(fault))
    if cases.get(case.id):  # or it was deleted meanwhile
        report.cases += 1
        report.files += whole
        report.faults += faults


def _notes(database: Database, data_dir: Path) -> Iterator[str]:
    if (stored := database.format()) < FORMAT:
        yield f"The database has format {stored}. This version upgrades it to {FORMAT} when it starts."
    folders, cached = sorted(data_dir.glob("cases/*")), cases_cached(data_dir / "cache")
    known = {row[0] for row in database.rows("SELECT id FROM cases UNION SELECT case_id FROM discards")}
    for folder in folders:
        if folder.name not in known and folder.exists():
            yield f"{folder} belongs to no case, and may hold records. Nothing will delete it."
    for case_id in sorted(cached - known):
        yield f"The cache holds results of the deleted case {case_id}. The next start removes them."
    for copy in earlier_copies(data_dir):
        yield f"{copy} is the database from before an upgrade. Remove it once you will not go back."
