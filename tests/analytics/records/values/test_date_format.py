from datetime import date, timedelta

import numpy as np
import pytest

from analytics.errors import InputError
from analytics.records.careers.intake import read_flow
from analytics.records.careers.settings import FlowSettings
from analytics.records.source import ReadSettings
from analytics.records.values.dates import parse_dates

WRITERS = {
    "CYYMMDD": lambda day: int(f"{day.year - 1900}{day:%m%d}"),
    "CYYDDD": lambda day: int(f"{day.year - 1900}{day:%j}"),
    "YYDDD": lambda day: f"{day:%y%j}",
    "YYYYDDD": lambda day: f"{day:%Y%j}",
    "SAS days": lambda day: (day - date(1960, 1, 1)).days,
    "epoch seconds": lambda day: (day - date(1970, 1, 1)).days * 86_400 + 3_601,
    "unix milliseconds": lambda day: (day - date(1970, 1, 1)).days * 86_400_000 + 1,
    "YYYYMMDD": lambda day: f"{day:%Y%m%d}.0",
    "mmddyy": lambda day: int(f"{day:%m%d%y}"),
    "DD.MM.YYYY": lambda day: f"{day.day}.{day.month}.{day.year}",
    "YYYY/DD/MM HH:MM": lambda day: f"{day:%Y/%d/%m} 10:30",
    "%d%b%y": lambda day: f"{day:%d%b%y}",
    "Excel serial": lambda day: (day - date(1899, 12, 30)).days,
}
OFFSETS = np.random.default_rng(1).integers(0, 7_000, (40, 2)).tolist()
PEOPLE = [(date(1952, 1, 1) + timedelta(a), date(1992, 1, 1) + timedelta(b)) for a, b in OFFSETS]


def roster(write):
    return "Born,Hired,Left\n" + "".join(f"{write(born)},{write(hired)},0\n" for born, hired in PEOPLE)


@pytest.mark.parametrize("name", WRITERS)
def test_each_format(table, name):
    columns = {"birth_column": "Born", "hire_column": "Hired", "exit_column": "Left"}
    settings = FlowSettings(start=date(2020, 1, 1), end=date(2020, 12, 31), **columns)
    flow = read_flow(table(roster(WRITERS[name]), date_format=name), settings).flow
    assert flow.birth.tolist() == [born for born, _ in PEOPLE]
    assert parse_dates(flow, "hired").tolist() == [hired for _, hired in PEOPLE]


@pytest.mark.parametrize("name", ["CYYMMDD", "CYYDDD", "YYDDD", "YYYYDDD", "SAS days", "epoch seconds"])
def test_without_the_setting_reading_stops_and_names_a_format_that_fits(intake, name):
    with pytest.raises(InputError, match=rf"on line \d+.*{name}.*`date_format`"):
        intake(roster(WRITERS[name]), birth_column="Born", hire_column="Hired", exit_column="Left")


@pytest.mark.parametrize("unit", [86_400, 86_400_000])
def test_epoch_times_at_midnight_need_no_setting(table, unit):
    found = table(roster(lambda day: (day - date(1970, 1, 1)).days * unit))
    assert parse_dates(found, "Born").tolist() == [born for born, _ in PEOPLE]


@pytest.mark.parametrize(
    "given", [{"HIRED": "DDMMYY", "Absent": "CYYDDD"}, "hired = DDMMYY; Absent = CYYDDD"]
)
def test_a_format_for_one_column(table, given):
    found = table("Born,Hired\n42454,10203\n42454,2003-02-01\n42454,02/01/2003\n", date_format=given)
    assert parse_dates(found, "Born").tolist() == [date(2016, 3, 25)] * 3
    assert parse_dates(found, "Hired").tolist() == [date(2003, 2, 1), date(2003, 2, 1), None]


@pytest.mark.parametrize("given", ["soon", "DD.MM", "YYYYMMDDDD", "CYYYYMMDD", {"Born": "MMMM"}, "= YYYY"])
def test_an_unknown_format_is_refused(given):
    with pytest.raises(InputError, match="date_format"):
        ReadSettings.parse({"date_format": given})


@pytest.mark.parametrize(("hours", "is_doubted"), [(-1, True), (0, False), (8, False)])
def test_midnight_east_of_greenwich_is_suspected(intake, hours, is_doubted):
    found = intake(
        roster(lambda day: f"/Date({((day - date(1970, 1, 1)).days * 24 + hours) * 3_600_000})/"),
        exit_column="Left",
    )
    assert any("a day early" in warning for warning in found.warnings) == is_doubted


def test_the_format_also_lets_the_columns_be_recognised(table):
    settings = FlowSettings(start=date(2020, 1, 1), end=date(2020, 12, 31), exit_column="Left")
    flow = read_flow(table(roster(WRITERS["CYYDDD"]), date_format="CYYDDD"), settings).flow
    assert flow.birth.tolist() == [born for born, _ in PEOPLE]
