"""SPSS, Stata and SAS files. Cells hold the stored codes; their labels are kept beside them."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from analytics.errors import InputError
from analytics.records.formats.header import unique_names
from analytics.records.formats.limits import check_shape
from analytics.records.formats.raw_cells import cell_text
from analytics.records.source import ReadSettings
from analytics.records.table import Table
from analytics.records.words import quoted

SAS_MARK = bytes(12) + bytes.fromhex("c2ea8160b31411cfbd92080009c7318c181f1011")
PROGRAMS = {"sav": "SPSS", "por": "SPSS", "dta": "Stata", "sas7bdat": "SAS", "xport": "SAS"}
CELLS_AT_ONCE = 5_000_000


def statistical_format(start: bytes) -> str | None:
    """The key in PROGRAMS of the format that a file's first bytes show; None for any other file."""
    is_old_stata = len(start) > 3 and 102 <= start[0] <= 115 and start[1] in (1, 2) and start[2] == 1
    signs = {
        "sav": start.startswith((b"$FL2", b"$FL3")),
        "por": b"SPSS PORT FILE" in start[:200],
        "dta": start.startswith(b"<stata_dta>") or is_old_stata,
        "sas7bdat": start.startswith(SAS_MARK),
        "xport": start.startswith(b"HEADER RECORD*******LIB"),
    }
    return next((name for name, is_seen in signs.items() if is_seen), None)


def read_statistical(path: Path, kind: str, encoding: str | None) -> Table:
    """The table in a file whose `kind` is a key of PROGRAMS, with its labels and without a digest."""
    import pyreadstat

    options: dict[str, Any] = {"output_format": "dict"}
    if kind == "sav":
        options["user_missing"] = True  # a code flagged as missing may be a real zero
    if encoding and kind != "por":
        options["encoding"] = encoding
    reader = getattr(pyreadstat, f"read_{kind}")
    try:
        _, about = reader(str(path), metadataonly=True, **options)
        check_shape(about.number_rows or 0, about.number_columns)
        frame = _frame(lambda **part: reader(str(path), **options, **part)[0], about.number_columns)
    except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, ValueError, OverflowError) as error:
        raise InputError(
            f"This {PROGRAMS[kind]} file cannot be read ({error}). It may be damaged or cut short: "
            "ask for it again, or for a CSV export."
        ) from None
    if frame.empty:
        raise InputError(f"This {PROGRAMS[kind]} file has no rows of data.")
    names = dict(zip(frame, unique_names(list(frame), list(range(frame.shape[1]))), strict=True))
    return Table(
        frame.rename(columns=names),
        np.arange(1, len(frame) + 1),
        digest="",
        notes=_missing_code_notes(frame, about.missing_ranges),
        settings=ReadSettings(encoding=encoding, decimal_mark="point"),
        labels={names[name]: label for name, label in about.column_names_to_labels.items() if label},
        value_labels={
            names[name]: {cell_text(code).strip(): label for code, label in labels.items()}
            for name, labels in about.variable_value_labels.items()
        },
    )


def _frame(read: Callable[..., dict[str, list[Any]]], width: int) -> pd.DataFrame:
    """Read in parts, because a file need not declare its number of rows."""
    parts: list[pd.DataFrame] = []
    step = CELLS_AT_ONCE // max(width, 1)
    while not parts or len(parts[-1]) == step:
        columns = read(row_offset=step * len(parts), row_limit=step)
        parts.append(pd.DataFrame({name: _texts(values) for name, values in columns.items()}))
        check_shape(sum(map(len, parts)), width)
    return pd.concat(parts, ignore_index=True)


def _texts(values: list[Any]) -> pd.api.extensions.ExtensionArray:
    codes, distinct = pd.factorize(np.array(values, object))
    texts = [cell_text(value).strip() for value in distinct]
    return pd.array([*texts, ""], dtype="str").take(codes)  # a missing value has code -1


def _missing_code_notes(frame: pd.DataFrame, ranges: dict[str, list[dict[str, Any]]]) -> tuple[str, ...]:
    notes = []
    for name, spans in ranges.items():
        values = frame[name] if isinstance(spans[0]["lo"], str) else pd.to_numeric(frame[name], "coerce")
        flagged = frame[name][np.any([values.between(span["lo"], span["hi"]) for span in spans], axis=0)]
        if len(flagged := flagged[flagged != ""]):
            notes.append(
                f"The file marks {quoted(flagged.unique())} in “{name}” as missing. "
                f"It was read as stored, in {len(flagged):,} of the rows."
            )
    return tuple(notes)
