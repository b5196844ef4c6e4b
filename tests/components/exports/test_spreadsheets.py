import csv
import io
import math

import openpyxl
import pandas as pd

from components.exports.spreadsheets import as_csv, as_excel
from components.ui import wording
from components.ui.blocks import Link, Listing, Table

HOSTILE = ["=1+1", "+SUM(A1)", "-2+3", "@x", " =1", "00042", "https://example.invalid"]
TABLE = Table(
    "key",
    "=Title",
    ["=Name", "Probability"],
    [
        *([text, wording.probability(0.999123)] for text in HOSTILE),
        [Link("linked", "pay"), wording.number(-1.25, 1)],
    ],
)
STAMP = ["Case: =cmd"]


def test_excel_keeps_text_as_text_and_numbers_in_full():
    sheet = openpyxl.load_workbook(io.BytesIO(as_excel(TABLE, STAMP))).active
    assert [cell.value for cell in sheet["A"]] == ["=Name", *HOSTILE, "linked", None, "=Title", "Case: =cmd"]
    assert {cell.data_type for cell in sheet["A"] if cell.value} == {"s"}
    assert not any(cell.hyperlink for cell in sheet["A"])
    assert (sheet["B2"].value, sheet["B9"].value) == (0.999123, -1.25)


def test_csv_defuses_formulas_but_not_negative_numbers():
    rows = list(csv.reader(io.StringIO(as_csv(TABLE, STAMP).decode("utf-8-sig"))))
    assert [row[0] for row in rows[:7]] == ["'=Name", "'=1+1", "'+SUM(A1)", "'-2+3", "'@x", "' =1", "00042"]
    assert rows[8:] == [["linked", "-1.25"], [], ["'=Title"], ["Case: =cmd"]]


def test_a_grid_exports_every_row_with_gaps_left_blank():
    frame = pd.DataFrame({"line": range(3000), "pay": [math.nan, math.inf, *[1.5] * 2998]})
    grid = Listing("key", "Title", frame)
    lines = as_csv(grid, []).decode("utf-8-sig").splitlines()
    assert (lines[1:4], lines[3000]) == (["0,", "1,inf", "2,1.5"], "2999,1.5")
    assert openpyxl.load_workbook(io.BytesIO(as_excel(grid, []))).active["A3001"].value == 2999
