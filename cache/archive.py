"""A whole case as one ZIP file: `case.json`, `files/ITS-SHA-256` and `marks/ITS-NUMBER.json`."""

import io
import json
import shutil
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import asdict, replace
from datetime import datetime
from itertools import chain
from pathlib import Path
from typing import IO, Annotated, Any, Self

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, model_validator
from pydantic_core import from_json

from analytics import VERSION
from analytics.case.analysis import Analysis
from analytics.case.report import ReportSettings
from analytics.errors import InputError
from analytics.records.formats.limits import MAX_BYTES, check_unpacked
from cache.cases import DELETED, MAX_NAME, Case, HistoryEntry, Revision, new_case_id
from cache.database import stamp
from cache.files import CHUNK_BYTES
from cache.marks import MAX_COPY_BYTES, MAX_MARKS, Camera, Mark
from cache.scenarios import MAX_SCENARIOS, Scenario
from cache.workspace import Workspace

FORMAT = 2
MANIFEST = "case.json"
MAX_ARCHIVE_BYTES = 2000 << 20
MAX_UNPACKED_BYTES = 4000 << 20
MAX_MANIFEST_BYTES = 30 << 20
NOT_AN_ARCHIVE = "This is not a Prima Facie case archive, or it is damaged. Nothing was imported."

Name = Annotated[str, Field(min_length=1, max_length=MAX_NAME)]
Moment = Annotated[str, AfterValidator(lambda text: stamp(datetime.fromisoformat(text)))]


class _Part(BaseModel):
    model_config = ConfigDict(extra="forbid")


class _Revision(_Part):
    analysis: dict[str, Any]
    files: dict[str, Annotated[str, Field(pattern="^[0-9a-f]{64}$")]]
    confirmed: bool


class _Scenario(_Part):
    name: Name
    revision: int
    changes: dict[str, Any]
    of_record: bool
    author: Name
    saved: Moment


class _Mark(_Part):
    number: int
    title: Name
    page: str = Field(pattern="^[a-z-]{1,40}$")
    exhibit: str | None
    revision: int
    changes: dict[str, Any]  # not checked: the copy stays readable even if a setting is gone
    cameras: dict[str, Camera]
    author: Name
    at: Moment
    gist: str
    stamp: tuple[str, ...]
    version: Name
    withdrawn: bool


class _Entry(_Part):
    at: Moment
    author: Name
    action: str
    revision: int | None


class _Manifest(_Part):
    format: int
    written_by: Name
    name: Name
    created: Moment
    revisions: list[_Revision] = Field(min_length=1)  # the first is number 1
    scenarios: list[_Scenario] = Field(max_length=MAX_SCENARIOS)
    history: list[_Entry]  # oldest first
    marks: list[_Mark] = Field(default=[], max_length=MAX_MARKS)
    report: ReportSettings = ReportSettings()

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        numbers = {one.revision for part in (self.scenarios, self.history, self.marks) for one in part}
        if (
            not numbers <= {None, *range(1, len(self.revisions) + 1)}
            or len({one.name.casefold() for one in self.scenarios}) < len(self.scenarios)
            or sum(one.of_record for one in self.scenarios) > 1
            or any(one.number != number for number, one in enumerate(self.marks, 1))
        ):
            raise ValueError("the parts contradict each other")
        return self


def packed(workspace: Workspace, case_id: str) -> Iterator[bytes]:
    """The archive in pieces. A damaged file is refused at the call, before any piece is sent."""
    with workspace.database.transaction():
        case = workspace.cases.get(case_id)
        if case is None:
            raise InputError(DELETED)
        manifest, digests = _manifest(workspace, case), workspace.cases.digests(case_id)
    numbers = [one["number"] for one in manifest["marks"]]
    copies = ((f"marks/{number}.json", workspace.marks.copy_of(case_id, number)) for number in numbers)
    return _zipped(manifest, copies, [workspace.files.verified(case_id, digest).path for digest in digests])


def taken(workspace: Workspace, case_id: str, author: str) -> Iterator[bytes]:
    """The archive in pieces, once the case's history and the security log say who took it."""
    pieces = packed(workspace, case_id)
    with workspace.database.transaction():
        workspace.cases.record(case_id, author, "Exported the case as an archive")
        workspace.security_log.record("archive-taken", author, case_id=case_id)
    return pieces


def unpack(workspace: Workspace, stream: IO[bytes], author: str, expert: str | None = None) -> str:
    """The id of a new case made from an archive. A failure leaves nothing.

    Its only member is `expert`, or else `author`.
    """
    case_id = new_case_id()
    with workspace.files.received(stream, MAX_ARCHIVE_BYTES) as upload, workspace.creating(case_id):
        try:
            with _Sipped(upload.path) as source, zipfile.ZipFile(source) as archive:
                manifest = _read_manifest(archive)
                revisions = [_checked_revision(manifest, n + 1) for n in range(len(manifest.revisions))]
                digests = {digest for revision in revisions for digest in revision.files.values()}
                _extract(workspace, case_id, archive, digests)
                copies = _marked_copies(archive, manifest)
        except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError, RuntimeError, OverflowError):
            raise InputError(NOT_AN_ARCHIVE) from None
        history = [HistoryEntry(**dict(entry)) for entry in manifest.history]
        with workspace.database.transaction():
            workspace.cases.restore(case_id, manifest.name, manifest.created, revisions, history)
            for scenario in manifest.scenarios:
                workspace.scenarios.insert(case_id, Scenario(**dict(scenario)))
            workspace.reports.put(case_id, manifest.report)
            for mark, copy in zip(manifest.marks, copies, strict=True):
                cameras = {key: camera.model_dump(exclude_none=True) for key, camera in mark.cameras.items()}
                workspace.marks.insert(case_id, replace(Mark(**dict(mark)), cameras=cameras), copy)
            told = f"Imported the case and its earlier history from an archive (SHA-256 {upload.digest})"
            workspace.cases.record(case_id, author, told)
            workspace.security_log.record("case-imported", author, case_id=case_id)
            if expert:
                workspace.members.change(case_id, expert, "expert", author)
            else:
                workspace.members.grant(case_id, author, "expert")
    return case_id


def _manifest(workspace: Workspace, case: Case) -> dict[str, Any]:
    revisions = (workspace.cases.revision(case.id, number) for number in range(1, case.latest + 1))
    return {
        "format": FORMAT,
        "written_by": f"primafacie {VERSION}",
        "name": case.name,
        "created": case.created,
        "revisions": [
            {"analysis": one.analysis.given(), "files": dict(one.files), "confirmed": one.confirmed}
            for one in revisions
            if one
        ],
        "scenarios": [
            {part: getattr(one, part) for part in _Scenario.model_fields}
            for one in workspace.scenarios.all(case.id)
        ],
        "report": workspace.reports.get(case.id).model_dump(mode="json"),
        "marks": [asdict(mark) for mark in workspace.marks.all(case.id, withdrawn_too=True)],
        "history": [asdict(entry) for entry in reversed(workspace.cases.history(case.id))],
    }


class _Outlet(io.RawIOBase):
    """A stream that cannot seek, and holds what was written until it is taken."""

    def __init__(self) -> None:
        self._pieces: list[bytes] = []

    def write(self, piece: Any) -> int:
        self._pieces.append(bytes(piece))
        return len(piece)

    def take(self) -> bytes:
        pieces, self._pieces = self._pieces, []
        return b"".join(pieces)


def _zipped(
    manifest: dict[str, Any], copies: Iterable[tuple[str, bytes]], paths: list[Path]
) -> Iterator[bytes]:
    outlet = _Outlet()
    with zipfile.ZipFile(outlet, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in chain([(MANIFEST, json.dumps(manifest, indent=1).encode())], copies):
            with archive.open(name, "w") as member:
                member.write(content)
            yield outlet.take()
        for path in paths:
            with path.open("rb") as source, archive.open(f"files/{path.name}", "w") as member:
                while chunk := source.read(CHUNK_BYTES):
                    member.write(chunk)
                    yield outlet.take()
    yield outlet.take()


class _Sipped(io.FileIO):
    """Refuses a large read. zipfile takes its table of contents in one, and makes an object of each line."""

    def read(self, size: int | None = -1) -> bytes:
        if size is not None and size > 2 * CHUNK_BYTES:
            raise zipfile.BadZipFile
        return super().read(size)


def _member(archive: zipfile.ZipFile, name: str, max_bytes: int) -> zipfile.ZipInfo:
    """Only the names that we ask for are opened, and no name in the archive ever becomes a path."""
    member = archive.getinfo(name)
    # zipfile unpacks the other methods without a bound.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) or member.header_offset < 0:
        raise zipfile.BadZipFile
    if member.file_size > max_bytes:
        raise InputError(f"A part of the archive unpacks to more than the limit of {max_bytes >> 20} MB.")
    return member


def _content(archive: zipfile.ZipFile, name: str, max_bytes: int) -> bytes:
    with archive.open(_member(archive, name, max_bytes)) as member:
        return b"".join(iter(lambda: member.read(CHUNK_BYTES), b""))


def _marked_copies(archive: zipfile.ZipFile, manifest: _Manifest) -> list[bytes]:
    """Each mark's copy, compressed as it is stored."""
    names = [f"marks/{mark.number}.json" for mark in manifest.marks]
    check_unpacked(sum(archive.getinfo(name).file_size for name in names))
    return [zlib.compress(_content(archive, name, MAX_COPY_BYTES)) for name in names]


def _read_manifest(archive: zipfile.ZipFile) -> _Manifest:
    content = from_json(_content(archive, MANIFEST, MAX_MANIFEST_BYTES), allow_inf_nan=False)
    if isinstance(content, dict) and isinstance(content.get("format"), int) and content["format"] > FORMAT:
        raise InputError("This archive was written by a newer Prima Facie. Upgrade to import it.")
    return _Manifest.model_validate(content)


def _checked_revision(manifest: _Manifest, number: int) -> Revision:
    stored = manifest.revisions[number - 1]
    try:
        analysis = Analysis.parse(stored.analysis)
        for scenario in manifest.scenarios:
            if scenario.revision == number:
                analysis.changed(scenario.changes)
    except InputError as error:
        raise InputError(
            f"Nothing was imported: this server cannot use revision {number} of the case, "
            f"written by {manifest.written_by}. {error}"
        ) from None
    return Revision(analysis, stored.files, stored.confirmed, number)


def _extract(workspace: Workspace, case_id: str, archive: zipfile.ZipFile, digests: set[str]) -> None:
    members = {digest: _member(archive, f"files/{digest}", MAX_BYTES) for digest in digests}
    size = sum(member.file_size for member in members.values())
    if size > MAX_UNPACKED_BYTES:
        raise InputError(f"The archive unpacks to more than the limit of {MAX_UNPACKED_BYTES >> 20} MB.")
    if size > shutil.disk_usage(workspace.data_dir).free:
        raise InputError("The server's disk has no room for this case. Nothing was imported.")
    for digest, member in members.items():
        with archive.open(member) as stream:
            if workspace.files.copy_in(case_id, stream) != digest:
                raise InputError(
                    "A data file in the archive does not match its SHA-256. Nothing was imported."
                )
