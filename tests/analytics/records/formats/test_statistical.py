from datetime import date

import pandas as pd
import pyreadstat
import pytest

from analytics.errors import InputError
from analytics.records.values.dates import parse_dates
from analytics.records.values.numbers import parse_numbers

FRAME = pd.DataFrame(
    {
        "DOB": [date(1950, 2, 1), date(1970, 4, 3), date(1980, 6, 5)],
        "DOH": [date(2000, 1, 1)] * 3,
        "DOX": [date(2020, 1, 10), date(2020, 1, 20), None],
        "WHY": [7.0, 8.0, None],
    }
)


@pytest.mark.parametrize("kind", ["sav", "por", "dta", "xport"])
def test_codes_and_dates_are_plain_text(table, tmp_path, kind):
    getattr(pyreadstat, f"write_{kind}")(FRAME, str(tmp_path / "data"))
    assert table(tmp_path / "data").frame.to_numpy().tolist()[::2] == [
        ["1950-02-01", "2000-01-01", "2020-01-10", "7"],
        ["1980-06-05", "2000-01-01", "", ""],
    ]


@pytest.mark.parametrize("involuntary", [None, ["layoff"], [7]])
def test_coded_reasons_are_known_by_code_or_label(intake, tmp_path, involuntary):
    labels = {"WHY": {7: "Layoff", 8: "Resigned"}}
    pyreadstat.write_sav(FRAME, str(tmp_path / "data"), variable_value_labels=labels)
    assert intake(tmp_path / "data", involuntary=involuntary).flow.cause.tolist() == [1, 2, 0]


@pytest.mark.parametrize("kind", ["sav", "dta"])
def test_a_file_cut_short_is_refused(table, tmp_path, kind):
    getattr(pyreadstat, f"write_{kind}")(pd.concat([FRAME] * 50), str(tmp_path / "data"))
    with pytest.raises(InputError, match="cut short"):
        table((tmp_path / "data").read_bytes()[:-1_000])


def test_a_labelled_zero_stays_a_zero(table, shared):
    found = table(shared / "data" / "employee.sav")
    experience = parse_numbers(found, "prevexp")
    assert (len(experience), experience.min()) == (474, 0)
    assert found.value_labels["minority"]["1"] == "Yes"


DAYS = (date(2016, 3, 25) - date(1960, 1, 1)).days
SPSS_SECONDS = (date(2016, 3, 25) - date(1582, 10, 14)).days * 86_400


@pytest.mark.parametrize(
    ("kind", "stored"),
    [
        ("dta", {"%tdnn/dd/CCYY": DAYS, "%-td": DAYS, "%dD_m_Y": DAYS, "%tcDDmonCCYY": DAYS * 86_400_000}),
        ("xport", {"NLDATE20.": DAYS, "WORDDATE18.": DAYS, "MMDDYYS10.": DAYS, "EURDFDD10.": DAYS}),
        ("xport", dict.fromkeys(["DTDATE9.", "NLDATM30.", "E8601DN10.", "DATEAMPM22."], DAYS * 86_400)),
        ("sav", dict.fromkeys(["SDATE10", "JDATE7", "MOYR8", "DATETIME23.2"], SPSS_SECONDS)),
    ],
)
def test_dates_in_any_display_format(table, tmp_path, kind, stored):
    frame = pd.DataFrame({f"V{at}": [float(value), 1e18] for at, value in enumerate(stored.values())})
    formats = dict(zip(frame, stored, strict=True))
    getattr(pyreadstat, f"write_{kind}")(frame, str(tmp_path / "data"), variable_format=formats)
    assert table(tmp_path / "data").frame.to_numpy().tolist() == [["2016-03-25"] * 4, ["9999-12-31"] * 4]


def test_stata_months_and_days_with_no_format(table, tmp_path):
    frame = pd.DataFrame({"month": [674.0], "hire_date": [float(DAYS)]})
    pyreadstat.write_dta(frame, str(tmp_path / "data"), variable_format={"month": "%tm"})
    found = table(tmp_path / "data")
    assert found.column("month")[0] == "2016-03"
    assert parse_dates(found, "hire_date").tolist() == [date(2016, 3, 25)]
    assert "from 1960" in found.warnings[0]
