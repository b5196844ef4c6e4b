"""SPSS, Stata and SAS files. Cells hold the stored codes; their labels are kept beside them."""

import re
from contextlib import closing
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from analytics.errors import InputError
from analytics.notices import Notice, Seriousness
from analytics.records.formats.isolation import isolated
from analytics.records.formats.layout.header import unique_names
from analytics.records.formats.statistical.statistical_cells import PROGRAMS, statistical_cells
from analytics.records.source import ReadSettings, StatedColumns
from analytics.records.table import Table
from analytics.records.words import name_words, quoted

SAS_MARK = bytes(12) + bytes.fromhex("c2ea8160b31411cfbd92080009c7318c181f1011")
NAMES_A_DATE = re.compile(r"(date|dt)\b|\b(do[bhtx]|born|hired)\b")
DAYS_FROM_1960 = range(-22_000, 29_000)  # 1900 to 2039; a spreadsheet's count passed 29,000 in 1979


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
    with closing(isolated(statistical_cells, path, kind, encoding)) as stream:
        about = next(stream)
        frame = pd.concat([pd.DataFrame(part, dtype="str") for part in stream], ignore_index=True)
    if frame.empty:
        raise InputError(f"This {PROGRAMS[kind]} file has no rows of data.")
    names = dict(zip(frame, unique_names(list(frame), list(range(frame.shape[1]))), strict=True))
    counts = [] if PROGRAMS[kind] == "SPSS" else [names[name] for name in _day_counts(frame, about.labels)]
    warning = Notice(
        "unmarked-dates",
        f"The file does not mark {quoted(counts)} as dates. Unless `date_format` says otherwise, their "
        f"numbers count days from 1960, as {PROGRAMS[kind]} does.",
    )
    warnings = (warning,) if counts else ()
    formats = dict.fromkeys(counts, f"{PROGRAMS[kind]} days") or None
    declared = {names[name]: codes for name, codes in _missing_codes(frame, about.missing_ranges).items()}
    return Table(
        frame.rename(columns=names),
        np.arange(1, len(frame) + 1),
        digest="",
        notes=warnings + tuple(_missing_code_note(name, codes) for name, codes in declared.items()),
        warnings=warnings,
        settings=ReadSettings(encoding=encoding, decimal_mark="point", date_format=formats),
        stated=StatedColumns(declared_missing=declared),
        labels={names[name]: label for name, label in about.labels.items()},
        value_labels={names[name]: labels for name, labels in about.value_labels.items()},
    )


def _day_counts(frame: pd.DataFrame, labels: dict[str, str]) -> list[str]:
    """Columns named as dates that hold bare counts of days. Excel's origin would put them 60 years early."""
    counts = {}
    for name in frame:
        if NAMES_A_DATE.search(name_words(f"{name} {labels.get(name, '')}")):
            texts = frame[name][frame[name] != ""].drop_duplicates()
            if len(texts) and texts.str.fullmatch(r"-?\d{1,5}").all():
                counts[name] = texts.astype(int)
    if not all(days.min() in DAYS_FROM_1960 and days.max() in DAYS_FROM_1960 for days in counts.values()):
        return []
    return [name for name, days in counts.items() if days.abs().max() > 2_100]  # smaller ones may be years


def _missing_codes(
    frame: pd.DataFrame, ranges: dict[str, list[dict[str, Any]]]
) -> dict[str, tuple[str, ...]]:
    """By column, the values that it holds and that the file declares to be missing."""
    found = {}
    for name, spans in ranges.items():
        texts = frame[name][frame[name] != ""].drop_duplicates()
        values = texts if isinstance(spans[0]["lo"], str) else pd.to_numeric(texts, "coerce")
        is_flagged = np.any([values.between(span["lo"], span["hi"]) for span in spans], axis=0)
        # Where a column has only 0 and 1, a declared 0 would leave nobody to compare with.
        if is_flagged.any() and set(texts) != {"0", "1"}:
            found[name] = tuple(texts[is_flagged])
    return found


def _missing_code_note(name: str, codes: tuple[str, ...]) -> Notice:
    fact = f"The file marks {quoted(codes)} in “{name}” as missing."
    return Notice("missing-codes", fact, seriousness=Seriousness.NOTE)
