import json
import tomllib
import zipfile
from datetime import date

import pytest

from analytics.case.study import Study
from analytics.compare.bridge import chosen_measures
from analytics.compare.differences import Pair
from analytics.compare.side import Side
from analytics.engine import Engine
from app import main
from components.exports.bundle import write_bundle

ROWS = """ID,Born,Hired,Left,Reason,Retirement Date
1,1960-01-01,2000-01-01,2019-03-04,Layoff,
2,1990-01-01,2015-01-01,2020-12-20,Layoff,
3,1970-01-01,2000-01-01,2021-09-30,Layoff,
4,1955-01-01,2000-01-01,,,2021-06-30
5,1985-01-01,2010-01-01,,,
6,1965-01-01,2010-01-01,,,
"""
EARLY, LATE = date(2021, 1, 15), date(2022, 1, 15)


@pytest.fixture
def analysis(tmp_path):
    (tmp_path / "staff.csv").write_text(ROWS)
    (path := tmp_path / "case.toml").write_text('[flow]\nfile = "staff.csv"\n[curves]\n')
    return path


def test_what_lies_after_the_day_of_the_reading_is_a_plan(analysis):
    early, late = (Study.load(analysis, Engine(), day).intake for day in (EARLY, LATE))
    assert (early.flow.window.end, early.settings.other_exit_columns) == (date(2020, 12, 20), ())
    assert (late.flow.window.end, late.settings.other_exit_columns) == (
        date(2021, 9, 30),
        ("Retirement Date",),
    )
    assert (early.summary()["read_on"], late.summary()["read_on"]) == (EARLY, LATE)


def test_a_given_day_holds_on_any_other(analysis):
    study = Study.load(analysis, Engine(), LATE).changed({"flow.read_on": EARLY})
    assert study.flow.window.end == date(2020, 12, 20)


def test_a_confirmed_reading_has_one_cache_key_on_every_day(analysis):
    confirmed = Study.load(analysis, Engine(), EARLY).intake.settings
    for settings in (confirmed, confirmed.replace(read_on=None)):
        assert settings.read_today(EARLY).digest == settings.read_today(LATE).digest


def test_the_day_alone_is_no_difference_and_spoils_no_fit(analysis):
    theirs, ours = (Side("", Study.load(analysis, Engine(), day)) for day in (LATE, date(2023, 1, 1)))
    assert theirs.study.flow.digest == ours.study.flow.digest
    assert Pair(theirs, ours, chosen_measures(theirs, ours, None)[0]).differences == []


def test_a_bundle_records_the_day(analysis, tmp_path):
    with (tmp_path / "bundle.zip").open("wb") as target:
        write_bundle(Study.load(analysis, Engine(), EARLY), "Case", target)
    with zipfile.ZipFile(tmp_path / "bundle.zip") as bundle:
        assert tomllib.loads(bundle.read("analysis.toml").decode())["flow"]["read_on"] == EARLY


def test_the_command_line_reads_as_of_today_and_verifies_as_of_the_stored_day(analysis, capsys):
    before = date.today()
    assert main(["run", str(analysis), "--json"]) == 0
    assert (
        before <= date.fromisoformat(json.loads(capsys.readouterr().out)["flow"]["read_on"]) <= date.today()
    )
    stored = Study.load(analysis, Engine(), EARLY).summary()
    analysis.with_suffix(".results.json").write_text(json.dumps(stored))
    assert main(["run", str(analysis), "--verify"]) == 0
