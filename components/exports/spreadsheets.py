"""A table as CSV or Excel. Numbers keep their full value, and text is never taken for a formula."""

import csv
import io
import math
import re
from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd
import xlsxwriter

from analytics.errors import InputError
from components.ui.blocks import Link, Listing, Table, text_of
from components.ui.wording import Shown

EXCEL_ROWS = 1_048_576
FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
PLAIN_NUMBER = re.compile(r"[+-]?\d+(\.\d+)?")

Cell = str | float | None


def as_csv(table: Table | Listing, stamp: Sequence[str]) -> bytes:
    """The table as a CSV file.

    The header is the first line, so that programs can read it; the title and stamp follow the rows.
    """
    text = io.StringIO()
    writer = csv.writer(text)
    columns, rows = _content(table)
    writer.writerow(map(_defused, columns))
    writer.writerows([_defused(_value(cell)) for cell in row] for row in rows)
    writer.writerow([])
    writer.writerows([_defused(line)] for line in _about(table, stamp))
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel assumes a code page


def as_excel(table: Table | Listing, stamp: Sequence[str]) -> bytes:
    """The table as an Excel workbook, with the title and stamp under the rows."""
    about = _about(table, stamp)
    if isinstance(table, Listing) and len(table.frame) + len(about) + 2 > EXCEL_ROWS:
        raise InputError("The table has more rows than Excel allows. Download it as CSV.")
    content = io.BytesIO()
    # In memory, so that no record is left in a temporary folder.
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        sheet = workbook.add_worksheet("Exhibit")
        heading = workbook.add_format({"bold": True, "bottom": 1, "text_wrap": True})
        as_percent = workbook.add_format({"num_format": "0.0%"})
        columns, rows = _content(table)
        for column, name in enumerate(columns):
            sheet.write_string(0, column, name, heading)
        line = 0
        for line, row in enumerate(rows, 1):
            for column, cell in enumerate(row):
                if isinstance(value := _value(cell), str):
                    sheet.write_string(line, column, value)
                elif value is not None:
                    is_share = isinstance(cell, Shown) and cell.endswith("%")
                    sheet.write_number(line, column, value, as_percent if is_share else None)
        for offset, text in enumerate(about, 2):
            sheet.write_string(line + offset, 0, text)
        sheet.set_column(0, len(columns), 22)
        sheet.freeze_panes(1, 0)
    return content.getvalue()


def _about(table: Table | Listing, stamp: Sequence[str]) -> list[str]:
    return [line for line in (table.title, table.note, *stamp) if line]


def _content(table: Table | Listing) -> tuple[list[str], Iterator[Sequence[Any]]]:
    if isinstance(table, Listing):
        return list(map(str, table.frame.columns)), table.frame.itertuples(index=False, name=None)
    return list(table.columns), iter(table.rows)


def _value(cell: Any) -> Cell:
    if isinstance(cell, Link | list | tuple):
        cell = text_of(cell)
    if isinstance(cell, Shown) and cell.value is not None:
        return int(cell.value) if cell.value.is_integer() else cell.value
    if isinstance(cell, str):
        return str(cell)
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
