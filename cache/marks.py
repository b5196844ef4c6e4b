"""Views that were marked as exhibits: numbered, timed, and kept with what they said."""

import json
import zlib
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any, Literal

from pydantic import BaseModel, FiniteFloat

from analytics import VERSION
from analytics.errors import InputError
from cache.cases import Cases, Deleted, checked_name
from cache.database import Database, now

MAX_MARKS = 999
MAX_COPY_BYTES = 8 << 20
AS_JSON = ("changes", "cameras", "stamp")


class Camera(BaseModel):
    """A Plotly scene's camera, as it may come from a browser or an archive."""

    eye: dict[Literal["x", "y", "z"], FiniteFloat] | None = None
    center: dict[Literal["x", "y", "z"], FiniteFloat] | None = None
    up: dict[Literal["x", "y", "z"], FiniteFloat] | None = None
    projection: dict[Literal["type"], Literal["perspective", "orthographic"]] | None = None


@dataclass(frozen=True)
class Mark:
    """A view that was marked as an exhibit: its number, its settings and who marked it."""

    number: int
    title: str
    page: str
    exhibit: str | None  # the key of one figure or table; None for the answer and the figures in sight
    revision: int
    changes: Mapping[str, Any]  # from the revision's saved settings, as in a link
    cameras: Mapping[str, Any]  # a figure's key to its Plotly scene camera
    author: str
    at: str
    gist: str = ""  # the sentence that it led with
    stamp: tuple[str, ...] = ()  # the comparison, data and settings behind it, as they then were
    version: str = VERSION  # of the program that gave its numbers
    withdrawn: bool = False


COLUMNS = [field.name for field in fields(Mark)]


class Marks:
    """A mark is withdrawn, never deleted, so a number in a transcript always means the same view."""

    def __init__(self, database: Database, cases: Cases) -> None:
        self._database, self._cases = database, cases

    def all(self, case_id: str, withdrawn_too: bool = False) -> list[Mark]:
        """A case's marks, by number."""
        return [mark for mark in self._select(case_id) if withdrawn_too or not mark.withdrawn]

    def get(self, case_id: str, number: int) -> Mark:
        """The mark with a number, withdrawn or not. It is an error if there is none."""
        found = self._select(case_id, "AND number = ?", number) if 0 < number <= MAX_MARKS else []
        if not found:
            raise InputError("This case has no marked exhibit with that number.")
        return found[0]

    def copy_of(self, case_id: str, number: int) -> bytes:
        """What a mark said, as it was handed to `add`."""
        row = self._database.row("SELECT copy FROM marks WHERE case_id = ? AND number = ?", case_id, number)
        if row is None:
            raise Deleted
        return zlib.decompress(row["copy"])

    def add(self, case_id: str, draft: Mark, copy: bytes) -> Mark:
        """The mark as this stores it, with the next number and the present time."""
        if len(copy) > MAX_COPY_BYTES:
            raise InputError(
                "Nothing was marked: this view is too large to keep.", "Mark one figure at a time."
            )
        with self._database.transaction():
            [[last]] = self._database.rows("SELECT max(number) FROM marks WHERE case_id = ?", case_id)
            mark = replace(draft, number=(last or 0) + 1, at=now())
            if mark.number > MAX_MARKS:
                raise InputError(f"Nothing was marked: a case holds at most {MAX_MARKS} marked exhibits.")
            self._record(case_id, mark, mark.author, "Marked")
            self.insert(case_id, mark, zlib.compress(copy))
        return mark

    def rename(self, case_id: str, number: int, title: str | None, author: str) -> None:
        """Gives a mark another title. The history keeps the old one."""
        title = checked_name(title, "exhibit")
        with self._database.transaction():
            self._record(case_id, replace(self.get(case_id, number), title=title), author, "Retitled")
            self._set(case_id, number, "title", title)

    def withdraw(self, case_id: str, number: int, author: str, withdrawn: bool = True) -> None:
        """Withdraws a mark, so that no report offers it, or reinstates it."""
        with self._database.transaction():
            if (mark := self.get(case_id, number)).withdrawn != withdrawn:
                self._record(case_id, mark, author, "Withdrew" if withdrawn else "Reinstated")
                self._set(case_id, number, "withdrawn", withdrawn)

    def insert(self, case_id: str, mark: Mark, compressed_copy: bytes) -> None:
        """Stores a mark without a word in the history: for a case that arrives with its own."""
        values = [json.dumps(value) if name in AS_JSON else value for name, value in vars(mark).items()]
        self._database.run(
            f"INSERT INTO marks (case_id, copy, {', '.join(COLUMNS)}) VALUES (?, ?{', ?' * len(COLUMNS)})",
            *(case_id, compressed_copy, *values),
        )

    def _select(self, case_id: str, condition: str = "", *values: object) -> list[Mark]:
        query = f"SELECT {', '.join(COLUMNS)} FROM marks WHERE case_id = ? {condition} ORDER BY number"
        marks = []
        for row in map(dict, self._database.rows(query, case_id, *values)):
            row |= {name: json.loads(row[name]) for name in AS_JSON}
            marks.append(replace(Mark(**row), stamp=tuple(row["stamp"]), withdrawn=bool(row["withdrawn"])))
        return marks

    def _set(self, case_id: str, number: int, column: str, value: object) -> None:
        query = f"UPDATE marks SET {column} = ? WHERE case_id = ? AND number = ?"
        self._database.run(query, value, case_id, number)

    def _record(self, case_id: str, mark: Mark, author: str, deed: str) -> None:
        self._cases.record(case_id, author, f"{deed} exhibit {mark.number}, “{mark.title}”", mark.revision)
