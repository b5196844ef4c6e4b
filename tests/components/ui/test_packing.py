import json

import numpy as np
import orjson
from dash import dcc, html, no_update
from plotly.io.json import to_json_plotly

from components.ui import wording
from components.ui.packing import packed


def test_it_is_what_dash_would_send_and_needs_no_second_pass():
    figure = {"data": [{"y": np.array([1.5, np.nan])}]}
    inside = [html.Td(wording.number(-1)), None, "<b>", dcc.Graph(figure=figure), dcc.Input(id={"a": 1})]
    answer = ({"request": 1, "children": [html.Div(html.P(inside), **{"data-a": 1, "aria-label": "b"})]}, 2)
    written = orjson.dumps(packed(answer), option=orjson.OPT_SERIALIZE_NUMPY)
    assert json.loads(written) == json.loads(to_json_plotly(answer))
    assert packed((no_update, 1))[0] is no_update
