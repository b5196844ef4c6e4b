import pytest

from analytics.errors import InputError
from analytics.records.formats import limits
from analytics.records.formats.text import delimited

ROWS = [["id", "site", "pay"], ["1", "Orléans", "10"], ["2", "Nîmes", "20"], ["3", "Nîmes", "30"]]


def cells(table):
    return [list(table.frame), *table.frame.to_numpy().tolist()]


def text(separator=",", end="\n"):
    return "".join(separator.join(row) + end for row in ROWS)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize(("separator", "end"), [(",", "\n"), ("\t", "\r\n"), (" | ", "\r"), (";", "\r\r\n")])
def test_encodings_separators_and_line_ends(table, encoding, separator, end):
    found = table(text(separator, end).encode(encoding))
    assert cells(found) == ROWS
    assert found.lines.tolist() == [2, 3, 4]


def test_a_guessed_code_page_is_stated_and_can_be_set(table):
    content = "id,site\n1,Москва\n2,Новосибирск\n".encode("cp1251")
    assert "`encoding`" in table(content).warnings[0]
    assert table(content, encoding="cp1251").column("site").tolist() == ["Москва", "Новосибирск"]


def test_one_legacy_byte_does_not_garble_a_utf8_file(table):
    assert cells(table(text().encode().replace("é".encode(), b"\xe9"))) == ROWS


def test_line_numbers_count_blank_lines_and_quoted_line_breaks(table):
    found = table('Roster\n\nid,note,pay\n1,"two\nlines",10\n\n2,x,20\n3,"a\n\nb",30\n4,x,40\n')
    assert found.lines.tolist() == [4, 7, 8, 11]
    assert found.column("note")[0] == "two\nlines"


@pytest.mark.parametrize(
    "body", ['1,"Doe,10\n2,B,20\n3,C,30\n', '1,",10\n2,B,20\n3,",30\n4,D,40\n', '1,A,10\n2,B,20\n3,"C']
)
def test_a_stray_quote_never_swallows_rows(table, body):
    with pytest.raises(InputError, match="quotation mark on line"):
        table("id,name,pay\n" + body)


def test_text_after_a_closing_quote_is_kept(table):
    assert table('id,name\n1,"Al" Doe\n2,B\n').column("name").tolist() == ["Al Doe", "B"]


def test_titles_totals_and_repeated_headers_are_skipped_and_listed(table):
    found = table(
        "Payroll,,\nRun by:,HR,\nDate:,01/02/2020,\n\ndept,id,pay\nTotal Rewards,1,10\nSales,2,20\n"
        "Subtotal,,30\ndept,id,pay\nSales,3,30\nTotal,3,60\nSource: payroll system,,\n"
    )
    assert found.column("id").tolist() == ["1", "2", "3"]
    assert [line.line for line in found.skipped] == [1, 2, 3, 8, 9, 11, 12]


@pytest.mark.parametrize(
    ("header", "names"),
    [
        (",Birth,,Hire,\nid,Mo,Yr,Mo,Yr", ["id", "Birth Mo", "Birth Yr", "Hire Mo", "Hire Yr"]),
        ("Who,,Pay,,\nid,age,base,bonus,tax", ["id", "age", "base", "bonus", "tax"]),
        (
            "id,Birth,Hire,Base,Tax\n,Year,Year,Pay,Paid",
            ["id", "Birth Year", "Hire Year", "Base Pay", "Tax Paid"],
        ),
        ("id,age,pay,bonus,tax\n,(years),USD,,", ["id", "age", "pay", "bonus", "tax"]),
        (",a,A,a,b", ["Column 1", "a", "A (2)", "a (3)", "b"]),
    ],
)
def test_headers(table, header, names):
    found = table(header + "\n1,3,66,7,89\n2,4,53,8,78\n3,5,35,9,65\n")
    assert list(found.frame) == names
    assert len(found.frame) == 3


def test_a_first_row_without_values_is_not_a_header(table):
    found = table("name,age,pay\nA,unknown,n/a\nB,50,10\nC,60,20\nD,61,30\nE,62,35\n")
    assert (list(found.frame), len(found.frame)) == (["name", "age", "pay"], 5)


def test_a_table_of_words_alone(table):
    found = table("name,sex,outcome\nA,X,unsure\nB,F,hired\nC,M,hired\nD,F,rejected\n")
    assert (list(found.frame), len(found.frame)) == (["name", "sex", "outcome"], 4)


def test_no_header_loses_no_row_and_a_header_of_numbers_can_be_set(table):
    content = "1,2019,2020\n2,5,6\n3,7,8\n"
    assert len(table(content).frame) == 3
    assert "`header_line`" in table(content).warnings[0]
    assert list(table(content, header_line=1).frame) == ["1", "2019", "2020"]


def test_shifted_rows_are_set_aside_and_a_spare_separator_is_not(table):
    found = table("name,pay,left\nA,10,\nDoe, B,20,\nC,30,,\nD,40,\nDoe, E,50,x\nF,60,\nG,70,\n")
    assert found.column("name").tolist() == ["A", "C", "D", "F", "G"]
    assert [(line.line, line.is_record) for line in found.skipped] == [(3, True), (6, True)]


def test_a_file_cut_short_is_reported(table):
    found = table("id,born,hired,left\n1,1960,2000,\n2,1961,2001,2005\n3,1962,20")
    assert len(found.frame) == 2
    assert "middle of line 4" in found.warnings[0]


def test_aligned_text_with_blank_cells_and_spaces_in_names(table):
    found = table(
        "Staff list\n\n"
        "Name       Date of Birth  Left        Exit Reason     Pay\n"
        "Doe, A     01/02/1960                                  90\n"
        "Roe, B C   03/04/1970     05/06/2020  RIF             100\n"
        "Poe, D     05/06/1980                               1,200\n"
        "Loe, E     07/08/1990     07/08/2020  Quit             80\n"
    )
    assert list(found.frame) == ["Name", "Date of Birth", "Left", "Exit Reason", "Pay"]
    assert cells(found)[2:4] == [
        ["Roe, B C", "03/04/1970", "05/06/2020", "RIF", "100"],
        ["Poe, D", "05/06/1980", "", "", "1,200"],
    ]


def test_single_spaces(table):
    assert cells(table('id site\n1 "New York"\n2 Rome \n')) == [
        ["id", "site"],
        ["1", "New York"],
        ["2", "Rome"],
    ]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b" \n,,\n", "empty"),
        (b"id,pay\n", "no rows"),
        (b"%PDF-1.7\n", "a PDF"),
        (b"<html><p>Sign in", "web page"),
        (bytes(range(256)) * 9, "not a table"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"$FL2 cut short", "SPSS file cannot be read"),
        (b"a,b\n1,2,3\n4,5,6\n", "most rows have more"),
        (b"a," * 501 + b"\n" + b"1," * 501, "500 columns"),
        (b"a\n" + b"1\n" * 2_100_000, "2,000,000 rows"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_plain_refusals(table, content, message):
    with pytest.raises(InputError, match=message):
        table(content)


def test_too_many_bytes(table, monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 10)
    with pytest.raises(InputError, match="larger than the limit"):
        table(text())


def test_columns_match_loosely_and_a_miss_lists_them(table):
    assert table(text()).column(" PAY ").name == "pay"
    with pytest.raises(InputError, match="“id”, “site” and “pay”"):
        table(text()).column("salary")


def test_westvaco(table, shared):
    found = table(shared / "data" / "westvaco.csv")
    assert len(found.frame) == 50
    assert (found.column("Round") != "0").sum() == 28  # those laid off, as the case reports


@pytest.mark.parametrize("wrap", ['="{}"', '"=""{}"""', "'{}"])
def test_cells_wrapped_to_stay_text(table, wrap):
    rows = "".join(f"{wrap.format(f'00{n}')},{wrap.format('01/02/1960')},O'1\n" for n in (1, 2))
    assert cells(table("id,born,name\n" + rows))[1] == ["001", "01/02/1960", "O'1"]


@pytest.mark.parametrize("separator", [" ", ",", "\t"])
@pytest.mark.parametrize("labels", [(1, 2, 3), (4, 17, 9)])
def test_the_row_labels_that_r_writes(table, separator, labels):
    rows = [["id", "DOB", "why"], *([f'"{n}"', f"10{n}", "1960-02-01", "NA"] for n in labels)]
    found = table("".join(separator.join(row) + "\n" for row in rows))
    assert found.column("id").tolist() == [f"10{n}" for n in labels]


def test_a_last_column_without_a_name_is_not_taken_for_row_labels(table):
    with pytest.raises(InputError, match="most rows have more"):
        table("id,DOB\n1,1960-02-01,x\n2,1970-02-01,y\n")


def test_a_long_text_reads_as_a_short_one_does(table, monkeypatch):
    rows = [f'{n}, b ,"Doe, ""{n}""",\n' for n in range(90)]
    rows[20], rows[45], rows[70] = "\n", "1,2\n", "1,2,3,4,5\n"
    content = "Title\nid,unit,name,left\n" + "".join(rows)
    short = table(content)
    monkeypatch.setattr(delimited, "PIECE", 100)
    long = table(content)
    assert (cells(long), long.lines.tolist(), long.notes) == (cells(short), short.lines.tolist(), short.notes)


def test_a_name_that_is_also_a_value_of_its_column(table):
    found = table("Title,Age,Selected\nClerk,50,Selected\nClerk,41,Not selected\nCook,62,Selected\n")
    assert (list(found.frame), len(found.frame)) == (["Title", "Age", "Selected"], 3)
