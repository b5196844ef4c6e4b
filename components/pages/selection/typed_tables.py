"""The grid in which 2×2 tables are typed or pasted."""

import re
from typing import Any

from dash import ALL, Input, State, ctx, dcc, html
from dash.development.base_component import Component

from analytics.errors import InputError
from analytics.methods.selection.settings import TypedTable
from components.ui import actions
from components.ui.controls import table
from components.ui.needs import Need, callback

MOST_TABLES = 50  # more would not fit in a link
SPARE_ROWS = 2
HEADINGS = [field.title or name for name, field in TypedTable.model_fields.items()]
COUNT = re.compile(r"[0-9]+|[0-9]{1,3}(,[0-9]{3})+")


def typed_grid(tables: tuple[TypedTable, ...]) -> Component:
    """The grid for typing or pasting 2×2 tables, or a note where there are too many to edit."""
    if len(tables) > MOST_TABLES:
        return html.P(
            f"More than {MOST_TABLES} tables can be edited only in the analysis file.", className="note"
        )
    rows = [[one.name, *map(str, one.cells)] for one in tables] + [[""] * 5] * SPARE_ROWS
    inputs = [
        [_cell(row, column, text) for column, text in enumerate(cells)] for row, cells in enumerate(rows)
    ]
    hint = (
        "One row a stratum. To paste from a spreadsheet, copy the counts and paste them into any cell of a "
        "row."
    )
    parts = [
        html.H2("Typed tables"),
        html.P(hint, className="note"),
        table(HEADINGS, inputs),
        html.Button("Analyse these tables", id="use-tables", type="button", className="primary"),
        dcc.Store(id="pasted-tables"),
    ]
    return html.Div(parts, className="typed-tables")


def pasted_rows(text: str) -> list[list[str]]:
    """Rows of a name and four counts. A table may also come as a square: two lines of two counts."""
    lines = [cells for line in text.splitlines() if any(cells := _cells(line))]
    if lines and not any(re.match(r"-?[0-9][0-9.,]*$", cell) for cell in lines[0]):
        lines = lines[1:]  # headings
    if lines and len(lines) % 2 == 0 and all(len(cells) == 2 for cells in lines):
        lines = [top + bottom for top, bottom in zip(lines[::2], lines[1::2], strict=True)]
    if not lines or any(len(cells) not in (4, 5) for cells in lines):
        raise InputError(
            "Paste four counts a line, with or without a name before them, or each table as a square of "
            "two lines with the protected group on top and the adverse outcome on the left. Leave out totals."
        )
    return [["", *cells][-5:] for cells in lines]


def read_rows(rows: list[list[str]]) -> list[TypedTable]:
    """The tables in the grid's rows, skipping blank ones. Raises InputError for a bad count or too many."""
    tables = []
    for number, (name, *counts) in enumerate(rows, 1):
        if not any((name, *counts)):
            continue
        for heading, text in zip(HEADINGS[1:], counts, strict=True):
            if not COUNT.fullmatch(text):
                raise InputError(f"Row {number} needs a whole number of people under “{heading}”.")
        values = [name, *(text.replace(",", "") for text in counts)]
        tables.append(TypedTable.parse(dict(zip(TypedTable.model_fields, values, strict=True))))
    if len(tables) > MOST_TABLES:
        raise InputError(
            f"The grid takes {MOST_TABLES} tables.", "Upload more as a list of decisions with counts."
        )
    return tables


def _cells(line: str) -> list[str]:
    if separator := next((mark for mark in "\t;" if mark in line), None):
        return [cell.strip() for cell in line.rstrip().split(separator)]
    if " " not in line.strip() or (line.count(",") >= 3 and not re.search(r"[0-9] +[0-9]", line)):
        return [cell.strip() for cell in line.split(",")]
    return [cell.strip(" ,") for cell in line.rsplit(None, 4)]


def _cell(row: int, column: int, text: str) -> Component:
    box = dcc.Input(text, id={"typed_row": row, "column": column}, inputMode="numeric" if column else None)
    return html.Label([html.Span(f"Row {row + 1}: {HEADINGS[column]}", className="unseen"), box])


@callback(
    Need.MEMBER,
    Input("use-tables", "n_clicks"),
    Input("pasted-tables", "data"),
    State({"typed_row": ALL, "column": ALL}, "value"),
)
def use_tables(clicks: int | None, pasted: dict[str, Any] | None, texts: list[str | None]) -> None:
    """Puts the grid's tables, with any just pasted, into this view's settings."""
    cells = [(text or "").strip() for text in texts]
    rows = [cells[start : start + 5] for start in range(0, len(cells), 5)]
    if pasted and ctx.triggered_id == "pasted-tables":
        new = pasted_rows(pasted["text"])
        rows[pasted["row"] : pasted["row"] + len(new)] = new
    elif not clicks:
        return
    actions.change({"selection.tables": read_rows(rows)})
