"""Finds the tables that stand one under the other in a text or on a sheet."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pyarrow.compute as pc

from analytics.arrays import Mask
from analytics.errors import InputError
from analytics.records.formats.cells.raw_cells import DATE, VALUE, RawCells, is_value
from analytics.records.formats.layout.header import INSTEAD_OF_A_VALUE, RULE, Header, RowTexts, find_header
from analytics.records.formats.layout.records import FOOTNOTE
from analytics.records.formats.limits import MAX_BLOCKS
from analytics.records.words import folded

NEARBY = 30  # the rows above and below a line that show whether it is a header
KIND_OF_LIST = re.compile(
    r"\b(?:(not|non|no longer)\W+(?:\w+ ){0,2}?)?((?:un|in|de|non)?(?:select|activ|eligib|affect|impact"
    r"|chosen|terminat|termed|separat|retain|remain|stay|leaver|leaving|left|laid|layoff|current|former"
    r"|employed|continuing|dismiss|discharg|releas|eliminat|depart(?!m)|exit|retire[de]|resign|hired"
    r"|hires|reject|promot|includ|exclud|offered|kept|redundan|voluntar))"
)
PARAMETER = re.compile(
    r"(?i):$|^((run|report|period|from|to|as of|start|end|date|extract|export|prepared|by|on|page)\b ?)+$"
)


@dataclass(frozen=True)
class _Start:
    """Where one of several tables starts, with its column names and its title."""

    row: int  # where the block's title begins
    header: int
    names: frozenset[str]
    title: list[str]


def split_blocks(raw: RawCells, header_line: int | None, by_title: bool) -> list[tuple[RawCells, Header]]:
    """The cells and header of each table, in order. `header_line` is that of the first.

    With `by_title`, the same header again starts a new table if the title above it names another kind of
    list. Otherwise it is a page break.
    """
    header = find_header(raw, header_line)
    if header_line == 0 or not len(raw.columns) > 1:
        return [(raw, header)]
    is_wordy = _is_wordy(raw)
    starts = _starts(raw, is_wordy, header, by_title, may_start_higher=header_line is None)
    if len(starts) < 2:
        return [(raw, header)]
    blocks: list[tuple[RawCells, Header]] = []
    for start, end in zip(starts, [*(start.row for start in starts[1:]), len(raw.lines)], strict=True):
        part = raw.part(start.row, end)
        found = find_header(part, None if blocks else header_line)
        if start.names and start.header - start.row not in found.rows:
            found = find_header(part, int(raw.lines[start.header]))
        blocks.append((part, found))
    return blocks


def _is_wordy(raw: RawCells) -> Mask:
    """The rows with several cells, none of them a number or a date."""
    is_wordy = raw.filled > 1
    for column in raw.columns:
        is_wordy &= ~pc.ascii_is_decimal(column).to_numpy()  # far quicker than the pattern
    for column in raw.columns:
        if is_wordy.any():
            texts = column.filter(is_wordy)
            is_wordy[is_wordy] = ~pc.match_substring_regex(
                texts, f"^(?:{VALUE})$", ignore_case=True
            ).to_numpy()
    return is_wordy


def _starts(
    raw: RawCells, is_wordy: Mask, header: Header, by_title: bool, may_start_higher: bool
) -> list[_Start]:
    candidates = list(_candidates(raw, is_wordy))
    row = header.rows[-1] if header.rows else header.first_record
    names = _names(raw.rows(row, row + 1)[0]) if header.rows else frozenset()
    if may_start_higher:
        # Among several tables, the likeliest header of all is that of the widest or longest.
        top = header.rows[0] if header.rows else row + 1
        for higher, cells, _ in candidates:
            if higher < top and _heads_a_table(raw, higher, cells, top if header.rows else len(raw.lines)):
                row, names = higher, _names(cells)
                break
    starts = [_Start(0, row, names, _lines_of(raw.rows(max(row - NEARBY, 0), row)))]
    repeats = {_names(cells) for cells in raw.rows(max(row - 1, 0), row + 2)}
    for row, cells, is_apart in candidates:
        current, names = starts[-1], _names(cells)
        if row <= current.header + 1 or not (is_apart or names & current.names):
            continue
        is_repeat = names in repeats
        if is_repeat and not (by_title and names == current.names and is_apart):
            continue
        if not is_repeat and not _is_new_header(raw, row, cells, current):
            continue
        top = _title_row(raw, row, current.header, is_wordy)
        title = _lines_of(raw.rows(top, row))
        has_records = (raw.filled[current.header + 1 : top] > 0).any()
        if has_records and (not is_repeat or _names_another_list(title, current.title)):
            starts.append(_Start(top, row, names, title))
            repeats = {_names(cells) for cells in raw.rows(row - 1, row + 2)}
        if len(starts) > MAX_BLOCKS:
            raise InputError(
                f"More than {MAX_BLOCKS} tables stand one under the other.", "Ask for one table."
            )
    return starts


def _candidates(raw: RawCells, is_wordy: Mask) -> Iterator[tuple[int, RowTexts, bool]]:
    """Each row of words among the first two of a run, and whether a gap or a title sets that run apart."""
    follows_gap = np.append(True, raw.filled[:-1] < 2)
    is_first = is_wordy & ~np.append(False, is_wordy[:-1])
    is_second = is_wordy & np.append(False, is_first[:-1])
    is_apart = follows_gap | (is_second & np.append(False, follows_gap[:-1]))
    rows = np.flatnonzero(is_first | is_second)
    for row, cells in zip(rows.tolist(), raw.cells(rows), strict=True):
        if not RULE.fullmatch("".join(cells)):
            yield row, cells, bool(is_apart[row])


def _names(cells: RowTexts) -> frozenset[str]:
    return frozenset(text.casefold() for text in cells if text)


def _lines_of(rows: list[RowTexts]) -> list[str]:
    return [folded(" ".join(cells)) for cells in rows if any(cells)]


def _records_below(raw: RawCells, row: int, end: int) -> list[RowTexts]:
    """The first unbroken run of rows with a value, under a row and any rule or second line of names."""
    records: list[RowTexts] = []
    for at, cells in enumerate(raw.rows(row + 1, min(row + 1 + NEARBY, end))):
        if any(map(is_value, cells)) and sum(map(bool, cells)) > 1:
            records.append(cells)
        elif records or at > 2:
            break
    return records


def _names_all(cells: RowTexts, records: list[RowTexts]) -> bool:
    """Whether a row reads as a name for each column of the records, except one of row labels."""
    columns = list(zip(*records, strict=True))
    if not columns or any(text.endswith(":") or folded(text) in INSTEAD_OF_A_VALUE - {""} for text in cells):
        return False
    unnamed = sum(any(column) and not name for name, column in zip(cells, columns, strict=True))
    return not _recurs(cells, records) and unnamed <= (not cells[0])


def _heads_a_table(raw: RawCells, row: int, cells: RowTexts, end: int) -> bool:
    """Whether a row above the likeliest header has a table of its own, and not just a report's parameters."""
    records = _records_below(raw, row, end)
    if not _names_all(cells, records) or _are_parameters(records):
        return False
    later = {name for cells in raw.rows(end, end + 2) for name in _names(cells)}
    return len(records) > 2 or bool(_names(cells) & later)


def _is_new_header(raw: RawCells, row: int, cells: RowTexts, current: _Start) -> bool:
    above = raw.rows(max(row - NEARBY, current.header + 1), row)
    if _recurs(cells, above):
        return False
    names, records = _names(cells), _records_below(raw, row, len(raw.lines))
    shared = names & current.names
    if len(shared) >= max(2, len(names) / 2):
        below = [other for other in raw.rows(row + 1, row + 6) if any(other) and other != cells]
        return bool(below) and not _recurs(cells, records or below[:2])
    if len(names) < raw.filled[row] or not _names_all(cells, records) or _are_parameters(records):
        return False
    kinds = _kinds(records)
    if any(text.casefold() in shared and kind for text, kind in zip(cells, kinds, strict=True)):
        return True
    if shared and _names_another_list(sorted(names - shared), sorted(current.names - shared)):
        return True  # as “Title, Age Not Selected” after “Title, Age Selected”
    # With no name to go by, a heading within a table must not pass: the rows under that go on as before.
    if KIND_OF_LIST.search(
        " ".join(" ".join(other) for other in above[-2:] if sum(map(bool, other)) < 2).lower()
    ):
        return True
    earlier = [other for other in above if any(map(is_value, other)) and sum(map(bool, other)) > 1]
    is_as_before = earlier and all(
        kind in ("", was) for kind, was in zip(kinds, _kinds(earlier), strict=True)
    )
    return len(records) > 1 and not is_as_before


def _recurs(cells: RowTexts, others: list[RowTexts]) -> bool:
    return any(text and text == other[at] for other in others for at, text in enumerate(cells))


def _kinds(records: list[RowTexts]) -> list[str]:
    """For each column, whether it holds dates or numbers; "" for neither."""
    columns = [list(filter(is_value, column)) for column in zip(*records, strict=True)]
    return ["date" if any(map(DATE.fullmatch, values)) else "number" if values else "" for values in columns]


def _are_parameters(records: list[RowTexts]) -> bool:
    """Whether rows are “Run date: …” and the like, which a report prints around its table."""
    return any(PARAMETER.search(next(filter(None, cells))) and sum(map(bool, cells)) < 5 for cells in records)


def _title_row(raw: RawCells, header: int, floor: int, is_wordy: Mask) -> int:
    """The first row of the text above a header. Notes under the table before it stay with that table."""
    first = max(header - NEARBY, floor + 1)
    rows = dict(enumerate(raw.rows(first, header), first))
    recorded = {text for at, cells in rows.items() if raw.filled[at] > 1 for text in cells}
    top = header - int(header - 2 > floor and is_wordy[header - 1] and raw.filled[header - 2] < 2)
    while top > first:
        label = next(filter(None, rows[top - 1]), "")
        is_lone = raw.filled[top - 1] == 1 and not is_value(label) and label not in recorded
        if label and not (is_lone or label.endswith(":") or RULE.fullmatch("".join(rows[top - 1]))):
            break
        top -= 1
    filled = raw.filled[top:header] > 0
    if filled.any() and filled[0] and filled[filled.argmin() :].any():
        top += int(filled.argmin())
    while top < header - 1 and _is_footer(" ".join(rows[top]).strip()):
        top += 1
    return top


def _is_footer(line: str) -> bool:
    return bool(not line or re.match(r"(?i)(grand |sub-?)?total", line)) or (
        bool(FOOTNOTE.match(line)) and not KIND_OF_LIST.search(line.lower())
    )


def _names_another_list(title: list[str], earlier: list[str]) -> bool:
    """Whether a title names another kind of list, as “Not selected” after “Selected” does."""
    seen = {re.sub(r"\d+", "", line) for line in earlier}
    kind = _kind_of_list([line for line in title if re.sub(r"\d+", "", line) not in seen])
    return bool(kind) and kind != _kind_of_list(earlier)


def _kind_of_list(title: list[str]) -> list[tuple[str, str]]:
    return next(filter(None, map(KIND_OF_LIST.findall, reversed(title))), [])
