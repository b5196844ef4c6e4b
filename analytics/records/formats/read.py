"""The one way into every data file. The format is told from the content, never from the name."""

import hashlib
import re
from dataclasses import replace

from analytics.errors import InputError
from analytics.records.formats.delimited import text_grid
from analytics.records.formats.encoding import decode
from analytics.records.formats.layout import lay_out
from analytics.records.formats.limits import check_bytes
from analytics.records.formats.statistical import read_statistical, statistical_format
from analytics.records.formats.workbook import OLE_MARK, ZIP_MARK, read_workbook
from analytics.records.places import Origin
from analytics.records.source import DataFile, ReadSettings
from analytics.records.table import Contents, Table

NOT_TABLES = {
    rb"\s*%PDF-": "a PDF",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*": "a picture",
    rb"\x1f\x8b|7z\xbc\xaf|Rar!\x1a|BZh\d1AY|\xfd7zXZ": "a compressed archive",
    rb"\{\\rtf": "a word-processor document",
    rb"(?i)(\xef\xbb\xbf)?\s*<(!doctype|html|table|\?xml)": "a web page or XML",
    rb'\s*(\[\s*)?\{\s*"': "JSON",
    rb"SQLite format 3|\x00\x01\x00\x00Standard (Jet|ACE)": "a database",
    rb"PAR1\x15": "a Parquet file",
}


def read_tables(file: DataFile, settings: ReadSettings, name: str = "") -> Contents:
    """Every table in a file, each with its origin under the file's `name`. There is at least one."""
    table = read_table(file, settings)
    return Contents((replace(table, origin=Origin(name)),))


def read_table(file: DataFile, settings: ReadSettings) -> Table:
    """The table in a file of any supported format, with its digest and the settings given or detected."""
    settings = settings.only(ReadSettings)
    try:
        check_bytes(file.path.stat().st_size)
        table = _read(file, settings)
    except OSError as error:
        raise InputError(f"Cannot read the file: {error.strerror or error}.") from None
    return replace(
        table,
        digest=hashlib.sha256((file.digest + settings.digest).encode()).hexdigest(),
        settings=table.settings.replace(**settings.model_dump(exclude_none=True)),
    )


def _read(file: DataFile, settings: ReadSettings) -> Table:
    with file.path.open("rb") as stream:
        start = stream.read(1024)
    for mark, kind in NOT_TABLES.items():
        if re.match(mark, start):
            raise InputError(
                f"The file is {kind}, which cannot be read as a table. Ask for the data as Excel or CSV."
            )
    if start.startswith((ZIP_MARK, OLE_MARK)):
        return read_workbook(file.path, start.startswith(ZIP_MARK), settings)
    if program := statistical_format(start):
        return read_statistical(file.path, program, settings.encoding)
    return _read_text(file.path.read_bytes(), settings)


def _read_text(content: bytes, settings: ReadSettings) -> Table:
    text, guess = decode(content, settings.encoding)
    raw, delimiter = text_grid(text, settings.delimiter)
    table = lay_out(raw, settings.header_line, ends_abruptly=not text.endswith("\n"))
    notes = (f"The text was read as {guess}. If letters look wrong, set `encoding`.",) if guess else ()
    return replace(
        table,
        notes=notes + table.notes,
        warnings=(() if guess == "cp1252" else notes) + table.warnings,
        settings=table.settings.replace(delimiter=delimiter),
    )
