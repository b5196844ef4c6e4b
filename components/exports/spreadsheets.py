"""A table as CSV or Excel. Numbers keep their full value, and text is never taken for a formula."""

import csv
import io
import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from analytics.direction import in_reading_order, without_direction_controls
from analytics.errors import InputError
from components.exports import workbook
from components.ui.blocks import Link, Listing, TableBlock, text_of
from components.ui.wording import Shown

BATCH_CELLS = 200_000
FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
PLAIN_NUMBER = re.compile(r"[+-]?\d+(\.\d+)?")

Cell = str | float | None


def as_csv(table: TableBlock | Listing, stamp: Sequence[str]) -> bytes:
    """The table as a CSV file.

    The header is the first line, so that programs can read it; the title and stamp follow the rows.
    """
    content = io.BytesIO()
    text = io.TextIOWrapper(content, "utf-8-sig", newline="")  # without the mark, Excel assumes a code page
    writer = csv.writer(text)
    writer.writerow(map(_defused, _columns(table)))
    for batch in _batches(table, lambda cell: _defused(_value(cell))):
        writer.writerows(batch)
    writer.writerow([])
    writer.writerows([_defused(line)] for line in _about(table, stamp))
    text.flush()
    return content.getvalue()


def as_excel(table: TableBlock | Listing, stamp: Sequence[str]) -> bytes:
    """The table as an Excel workbook, with the title and stamp under the rows."""
    about = [[], *([workbook.text_cell(line)] for line in _about(table, stamp))]
    if isinstance(table, Listing) and 1 + len(table.frame) + len(about) > workbook.MOST_ROWS:
        raise InputError(*workbook.TOO_LARGE)
    rows = chain(_batches(table, _excel_cell), [about])
    return workbook.workbook([workbook.Sheet("Exhibit", _columns(table), rows)])


def _about(table: TableBlock | Listing, stamp: Sequence[str]) -> list[str]:
    return [in_reading_order(line) for line in (table.title, table.note, *stamp) if line]


def _columns(table: TableBlock | Listing) -> list[str]:
    names = table.frame.columns if isinstance(table, Listing) else table.columns
    return [without_direction_controls(str(name)) for name in names]


def _batches(table: TableBlock | Listing, write: Callable[[Any], Any]) -> Iterator[Iterable[Sequence[Any]]]:
    """The rows with every cell written, a few thousand at a time."""
    if isinstance(table, TableBlock):
        yield [list(map(write, row)) for row in table.rows]
        return
    size = BATCH_CELLS // max(table.frame.shape[1], 1)
    for first in range(0, len(table.frame), size):
        part = table.frame.iloc[first : first + size]
        yield zip(*(_written(column, write) for _, column in part.items()), strict=True)


def _written(column: pd.Series, write: Callable[[Any], Any]) -> list[Any]:
    """Each distinct value is written once, except among mixed types, where 1 and True would pass for one."""
    if column.dtype == object:
        return list(map(write, column))
    codes, distinct = pd.factorize(column)  # a missing value has the code −1
    return np.array([*map(write, distinct.tolist()), write(None)], object)[codes].tolist()


def _excel_cell(cell: Any) -> str:
    value = _value(cell)
    if value is None or isinstance(value, str):
        return workbook.text_cell(value or "")
    is_share = isinstance(cell, Shown) and cell.endswith("%")
    return workbook.number_cell(value, workbook.PERCENT * is_share)


def _value(cell: Any) -> Cell:
    if isinstance(cell, Link | list | tuple):
        cell = text_of(cell)
    if isinstance(cell, Shown) and cell.value is not None:
        return int(cell.value) if cell.value.is_integer() else cell.value
    if isinstance(cell, str):
        return without_direction_controls(str(cell))
    if pd.isna(cell):
        return None
    return (
        cell
        if pd.api.types.is_number(cell) and not isinstance(cell, bool) and math.isfinite(cell)
        else str(cell)
    )


def _defused(value: Cell) -> Cell:
    """A leading apostrophe stops a spreadsheet from running a cell as a formula."""
    is_formula = isinstance(value, str) and FORMULA.match(value) and not PLAIN_NUMBER.fullmatch(value)
    return f"'{value}" if is_formula else value
