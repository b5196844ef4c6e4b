"""A disclosure's list that came without its row of headings, as a pasted one often does."""

from dataclasses import replace

import pandas as pd

from analytics.errors import InputError
from analytics.notices import Notice
from analytics.records.disclosure.layouts import MARKS, NO_MARKS, Unrecognised
from analytics.records.disclosure.listed_ages import ages_in
from analytics.records.disclosure.status import OPPOSITE, side_of
from analytics.records.formats.layout.records import NO_HEADER
from analytics.records.table import Table
from analytics.records.words import folded, quoted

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
    if found.count("Age") != 1 or found.count("Status") > 1:
        return table
    names = {name: heading for name, heading in holds.items() if heading in ("Age", "Sex", "Status")}
    if worded := [name for name in frame if holds[name] == "Job title"]:  # a unit has fewer values
        names[max(worded, key=lambda name: frame[name].nunique())] = "Job title"
    marks = [name for name in frame if holds[name] == "Marks"]
    if marks and "Status" not in found and (worded or len(marks) == 1):
        if doubt := _doubt_about(frame[marks], frame[list(holds)[found.index("Age")]]):
            raise (Headless if worded else Unrecognised)(
                f"The list has no row of headings, and {doubt}.",
                "Add it again with its headings, such as “Job title, Age, Selected”.",
            )
        names[marks[0]] = "Selected"
        others = (notice for notice in table.warnings if notice.code != NO_HEADER)
        table = replace(table, warnings=(*others, _marks_as_selected(frame[marks[0]])))
    return (
        replace(table, frame=frame.rename(columns=names)) if len(set(names.values())) == len(names) else table
    )


def _doubt_about(marks: pd.DataFrame, ages: pd.Series) -> str:
    """Why these columns cannot be taken to mark those selected; "" if one plainly can."""
    cells = marks.iloc[:, 0].map(folded)
    if marks.shape[1] > 1 or cells.str.contains(r"\d").any():
        return "nothing says which of its marks or counts mean selected"
    is_marked, years = cells.isin(list(MARKS)), pd.to_numeric(ages, errors="coerce")
    if 2 * is_marked.sum() > len(cells):
        return "most of its rows are marked, so the mark may mean either selected or kept"
    if is_marked.equals(years >= 40) or is_marked.equals(years < 40):
        return "its marks may only say who is 40 or over"
    return ""


def _marks_as_selected(cells: pd.Series) -> Notice:
    marks = [text for text in cells.unique() if folded(text) in MARKS]
    return Notice(
        "marks-as-selected",
        f"The list has no row of headings, so {quoted(marks)} was taken to mean selected for the layoff. "
        "If it means kept, the result is the wrong way round.",
        "To be sure, add the list again with its headings.",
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
