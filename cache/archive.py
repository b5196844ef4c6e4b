"""A whole case as one ZIP file: `case.json`, `files/ITS-SHA-256` and `marks/ITS-NUMBER.json`."""

import io
import json
import shutil
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import IO, Any

from pydantic_core import from_json

from analytics.errors import InputError
from analytics.records.formats.limits import MAX_BYTES, check_unpacked
from cache.cases import Deleted, HistoryEntry, new_case_id
from cache.files import CHUNK_BYTES
from cache.manifest import FORMAT, Manifest, manifest_of
from cache.marks import MAX_COPY_BYTES, Mark
from cache.scenarios import Scenario
from cache.workspace import Workspace

MANIFEST = "case.json"
MAX_ARCHIVE_BYTES = 2000 << 20
MAX_UNPACKED_BYTES = 4000 << 20
MAX_MANIFEST_BYTES = 30 << 20
NOT_AN_ARCHIVE = "This is not a Prima Facie case archive, or it is damaged. Nothing was imported."


def packed(workspace: Workspace, case_id: str) -> Iterator[bytes]:
    """The archive in pieces. A damaged file is refused at the call, before any piece is sent."""
    with workspace.database.transaction():
        case = workspace.cases.get(case_id)
        if case is None:
            raise Deleted
        manifest, digests = manifest_of(workspace, case), workspace.cases.digests(case_id)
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
                revisions = manifest.checked_revisions()
                bundles = manifest.checked_bundles()
                digests = {sha for part in (revisions, bundles) for one in part for sha in one.files.values()}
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
                workspace.marks.insert(case_id, Mark(**mark.model_dump(exclude_unset=True)), copy)
            for bundle in bundles:
                workspace.bundles.insert(case_id, bundle)
            told = f"Imported the case and its earlier history from an archive (SHA-256 {upload.digest})"
            workspace.cases.record(case_id, author, told)
            workspace.security_log.record("case-imported", author, case_id=case_id)
            if expert:
                workspace.members.change(case_id, expert, "expert", author)
            else:
                workspace.members.grant(case_id, author, "expert")
    return case_id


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


def _marked_copies(archive: zipfile.ZipFile, manifest: Manifest) -> list[bytes]:
    """Each mark's copy, compressed as it is stored."""
    names = [f"marks/{mark.number}.json" for mark in manifest.marks]
    check_unpacked(sum(archive.getinfo(name).file_size for name in names))
    return [zlib.compress(_content(archive, name, MAX_COPY_BYTES)) for name in names]


def _read_manifest(archive: zipfile.ZipFile) -> Manifest:
    content = from_json(_content(archive, MANIFEST, MAX_MANIFEST_BYTES), allow_inf_nan=False)
    if isinstance(content, dict) and isinstance(content.get("format"), int) and content["format"] > FORMAT:
        raise InputError("This archive was written by a newer Prima Facie.", "Upgrade to import it.")
    return Manifest.model_validate(content)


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
