"""A callback's components as plain dicts, which orjson writes in one pass.

Given a single component, Plotly's encoder instead walks the whole answer in Python, figures and all.
That was half the cost of a slider move.
"""

from typing import Any

from dash.development.base_component import Component
from flask import Response
from plotly.io.json import to_json_plotly

BOOKKEEPING = ("_", "available_")  # how Dash's own attributes of a component begin


def packed(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return [packed(item) for item in value]
    if isinstance(value, Component):
        props = {name: prop for name, prop in vars(value).items() if not name.startswith(BOOKKEEPING)}
        return {"props": packed(props), "type": value._type, "namespace": value._namespace}  # type: ignore[attr-defined]
    if isinstance(value, dict) and "children" in value:
        return value | {"children": packed(value["children"])}
    return value


def packed_response(content: dict[str, Any]) -> Response:
    """JSON from values that may hold components or figures."""
    values = {name: packed(value) for name, value in content.items()}
    return Response(to_json_plotly(values), mimetype="application/json")
