"""Text whose cells are separated by a character."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

import numpy as np

from analytics.errors import InputError
from analytics.progress import report
from analytics.records.formats.aligned import GAP, aligned_grid
from analytics.records.formats.limits import check_raw_shape
from analytics.records.formats.raw_cells import BATCH_ROWS, Batch, RawCells

SEPARATORS = {"tab": "\t", "semicolon": ";", "pipe": "|", "comma": ","}
SAMPLE_LINES = 400


def text_grid(text: str, delimiter: str | None) -> tuple[RawCells, str]:
    """The cells of a text, and the name of the separator that was used."""
    if '"' not in text:
        check_raw_shape(text.count("\n") - 2 * text.count("\n\n"), 1)
    sample = [line for line in islice(_lines(text), SAMPLE_LINES) if line.strip()]
    delimiter = delimiter or _likeliest_delimiter([line[:20_000] for line in sample])
    if delimiter == "spaces" and (raw := aligned_grid(text)):
        return raw, delimiter
    separator = SEPARATORS.get(delimiter, " ")
    try:
        return RawCells.of(_batches(text, separator, strict=True)), delimiter
    except csv.Error:
        return RawCells.of(_batches(text, separator, strict=False)), delimiter


def _lines(text: str) -> Iterator[str]:
    start = 0
    while start < len(text):
        end = text.find("\n", start + 1_000_000) + 1 or len(text)
        block = text[start:end].removesuffix("\n")
        yield from [line + "\n" for line in block.split("\n")]
        start = end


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


def _batches(text: str, separator: str, strict: bool) -> Iterator[Batch]:
    """Lenient reading takes text after a closing quote, but then trusts no quote that spans lines."""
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
                f"A cell that reaches line {reader.line_num} is too long. Look above it for a "
                "quotation mark that is never closed."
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
                        "would be lost. Remove it, or ask for the file again if it was cut short."
                    )
        yield rows, lines.tolist()
        done = reader.line_num
        report(min(done / total, 1))


def _swallows_rows(row: list[str], separator: str) -> bool:
    """Between two stray quotes lie a whole row's separators for each line break."""
    return len(row) > 2 and any(
        cell.count(separator) >= (len(row) - 1) * cell.count("\n") > 0 and separator != " " for cell in row
    )
