"""A callback's components as plain dicts, which orjson writes in one pass.

Given a single component, Plotly's encoder instead walks the whole answer in Python, figures and all.
That was half the cost of a slider move.
"""

from typing import Any

import orjson
from dash.development.base_component import Component
from flask import Response
from plotly.io.json import to_json_plotly

from analytics.direction import in_reading_order
from components.ui.dash_internals import component_as_dict


def packed(value: Any) -> Any:
    """The value with every component in it turned into a dict, and its words in reading order."""
    if isinstance(value, list | tuple):
        return [packed(item) for item in value]
    if isinstance(value, Component):
        return component_as_dict(value, packed)
    if isinstance(value, dict) and "children" in value:
        return value | {"children": _shown(value["children"])}
    if isinstance(value, dict) and isinstance(value.get("options"), list):
        return value | {"options": [_labelled(option) for option in value["options"]]}
    return value


def _shown(children: Any) -> Any:
    if isinstance(children, list | tuple):
        return [_shown(child) for child in children]
    return in_reading_order(children) if isinstance(children, str) else packed(children)


def _labelled(option: Any) -> Any:
    """Its value stays as it is, since it must match the records."""
    is_labelled = isinstance(option, dict) and "label" in option
    return option | {"label": _shown(option["label"])} if is_labelled else option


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
