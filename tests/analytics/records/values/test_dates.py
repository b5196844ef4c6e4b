from datetime import date

import pytest

from analytics.errors import InputError
from analytics.records.values.dates import parse_dates


@pytest.fixture
def dates(table):
    def read(*texts, other="x", order=None):
        rows = "".join(f"{at}|{text}|{other}\n" for at, text in enumerate(texts))
        return parse_dates(table("id|day|other\n" + rows, header_line=1), "day", order).tolist()

    return read


@pytest.mark.parametrize(
    "text",
    [
        "2016-03-25",
        "2016/3/25",
        "3/25/2016",
        "25.03.2016",
        "25 03 2016",
        "20160325",
        "03252016",
        "3252016",
        "25032016",
        "20160325.0",
        "20160325143000",
        "25-Mar-16",
        "March 25th, 2016",
        "Friday, 25 March 2016",
        "25MAR2016:00:00:00",
        "25 mars 2016",
        "25. März 2016",
        "2016-03-25T23:10:00.000-05:00",
        "3/25/2016 1:05 PM",
        "2016-03-25-08:00",
        "2016-03-25+0100",
        "2016-03-25Z",
        "2016-03-25-14.30.00.000000",
        "2016-03-25T00:00:00+01:00[Europe/Paris]",
        "/Date(1458864000000)/",
        "\\/Date(1458860400000+0100)\\/",
        "42454",
        "42454.75",
        "42,454",
        "4.2454E+04",
        "２０１６-０３-２５",
        "Fri Mar 25 00:00:00 UTC 2016",
    ],
)
def test_spellings_of_one_day(dates, text):
    assert dates(text) == [date(2016, 3, 25)]  # Excel shows 42454 as this day


@pytest.mark.parametrize(
    "text",
    [
        "",
        "Active",
        "N/A",
        "-",
        "0",
        "00/00/0000",
        "99 99 1999",
        "12/31/9999",
        "99991231",
        "99999999",
        "00000000",
        "1/1/1900",
        "1753-01-01",
        "0001-01-01",
        "4712-12-31",
        "2099-12-31",
        "2019-02-30",
        "13/13/2019",
        "/Date(-62135596800000)/",
        "/Date(253402214400000)/",
        "soon",
        "2.016E+07",
    ],
)
def test_what_is_no_date(dates, text):
    assert dates("2016-03-25", text) == [date(2016, 3, 25), None]


def test_one_value_settles_the_whole_column(dates):
    assert dates("01/02/2020", "13/02/2020")[0] == date(2020, 2, 1)
    assert dates("01/02/2020", "02/13/2020")[0] == date(2020, 1, 2)
    assert dates("560312", "991231", "050607")[2] == date(2005, 6, 7)


def test_other_columns_or_the_setting_settle_an_ambiguous_one(dates):
    with pytest.raises(InputError, match=r"“01/02/2020” on line 3.*`date_order`"):
        dates("01/01/2020", "01/02/2020")
    assert dates("01/02/2020", other="25/12/2020") == [date(2020, 2, 1)]
    assert dates("01/02/2020", order="month-first") == [date(2020, 1, 2)]


def test_a_column_of_both_orders_is_refused(dates):
    with pytest.raises(InputError, match=r"line 2.*line 3"):
        dates("13/02/2020", "02/13/2020")


def test_a_further_column_of_a_flow_takes_the_files_order_and_century(intake):
    content = "Born,Hired,Left,Reason,Promoted\n25/12/30,20/01/55,,,01/02/60\n"
    flow = intake(content, start="1970-01-01", end="1970-12-31").flow
    assert flow.birth.tolist() == [date(1930, 12, 25)]
    assert parse_dates(flow, "promoted").tolist() == [date(1960, 2, 1)]


def test_dates_half_converted_by_a_spreadsheet_are_suspected(intake):
    births = [f"1960-0{at}-1{at % 3}" for at in range(1, 10)] + [f"2{at}/03/1960" for at in range(9)]
    found = intake("Born,Hired,Left\n" + "".join(f"{birth},2000-01-01,\n" for birth in births))
    assert any("swapped" in warning for warning in found.warnings)
