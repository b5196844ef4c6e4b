"""Takes the cells of an SPSS, Stata or SAS file from the native library, in a process of its own."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from analytics.errors import InputError
from analytics.records.formats.cells.cell_text import cell_text
from analytics.records.formats.limits import check_shape
from analytics.records.formats.statistical.stored_dates import number_writer

PROGRAMS = {"sav": "SPSS", "por": "SPSS", "dta": "Stata", "sas7bdat": "SAS", "xport": "SAS"}
CELLS_AT_ONCE = 5_000_000


@dataclass(frozen=True)
class Variables:
    labels: dict[str, str]
    value_labels: dict[str, dict[str, str]]
    missing_ranges: dict[str, list[dict[str, Any]]]


def statistical_cells(
    path: Path, kind: str, encoding: str | None
) -> Iterator[Variables | dict[str, list[str]]]:
    """What the file says of its variables, and then its columns of text, some rows at a time."""
    import pyreadstat

    options: dict[str, Any] = {"output_format": "dict", "disable_datetime_conversion": True}
    if kind == "sav":
        options["user_missing"] = True  # a code flagged as missing may be a real zero
    if encoding and kind != "por":
        options["encoding"] = encoding
    read = partial(getattr(pyreadstat, f"read_{kind}"), str(path), **options)
    try:
        _, about = read(metadataonly=True)
        check_shape(about.number_rows or 0, about.number_columns)
        writers = {
            name: number_writer(PROGRAMS[kind], about.original_variable_types.get(name))
            for name in about.column_names
        }
        yield Variables(
            {name: label for name, label in about.column_names_to_labels.items() if label},
            {
                name: dict(zip(_texts(list(labels), writers[name]), labels.values(), strict=True))
                for name, labels in about.variable_value_labels.items()
            },
            about.missing_ranges,
        )
        # In parts, because a file need not declare its number of rows.
        rows, step = 0, CELLS_AT_ONCE // max(about.number_columns, 1)
        while True:
            columns = read(row_offset=rows, row_limit=step)[0]
            count = max(map(len, columns.values()), default=0)
            check_shape(rows := rows + count, about.number_columns)
            yield {name: _texts(values, writers[name]) for name, values in columns.items()}
            if count < step:
                return
    except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, ValueError, OverflowError) as error:
        raise InputError(
            f"This {PROGRAMS[kind]} file cannot be read ({error}). It may be damaged or cut short: "
            "ask for it again, or for a CSV export."
        ) from None


def _texts(values: list[Any], write_date: Callable[[float], str] | None) -> list[str]:
    texts = {
        value: write_date(value)
        if write_date and isinstance(value, int | float)
        else cell_text(value).strip()
        for value in set(values)
        if value == value
    }
    return [texts.get(value, "") for value in values]
