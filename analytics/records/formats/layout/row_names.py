"""R writes a label at the start of every row, and no heading above those labels."""

import re
from dataclasses import replace

import numpy as np

from analytics.records.formats.cells.raw_cells import DATE, RawCells
from analytics.records.formats.layout.header import SAMPLE_ROWS, Header
from analytics.records.words import NO_VALUE, folded, name_words

NAMES_A_DATE = re.compile(r"\b(date|dt|dob|doh|born|hired)\b|date$")
NAMES_AN_ID = re.compile(r"\b(id|no|nr|number|num|row|n)\b|id$")


def with_row_names(raw: RawCells, header: Header) -> Header:
    """The header moved one column to the right, if the rows show that it is the first that has no name.

    It could as well be the last, so a row that is one cell longer does not settle the matter.
    """
    rows = header.first_record + np.flatnonzero(raw.filled[header.first_record :])[:SAMPLE_ROWS]
    if len(header.rows) != 1 or len(rows) < 2:
        return header
    width = int(raw.widths[header.rows[0]])
    if (raw.widths[rows] != width + 1).any():
        return header
    names, columns = list(map(name_words, header.names[:width])), list(zip(*raw.cells(rows), strict=True))
    if not _is_key(columns[0]):
        return header
    dated = [at for at, name in enumerate(names) if NAMES_A_DATE.search(name)]
    as_is, moved = (sum(_holds_dates(columns[at + shift]) for at in dated) for shift in (0, 1))
    counts_rows = columns[0] == tuple(str(number + 1) for number in range(len(rows)))
    is_likely = (
        counts_rows and any(columns[width]) and (not NAMES_AN_ID.search(names[0]) or _is_id(columns[1]))
    )
    if moved > as_is or (is_likely and not as_is):
        return replace(
            header, names=["", *header.names[:-1]], labels=["", *header.labels[:-1]], is_moved=True
        )
    return header


def _is_key(texts: tuple[str, ...]) -> bool:
    return all(texts) and len(set(texts)) == len(texts)


def _is_id(texts: tuple[str, ...]) -> bool:
    """Distinct codes that rise, as neither ages nor salaries do."""
    return (
        _is_key(texts) and list(texts) == sorted(texts, key=lambda text: (len(text), text)) and len(texts) > 9
    )


def _holds_dates(texts: tuple[str, ...]) -> bool:
    values = [text for text in texts if folded(text) not in NO_VALUE]
    return sum(bool(DATE.fullmatch(text)) for text in values) > len(values) / 2
