"""A callback's components as plain dicts, which orjson writes in one pass.

Given a single component, Plotly's encoder instead walks the whole answer in Python, figures and all.
That was half the cost of a slider move.
"""

from typing import Any

import orjson
from dash.development.base_component import Component
from flask import Response
from plotly.io.json import to_json_plotly

from components.ui.dash_internals import component_as_dict


def packed(value: Any) -> Any:
    """The value with every component in it turned into a dict."""
    if isinstance(value, list | tuple):
        return [packed(item) for item in value]
    if isinstance(value, Component):
        return component_as_dict(value, packed)
    if isinstance(value, dict) and "children" in value:
        return value | {"children": packed(value["children"])}
    return value


def json_bytes(value: Any) -> bytes:
    """JSON from a value that may hold arrays. It is not escaped for use inside HTML."""
    try:
        return orjson.dumps(value, option=orjson.OPT_SERIALIZE_NUMPY)
    except TypeError:  # Plotly's encoder knows more kinds of value, and is far slower
        return to_json_plotly(value).encode()


def packed_response(content: dict[str, Any]) -> Response:
    """JSON from values that may hold components or figures."""
    values = {name: packed(value) for name, value in content.items()}
    return Response(json_bytes(values), mimetype="application/json")
