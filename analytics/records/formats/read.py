"""The one way into every data file. The format is told from the content, never from the name."""

import hashlib
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from analytics.errors import InputError, NoData
from analytics.notices import Notice
from analytics.records.formats.archive import ZIP_MARKS, is_archive, members
from analytics.records.formats.cells.raw_cells import RawCells, is_value
from analytics.records.formats.cells.sheets import Book
from analytics.records.formats.layout.blocks import split_blocks
from analytics.records.formats.layout.records import lay_out
from analytics.records.formats.limits import check_bytes, check_total
from analytics.records.formats.statistical.files import read_statistical, statistical_format
from analytics.records.formats.text.delimited import text_grid
from analytics.records.formats.text.encoding import decode
from analytics.records.formats.workbooks.markup import declared_encoding, read_markup
from analytics.records.formats.workbooks.workbook import OLE_MARK, read_workbook
from analytics.records.places import Origin
from analytics.records.row_notes import joined
from analytics.records.source import DataFile, ReadSettings
from analytics.records.table import Contents, Table, not_read
from analytics.records.words import quoted

NOT_TABLES = {
    rb"\s*%PDF-": "a PDF",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*": "a picture",
    rb"\x1f\x8b|7z\xbc\xaf|Rar!\x1a|BZh\d1AY|\xfd7zXZ": "a compressed archive",
    rb"\{\\rtf": "a word-processor document",
    rb'\s*(\[\s*)?\{\s*"': "JSON",
    rb"SQLite format 3|\x00\x01\x00\x00Standard (Jet|ACE)": "a database",
    rb"PAR1\x15": "a Parquet file",
}
ONLY_ONE_TABLE = "only-one-table"  # the code of the notice that a file holds tables that were not read

Found = tuple[Origin, Table | InputError]  # a table, or why there is none in that place


def read_tables(file: DataFile, settings: ReadSettings, name: str = "") -> Contents:
    """Every table in a file, each with its origin under the file's `name`. There is at least one."""
    tables, faults = _read(file, _Reader(settings.only(ReadSettings), by_title=True), name)
    return Contents(tuple(tables), tuple(faults))


def read_table(file: DataFile, settings: ReadSettings) -> Table:
    """The fullest table in a file, with a warning that names any others.

    Lists that follow each other under the same header are one table here, whatever their titles.
    """
    tables, faults = _read(file, _Reader(settings.only(ReadSettings), by_title=False), "")
    choices = [table for table in tables if not settings.header_line or table.origin.block < 2] or tables
    table = max(choices, key=_fullness)
    warnings = [not_read(origin, fault) for origin, fault in faults if not isinstance(fault, NoData)]
    if others := [other for other in tables if other is not table]:
        warnings.insert(0, _only_one_read(table, others))
    return replace(_warned(table, *warnings), origin=Origin())


def _fullness(table: Table) -> tuple[bool, int]:
    rows, columns = table.frame.shape
    return columns > 1, (rows + len(table.skipped) + 1) * columns


def _only_one_read(table: Table, others: list[Table]) -> Notice:
    if not any(other.origin.member or other.origin.block for other in (table, *others)):
        sheets = quoted(other.origin.sheet for other in others)
        fact = f"Only the sheet “{table.origin.sheet}” was read, not {sheets}."
        return Notice(ONLY_ONE_TABLE, fact, "Set `sheet` to read another.")
    names = [f"{other.origin.name} (from line {other.lines[0]})" for other in others]
    advice = "Upload another by itself" if table.origin.member else "Set `header_line` to another's header"
    fact = f"Only “{table.origin.name}” was read, not {quoted(names)}."
    return Notice(ONLY_ONE_TABLE, fact, f"{advice} to read it.")


def _read(
    file: DataFile, reader: "_Reader", name: str
) -> tuple[list[Table], list[tuple[Origin, InputError]]]:
    try:
        check_bytes(file.path.stat().st_size)
        if DataFile.at(file.path) != file:  # or other numbers would be kept and stamped under its hash
            raise InputError("The stored file is damaged, or has been changed.", "Upload it again.")
        found, size = [], 0
        for origin, table in reader.file(file.path, Origin(name)):
            found.append((origin, table))
            check_total(size := size + (table.frame.size if isinstance(table, Table) else 0))
    except OSError as error:
        raise InputError(f"Cannot read the file: {error.strerror or error}.") from None
    found = _without_notes(found)
    faults = [(origin, fault) for origin, fault in found if isinstance(fault, InputError)]
    if len(faults) == len(found):
        raise _no_table(faults)
    tables = []
    held = {(origin.member, origin.sheet) for origin, table in found if isinstance(table, Table)}
    for origin, table in found:
        if isinstance(table, Table):
            key = repr((file.digest, reader.settings.digest, replace(origin, file=""), len(table.lines)))
            has_siblings = sum(member == origin.member for member, _ in held) > 1
            tables.append(
                replace(
                    table,
                    origin=origin if has_siblings else replace(origin, sheet=""),
                    digest=hashlib.sha256(key.encode()).hexdigest(),
                    settings=_as_given(table.settings, reader.settings),
                )
            )
    return tables, faults


def _as_given(detected: ReadSettings, given: ReadSettings) -> ReadSettings:
    changes = given.model_dump(exclude_none=True)
    if isinstance(detected.date_format, dict) and isinstance(given.date_format, dict):
        changes["date_format"] = detected.date_format | given.date_format
    return detected.replace(**changes)


def _without_notes(found: list[Found]) -> list[Found]:
    """Passes over cover sheets and read-me files, unless the file holds nothing else."""
    is_notes = [isinstance(table, Table) and not origin.block and _is_notes(table) for origin, table in found]
    is_all = sum(is_notes) == sum(isinstance(table, Table) for _, table in found)
    has_faults = any(not isinstance(table, Table | NoData) for _, table in found)
    if is_all and not has_faults:
        return found
    notes = NoData("It holds notes, not a table.")
    return [
        (origin, notes if is_so else table) for (origin, table), is_so in zip(found, is_notes, strict=True)
    ]


def _is_notes(table: Table) -> bool:
    sample = table.frame.head(200)
    columns = [[text for text in sample[name].tolist() if text] for name in sample]
    if len(columns) <= 2 and sum(text.endswith(":") for text in columns[0]) > len(sample) / 2:
        return True
    if any(sum(map(is_value, texts)) > len(texts) / 2 and len(texts) > len(sample) / 4 for texts in columns):
        return False
    if len(columns) == 1:
        return len(sample) < 3 or any(" " in text for text in columns[0])
    is_ragged = any(line.is_record for line in table.skipped) or (sample == "").to_numpy().mean() > 0.3
    return (
        len(table.frame) < 50
        and table.settings.delimiter is not None
        and (is_ragged or table.settings.delimiter == "spaces")
    )


def _no_table(faults: list[tuple[Origin, InputError]]) -> InputError:
    real = [(origin, fault) for origin, fault in faults if not isinstance(fault, NoData)] or faults
    if len(real) == 1 and not real[0][0].member:
        return real[0][1]
    reasons = [fault.notice.about(f"“{replace(origin, file='').name}”: ") for origin, fault in real[:5]]
    kind = type(real[0][1]) if real else InputError
    return kind(*joined("The file holds no table.", reasons))


def _warned(table: Table, *warnings: Notice) -> Table:
    return replace(table, notes=(*warnings, *table.notes), warnings=(*warnings, *table.warnings))


@dataclass(frozen=True)
class _Reader:
    """Goes down from a file to its members, their sheets, and the tables on each."""

    settings: ReadSettings
    by_title: bool

    def file(self, path: Path, origin: Origin) -> Iterator[Found]:
        with path.open("rb") as stream:
            start = stream.read(1024)
        for mark, kind in NOT_TABLES.items():
            if re.match(mark, start):
                raise InputError(
                    f"The file is {kind}, which cannot be read as a table.",
                    "Ask for the data as Excel or CSV.",
                )
        is_zip = start.startswith(ZIP_MARKS)
        if is_zip and is_archive(path):
            yield from self._archive(path, origin)
        elif is_zip or start.startswith(OLE_MARK):
            yield from self._book(read_workbook(path, is_zip, self.settings.sheet), origin)
        elif program := statistical_format(start):
            yield origin, read_statistical(path, program, self.settings.encoding)
        else:
            yield from self._text(path.read_bytes(), origin)

    def _archive(self, path: Path, origin: Origin) -> Iterator[Found]:
        for name, copy in members(path):
            member = replace(origin, member=name)
            try:
                yield from [(member, copy)] if isinstance(copy, InputError) else self.file(copy, member)
            except InputError as fault:
                yield member, fault

    def _book(self, book: Book, origin: Origin) -> Iterator[Found]:
        for sheet in book.sheets:
            for place, table in self._blocks(sheet.cells, replace(origin, sheet=sheet.name)):
                if isinstance(table, Table):
                    table = replace(
                        _warned(table, *sheet.warnings),
                        sheets=book.names,
                        settings=table.settings.replace(sheet=sheet.name or None),
                        counts_from_1904=book.counts_from_1904,
                    )
                yield place, table

    def _text(self, content: bytes, origin: Origin) -> Iterator[Found]:
        text, guess = decode(content, self.settings.encoding or declared_encoding(content))
        notes: tuple[Notice, ...] = ()
        if guess:
            remedy = "If letters look wrong, set `encoding`."
            notes = (Notice("encoding-guessed", f"The text was read as {guess}.", remedy),)
        if book := read_markup(text, self.settings.sheet):
            found, detected = self._book(book, origin), {}
        else:
            raw, delimiter = text_grid(text, self.settings.delimiter)
            found, detected = self._blocks(raw, origin, not text.endswith("\n")), {"delimiter": delimiter}
        for place, table in found:
            if isinstance(table, Table):
                table = replace(
                    table,
                    notes=notes + table.notes,
                    warnings=(() if guess == "cp1252" else notes) + table.warnings,
                    settings=table.settings.replace(**detected),
                )
            yield place, table

    def _blocks(
        self, raw: RawCells | InputError, origin: Origin, ends_abruptly: bool = False
    ) -> Iterator[Found]:
        try:
            if isinstance(raw, InputError):
                raise raw
            blocks = split_blocks(raw, self.settings.header_line, self.by_title)
        except InputError as fault:
            yield origin, fault
            return
        for number, (cells, header) in enumerate(blocks, 1):
            place = replace(origin, block=number if len(blocks) > 1 else 0)
            try:
                yield place, lay_out(cells, header, ends_abruptly and number == len(blocks))
            except InputError as fault:
                yield place, fault
