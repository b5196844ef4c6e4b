"""Text whose columns are lined up with spaces, as in printed reports and the StatLib files."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import pairwise

import numpy as np

from analytics.records.formats.cells.raw_cells import RawCells, is_value
from analytics.records.formats.cells.sparse import BATCH_ROWS, Batch

GAP = re.compile(r" {2,}")
RULE = re.compile(r" *[-=_]+( +[-=_]+)+ *")
SAMPLE_LINES = 3_000


def aligned_grid(text: str) -> RawCells | None:
    """The cells of text in lined-up columns; None where single spaces, not alignment, separate them."""
    lines = text.expandtabs().split("\n")
    sample = [line.rstrip()[:20_000] for line in lines[:SAMPLE_LINES] if line.strip()]
    pieces = [GAP.split(line.strip()) for line in sample]
    widths = Counter(len(cells) for cells in pieces if len(cells) > 1)
    rule = next((at for at, line in enumerate(sample[:200]) if at and RULE.fullmatch(line)), None)
    if rule is None and widths.total() < len(sample) / 2:
        return None
    width = widths.most_common(1)[0][0] if widths else 2
    header = _header_row(pieces, width) if rule is None else rule
    body = [line for line in sample[header + 1 :] if GAP.search(line.strip())] or sample[header + 1 :]
    starts = _column_starts(sample[header], body, is_rule=rule is not None)
    if len(starts) < width and rule is None:
        return RawCells.of(_batches(lines, lambda line: GAP.split(line.strip())))
    return RawCells.of(_batches(lines, lambda line: _cut(line, starts)))


def _header_row(pieces: list[list[str]], width: int) -> int:
    """The line above the first full row of values."""
    for at, cells in enumerate(pieces):
        if len(cells) >= width and any(map(is_value, cells)):
            above = [row for row in range(at) if not any(map(is_value, pieces[row]))]
            return max(reversed(above), key=lambda row: len(pieces[row]), default=at)
    return next(at for at, cells in enumerate(pieces) if len(cells) >= width)


def _column_starts(header: str, body: list[str], is_rule: bool) -> list[int]:
    """Where each column starts: after a gap that runs through the header and nearly all the rows."""
    length = max(map(len, [header, *body]))
    filled = np.zeros(length, np.int64)  # at each position, the rows with a letter there
    for line in body:
        filled[: len(line)] += np.frombuffer(line.encode("utf-32-le"), np.uint32) != ord(" ")
    named = np.array([letter != " " for letter in header.ljust(length)])
    used = named | (filled > len(body) // 50)
    edges = np.flatnonzero(np.diff(used, prepend=False, append=False)).reshape(-1, 2).tolist()
    starts = [0]
    for (_, previous_end), (start, end) in pairwise(edges):
        is_next_word = start - previous_end == 1 and named[start] and named[previous_end - 1] and not is_rule
        has_own_values = filled[start:end].any() and filled[starts[-1] : start].any()
        if named[start:end].any() and named[:start].any() and (has_own_values or not is_next_word):
            starts.append(start - int(filled[previous_end:start][::-1].argmin()))
    return starts


def _cut(line: str, starts: list[int]) -> list[str]:
    """A line's cells. One that runs across a column's edge is prose, or damaged, and stays whole."""
    if any(" " not in line[start - 1 : start + 1] and start < len(line) for start in starts[1:]):
        return [line]
    return [line[start:end] for start, end in pairwise([*starts, len(line)])]


def _batches(lines: list[str], split: Callable[[str], list[str]]) -> Iterator[Batch]:
    for start in range(0, len(lines), BATCH_ROWS):
        rows = [split(line) for line in lines[start : start + BATCH_ROWS]]
        yield rows, range(start + 1, start + 1 + len(rows))
