import io
import zipfile

import openpyxl
import pytest

from analytics.errors import InputError
from analytics.records.formats import limits
from analytics.records.formats.read import read_tables
from analytics.records.source import MAX_FILES, DataFile, ReadSettings

STAFF = "id,born,unit\n1,1960-02-01,Sales\n2,1970-04-03,Plant\n3,1980-06-05,Plant\n"
LEAVERS = "id,born,hired,left,why\n" + "".join(
    f"{n},195{n}-01-02,1990-01-02,2020-01-02,RIF\n" for n in range(4, 9)
)
AGES = "Job Title,Age\nClerk,51\nAnalyst,62\n"


@pytest.fixture
def contents(tmp_path):
    def read(content, **settings):
        (tmp_path / "upload").write_bytes(content.encode() if isinstance(content, str) else content)
        return read_tables(DataFile.at(tmp_path / "upload"), ReadSettings.parse(settings), "file")

    return read


def book(hidden=(), **sheets):
    made = openpyxl.Workbook()
    made.remove(made.active)
    for name, text in sheets.items():
        sheet = made.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for line in text.splitlines():
            sheet.append(line.split(",") if line else [])
    made.save(stream := io.BytesIO())
    return stream.getvalue()


def zipped(files):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return stream.getvalue()


def shapes(found):
    return [table.frame.shape for table in found.tables]


@pytest.mark.parametrize("save", [str, lambda text: book(Sheet=text)])
@pytest.mark.parametrize("gap", ["", "\n", "Second\n", "\nSecond\n\n", "Source: payroll\n\nSecond\n"])
@pytest.mark.parametrize("texts", [(STAFF, LEAVERS), (LEAVERS, STAFF), ("id,rating\n1,3\n2,4\n", LEAVERS)])
def test_stacked_tables_keep_their_own_titles_and_lines(contents, save, gap, texts):
    text = f"First\n{texts[0]}{gap}{texts[1]}"
    first, second = contents(save(text)).tables
    for table, own in zip((first, second), texts, strict=True):
        header, *rows = own.splitlines()
        assert list(table.frame) == header.split(",")
        assert [text.splitlines()[line - 1] for line in table.lines] == rows
    assert (first.origin.name, second.origin.name) == ("file, table 1", "file, table 2")
    assert first.prose.startswith("First")
    assert second.prose == ("Second" if "Second" in gap else "")
    assert first.digest != second.digest


def test_a_table_apart_needs_no_name_in_common(contents):
    assert shapes(contents(f"{LEAVERS}\n{AGES}\n{STAFF}")) == [(5, 5), (2, 2), (3, 3)]


@pytest.mark.parametrize("gap", ["", "\n"])
@pytest.mark.parametrize(
    ("first", "second", "count"),
    [
        ("Employees selected", "Employees not selected", 2),
        ("Those selected and not selected\nSelected", "Not selected", 2),
        ("Active", "Terminated", 2),
        ("Active staff - page 1", "Active staff - page 2", 1),
        ("Selected", "Selected (continued)", 1),
        ("Department: Sales", "Department: Plant", 1),
    ],
)
def test_the_same_header_again_starts_a_table_only_under_another_title(
    contents, table, gap, first, second, count
):
    text = f"{first}\n{AGES}{gap}{second}\n{AGES}"
    found = contents(text).tables
    assert [table.prose for table in found] == [first, second][:count]
    assert table(text).column("Age").tolist().count("62") == 2


@pytest.mark.parametrize(
    "between", ["\nDoe,withheld,Plant\n", "\nDoe,unknown,Legal\n", "\nUnit:,Legal\n", "Doe,see note,Legal\n"]
)
def test_a_row_of_words_does_not_split_a_table(contents, between):
    assert len(contents(STAFF + between + STAFF.partition("\n")[2]).tables) == 1


def test_a_reports_parameters_are_no_table(contents):
    text = f"Company,Acme\nFrom,01/01/2018\nTo,12/31/2022\nRun,01/05/2023\n\n{LEAVERS}"
    (only,) = contents(text).tables
    assert "12/31/2022" in only.prose


def test_one_table_is_the_fullest_or_the_one_whose_header_is_named(table):
    found = table(f"{STAFF}\n{LEAVERS}")
    assert found.frame.shape == (5, 5)
    assert "table 1 (from line 2)" in found.warnings[0]
    assert table(f"{STAFF}\n{LEAVERS}", header_line=1).frame.shape == (3, 3)


def test_every_visible_sheet_with_a_table(contents):
    wide = ",".join(map(str, range(600))) + "\n"
    sheets = {"Cover": "Confidential\nMade for counsel", "Staff": STAFF, "Empty": "", "Ages": AGES}
    content = book(["Old"], **sheets, Old=STAFF, Days=wide * 3)
    found = contents(content)
    assert [table.origin.name for table in found.tables] == ["file, sheet Staff", "file, sheet Ages"]
    assert [origin.sheet for origin, _ in found.passed_over] == ["Cover", "Empty", "Old", "Days"]
    assert [table.origin.name for table in contents(content, sheet="old").tables] == ["file"]


def test_every_member_of_a_zip(contents):
    files = {"../a.csv": STAFF, "hr/": "", "hr/b.xlsx": book(X=LEAVERS, Y=AGES), "__MACOSX/._a.csv": "x"}
    files |= {".DS_Store": "x", "letter.pdf": "%PDF-1.7", "more.zip": zipped({"c.csv": STAFF})}
    files["readme.txt"] = (
        "These files were made for counsel.\nAsk us if anything is unclear to you.\nThanks\n"
    )
    found = contents(zipped(files))
    assert [table.origin.name for table in found.tables] == [
        "../a.csv",
        "hr/b.xlsx, sheet X",
        "hr/b.xlsx, sheet Y",
    ]
    assert [origin.name for origin, _ in found.passed_over] == ["letter.pdf", "more.zip", "readme.txt"]


def test_the_limits_of_a_zip(contents, monkeypatch):
    with pytest.raises(InputError, match=r"no table.*a PDF"):
        contents(zipped({"letter.pdf": "%PDF-1.7"}))
    with pytest.raises(InputError, match=f"{MAX_FILES} files"):
        contents(zipped({f"{n}.csv": STAFF for n in range(MAX_FILES + 1)}))
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 50_000)
    for content in (STAFF * 200, book(X=STAFF)):
        with pytest.raises(InputError, match="unpacks to more"):
            contents(zipped(dict.fromkeys("abcd", content)))


@pytest.mark.parametrize("between", ["\nDepartment,Plant\n", "\nPrepared by,Doe\nDate,01/02/2020\n"])
def test_a_heading_or_a_signature_does_not_split_two_columns(contents, between):
    assert len(contents(AGES + between + "Cook,33\nDriver,45\n").tables) == 1


def test_other_names_over_the_same_kinds_of_value_need_a_title(contents):
    found = contents(f"Selected\n{AGES}\nNot selected\nPosition,Years\nCook,33\n").tables
    assert [table.prose for table in found] == ["Selected", "Not selected"]


def test_the_limit_on_cells_holds_for_all_the_tables_together(contents, monkeypatch):
    monkeypatch.setattr(limits, "MAX_CELLS", 40)
    monkeypatch.setattr(limits, "SPARE_ROWS", 0)
    for content in (book(X=LEAVERS, Y=LEAVERS), zipped({"a": LEAVERS, "b": LEAVERS})):
        with pytest.raises(InputError, match="between them"):
            contents(content)
