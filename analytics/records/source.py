"""Which file a section reads, how, and what its columns are said to mean."""

import codecs
import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, Self, TypeVar, get_args

from pydantic import Field, ValidationInfo, field_validator

from analytics.errors import InputError
from analytics.records.date_format import date_format
from analytics.records.words import folded, listed
from analytics.settings import Settings

MAX_FILES = 100

Kind = Literal["amount", "category", "grade", "date", "age", "id"]
Value = TypeVar("Value")


def for_column(setting: Mapping[str, Value], column: str) -> Value | None:
    """What a setting by column says of one, ignoring case and stray spaces."""
    return {folded(name): value for name, value in setting.items()}.get(folded(column))


@dataclass(frozen=True)
class DataFile:
    """A file's bytes on disk. Its format is read from its content, so `path` needs no suffix."""

    path: Path
    digest: str  # SHA-256 of the bytes

    @classmethod
    def at(cls, path: Path) -> Self:
        """The file at a path, with the hash of its bytes as they are now."""
        try:
            with path.open("rb") as stream:
                return cls(path, hashlib.file_digest(stream, "sha256").hexdigest())
        except OSError as error:
            raise InputError(f"Cannot read {path}: {error.strerror}.") from None


class ColumnSettings(Settings):
    """The `[columns]` section: what a column of some name means, in any file. What is left out is guessed."""

    kinds: dict[str, Kind | tuple[str, ...]] = Field(
        default={},
        max_length=200,
        title="Kinds of column",
        description="By column: amount, category, grade, date, age or id; or its grades, from the lowest.",
    )
    unknown: dict[str, tuple[str, ...]] = Field(
        default={},
        max_length=200,
        title="Marks for unknown",
        description="By column, all the values that only say that the true one is unknown, such as 999.",
    )
    face_value: bool = Field(
        False,
        title="Take values at face value",
        description="Guesses no codes, marks for unknown, totals or volunteers, as before version 0.3.0.",
    )

    @field_validator("kinds", "unknown", mode="before")
    @classmethod
    def _values_as_texts(cls, given: object, about: ValidationInfo) -> object:
        """Marks and grades may be written as numbers, and one mark needs no list."""
        if not isinstance(given, Mapping):
            return given
        if about.field_name == "unknown":
            given = {name: its if isinstance(its, list | tuple) else [its] for name, its in given.items()}
        for name, its in given.items():
            if not (isinstance(its, list | tuple) or its in get_args(Kind)):
                raise ValueError(f"“{name}” must be {listed(get_args(Kind), 'or')}, or a list of its grades")
        return {name: its if isinstance(its, str) else tuple(map(str, its)) for name, its in given.items()}


class StatedColumns(ColumnSettings):
    """All that is stated about one table's columns: by the case's settings, and by the file itself."""

    declared_missing: dict[str, tuple[str, ...]] = Field(default={})  # by column


class ReadSettings(Settings):
    """How a file is read. Each setting is detected when left out."""

    sheet: str | None = Field(None, title="Sheet", description="The sheet of a workbook.")
    encoding: str | None = Field(
        None, max_length=30, title="Encoding", description="The character set of a text file, such as cp1252."
    )
    delimiter: Literal["comma", "semicolon", "tab", "pipe", "spaces"] | None = Field(
        None, title="Separator", description="What separates the cells of a text file."
    )
    header_line: int | None = Field(
        None,
        ge=0,
        le=10**9,
        title="Header line",
        description="The line that names the columns (the lower of two); 0 if there is none.",
    )
    decimal_mark: Literal["point", "comma"] | None = Field(
        None, title="Decimal mark", description="Settles whether 1.234 is about one or above a thousand."
    )
    date_format: str | dict[str, str] | None = Field(
        None,
        title="Date format",
        description="How dates are written, such as DD.MM.YYYY, CYYMMDD, CYYDDD, Excel serial or SAS days. "
        "For single columns: Hire Date = CYYMMDD; Born = YYYYMMDD.",
    )

    def date_format_of(self, column: str) -> str | None:
        """The format that is set for a column's dates, if any."""
        if not isinstance(self.date_format, dict):
            return self.date_format
        return for_column(self.date_format, column)

    @field_validator("date_format")
    @classmethod
    def _known_date_formats(cls, given: str | dict[str, str] | None) -> str | dict[str, str] | None:
        if isinstance(given, str) and "=" in given:  # as typed into a box
            pairs = (part.rpartition("=") for part in given.split(";") if part.strip())
            given = {name.strip(): text.strip() for name, _, text in pairs}
            if "" in given:
                raise ValueError("name the column of each format, as in Hire Date = CYYMMDD; Born = YYYYMMDD")
        for text in given.values() if isinstance(given, dict) else filter(None, [given]):
            date_format(text)
        return given or None

    @field_validator("delimiter", "decimal_mark", mode="before")
    @classmethod
    def _name_of_mark(cls, mark: object) -> object:
        names = {",": "comma", ";": "semicolon", "\t": "tab", "|": "pipe", " ": "spaces", ".": "point"}
        return names.get(mark, mark) if isinstance(mark, str) else mark

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str | None) -> str | None:
        if name is None:
            return None
        try:
            "a".encode(name)
        except (LookupError, ValueError):
            raise ValueError(f"“{name}” is not a known encoding; try utf-8, utf-16 or cp1252") from None
        return codecs.lookup(name).name


class Source(ReadSettings):
    """The settings of a section that reads one file."""

    file: str | None = Field(None, title="Table", description="The data file.")

    @property
    def file_names(self) -> tuple[str, ...]:
        """The names of the section's own files; none if it shares the flow data's."""
        return (self.file,) if self.file else ()


class Sources(Source):
    """A section that can read several files."""

    files: tuple[str, ...] = Field(
        (), max_length=MAX_FILES, title="Files", description="Several data files, in place of `file`."
    )

    @property
    def file_names(self) -> tuple[str, ...]:
        """The names of the section's own files, `file` first."""
        return tuple(dict.fromkeys((*super().file_names, *self.files)))
