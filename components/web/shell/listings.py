"""Long tables. They are searched and sorted on the server, and the browser fetches the rows in sight."""

import hashlib
from typing import Any

import dash_ag_grid
import pandas as pd
from dash import MATCH, Input, Output, State, ctx, dcc, html, no_update
from dash.development.base_component import Component

from analytics.json_values import json_value
from components.pages.site import live_page
from components.ui import wording
from components.ui.blocks import Listing, shown
from components.ui.controls import labelled
from components.ui.needs import Need, callback, current_view
from components.ui.view import View

ROW_PIXELS = 32
ROWS_IN_SIGHT = 11
MOST_ROWS_FETCHED = 200
GRID_OPTIONS: Any = {
    "rowHeight": ROW_PIXELS,
    "enableCellTextSelection": True,
    "ensureDomOrder": True,
    "suppressContentVisibilityAuto": True,  # or a grid below the fold prints as an empty box
    "maxConcurrentDatasourceRequests": 1,  # an answer does not say which request it is for
}


def grid(block: Listing, view: View) -> list[Component]:
    """A listing's search box and its grid, which fetches rows as they are scrolled to."""
    frame = block.frame
    columns = [
        # Fields are positions, since AG Grid gives a dot in a column's name a meaning.
        {"field": f"c{position}", "headerName": str(name), "tooltipField": f"c{position}"}
        | {"minWidth": _width(frame.iloc[:ROWS_IN_SIGHT, position])}
        | ({"type": "rightAligned"} if pd.api.types.is_numeric_dtype(kind) else {})
        for position, (name, kind) in enumerate(frame.dtypes.items())
    ]
    # Other settings make another grid, which cannot show rows fetched earlier.
    identity = f"{block.key} {hashlib.sha256(view.address.url.encode()).hexdigest()[:12]}"
    rows = dash_ag_grid.AgGrid(
        id={"grid": identity},
        columnDefs=columns,
        defaultColDef={"flex": 1, "wrapHeaderText": True, "autoHeaderHeight": True},
        rowModelType="infinite",
        dashGridOptions=GRID_OPTIONS,
        style={"height": ROW_PIXELS * min(max(len(frame), 2), ROWS_IN_SIGHT) + 72},
    )
    search = dcc.Input(id={"grid": identity, "part": "search"}, type="search", debounce=0.3)
    label = f"Search {wording.counted(len(frame), 'row')}"
    return [html.Div(labelled(label, search), className="grid-search"), rows]


def _width(first_cells: pd.Series) -> int:
    longest = max((len(cell) for cell in first_cells if isinstance(cell, str)), default=0)
    return min(max(8 * longest + 30, 125), 420)


@callback(
    Need.MEMBER,
    Output({"grid": MATCH}, "getRowsResponse"),
    Input({"grid": MATCH}, "getRowsRequest"),
    State({"grid": MATCH, "part": "search"}, "value"),
)
def send_rows(asked: dict[str, Any] | None, search: str | None) -> Any:
    """The rows that a grid asks for, searched and sorted, with the count of all that match."""
    if not asked:
        return no_update
    view = current_view()
    key = ctx.outputs_list["id"]["grid"].rpartition(" ")[0]
    block = live_page(view).exhibit(view.study, key)
    if not isinstance(block, Listing):
        return {"rowData": [], "rowCount": 0}
    frame = block.frame.set_axis([f"c{position}" for position in range(block.frame.shape[1])], axis=1)
    frame = _matching(frame, (search or "").strip())
    for order in asked.get("sortModel", [])[:1]:
        frame = frame.sort_values(
            order["colId"], ascending=order["sort"] == "asc", key=_sortable, kind="stable"
        )
    first = asked["startRow"]
    page = frame.iloc[first : min(asked["endRow"], first + MOST_ROWS_FETCHED)]
    return {"rowData": json_value(shown(page).to_dict("records")), "rowCount": len(frame)}


def _matching(frame: pd.DataFrame, search: str) -> pd.DataFrame:
    if not search or frame.empty:
        return frame
    hits = shown(frame).apply(lambda column: column.str.contains(search, case=False, regex=False))
    return frame[hits.any(axis=1)]


def _sortable(column: pd.Series) -> pd.Series:
    """Numbers kept as text sort as numbers."""
    if not pd.api.types.is_string_dtype(column):
        return column
    numbers = pd.to_numeric(column.str.replace(r"[$,%]", "", regex=True), errors="coerce")
    return numbers if (numbers.notna() | (column == "")).all() else column
