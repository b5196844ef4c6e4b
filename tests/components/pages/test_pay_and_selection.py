import base64
import json
import re
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest

from analytics import simulation
from analytics.case.analysis import Analysis
from analytics.case.study import Study
from analytics.engine import Engine
from analytics.errors import InputError
from analytics.methods.pay.method import PAY as PAY_METHOD
from analytics.records.source import DataFile
from components.pages.findings import page as findings
from components.pages.pay import page as pay
from components.pages.selection import page as selection
from components.pages.selection.typed_tables import pasted_rows, read_rows
from components.ui.blocks import Cards, Figure, Lead, Listing, Problem, TableBlock, Widget, flattened, text_of

EMPLOYER = simulation.simulated_employer(300)
QUALIFICATIONS = ["Years of Education", "Years of Service", "Grade"]
PAY = {"pay": "Salary", "qualifications": QUALIFICATIONS, "protected": {"Sex": "F"}, "resamples": 100}
OLDER = {"Date of Birth": {"at_least": 40, "as_of": "2023-06-30"}}
LAYOFFS = {"adverse": {"Termination Reason": "Layoff"}, "blank_means_no": ["Termination Reason"]}
HOSTILE = "<b>%{x}</b>"


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    path = tmp_path_factory.mktemp("roster") / "roster.csv"
    EMPLOYER.roster.assign(**{HOSTILE: EMPLOYER.roster["Sex"]}).to_csv(path, index=False)
    window, reasons = simulation.WINDOW, simulation.INVOLUNTARY_REASONS
    flow = {"file": "roster.csv", "start": window.start, "end": window.end, "involuntary": reasons}
    analysis = Analysis.parse({"flow": flow, "plaintiffs": EMPLOYER.plaintiffs()})
    return Study(analysis, {"roster.csv": DataFile.at(path)}, Engine())


def shown(study, page, settings):
    study = study.changed({f"{page.PAGE.slug}.{name}": value for name, value in settings.items()})
    return list(flattened(page.PAGE.blocks(study)))


def keyed(blocks):
    return {block.key: block for block in blocks if isinstance(block, Figure | TableBlock | Listing)}


def unpacked(array):
    return np.frombuffer(base64.b64decode(array["bdata"]), "<f4")


@pytest.mark.parametrize(
    ("page", "settings"),
    [
        (pay, PAY),
        (pay, PAY | {"protected": {HOSTILE: "F"} | OLDER, "shown_group": 5, "log": False, "resamples": 0}),
        (pay, PAY | {"qualifications": []}),
        (pay, PAY | {"qualifications": ["Department"], "variance_ratio": 1e-6}),
        (selection, {}),
        (selection, {"cut": "quarter", "strata": ["Department"], "sides": "one"}),
        (selection, LAYOFFS | {"protected": OLDER, "strata": [HOSTILE]}),
        (selection, {"tables": [[3, 0, 0, 4]]}),
        (selection, {"tables": [[0, 3, 4, 1], [0, 2, 1, 0], [0, 0, 0, 0]]}),
    ],
)
def test_every_block_is_valid_and_free_of_nan(study, page, settings):
    blocks = shown(study, page, settings)
    assert isinstance(blocks[0], Lead)
    assert "forest" in keyed(blocks)
    for block in blocks:
        assert not isinstance(block, Problem)
        if isinstance(block, Figure):
            go.Figure(block.figure)
            assert HOSTILE not in json.dumps(block.figure, allow_nan=False)
        elif not isinstance(block, Listing | Widget):
            assert not re.search(r"\b(nan|inf)\b|p = 0(\.0+)?(?![.\d])", repr(block))
        if isinstance(block, TableBlock):
            assert {len(row) for row in block.rows} == {len(block.columns)}


def test_the_pay_page_shows_the_results_numbers(study):
    blocks = shown(study, pay, PAY)
    result = study.changed({f"pay.{name}": value for name, value in PAY.items()}).result(PAY_METHOD)
    gaps = [method.gaps["Sex"].percent for method in result.methods.values()]
    assert f"{-gaps[0]:.1f}% less" in blocks[0].text
    assert [100 * row[2].value for row in keyed(blocks)["gaps"].rows] == pytest.approx(gaps)
    marks = [trace["x"][0] for trace in keyed(blocks)["forest"].figure["data"] if "marker" in trace]
    assert marks == pytest.approx(gaps)
    assert (
        keyed(blocks)["employees"].frame["Actual pay"].tolist()
        == EMPLOYER.roster["Salary"].astype(int).tolist()
    )


def test_each_panel_draws_its_own_kind_of_distance_to_its_own_lines(study):
    traces = keyed(shown(study, pay, PAY | {"protected": {"Sex": "F"} | OLDER}))["scatter"].figure["data"]
    for panel in range(3):
        others, group, distances = traces[5 * panel + 2 : 5 * panel + 5]
        (x0, x1, _), (y0, y1, _) = (unpacked(distances[axis]).reshape(-1, 3).T for axis in "xy")
        lines = [np.polyfit(line["x"], line["y"], 1) for line in (others, group)]
        assert np.min([abs(np.polyval(line, x1) - y1) for line in lines], axis=0).max() < 1e-5
        at_right_angles_to = [(1, 0), (1, lines[0][0]), (0, 1)][panel]
        assert np.abs(np.dot(at_right_angles_to, [x1 - x0, y1 - y0])).max() < 1e-5


def test_bounds_that_span_zero_are_said_not_to_settle_the_question(study):
    senior = {"Years of Service": {"at_least": 8}}
    blocks = shown(study, pay, PAY | {"qualifications": ["Grade"], "protected": senior})
    assert "do not settle" in blocks[0].text
    assert "do not settle" in next(b for b in blocks if isinstance(b, Cards)).cards[0].lines[-1]


@pytest.mark.parametrize(
    ("sides", "words"), [("one", "one-sided p = 0.0525"), ("two", "two-sided p = 0.0857")]
)
def test_the_selection_lead_states_its_sides(study, sides, words):
    lead = shown(study, selection, {"tables": [[19, 9, 9, 13]], "sides": sides})[0].text
    assert "19 adverse outcomes where chance would give 15.7" in lead
    assert f"not statistically significant ({words})" in lead


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("Unit\tOut\tIn\tOut\tIn\nPlant 1\t3\t5\t15\t1,210\n", [["Plant 1", 3, 5, 15, 1210]]),
        ("1 2 3 4\r\n\r\nNorth side 5 6 7 8", [["", 1, 2, 3, 4], ["North side", 5, 6, 7, 8]]),
        ("A, 1, 2, 3, 4", [["A", 1, 2, 3, 4]]),
        ("3\t5\n15\t121", [["", 3, 5, 15, 121]]),
        ("1,000 2,000 3,000 4,000", [["", 1000, 2000, 3000, 4000]]),
    ],
)
def test_pasted_tables(text, rows):
    assert [table.model_dump() for table in read_rows(pasted_rows(text))] == rows


@pytest.mark.parametrize(
    "text", ["1\t2\t3", "A\t1\t2\t3\t4.5", "1 2 3 -4", "A\t1\t\t3\t4", "words only", "1 2 3 4\n" * 51]
)
def test_a_bad_paste_is_refused(text):
    with pytest.raises(InputError):
        read_rows(pasted_rows(text))


def test_a_disclosure_alone_gives_findings(tmp_path):
    path = tmp_path / "list.csv"
    path.write_text(
        'Title,Ages Selected,Ages Not Selected\nBuyer,"45, 50, 33","25, 30, 61"\nDirector,58,60\n'
    )
    analysis = Analysis.parse({"selection": {"source": "disclosure", "files": ["list.csv"]}})
    study = Study(analysis, {"list.csv": DataFile.at(path)}, Engine())
    for page, counts in (
        (findings, "Employees aged 40 and over had 3 of 4 layoffs, where 2.5 would be expected"),
        (
            selection,
            "2 of 3 employees aged 40 and over were selected for layoff, where chance would give 1.5",
        ),
    ):
        blocks = flattened(page.PAGE.blocks(study))
        said = " ".join(text_of(one.text) for one in blocks if hasattr(one, "text"))
        assert counts in said
        assert "1 had nobody of the other age group in their job title" in said
        assert "3 of 5 (60.0%)" in said or page is selection
        assert "Read as 4 people selected and 4 not selected." in said


def test_pay_is_taken_on_the_day_chosen(study):
    blocks = shown(study, pay, PAY | {"as_of": "2022-01-03"})
    said = " ".join(text_of(one.text) for one in blocks if hasattr(one, "text"))
    assert said.startswith("On 3 January 2022, ") and "may not be what they were paid on 3 January" in said
    day = study.flow.window.day(date(2022, 1, 3))
    assert (
        len(keyed(blocks)["employees"].frame) == ((study.flow.entry < day) & (day <= study.flow.exit)).sum()
    )


def test_a_roster_that_is_taken_whole_is_said_to_hold_leavers(study):
    def codes(settings):
        result = study.changed({f"pay.{name}": one for name, one in settings.items()}).result(PAY_METHOD)
        return [one.code for one in result.notes]

    assert "pay-of-leavers" in codes(PAY)
    assert "pay-of-leavers" not in codes(PAY | {"as_of": "2023-06-30"})


def test_flow_rows_set_aside_are_checked_for_a_lean(study, tmp_path):
    roster = EMPLOYER.roster
    unit = np.where(pd.to_datetime(roster["Date of Birth"]).dt.year < 1965, "", "Plant")
    roster.assign(Site=unit).to_csv(tmp_path / "a.csv", index=False)
    gapped = replace(study, files={"roster.csv": DataFile.at(tmp_path / "a.csv")})
    result = gapped.changed({"comparison.within": ["Site"]}).result(selection.SELECTION)
    assert any("lean towards employees aged 40 and over" in text for text in result.warnings)
