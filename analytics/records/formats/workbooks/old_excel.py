"""Closes up the sheets of an old binary workbook (xls), as `closing_up` does for zipped ones."""

import struct
from collections.abc import Iterator

from analytics.records.formats.cells.sparse import Closing
from analytics.records.formats.workbooks.closing_up import sheet_facts
from analytics.records.formats.workbooks.workbook_cells import SheetFacts

# Kinds of record. Those of cells begin with their row and column; a run of numbers ends with its last column.
END, SHEET, EXTENT, RUN = 0x0A, 0x85, 0x200, 0xBD
CELLS = {0x06, 0xD6, 0xFD, 0x203, 0x204, 0x205, 0x27E, RUN}
EXCEL_97 = bytes.fromhex("0908 1000 0006")
LAST_SECTOR = 0xFFFFFFFA  # higher numbers end a chain


def close_xls(content: bytes) -> tuple[dict[str, SheetFacts], bytes]:
    """Each sheet's facts, and the file closed up. A file laid out in another way is left as it is."""
    try:
        sectors = _workbook_sectors(content)
        stream = bytearray(b"".join(content[sector] for sector in sectors))
        if not stream.startswith(EXCEL_97):
            return {}, content
        sheets = {name: _close_sheet(stream, start) for start, name in _sheets(stream).items()}
    except (struct.error, IndexError, ValueError):
        return {}, content
    closed, at = bytearray(content), 0
    for sector in sectors:
        size = len(closed[sector])
        closed[sector], at = stream[at : at + size], at + size
    return sheets, bytes(closed)


def _workbook_sectors(content: bytes) -> list[slice]:
    """Where the records lie. The file is a small file system, whose table says which sector follows which."""
    shift, first_entry, first_index = struct.unpack_from("<H16xI16xI", content, 30)
    if shift not in (9, 12):
        return []
    size = 1 << shift

    def place(sector: int) -> slice:
        return slice((sector + 1) * size, (sector + 2) * size)

    def numbers(sector: int) -> tuple[int, ...]:
        return struct.unpack(f"<{size // 4}I", content[place(sector)])

    most = len(content) // size  # a damaged chain may go round for ever
    index = list(struct.unpack_from("<109I", content, 76))
    while first_index <= LAST_SECTOR and len(index) < most:
        *more, first_index = numbers(first_index)
        index += more
    used = [sector for sector in index if sector <= LAST_SECTOR][: most // (size // 4) + 1]
    follows = [number for sector in used for number in numbers(sector)]

    def chain(sector: int) -> Iterator[slice]:
        for _ in range(most):
            if sector > LAST_SECTOR:
                return
            yield place(sector)
            sector = follows[sector]

    entries = b"".join(content[sector] for sector in chain(first_entry))
    for name, start, length in struct.iter_unpack("<18s98xII4x", entries):
        if name.decode("utf-16-le", "replace") == "Workbook\0" and length >= 4096:  # less is kept elsewhere
            return list(chain(start))
    return []


def _records(stream: bytearray, at: int) -> Iterator[tuple[int, int, int]]:
    """The kind, offset and size of each record's data, up to the end of a sheet or of the opening part."""
    while True:
        kind, size = struct.unpack_from("<HH", stream, at)
        if kind == END:
            return
        yield kind, at + 4, size
        at += 4 + size


def _sheets(stream: bytearray) -> dict[int, str]:
    names = {}
    for kind, at, _ in _records(stream, 0):
        if kind == SHEET:
            start, letters, is_wide = struct.unpack_from("<I2xBB", stream, at)
            name = stream[at + 8 : at + 8 + letters * (1 + is_wide % 2)]
            names[start] = name.decode("utf-16-le" if is_wide % 2 else "latin-1")
    if len(names) > 1_000:
        raise ValueError("Too many sheets to walk through.")
    return names


def _close_sheet(stream: bytearray, start: int) -> SheetFacts:
    rows, columns = set(), set[int]()
    for kind, at, size in _records(stream, start):
        if kind in CELLS:
            row, column = struct.unpack_from("<HH", stream, at)
            rows.add(row)
            columns.update(range(column, column + (size // 6 - 1 if kind == RUN else 1)))
    facts = sheet_facts(rows, columns)
    if facts.closing == Closing():
        return facts
    for kind, at, size in _records(stream, start):
        if kind == EXTENT:
            struct.pack_into("<IIHH", stream, at, 0, len(rows), 0, len(facts.closing.columns))
        elif kind in CELLS:
            row, column = struct.unpack_from("<HH", stream, at)
            struct.pack_into(
                "<HH", stream, at, facts.closing.row(row), column := facts.closing.column(column)
            )
            if kind == RUN:
                struct.pack_into("<H", stream, at + size - 2, column + size // 6 - 2)
    return facts
