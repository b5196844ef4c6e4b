import os
import re
import struct
import sys
import zipfile
from datetime import date

import openpyxl
import pytest
import xlsxwriter

from analytics.errors import InputError
from analytics.records.formats import limits
from analytics.records.formats.isolation import isolated
from analytics.records.formats.workbooks.old_excel import close_xls
from analytics.records.formats.workbooks.workbook import OLE_MARK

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


@pytest.mark.parametrize(("cell", "text"), [("=B2+1", "#UNCALCULATED FORMULA"), ("#REF!", "#REF!")])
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


@pytest.mark.parametrize("cell", ["BE1048576", "XFD1048576", "A1048576"])
def test_a_stray_cell_costs_nothing_and_keeps_its_line(table, workbook, cell):
    def change(book):
        book.active[cell] = "stray"
        book.active.merge_cells("C3:C4")

    found = table(workbook(change))
    assert found.frame.to_numpy().tolist() == TEXTS
    assert [(line.line, line.text) for line in found.skipped] == [(1_048_576, "stray")]


@pytest.mark.parametrize("attribute", [rb" \1='\2'", rb'\n\1 = "\2"'])
def test_a_stray_cell_and_an_error_are_found_however_the_xml_is_spelt(table, workbook, tmp_path, attribute):
    def change(book):
        book.active["B4"], book.active["XFD1048576"] = "#REF!", "stray"

    with zipfile.ZipFile(workbook(change)) as source, zipfile.ZipFile(tmp_path / "odd", "w") as target:
        for name in source.namelist():
            target.writestr(name, re.sub(rb' ([rt])="(\w+)"', attribute, source.read(name)))
    found = table(tmp_path / "odd")
    assert found.column("born").tolist() == ["1960-02-01", "1970-04-03", "#REF!"]
    assert [(line.line, line.text) for line in found.skipped] == [(1_048_576, "stray")]


def test_a_table_far_from_the_corner_keeps_its_lines_and_faults(table, workbook):
    def change(book):
        book.active["B4"] = "#REF!"
        book.active.move_range("A1:C4", rows=500_000, cols=9_000)

    found = table(workbook(change))
    assert found.lines.tolist() == [500_002, 500_003, 500_004]
    assert found.column("born").tolist() == ["1960-02-01", "1970-04-03", "#REF!"]


def record(kind, data=b""):
    return (bytes([kind]) if kind < 128 else bytes([kind & 127 | 128, kind >> 7])) + bytes([len(data)]) + data


def wide(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def test_a_stray_cell_in_a_binary_workbook(table, tmp_path):
    rows = {at: dict(enumerate(row)) for at, row in enumerate([ROWS[0], *TEXTS])} | {
        1_048_575: {16_000: "stray"}
    }
    cells = b"".join(
        record(0, struct.pack("<I", row) + bytes(13))
        + b"".join(record(6, struct.pack("<II", at, 0) + wide(text)) for at, text in texts.items())
        for row, texts in rows.items()
    )
    extent = record(148, struct.pack("<4I", 0, 1_048_575, 0, 16_000))
    link = '<Relationships><Relationship Id="r1" Target="worksheets/sheet1.bin"/></Relationships>'
    with zipfile.ZipFile(tmp_path / "book", "w") as archive:
        sheet = record(156, bytes(8) + wide("r1") + wide("Staff"))
        archive.writestr("xl/workbook.bin", sheet + record(144) + record(132))
        archive.writestr("xl/_rels/workbook.bin.rels", link)
        archive.writestr("xl/worksheets/sheet1.bin", record(129) + extent + record(145) + cells + record(146))
    found = table(tmp_path / "book")
    assert found.frame.to_numpy().tolist() == TEXTS
    assert [line.line for line in found.skipped] == [1_048_576]


def old_record(kind, layout="", *values):
    return struct.pack(f"<HH{layout}", kind, struct.calcsize(f"<{layout}"), *values)


def test_a_stray_cell_in_an_old_workbook(table):
    begin, end = old_record(0x809, "HH12x", 0x600, 5), old_record(0x0A)
    records = begin + old_record(0x85, "I2xBB1s", 37, 1, 0, b"S") + end + begin
    records += old_record(0x200, "IIHH2x", 0, 65_536, 0, 256)
    for column, name in enumerate([b"a", b"b", b"c"]):
        records += old_record(0x204, "HH2xHB1s", 900, 100 + column, 1, 0, name)
    for row in (901, 902):  # a run of three whole numbers
        records += old_record(0xBD, "HH2xI2xI2xIH", row, 100, *(n << 2 | 2 for n in (row, 5, 6)), 102)
    records += old_record(0x203, "HH2xd", 65_535, 255, 7) + end
    last, free = 0xFFFFFFFE, 0xFFFFFFFF
    head = OLE_MARK + struct.pack("<16x5H10xII4x6I", 62, 3, 0xFFFE, 9, 6, 1, 1, 4096, last, 0, last, 0, 0)
    follows = struct.pack("<10I", 0xFFFFFFFD, last, *range(3, 10), last)
    entries = b"".join(
        struct.pack("<64sHBx3I36xII4x", name.encode("utf-16-le"), 2 * len(name) + 2, kind, free, free, *rest)
        for name, kind, *rest in (("Root Entry", 5, 1, last, 0), ("Workbook", 2, free, 2, 4096))
    )
    content = head.ljust(512, b"\xff") + follows.ljust(512, b"\xff") + entries.ljust(512, b"\0")
    content += records.ljust(4096, b"\0")
    assert close_xls(content)[0]["S"].closing.rows == [900, 901, 902, 65_535]
    found = table(content)
    assert found.frame.to_numpy().tolist() == [["901", "5", "6"], ["902", "5", "6"]]
    assert (found.lines.tolist(), found.skipped[0].line) == ([902, 903], 65_536)


def test_parts_anywhere_in_the_package_and_time_stamps_that_differ(table, workbook, tmp_path):
    path = workbook(lambda book: book.active.cell(4, 2, "#N/A"))
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(tmp_path / "odd", "w") as target:
        for name in source.namelist():
            target.writestr(name.removeprefix("xl/"), source.read(name).replace(b"xl/", b""))
    content = bytearray((tmp_path / "odd").read_bytes())
    content[10] ^= 1
    assert table(bytes(content)).column("born").tolist() == ["1960-02-01", "1970-04-03", "#N/A"]


def test_a_damaged_sheet_does_not_take_the_others_with_it(table, workbook, tmp_path):
    path = workbook(lambda book: book.copy_worksheet(book.active))
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(tmp_path / "odd", "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name)[: 700 if name.endswith("sheet1.xml") else None])
    found = table(tmp_path / "odd")
    assert found.frame.to_numpy().tolist() == TEXTS
    assert "“sheet Sheet” was not read" in found.warnings[0]


@pytest.mark.parametrize(("work", "arguments"), [(os.abort, ()), (bytearray, (8 * 1024**3,))])
@pytest.mark.skipif(sys.platform != "linux", reason="the limit on memory is Linux's")
def test_a_crash_or_a_huge_allocation_ends_only_the_reading(work, arguments):
    with pytest.raises(InputError, match="too much memory"):
        next(isolated(work, *arguments))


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


def test_a_stray_cell_in_an_ods_file(table, tmp_path):
    gap = '<table:table-cell table:number-columns-repeated="16000"/>'
    blank = f'<table:table-row table:number-rows-repeated="1000000">{gap}</table:table-row>'
    stray = ods_row(["stray"]).replace("<table:table-cell", gap + "<table:table-cell", 1)
    rows = ods_row(ROWS[0]) + ods_row(TEXTS[0], repeat=2) + ods_row(["7"], across=3) + blank + stray + blank
    found = table(ods(tmp_path / "book", rows))
    assert found.frame.to_numpy().tolist() == [TEXTS[0], TEXTS[0], ["7"] * 3]
    assert [line.line for line in found.skipped] == [1_000_005]
