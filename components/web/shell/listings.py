"""Long tables for scripts/exhibits/listings.js. The server searches and sorts them."""

from typing import Annotated, Any

import pandas as pd
from dash import html
from dash.development.base_component import Component
from flask import Response, abort, request
from pydantic import BaseModel, Field, ValidationError

from analytics.direction import in_reading_order
from components.pages.site import live_page
from components.ui.blocks import Listing, shown
from components.ui.controls import data
from components.ui.needs import Need, posted_view, route
from components.ui.packing import json_bytes, packed_response
from components.ui.view import View

ROWS_AT_ONCE = 100
Position = Annotated[int, Field(ge=0)]


class _ListingRequest(BaseModel):
    """The rows of a long table that the browser wants."""

    key: str
    first: Position = 0
    search: str = ""
    column: Position | None = None  # to sort by
    descending: bool = False


def listing(block: Listing, view: View) -> Component:
    """The element that a listing is drawn in, which carries its first rows."""
    frame = block.frame
    content = {
        "title": block.title,
        "address": view.address.url,  # so that later rows are of the same settings as these
        "columns": [in_reading_order(str(name)) for name in frame.columns],
        "numeric": [pd.api.types.is_numeric_dtype(kind) for kind in frame.dtypes],
        "atOnce": ROWS_AT_ONCE,
    }
    opening = _rows(frame, _ListingRequest(key=block.key))
    return html.Div(className="listing", **data(listing=json_bytes(content | {"opening": opening}).decode()))


@route(Need.MEMBER, "cases/<case_id>/rows", ("POST",))
def send_rows(case_id: str) -> Response:
    """The rows that the form asks for, searched and sorted, with the count of all that match."""
    try:
        asked = _ListingRequest.model_validate(request.form.to_dict())
    except ValidationError:
        abort(400)
    view = posted_view()
    block = live_page(view).exhibit(view.study, asked.key)
    if not isinstance(block, Listing) or (asked.column or 0) >= block.frame.shape[1]:
        abort(409)
    return packed_response(_rows(block.frame, asked))


def _rows(frame: pd.DataFrame, asked: _ListingRequest) -> dict[str, Any]:
    frame = _matching(frame.set_axis(range(frame.shape[1]), axis=1), asked.search.strip())
    if asked.column is not None:
        frame = frame.sort_values(asked.column, ascending=not asked.descending, key=_sortable, kind="stable")
    first = min(asked.first, max(len(frame) - 1, 0))
    rows = shown(frame.iloc[first : first + ROWS_AT_ONCE]).to_numpy().tolist()
    rows = [[in_reading_order(cell) for cell in row] for row in rows]
    return {"rows": rows, "first": first, "count": len(frame)}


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
