"""Users' text cannot reorder the sentence around it, in any output."""

import io
import zipfile

import pandas as pd
import pytest
from dash import dcc, html

from analytics.direction import in_reading_order
from components.exports.document import Chapter, Document, Paragraph
from components.exports.html_report import as_html
from components.exports.spreadsheets import as_csv, as_excel
from components.exports.text_report import as_text
from components.exports.word.report import as_word
from components.ui import blocks as b
from components.ui.packing import json_bytes, packed
from components.ui.plotting.common import escape

OVERRIDE, MARK = "\u202e", "\u200e"
HEBREW, ARABIC = "\u05e9\u05e8\u05d4 \u05db\u05d4\u05df", "\u0639\u0644\u064a"


def unzipped(content):
    archive = zipfile.ZipFile(io.BytesIO(content))
    return b"".join(archive.read(name) for name in archive.namelist() if name.endswith(".xml"))


def document(text):
    table = b.TableBlock("key", text, [text], [[text]], text)
    return Document(text, [text], [Chapter(text, [Paragraph([text]), b.Text(text)])], legend=text), table


OUTPUTS = {
    "html": lambda text: as_html(document(text)[0]),
    "word": lambda text: unzipped(as_word(document(text)[0], {})),
    "terminal": lambda text: as_text(text, [b.Text(text), document(text)[1]]).encode(),
    "csv": lambda text: as_csv(document(text)[1], [text]),
    "excel": lambda text: unzipped(as_excel(document(text)[1], [text])),
    "figure": lambda text: escape(text).encode(),
    "page": lambda text: json_bytes(packed(html.Div([text, html.P(text)]))),
    "choice": lambda text: json_bytes(packed(dcc.Dropdown([{"label": text, "value": 1}]))),
}


@pytest.mark.parametrize("output", OUTPUTS)
def test_a_name_does_not_reach_the_number_after_it(output):
    written = OUTPUTS[output](f"Doe{OVERRIDE} and {ARABIC}: 84%").decode()
    assert OVERRIDE not in written
    assert f"{ARABIC}{MARK}: 84%" in written


@pytest.mark.parametrize("control", "\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069\u200f\u061c")
def test_every_control_is_left_out(control):
    assert in_reading_order(f"“Sales{control}” 84%") == "“Sales” 84%"


def test_each_name_stays_whole_and_apart_from_the_next_however_often_it_is_written():
    once = in_reading_order(f"{HEBREW}, {ARABIC} 84%")
    assert once == in_reading_order(once) == f"{HEBREW}{MARK}, {ARABIC}{MARK} 84%"


def test_values_that_must_match_the_records_get_no_mark():
    listing = b.Listing("key", "Title", pd.DataFrame({"Unit": [f"{HEBREW} 5", f"{OVERRIDE}=1+1"]}))
    assert as_csv(listing, []).decode().split("\r\n")[1:3] == [f"{HEBREW} 5", "'=1+1"]
    value = f"Sales{OVERRIDE}"
    choice = packed(dcc.Dropdown([{"label": value, "value": value}], value))["props"]
    assert (choice["options"], choice["value"]) == ([{"label": "Sales", "value": value}], value)
