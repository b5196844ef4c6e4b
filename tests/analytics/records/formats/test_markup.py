import quopri

import pytest

from analytics.errors import InputError

PAGE = """<html><head><meta charset="windows-1250"><title>x</title><style>td {}</style></head>
<h1>Staff of R&amp;D</h1><TABLE>
<tr><th rowspan=2>unit<th colspan=2>Birth<th colspan=2>Hire
<tr><th>Mo<th>Yr<th>Mo<th>Yr
<tr><td rowspan="2">Łódź<br>plant</td><td>1</td><td><b>19</b>60</td><td>&nbsp;</td><td>2001</td></tr>
<tr><td>2<td><table><tr><td>1970</table><td>4<td>2002
<tr><td>Sales<td colspan=2><td>5<td>2003
</TABLE></html>"""
CELLS = [
    ["Łódź plant", "1", "1960", "", "2001"],
    ["Łódź plant", "2", "1970", "4", "2002"],
    ["Sales", "", "", "5", "2003"],
]
ARCHIVE = (
    b'MIME-Version: 1.0\r\nContent-Type: multipart/related; boundary="part"\r\n\r\n--part\r\n'
    b"Content-Type: text/html\r\nContent-Transfer-Encoding: quoted-printable\r\n\r\n%b\r\n--part--\r\n"
)
BOOK = """<?xml version="1.0"?>{}<Workbook xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">
<Worksheet ss:Name="Old"><Table><Row><Cell><Data>a</Data></Cell></Row></Table>
<WorksheetOptions><Visible>SheetHidden</Visible></WorksheetOptions></Worksheet>
<Worksheet ss:Name="Staff"><Table>
<Row ss:Index="3">
<Cell><Data>unit</Data></Cell><Cell><Data>left</Data></Cell><Cell><Data>pay</Data></Cell></Row>
<Row><Cell ss:MergeDown="1"><Data>R&amp;D</Data><Comment><Data>ask</Data></Comment></Cell>
<Cell><Data ss:Type="DateTime">2020-03-25T00:00:00.000</Data></Cell>
<Cell><Data ss:Type="Number">1.5E3</Data></Cell></Row>
<Row><Cell ss:Index="3"><Data ss:Type="Number">20</Data></Cell></Row>
<Row><Cell ss:MergeAcross="1"><Data>Plant</Data></Cell><Cell><Data ss:Type="Number">30</Data></Cell></Row>
</Table></Worksheet></Workbook>"""


@pytest.mark.parametrize(
    "content",
    [PAGE, PAGE.encode("cp1250"), PAGE.encode("utf-16"), ARCHIVE % quopri.encodestring(PAGE.encode())],
)
def test_a_web_page(table, content):
    found = table(content)
    assert list(found.frame) == ["unit", "Birth Mo", "Birth Yr", "Hire Mo", "Hire Yr"]
    assert found.frame.to_numpy().tolist() == CELLS
    assert (found.prose, found.lines.tolist()) == ("Staff of R&D", [4, 5, 6])


def test_a_page_cut_short_is_reported(table):
    found = table(PAGE[: PAGE.index("<td>5")])
    assert len(found.frame) == 2
    assert "cut short" in found.warnings[0]


def test_an_xml_workbook(table):
    found = table(BOOK.format(""))
    assert found.frame.to_numpy().tolist() == [
        ["R&D", "2020-03-25", "1500"],
        ["R&D", "", "20"],
        ["Plant", "", "30"],
    ]
    assert (found.lines.tolist(), found.sheets, found.warnings) == ([4, 5, 6], ("Old", "Staff"), ())


@pytest.mark.parametrize(
    ("content", "message"),
    [(BOOK.format('<!DOCTYPE a [<!ENTITY b "c">]>'), "document type"), (BOOK.format("")[:-40], "cut short")],
)
def test_xml_that_is_refused(table, content, message):
    with pytest.raises(InputError, match=message):
        table(content)
