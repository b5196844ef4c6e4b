"""Cases, as a chain of revisions that are never changed, and the history of who did what."""

import json
import secrets
from collections.abc import Callable, Mapping, Sequence
from dataclasses import astuple, dataclass, field, replace
from functools import lru_cache
from typing import Any

from analytics.case.analysis import READINGS, Analysis
from analytics.errors import InputError
from cache.database import Database, now

MAX_NAME = 120


class Deleted(InputError):
    """Something was to be stored for a case that is gone."""

    def __init__(self) -> None:
        super().__init__("This case has been deleted.")


@dataclass(frozen=True)
class Case:
    """A case's name and dates. Its contents are in its revisions."""

    id: str
    name: str
    created: str
    latest: int  # the newest revision's number


@dataclass(frozen=True)
class Revision:
    """One saved state of a case: its analysis and its data files."""

    analysis: Analysis
    files: Mapping[str, str] = field(default_factory=dict)  # a file's name to its SHA-256
    confirmed: bool = False  # someone has checked how the flow data is read
    number: int = 0  # 0 until it is saved


@dataclass(frozen=True)
class HistoryEntry:
    """One line of a case's history: who did what, and when."""

    at: str
    author: str
    action: str
    revision: int | None


def new_case_id() -> str:
    """A random id of 16 hexadecimal digits."""
    return secrets.token_hex(8)


def checked_name(name: str | None, of_what: str) -> str:
    """A name with single spaces and only printable characters. An empty or overlong one is an error."""
    # Control characters could reverse or hide the text around a name.
    name = "".join(letter for letter in " ".join((name or "").split()) if letter.isprintable())
    if not 0 < len(name) <= MAX_NAME:
        raise InputError(f"Give the {of_what} a name of at most {MAX_NAME} characters.")
    return name


def described(changes: Mapping[str, Any]) -> str:
    """Changes of settings, as the history words them."""
    return ", ".join(
        f"{name} = {'default' if value is None else json.dumps(value, ensure_ascii=False)}"
        for name, value in changes.items()
    )


class Cases:
    """The stored cases, with their revisions and histories."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def all(self) -> list[Case]:
        """Every case, newest first."""
        return self._select("ORDER BY created DESC, rowid DESC")

    def get(self, case_id: str) -> Case | None:
        """The case with an id; None if there is none."""
        return next(iter(self._select("WHERE id = ?", case_id)), None)

    def exists(self, case_id: str) -> bool:
        """Whether there is a case with an id."""
        return self._database.row("SELECT 1 FROM cases WHERE id = ?", case_id) is not None

    def create(self, case_id: str, name: str, first: Revision, author: str, action: str) -> None:
        """Stores a new case with `first` as revision 1, and `action` as the start of its history."""
        self.restore(
            case_id, name, now(), [replace(first, number=1)], [HistoryEntry(now(), author, action, 1)]
        )

    def restore(
        self,
        case_id: str,
        name: str,
        created: str,
        revisions: Sequence[Revision],
        history: Sequence[HistoryEntry],
    ) -> None:
        """Makes a case that has a past. The history is oldest first."""
        with self._database.transaction():
            self._database.run(
                "INSERT INTO cases VALUES (?, ?, ?)", case_id, checked_name(name, "case"), created
            )
            for revision in revisions:
                self._insert(case_id, revision.number, revision)
            for entry in history:
                self._database.run("INSERT INTO history VALUES (?, ?, ?, ?, ?)", case_id, *astuple(entry))

    def rename(self, case: Case, name: str | None, author: str) -> None:
        """Gives a case another name, and tells its history."""
        name = checked_name(name, "case")
        with self._database.transaction():
            self._database.run("UPDATE cases SET name = ? WHERE id = ?", name, case.id)
            self.record(case.id, author, f"Renamed the case from “{case.name}” to “{name}”")

    def delete(self, case_id: str) -> None:
        """Removes a case from the database, though not its files or cached results."""
        self._database.run("DELETE FROM cases WHERE id = ?", case_id)

    def revision(self, case_id: str, number: int) -> Revision | None:
        """One revision of a case by its number; None if there is none."""
        row = self._database.row("SELECT * FROM revisions WHERE case_id = ? AND number = ?", case_id, number)
        if row is None:
            return None
        return Revision(parsed(row["analysis"]), json.loads(row["files"]), bool(row["confirmed"]), number)

    def digests(self, case_id: str) -> list[str]:
        """The SHA-256 of every file that any revision or uploaded bundle names, sorted."""
        rows = self._database.rows("SELECT files FROM revisions WHERE case_id = ?", case_id)
        if self._database.format() > 1:  # a backup takes an older store as it is
            rows += self._database.rows("SELECT files FROM bundles WHERE case_id = ?", case_id)
        return sorted({digest for row in rows for digest in json.loads(row["files"]).values()})

    def save(self, case_id: str, edited: Revision, author: str, action: str) -> int:
        """The number of the new, newest revision, which this saves from an edited copy of `edited.number`.

        What others saved meanwhile is kept. If they changed the same part, nothing is saved.
        """
        with self._database.transaction():
            case = self.get(case_id)
            base = self.revision(case_id, edited.number)
            latest = case and self.revision(case_id, case.latest)
            if not (base and latest):
                raise Deleted
            self._insert(case_id, latest.number + 1, _merged(base, edited, latest))
            self.record(case_id, author, action, latest.number + 1)
            return latest.number + 1

    def record(self, case_id: str, author: str, action: str, revision: int | None = None) -> None:
        """Adds an entry to a case's history. It is an error if the case has been deleted."""
        entry = "SELECT id, ?, ?, ?, ? FROM cases WHERE id = ?"
        if not self._database.run(f"INSERT INTO history {entry}", now(), author, action, revision, case_id):
            raise Deleted

    def history(self, case_id: str) -> list[HistoryEntry]:
        """The entries of a case's history, newest first."""
        query = "SELECT at, author, action, revision FROM history WHERE case_id = ? ORDER BY rowid DESC"
        return [HistoryEntry(*row) for row in self._database.rows(query, case_id)]

    def _select(self, condition: str, *values: object) -> list[Case]:
        latest = "SELECT max(number) FROM revisions WHERE case_id = cases.id"
        query = f"SELECT id, name, created, ({latest}) FROM cases {condition}"
        return [Case(*row) for row in self._database.rows(query, *values)]

    def _insert(self, case_id: str, number: int, revision: Revision) -> None:
        content = json.dumps(revision.analysis.given()), json.dumps(dict(revision.files)), revision.confirmed
        self._database.run("INSERT INTO revisions VALUES (?, ?, ?, ?, ?)", case_id, number, *content)


@lru_cache(maxsize=256)
def parsed(analysis: str) -> Analysis:
    """The analysis that some stored JSON holds."""
    return Analysis.parse(json.loads(analysis))


def merged_parts(
    before: Mapping[str, Any],
    mine: Mapping[str, Any],
    other: Mapping[str, Any],
    conflict: Callable[[str], InputError],
) -> dict[str, Any]:
    """The parts with both people's changes. Raises the `conflict` of a part that both changed."""
    merged = {}
    for part in {**other, **mine}:
        was, wanted, current = before.get(part), mine.get(part), other.get(part)
        if wanted != was and current not in (was, wanted):
            raise conflict(part)
        merged[part] = current if wanted == was else wanted
    return {part: value for part, value in merged.items() if value is not None}


def _merged(base: Revision, ours: Revision, theirs: Revision) -> Revision:
    def conflict(part: str) -> InputError:
        return InputError(
            f"Nothing was saved: you are viewing revision {base.number}, and “{part}” has been "
            f"changed since.",
            f"Open revision {theirs.number}, the latest, and make your change there.",
        )

    def parts(revision: Revision) -> dict[str, Any]:
        # A confirmation holds for certain files and one reading of them, so the three change together.
        given = revision.analysis.given()
        digests = [revision.files.get(name) for name in revision.analysis.records.file_names]
        readings = {section: given.pop(section) for section in READINGS if section in given}
        return given | {"flow": (readings, digests, revision.confirmed)}

    merged = merged_parts(parts(base), parts(ours), parts(theirs), conflict)
    readings, _, confirmed = merged.pop("flow")
    analysis = Analysis.parse(merged | readings)
    files = merged_parts(base.files, ours.files, theirs.files, conflict)
    for section, source in analysis.sources.items():
        # One of us may have chosen a table that the other has dropped.
        if any(name in base.files and name not in files for name in source.file_names):
            raise conflict(section)
    return Revision(analysis, files, confirmed)
