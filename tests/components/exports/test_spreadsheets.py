import csv
import io
import math

import openpyxl
import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

from analytics.errors import InputError
from components.exports.spreadsheets import as_csv, as_excel
from components.ui import wording
from components.ui.blocks import Link, Listing, TableBlock

HOSTILE = ["=1+1", "+SUM(A1)", "-2+3", "@x", " =1", "00042", "https://example.invalid"]
TABLE = TableBlock(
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
    assert (sheet["B2"].number_format, sheet["A1"].font.b, sheet.freeze_panes) == ("0.0%", True, "A2")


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


def test_another_reader_gets_back_every_cell_across_batches(monkeypatch):
    monkeypatch.setattr("components.exports.spreadsheets.BATCH_CELLS", 15)
    texts = ["<b>&amp;", " padded ", "two\nlines", "bell\x07", "_x0041_", "é😀", "", None]
    frame = pd.DataFrame(
        {
            "text": pd.Series(texts, dtype="str"),
            "count": pd.array([1, None, *range(6)], "Int64"),
            "tiny": [0.1 + 0.2, 1e-300, *[-2.5e17] * 6],
            "mixed": [1, True, 1.5, "1", None, 2, 2, 2],
            "kind": pd.Categorical([None, *"abababa"]),
        }
    )
    book = CalamineWorkbook.from_filelike(io.BytesIO(as_excel(Listing("key", "Title", frame), [])))
    header, *rows = book.get_sheet_by_index(0).to_python()
    assert header == list(frame) and [row[0] for row in rows[8:]] == ["", "Title"]
    assert [list(column) for column in zip(*rows[:8], strict=True)] == [
        [*texts[:-1], ""],
        [1, "", *range(6)],
        list(frame["tiny"]),
        [1, "True", 1.5, "1", "", 2, 2, 2],
        ["", *"abababa"],
    ]


@pytest.mark.parametrize("limit", ["MOST_ROWS", "MOST_SHEET_BYTES"])
def test_a_table_too_large_for_excel_is_refused(monkeypatch, limit):
    monkeypatch.setattr(f"components.exports.workbook.{limit}", 50)
    with pytest.raises(InputError, match="as CSV"):
        as_excel(Listing("key", "Title", pd.DataFrame({"line": range(50)})), [])
