"""Which file a section reads, and how."""

import hashlib
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from pydantic import Field

from analytics.errors import InputError
from analytics.settings import Settings


@dataclass(frozen=True)
class DataFile:
    """A file's bytes on disk. Its format is read from its content, so `path` needs no suffix."""

    path: Path
    digest: str  # SHA-256 of the bytes

    @classmethod
    def at(cls, path: Path) -> Self:
        try:
            with path.open("rb") as stream:
                return cls(path, hashlib.file_digest(stream, "sha256").hexdigest())
        except OSError as error:
            raise InputError(f"Cannot read {path}: {error.strerror}.") from None


class ReadSettings(Settings):
    """Each is detected when left out."""

    sheet: str | None = Field(None, title="Sheet", description="The sheet of a workbook.")


class Source(ReadSettings):
    file: str | None = Field(None, title="Table", description="The data file.")
