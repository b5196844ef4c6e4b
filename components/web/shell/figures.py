"""Figures for scripts/figures/drawing.js: whole at rest, and only their changes while the settings move."""

import hashlib
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from dash import html
from dash.development.base_component import Component
from flask import Response, abort, request
from pydantic import BaseModel, TypeAdapter, ValidationError

from analytics.case.study import Study
from analytics.direction import in_reading_order
from analytics.errors import InputError
from cache.engine import NotReady
from components.pages.site import live_page
from components.ui.blocks import Figure, flattened
from components.ui.controls import data
from components.ui.needs import Need, posted_view, route
from components.ui.packing import json_bytes, packed_response
from components.ui.page import LivePage
from components.ui.plotting.common import CONFIG, Plot

LONG_BYTES = 200  # a value longer than this is sent once, and then named by its digest
ONLY_FOR_HOVER = ("customdata", "hovertemplate", "hovertext")


class _FigureRequest(BaseModel):
    """A figure that the browser wants while the settings move."""

    key: str
    flat: bool = False  # the stand-in for a 3D figure


_ASKED = TypeAdapter(list[_FigureRequest])


def plot(block: Figure) -> Component:
    """The element that a figure is drawn in, which carries it."""
    content = {"figure": block.figure, "flat": block.flat, "config": CONFIG, "frame": _frame(block)}
    named: dict[str, Any] = {"aria-label": f"{block.title}. {block.description}"}
    height: Any = {"--own-height": f"{block.figure['layout']['height'] / 16:g}rem"}
    return html.Div(
        className="plot", role="group", style=height, **data(plot=json_bytes(content).decode()), **named
    )


@route(Need.MEMBER, "cases/<case_id>/answer/figures", ("POST",))
def follow_figures(case_id: str) -> Response:
    """The figures that the form names, without the long values that the browser says it holds."""
    view, held = posted_view(), set(request.form.get("held", "").split())
    try:
        asked = {one.key: one.flat for one in _ASKED.validate_json(request.form["figures"])}
    except ValidationError:
        abort(400)
    page, figures, values = live_page(view), {}, dict[str, Any]()
    with suppress(InputError, NotReady):  # the answer says why, and the figures stay dimmed
        for block in _figures_named(page, view.study, asked):
            figure = (asked[block.key] and block.flat) or block.figure
            words = {"description": in_reading_order(block.description), "frame": _frame(block)}
            traces = [_abridged(trace, values) for trace in figure["data"]]
            figures[block.key] = {"data": traces, "layout": figure["layout"]} | words
    new = {digest: None if digest in held else value for digest, value in values.items()}
    return packed_response({"figures": figures, "values": new})


def _frame(block: Figure) -> str:
    """A digest of the words around a figure that do not follow with it."""
    return _digest(json_bytes([block.title, block.note]))


def _figures_named(page: LivePage, study: Study, is_flat: Mapping[str, bool]) -> Sequence[Figure]:
    found: list[Figure] = []
    for build in (lambda study: page.main_figures(study, all(is_flat.values())), page.exhibits_alone):
        found = [one for one in flattened(build(study)) if isinstance(one, Figure) and one.key in is_flat]
        if len(found) == len(is_flat):
            break
    return found


def _abridged(trace: Plot, values: dict[str, Any]) -> Plot:
    """The trace with its long values moved to `values`. Nobody hovers while moving a slider."""
    short = {name: value for name, value in trace.items() if name not in ONLY_FOR_HOVER} | {
        "hoverinfo": "skip"
    }
    for name, value in short.items():
        if not isinstance(value, str | int | float) and len(text := json_bytes(value)) > LONG_BYTES:
            digest = _digest(text)
            values[digest], short[name] = value, {"digest": digest}
    return short


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]
