import zipfile
from datetime import date

import openpyxl
import pytest
import xlsxwriter

from analytics.errors import InputError
from analytics.records.formats import limits
from analytics.records.formats.workbook import OLE_MARK

ROWS = [
    ["id", "born", "unit"],
    [1, date(1960, 2, 1), "Sales"],
    [2, date(1970, 4, 3), "Plant"],
    [3, None, "Plant"],
]
TEXTS = [["1", "1960-02-01", "Sales"], ["2", "1970-04-03", "Plant"], ["3", "", "Plant"]]


@pytest.fixture
def workbook(tmp_path):
    def save(change=lambda book: None):
        book = openpyxl.Workbook()
        for row in ROWS:
            book.active.append(row)
        change(book)
        book.save(tmp_path / "book")
        return tmp_path / "book"

    return save


def test_the_fullest_sheet_is_read_and_other_tables_are_named(table, workbook):
    def add_sheets(book):
        book.create_sheet("Cover", 0).append(["Confidential"])
        book.create_sheet("Empty")
        leavers = book.create_sheet("Leavers")
        for row in ROWS[:2]:
            leavers.append(row)

    path = workbook(add_sheets)
    found = table(path)
    assert found.frame.to_numpy().tolist() == TEXTS
    assert found.sheets == ("Cover", "Sheet", "Empty", "Leavers")
    assert "not “Leavers”" in found.warnings[0]
    assert len(table(path, sheet="leavers").frame) == 1
    with pytest.raises(InputError, match="“Cover”, “Sheet”"):
        table(path, sheet="Staff")


@pytest.mark.parametrize(("cell", "text"), [("=B2+1", "#UNCALCULATED"), ("#REF!", "#REF!")])
def test_errors_and_formulas_without_results_are_not_blanks(table, workbook, cell, text):
    found = table(workbook(lambda book: book.active.cell(4, 2, cell)))
    assert found.column("born")[2] == text
    assert "line 4" in found.warnings[0]


def test_a_merged_value_belongs_to_each_row(table, workbook):
    found = table(workbook(lambda book: book.active.merge_cells("C3:C4")))
    assert found.frame.to_numpy().tolist() == TEXTS


def test_1904_dates_typed_and_bare(intake, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "mac", {"date_1904": True, "default_date_format": "m/d/yy"}) as book:
        sheet = book.add_worksheet()
        sheet.write_row("B3", ["Born", "Hired", "Left", "Reason"])
        sheet.write_row("B4", [date(1960, 2, 1), (date(2020, 1, 5) - date(1904, 1, 1)).days])
    flow = intake(tmp_path / "mac").flow
    assert (flow.birth.tolist(), flow.hire.tolist(), flow.lines.tolist()) == ([date(1960, 2, 1)], [5], [4])


def test_a_far_cell_is_refused_before_the_sheet_is_allocated(table, workbook):
    with pytest.raises(InputError, match="limit"):
        table(workbook(lambda book: book.active.cell(1_000_000, 16_000, "x")))


def test_unpacked_size_is_capped(table, workbook, monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 1_000)
    with pytest.raises(InputError, match="unpacks to more"):
        table(workbook())


def test_a_password_is_named(table):
    with pytest.raises(InputError, match="password"):
        table(OLE_MARK + bytes(1_000) + "EncryptedPackage".encode("utf-16-le"))


def ods(path, rows):
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f'<table:table table:name="Staff">{rows}</table:table>')
    return path


def ods_row(texts, repeat=1, across=1):
    cell = f'<table:table-cell table:number-columns-repeated="{across}" office:value-type="string">'
    cells = "".join(f"{cell}<text:p>{text}</text:p></table:table-cell>" for text in texts)
    return f'<table:table-row table:number-rows-repeated="{repeat}">{cells}</table:table-row>'


def test_ods(table, tmp_path):
    found = table(ods(tmp_path / "book", ods_row(["id", "unit"]) + ods_row(["1", "Sales"], repeat=2)))
    assert found.frame.to_numpy().tolist() == [["1", "Sales"]] * 2


def test_errors_in_an_ods_file_are_reported(table, tmp_path):
    error = ods_row(["1", "#N/A"]).replace('"string"', '"string" calcext:value-type="error"', 1)
    assert "error cells" in table(ods(tmp_path / "book", ods_row(["id", "unit"]) + error)).warnings[0]


def test_repeats_in_an_ods_file_cannot_fill_the_memory(table, tmp_path):
    with pytest.raises(InputError, match="limit"):
        table(ods(tmp_path / "book", ods_row(["x"], repeat=1_000_000, across=90)))
