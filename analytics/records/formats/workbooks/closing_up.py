"""Closes up the empty stretches of a zipped workbook's sheets.

The library allocates a sheet's whole rectangle, so one stray cell far from the table would cost gigabytes.
"""

import re
import struct
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache
from html import unescape

from analytics.errors import InputError
from analytics.records.formats.cells.sparse import Closing, without_wide_gaps
from analytics.records.formats.limits import check_raw_shape
from analytics.records.formats.workbooks.workbook_cells import SheetFacts
from analytics.records.words import UNCALCULATED

Blocks = Callable[[], Iterable[bytes]]  # a part's XML, in pieces that end with a row
SPARE_CELLS = 200_000  # so many empty cells cost less than closing them up

# XML allows either quote, and any white space before an attribute and around its equals sign.
ADDRESS_IS = rb"""\sr\s*=\s*["']"""
CELL = rb"""<(?:\w+:)?c\b[^<>]*?%b([A-Z]{1,3})(\d{1,8})["']""" % ADDRESS_IS
FILLED_CELL = re.compile(CELL + rb"[^<>/]*>(?!</)")
ERROR_CELL = re.compile(
    CELL + rb"""[^<>/]*\st\s*=\s*["']e["'][^<>/]*>(?:<f\b[^<>]*>(?:[^<]*</f>)?)?<v>([^<]*)"""
)
EMPTY_FORMULA = re.compile(
    CELL + rb"""(?![^<>]*\st\s*=\s*["']str)[^<>/]*><f\b[^<>]*>(?:[^<]*</f>)?(?:<v ?/>|<v></v>)?</c>"""
)
ANY_FORMULA = re.compile(CELL + rb"[^<>/]*><f\b[^<>]*>(?:[^<]*</f>)?(?:<v>([^<]*))?")
UNPLACED_CELL = re.compile(rb"<(?:\w+:)?c(?=[\s>])(?![^<>]*%b)" % ADDRESS_IS)
PLACE = re.compile(rb"(<(?:\w+:)?(?:c|row)\b[^<>]*?%b)([A-Z]{0,3})(\d{1,8})" % ADDRESS_IS)

XLSB_ROW, XLSB_CELLS = 0, range(2, 12)  # the kinds of record, each of which begins with its position

ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(?=[\s/>])([^<>]*)>")
ODS_REPEATS = re.compile(rb"""(number-(?:rows|columns)-repeated=["'])(\d+)""")
ODS_NAME = re.compile(rb"""table:name=(["'])(.*?)\1""")


def sheet_facts(rows: Iterable[int], columns: Iterable[int]) -> SheetFacts:
    """How to close up a sheet with these filled rows and columns, if that is worth while; or its refusal."""
    closing = Closing(sorted(rows), without_wide_gaps(columns))
    height, width = len(closing.rows), len(closing.columns)
    try:
        check_raw_shape(height, width)
    except InputError as refusal:
        return SheetFacts(refusal=refusal)
    area = (closing.rows[-1] + 1) * (closing.columns[-1] + 1) if height else 0
    return SheetFacts(closing if area > 2 * height * width + SPARE_CELLS else Closing())


def close_xlsx(blocks: Blocks, awaits_calculation: bool = False) -> tuple[SheetFacts, Iterable[bytes]]:
    """A sheet's facts, with the cells that the library would give as blank, and its XML closed up.

    A program that cannot calculate writes 0 for every formula, and says that calculation is awaited.
    """
    rows, columns, faults = set[int](), set[int](), {}
    formulas: list[tuple[bytes, bytes, bytes]] = []
    for block in blocks():
        cells = FILLED_CELL.findall(block)
        rows.update(int(row) - 1 for row in {row for _, row in cells})
        columns.update(map(_column, {letters for letters, _ in cells}))
        if b'"e"' in block or b"'e'" in block:
            for letters, row, error in ERROR_CELL.findall(block):
                faults[int(row) - 1, _column(letters)] = error.decode()
        if b"<f" in block:
            for letters, row in EMPTY_FORMULA.findall(block):
                faults[int(row) - 1, _column(letters)] = UNCALCULATED
            if awaits_calculation:
                formulas += (more := ANY_FORMULA.findall(block))
                awaits_calculation = all(result in (b"", b"0") for _, _, result in more)
    if awaits_calculation:
        faults |= {(int(row) - 1, _column(letters)): UNCALCULATED for letters, row, _ in formulas}
    facts = sheet_facts(rows, columns)
    facts.faults = faults
    # A cell that does not state its place follows the one before, and could then land on another.
    if facts.closing == Closing() or any(map(UNPLACED_CELL.search, blocks())):
        facts.closing = Closing()
        return facts, blocks()

    def moved(place: re.Match[bytes]) -> bytes:
        letters = place[2] and _letters(facts.closing.column(_column(place[2])))
        return b"%b%b%d" % (place[1], letters, facts.closing.row(int(place[3]) - 1) + 1)

    return facts, (PLACE.sub(moved, block) for block in blocks())


@cache
def _column(letters: bytes) -> int:
    return sum((letter - ord("@")) * 26**place for place, letter in enumerate(reversed(letters))) - 1


def _letters(column: int) -> bytes:
    return (_letters(column // 26 - 1) if column >= 26 else b"") + bytes([ord("A") + column % 26])


def xlsb_records(content: bytes) -> Iterator[tuple[int, int]]:
    """The kind of each record in a part of a binary workbook, and the offset of its data."""
    at = 0
    while at < len(content):
        kind, at = _varint(content, at)
        size, at = _varint(content, at)
        yield kind, at
        at += size


def _varint(content: bytes, at: int) -> tuple[int, int]:
    """A variable-length integer, with seven bits to a byte, and the offset after it."""
    number = 0
    for place in range(4):
        number |= (content[at + place] & 127) << 7 * place
        if content[at + place] < 128:
            break
    return number, at + place + 1


def close_xlsb(blocks: Blocks) -> tuple[SheetFacts, Iterable[bytes]]:
    """A binary sheet's facts, and its records closed up."""
    content = b"".join(blocks())

    def positions() -> Iterator[tuple[int, int, int]]:
        for kind, at in xlsb_records(content):
            if kind == XLSB_ROW or kind in XLSB_CELLS:
                yield kind, at, int.from_bytes(content[at : at + 4], "little")

    rows, columns, row = set(), set(), 0
    for kind, _, position in positions():
        if kind == XLSB_ROW:
            row = position
        else:
            rows.add(row)
            columns.add(position)
    facts = sheet_facts(rows, columns)
    if facts.closing == Closing():
        return facts, [content]
    closed = bytearray(content)
    for kind, at, position in positions():
        move = facts.closing.row if kind == XLSB_ROW else facts.closing.column
        closed[at : at + 4] = struct.pack("<I", move(position))
    return facts, [bytes(closed)]


@dataclass
class _OdsWalk:
    """Follows the tags of an OpenDocument file, where a few bytes can repeat a row or a cell without end."""

    sheet: str = ""
    rows: range = field(default=range(0))
    columns: range = field(default=range(0))

    def step(self, tag: re.Match[bytes]) -> None:
        repeats = ODS_REPEATS.search(tag[2])
        count = int(repeats[2]) if repeats else 1
        if tag[1] == b"table":
            name = ODS_NAME.search(tag[2])
            self.sheet, self.rows = unescape(name[2].decode()) if name else "", range(0)
        elif tag[1] == b"table-row":
            self.rows, self.columns = range(self.rows.stop, self.rows.stop + count), range(0)
        else:
            self.columns = range(self.columns.stop, self.columns.stop + count)


def close_ods(blocks: Blocks) -> tuple[dict[str, SheetFacts], Iterable[bytes]]:
    """Each sheet's facts, and the XML of them all with every repeat of nothing cut short."""
    walk, kept = _OdsWalk(), dict[str, tuple[set[range], set[range], set[range], set[range]]]()
    for block in blocks():
        for tag in ODS_TAG.finditer(block):
            walk.step(tag)
            if walk.sheet not in kept:
                kept[walk.sheet] = set(), set(), set(), set()
            rows, columns, first_rows, first_columns = kept[walk.sheet]
            # A tag cannot be repeated no times, so the first position of each remains.
            if tag[1] == b"table-row":
                first_rows.add(walk.rows[:1])
            elif tag[1] != b"table":
                first_columns.add(walk.columns[:1])
                if b"office:value" in tag[2]:
                    rows.add(walk.rows)
                    columns.add(walk.columns)
    sheets = {name: _ods_facts(*spans) for name, spans in kept.items()}
    walk = _OdsWalk()

    def shortened(tag: re.Match[bytes]) -> bytes:
        walk.step(tag)
        if b"-repeated" not in tag[2]:
            return tag[0]
        facts = sheets[walk.sheet]
        span, move = (
            (walk.rows, facts.closing.row) if tag[1] == b"table-row" else (walk.columns, facts.closing.column)
        )
        count = 1 if facts.refusal else move(span.stop) - move(span.start)
        return ODS_REPEATS.sub(rb"\g<1>%d" % count, tag[0])

    return sheets, (ODS_TAG.sub(shortened, block) for block in blocks())


def _ods_facts(
    rows: set[range], columns: set[range], first_rows: set[range], first_columns: set[range]
) -> SheetFacts:
    try:
        check_raw_shape(sum(map(len, rows)), max(map(len, columns), default=0))
        filled = set().union(*columns)
        check_raw_shape(sum(map(len, rows)), len(filled))
    except InputError as refusal:
        return SheetFacts(refusal=refusal)
    near = without_wide_gaps(filled)
    return SheetFacts(
        Closing(sorted(set().union(*rows, *first_rows)), sorted(set(near).union(*first_columns)))
    )
