from datetime import date

import pandas as pd
import pyreadstat
import pytest

from analytics.errors import InputError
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
