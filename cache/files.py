"""Uploaded files: streamed to a scratch name, then moved under their hash in one step."""

import hashlib
import os
import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

import psutil

from analytics.errors import InputError
from analytics.records.formats.limits import MAX_BYTES
from analytics.records.source import DataFile

CHUNK_BYTES = 1 << 20
MAX_DROP_BYTES = 600 << 20  # of the files that are uploaded together
ABANDONED_SECONDS = 3600


class Files:
    """The cases' data files on disk, each named by its SHA-256."""

    def __init__(self, root: Path) -> None:
        self._cases, self._incoming = root / "cases", root / "incoming"

    def get(self, case_id: str, digest: str) -> DataFile:
        """The place of a case's file, with no check that it is there or whole."""
        return DataFile(self._cases / case_id / digest, digest)

    def verified(self, case_id: str, digest: str, name: str = "") -> DataFile:
        """A case's file, checked against its hash. A missing or damaged one is an error, with any `name`."""
        file = self.get(case_id, digest)
        try:
            with file.path.open("rb") as stream:
                if hashlib.file_digest(stream, "sha256").hexdigest() == digest:
                    return file
            fault = "is damaged"
        except FileNotFoundError:
            fault = "is missing"
        except OSError as error:
            fault = f"cannot be read: {error.strerror}"
        which = (
            f"The server's copy of “{name}”" if name else f"A data file of case {case_id} (SHA-256 {digest})"
        )
        raise InputError(f"{which} {fault}.", "Upload it again, or restore it from a backup.")

    def mend(self, case_id: str, received: DataFile) -> bool:
        """Whether the case's copy of a received file was missing or damaged. It is then replaced."""
        try:
            self.verified(case_id, received.digest)
        except InputError:
            with received.path.open("rb") as stream:
                self.copy_in(case_id, stream)
            return True
        return False

    @contextmanager
    def received(self, stream: IO[bytes], max_bytes: int) -> Iterator[DataFile]:
        """The stream as a scratch file, which is gone afterwards unless `keep` took it."""
        self._incoming.mkdir(mode=0o700, exist_ok=True)
        handle, name = tempfile.mkstemp(prefix=f"{os.getpid()}-", dir=self._incoming)
        try:
            digest = hashlib.sha256()
            with os.fdopen(handle, "wb") as scratch:
                while chunk := stream.read(CHUNK_BYTES):
                    if scratch.tell() + len(chunk) > max_bytes:
                        raise too_large(max_bytes)
                    digest.update(chunk)
                    scratch.write(chunk)
                scratch.flush()
                os.fsync(handle)
            yield DataFile(Path(name), digest.hexdigest())
        finally:
            Path(name).unlink(missing_ok=True)

    def keep(self, case_id: str, received: DataFile) -> None:
        """Moves a received file into the case's folder under its hash, and flushes that to disk."""
        folder = self._cases / case_id
        for each in (self._cases, folder):
            each.mkdir(mode=0o700, exist_ok=True)
        received.path.replace(folder / received.digest)
        for each in (folder, self._cases, self._cases.parent):
            flush_names(each)

    def copy_in(self, case_id: str, stream: IO[bytes]) -> str:
        """The SHA-256 of a stream, which this receives and keeps in one go."""
        with self.received(stream, MAX_BYTES) as file:
            self.keep(case_id, file)
        return file.digest

    def delete(self, case_id: str) -> None:
        """Removes all of a case's files, and any abandoned uploads."""
        with suppress(FileNotFoundError):
            shutil.rmtree(self._cases / case_id)
        self.sweep()

    def sweep(self) -> None:
        """Removes what a killed server left half uploaded."""
        for path in self._incoming.glob("*"):
            with suppress(FileNotFoundError):
                writer = path.name.partition("-")[0]
                is_orphan = writer.isdecimal() and _has_ended(int(writer))
                if is_orphan or time.time() - path.stat().st_mtime > ABANDONED_SECONDS:
                    path.unlink()


def too_large(max_bytes: int) -> InputError:
    """The error to raise for a file that is over a limit."""
    return InputError(f"The file is larger than the limit of {max_bytes >> 20} MB.")


def _has_ended(pid: int) -> bool:
    """A killed worker stays listed, as a zombie, until the system gets round to it."""
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def flush_names(folder: Path) -> None:
    """Writes a folder's list of names to disk, so that a power cut cannot undo a rename."""
    if os.name == "posix":
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)
