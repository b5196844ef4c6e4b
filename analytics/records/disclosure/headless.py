"""A disclosure's list that came without its row of headings, as a pasted one often does."""

from dataclasses import replace

import pandas as pd

from analytics.errors import InputError
from analytics.records.disclosure.layouts import MARKS, NO_MARKS
from analytics.records.disclosure.listed_ages import ages_in
from analytics.records.disclosure.status import OPPOSITE, side_of
from analytics.records.table import Table
from analytics.records.words import folded

MOST_COLUMNS = 5
SEXES = ("m", "f", "male", "female")


class Headless(InputError):
    """The table looks like a disclosure's list, but only its headings could say who was selected."""


def with_headings(table: Table) -> Table:
    """The table with its columns named for what they hold, if it has no headings and is such a list."""
    frame = table.frame
    if table.settings.header_line != 0 or frame.shape[1] > MOST_COLUMNS:
        return table
    holds = {name: _heading_for(frame[name]) for name in frame}
    found = list(holds.values())
    if found.count("Age") != 1 or found.count("Job title") > 1 or found.count("Status") > 1:
        return table
    if "Status" not in found and "Marks" in found and "Job title" in found:
        raise Headless(
            "The list has no row of headings, so nothing says which of its marks or counts mean selected.",
            "Add it again with its headings, such as “Job title, Age, Selected”.",
        )
    names = {name: heading for name, heading in holds.items() if heading not in ("", "Marks")}
    return (
        replace(table, frame=frame.rename(columns=names)) if len(set(names.values())) == len(names) else table
    )


def _heading_for(texts: pd.Series) -> str:
    cells = [folded(text) for text in texts.head(200).tolist() if text]
    tests = {
        "Age": lambda cell: bool(ages_in(cell)),
        "Sex": lambda cell: cell in SEXES,
        "Marks": lambda cell: cell in MARKS | NO_MARKS or (cell.isdecimal() and len(cell) < 3),
        "Status": lambda cell: side_of(cell) in OPPOSITE,
        "Job title": lambda cell: cell[:1].isalpha(),
    }
    return next((name for name, fits in tests.items() if sum(map(fits, cells)) > 0.8 * len(cells)), "")
