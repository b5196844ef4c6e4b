"""Tells the records of a file from the titles, totals and damaged lines around them."""

import re
from collections import Counter
from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from analytics.errors import NoData, Unsettled
from analytics.notices import Notice, Remedy, Seriousness
from analytics.records.formats.cells.raw_cells import RawCells, is_value
from analytics.records.formats.layout.header import RULE, Header, unique_names, with_row_names
from analytics.records.formats.limits import check_shape
from analytics.records.places import on_lines
from analytics.records.source import ReadSettings
from analytics.records.table import ABOVE, BELOW, SkippedLine, Table
from analytics.records.words import NO_VALUE, counted, folded

TOTAL, REPEATED, RULED = "A total", "The header again", "A ruled line"
TOO_WIDE = "More cells than the header has names"
CUT_SHORT = "The file ends in the middle of this row"
NO_HEADER = "no-header"
REPEATED_NAMES = "repeated-column-names"  # the code of a notice
BARE_TOTAL = r"^((grand|sub)[ -]?)?totals?:?$"
SUMMARY = r"^((grand|sub)[ -]?)?totals?\b|\b(sub)?totals?:?$|^page \d"
TWO_DATES_APART = re.compile(r"\d[-/. ]\d+[-/. ]\d+(\s+|\s*[,;|]\s*)\d+[-/. ]\d+[-/. ]\d")
DEFINITION = re.compile(r"([^=:]{1,60}?) ?[=:] ?(.*)")
CODE = re.compile(r"(?:^|(?<=[\s,;(]))((?:\d[\d/.-]* )*[\w/.-]+) ?= ?")
FOOTNOTE = re.compile(
    r"(source|notes?|count|sum|average|mean|generated|printed|exported|run|end of|confidential"
    r"|records?|rows?)\b|[*#(]",
    re.I,
)


def lay_out(raw: RawCells, header: Header, ends_abruptly: bool = False) -> Table:
    """A table without a digest. `ends_abruptly` says that the last line has no line end."""
    header = with_row_names(raw, header)
    is_record = raw.filled > 0
    causes = dict.fromkeys(np.flatnonzero(is_record[: header.first_record]).tolist(), ABOVE)
    is_record[: header.first_record] = False
    for row in header.rows:
        del causes[row]

    def skip(found: dict[int, str]) -> None:
        causes.update(found)
        is_record[list(found)] = False
        if not is_record.any():
            raise NoData("The file has a header but no rows of data.", "Check the export, or `header_line`.")

    skip({})  # there may be no rows to begin with
    skip(_totals_and_rules(raw, header, is_record))
    skip(_cut_short(raw, is_record) if ends_abruptly else {})
    skip(_footer(raw, header, is_record))
    skip(_too_wide(raw, header, is_record))
    return _table(raw, header, is_record, causes)


def _totals_and_rules(raw: RawCells, header: Header, is_record: NDArray[np.bool_]) -> dict[int, str]:
    """Totals, rules and repeated headers, wherever they stand."""
    first = next(column for column in raw.columns if pc.binary_length(column).to_numpy()[is_record].any())
    headers = raw.cells(np.array(header.rows, np.int64))
    is_sparse = raw.filled < np.median(raw.filled[is_record])
    suspect = is_sparse & pc.equal(first, "").to_numpy()
    is_text = ~pc.ascii_is_decimal(first).to_numpy()  # ids are most of the rows, and patterns are slow
    suspect[is_text] |= _matches(first.filter(is_text), rf"{SUMMARY}|^[-=_+:*]{{2}}")
    suspect[header.first_record] = True
    for cells in headers:
        suspect |= pc.is_in(first, pa.array([text for text in cells if text], first.type)).to_numpy()
    rows, found = np.flatnonzero(suspect & is_record), {}
    for row, cells in zip(rows.tolist(), raw.cells(rows), strict=True):
        label = next(filter(None, cells))
        if cells in headers:
            found[row] = REPEATED
        elif RULE.fullmatch("".join(cells)):
            found[row] = RULED
        elif re.search(BARE_TOTAL, label, re.I) or (
            re.search(SUMMARY, label, re.I) and raw.filled[row] <= max(2, sum(map(bool, header.names)) / 2)
        ):
            found[row] = TOTAL
    return found


def _matches(column: pa.ChunkedArray, pattern: str) -> NDArray[np.bool_]:
    return pc.match_substring_regex(column, pattern, ignore_case=True).to_numpy()


def _cut_short(raw: RawCells, is_record: NDArray[np.bool_]) -> dict[int, str]:
    last = len(is_record) - 1
    others = raw.widths[:last][is_record[:last]]
    if not (is_record[last] and len(others) and raw.widths[last] < others.min()):
        return {}
    first_cell = raw.columns[0][last].as_py()
    return {last: CUT_SHORT} if raw.widths[last] > 2 or is_value(first_cell) else {}


def _footer(raw: RawCells, header: Header, is_record: NDArray[np.bool_]) -> dict[int, str]:
    rows = np.flatnonzero(is_record)
    usual, found = np.median(raw.filled[rows]), {}
    last = rows[1:][-200:][::-1]
    for row, cells in zip(last.tolist(), raw.cells(last), strict=True):
        label, filled = next(filter(None, cells)), raw.filled[row]
        is_sentence = label.count(" ") > 3 and cells.index(label) in header.value_columns
        is_note = FOOTNOTE.match(label) or label.endswith(":") or is_sentence
        is_prose = not any(is_value(cells[at]) for at in header.value_columns)
        is_lone = filled == 1 and (usual > 2 or (usual == 2 and label.count(" ") > 2))
        is_unsplit_record = filled == 1 and TWO_DATES_APART.search(label)
        if is_unsplit_record or not (is_lone or (is_note and filled < usual and (is_prose or filled == 2))):
            break
        found[row] = BELOW
    return found


def _too_wide(raw: RawCells, header: Header, is_record: NDArray[np.bool_]) -> dict[int, str]:
    """The rows with too many cells, as where an unquoted separator shifts those after it."""
    usual = int(np.bincount(raw.widths[is_record]).argmax())
    width = int(raw.widths[header.rows[-1]] + header.is_moved if header.rows else usual)
    has_surplus = np.zeros(len(is_record), bool)
    for column in raw.columns[width:]:
        has_surplus |= pc.not_equal(column, "").to_numpy() & is_record
    if header.rows and has_surplus.sum() > is_record.sum() / 2:
        raise Unsettled(
            f"Line {raw.lines[header.rows[-1]]} names {counted(width, 'column')}, but most rows have more "
            "cells.",
            "Name every column, or set `header_line` or `delimiter`.",
        )
    rows = np.flatnonzero(is_record & ~has_surplus & (raw.widths > max(width, usual)))
    for row, cells in zip(rows, raw.cells(rows), strict=True):
        values = [cells[at] for at in header.value_columns]
        has_surplus[row] = not all(is_value(text) or folded(text) in NO_VALUE for text in values)
    return dict.fromkeys(np.flatnonzero(has_surplus).tolist(), TOO_WIDE)


def _table(raw: RawCells, header: Header, is_record: NDArray[np.bool_], causes: dict[int, str]) -> Table:
    columns = raw.columns_at(is_record)
    kept = [at for at, column in enumerate(columns) if header.names[at] or pc.max(column).as_py()]
    check_shape(int(is_record.sum()), len(kept))
    names = unique_names([header.names[at] for at in kept], kept)
    frame = pa.table([columns[at] for at in kept], names).to_pandas()
    rows = np.array(sorted(causes), np.int64)
    skipped = tuple(
        SkippedLine(
            int(raw.lines[row]),
            causes[row],
            " ".join(filter(None, cells)),
            is_record=causes[row] in (TOO_WIDE, CUT_SHORT),
        )
        for row, cells in zip(rows.tolist(), raw.cells(rows), strict=True)
    )
    meanings, codes = _legend([line.text for line in skipped if line.cause in (ABOVE, BELOW)], names)
    labels = {name: header.labels[at] for name, at in zip(names, kept, strict=True) if header.labels[at]}
    warnings = tuple(_warnings(raw, header, is_record, skipped))
    return Table(
        frame,
        raw.lines[is_record],
        digest="",
        notes=(*warnings, *_notes(raw.lines[list(header.rows)], skipped)),
        warnings=warnings,
        skipped=skipped,
        settings=ReadSettings(header_line=int(raw.lines[header.rows[-1]]) if header.rows else 0),
        labels=labels | meanings,
        value_labels=codes,
    )


def _warnings(
    raw: RawCells, header: Header, is_record: NDArray[np.bool_], skipped: tuple[SkippedLine, ...]
) -> Iterator[Notice]:
    if not header.rows:
        fact = "No line names the columns, so they are numbered."
        yield Notice(NO_HEADER, fact, "If one does, set `header_line`.")
    if header.is_moved:
        fact = "The rows have one cell more than the header. The first was taken as a label, as R writes."
        yield Notice("row-labels", fact)
    if wide := [line.line for line in skipped if line.cause == TOO_WIDE]:
        yield Notice(
            "rows-too-wide",
            f"{counted(len(wide), 'row')} with more cells than the header could not be read "
            f"({on_lines(wide)}).",
            "Put quotes around any cell that holds the separator.",
        )
    if cut := [line.line for line in skipped if line.cause == CUT_SHORT]:
        fact = f"The file ends in the middle of line {cut[0]}. It may be cut short."
        yield Notice("file-cut-short", fact, Remedy("ask for it again.", joined_by=": "))
    is_short = is_record & (raw.widths < np.bincount(raw.widths[is_record]).argmax())
    if 0 < is_short.sum() < 0.1 * is_record.sum():
        yield Notice(
            "rows-too-short",
            f"{counted(is_short.sum(), 'row')} had fewer cells than the others "
            f"({on_lines(raw.lines[is_short])}). The last cells were taken as blank.",
        )
    repeated = [name for name, count in Counter(map(folded, header.names)).items() if name and count > 1]
    if repeated:
        fact = f"Several columns are named “{repeated[0]}”. The later ones are numbered, from (2)."
        yield Notice(REPEATED_NAMES, fact)


def _notes(header_lines: NDArray[np.int64], skipped: tuple[SkippedLine, ...]) -> Iterator[Notice]:
    if len(header_lines) > 1:
        yield Notice(
            "tall-header", f"The header takes {on_lines(header_lines)}.", seriousness=Seriousness.NOTE
        )
    if lines := [line.line for line in skipped if not line.is_record and line.cause != RULED]:
        fact = f"Titles, notes or totals were skipped on {on_lines(lines)}."
        yield Notice("lines-skipped", fact, seriousness=Seriousness.NOTE)


def _legend(prose: list[str], columns: list[str]) -> tuple[dict[str, str], dict[str, dict[str, str]]]:
    """The meanings of columns and codes, from lines such as “T = Termination (1 = Involuntary)”."""
    names = {folded(name): name for name in columns}
    meanings, codes = {}, {}
    for line in prose:
        definition = DEFINITION.fullmatch(" ".join(line[:500].split()))
        if not definition or not (name := names.get(folded(definition[1]))):
            continue
        meaning, *pairs = (part.strip(" ,;()") for part in CODE.split(definition[2]))
        if meaning:
            meanings[name] = meaning
        if pairs:
            codes[name] = dict(zip(pairs[::2], pairs[1::2], strict=True))
    return meanings, codes
