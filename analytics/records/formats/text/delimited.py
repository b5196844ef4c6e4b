"""Text whose cells are separated by a character."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv as arrow_csv

from analytics.errors import InputError
from analytics.progress import report
from analytics.records.formats.cells.raw_cells import RawCells
from analytics.records.formats.cells.sparse import BATCH_ROWS, Batch
from analytics.records.formats.limits import check_raw_shape
from analytics.records.formats.text.aligned import GAP, aligned_grid
from analytics.records.formats.text.copied import copied_grid

SEPARATORS = {"tab": "\t", "semicolon": ";", "pipe": "|", "comma": ","}
SAMPLE_LINES = 400
PIECE = 1_000_000  # letters


def text_grid(text: str, delimiter: str | None) -> tuple[RawCells, str]:
    """The cells of a text, and the name of the separator that was used."""
    if '"' not in text:
        check_raw_shape(text.count("\n") - 2 * text.count("\n\n"), 1)
    sample = [line for line in islice(_lines(text), SAMPLE_LINES) if line.strip()]
    if delimiter in (None, "spaces") and (raw := copied_grid(text)):
        return raw, "spaces"
    delimiter = delimiter or _likeliest_delimiter([line[:20_000] for line in sample])
    if delimiter == "spaces" and (raw := aligned_grid(text)):
        return raw, delimiter
    separator = SEPARATORS.get(delimiter, " ")
    text = _unwrapped(text, separator)
    try:
        if len(text) > PIECE and separator != " " and _has_plain_quotes(text, separator):
            return RawCells.joined(_parts(text, separator)), delimiter
        return RawCells.of(_batches(text, separator, strict=True)), delimiter
    except csv.Error:
        return RawCells.of(_batches(text, separator, strict=False)), delimiter


def _unwrapped(text: str, separator: str) -> str:
    """The text without the wrappers, ="007" or '007, that make a spreadsheet keep a cell as text."""
    mark = re.escape(separator)
    start, end = rf"(?m)(?<![^{mark}\n])", rf"(?={mark}|$)"
    if "=" in text and '="' in text:
        text = re.sub(rf'''{start}(?:"=""([^"\n]*)"""|="([^"\n]*)"){end}''', r'"\1\2"', text)
    if "'" in text and re.search(r"'\d", text):
        text = re.sub(rf"""{start}("?)'(\d[^'"{mark}\n]*\1){end}""", r"\1\2", text)
    return text


def _pieces(text: str) -> Iterator[str]:
    start = 0
    while start < len(text):
        end = text.find("\n", start + PIECE) + 1 or len(text)
        yield text[start:end]
        start = end


def _lines(text: str) -> Iterator[str]:
    for piece in _pieces(text):
        yield from [line + "\n" for line in piece.removesuffix("\n").split("\n")]


def _has_plain_quotes(text: str, separator: str) -> bool:
    """Whether quotes only ever enclose a whole cell on one line, which every parser reads alike."""
    cell = rf'(?:(?:"[^"\n]*")+|[^"\n{separator}]*)'
    pattern = rf"\A{cell}(?:[\n{separator}]{cell})*\z"
    return all(
        '"' not in piece or pc.match_substring_regex(piece, pattern).as_py() for piece in _pieces(text)
    )


def _parts(text: str, separator: str) -> Iterator[RawCells]:
    """The cells in pieces: by Arrow's quick parser where the rows have one width, or else by Python's."""
    done = letters = 0
    for piece in _pieces(text):
        part = _even_rows(piece, separator) or RawCells.of(_batches(piece, separator, True, is_whole=False))
        yield RawCells(part.columns, part.lines + done, part.widths)
        done, letters = done + len(part.lines), letters + len(piece)
        report(letters / len(text))


def _even_rows(piece: str, separator: str) -> RawCells | None:
    width = len(next(csv.reader([piece.partition("\n")[0]], delimiter=separator)))
    check_raw_shape(0, width)
    names = list(map(str, range(width or 1)))
    try:
        table = arrow_csv.read_csv(
            pa.BufferReader(content := piece.encode()),
            arrow_csv.ReadOptions(column_names=names, use_threads=False, block_size=len(content) + 1),
            arrow_csv.ParseOptions(delimiter=separator),
            arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, pa.large_string()), check_utf8=False),
        )
    except pa.ArrowInvalid:
        return None
    if len(table) != content.count(b"\n") + (not piece.endswith("\n")):  # it passes over blank lines
        return None
    trim = pc.ascii_trim_whitespace if piece.isascii() else pc.utf8_trim_whitespace
    columns = [trim(column) for column in table.columns]
    return RawCells(columns, np.arange(1, len(table) + 1), np.full(len(table), width))


def _likeliest_delimiter(sample: list[str]) -> str:
    for name, separator in SEPARATORS.items():
        if sample and sample[0].strip().strip('"').lower() == f"sep={separator}".strip():
            return name
    fits = {name: _fit(sample, separator) for name, separator in SEPARATORS.items()}
    best = max(fits, key=lambda name: fits[name])
    score, width = fits[best]
    gaps = [len(GAP.findall(line.strip())) for line in sample]
    # Names such as “Doe, A” put a comma on every line of an aligned table except its header.
    if 2 * sum(gap >= width for gap in gaps) > score or score < 0.6 * len(sample):
        return "spaces" if _fit(sample, " ")[0] > max(score, len(sample)) else best
    return best


def _fit(sample: list[str], separator: str) -> tuple[int, int]:
    """Two points for each line split into the commonest number of cells, one for any other split line."""
    widths = [len(next(csv.reader([line], delimiter=separator, skipinitialspace=True))) for line in sample]
    split = Counter(width for width in widths if width > 1)
    width, count = split.most_common(1)[0] if split else (1, 0)
    return count + split.total(), width


def _batches(text: str, separator: str, strict: bool, is_whole: bool = True) -> Iterator[Batch]:
    """The rows in batches. Unless `strict`, text may follow a closing quote, and no cell may span lines."""
    source = _lines(re.sub(r"(?m)^ +| +$", "", text) if separator == " " else text)
    reader = csv.reader(source, delimiter=separator, skipinitialspace=True, strict=strict)
    done, total = 0, text.count("\n") + 1
    while True:
        try:
            rows = list(islice(reader, BATCH_ROWS))
        except csv.Error:
            if strict:
                raise
            raise InputError(
                f"A cell that reaches line {reader.line_num} is too long.",
                "Look above it for a quotation mark that is never closed.",
            ) from None
        if not rows:
            return
        lines = done + 1 + np.arange(len(rows))
        if not strict or reader.line_num - done > len(rows):
            breaks = np.array([sum(cell.count("\n") for cell in row) for row in rows])
            lines += breaks.cumsum() - breaks
            for at in np.flatnonzero(breaks):
                if not strict or _swallows_rows(rows[at], separator):
                    raise InputError(
                        f"A quotation mark on line {lines[at]} is not closed where it should be, so rows "
                        "would be lost.",
                        "Remove it, or ask for the file again if it was cut short.",
                    )
        yield rows, lines.tolist()
        done = reader.line_num
        if is_whole:
            report(min(done / total, 1))


def _swallows_rows(row: list[str], separator: str) -> bool:
    """Whether a cell holds whole rows, as it does between two stray quotation marks."""
    return len(row) > 2 and any(
        cell.count(separator) >= (len(row) - 1) * cell.count("\n") > 0 and separator != " " for cell in row
    )
