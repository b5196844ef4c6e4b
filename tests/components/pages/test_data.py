from datetime import date

import plotly.graph_objects as go
import pytest

from analytics.case.analysis import Analysis
from analytics.case.study import Study
from analytics.engine import Engine
from analytics.records.careers.settings import FlowSettings
from analytics.records.source import DataFile
from analytics.simulation import simulated_employer
from components.pages.data.confirmation import history_entry
from components.pages.data.controls import TEMPLATE
from components.pages.data.page import PAGE
from components.ui.blocks import Exhibit, Figure, Problem, flattened
from components.ui.setting_words import with_labels


@pytest.fixture
def blocks(tmp_path):
    def build(text, **flow):
        (tmp_path / "data").write_text(text)
        analysis = Analysis.parse({"flow": {"file": "data", **flow}})
        study = Study(analysis, {"data": DataFile.at(tmp_path / "data")}, Engine(), confirmed=False)
        return list(flattened(PAGE.blocks(study)))

    return build


def exhibits(blocks):
    return {block.key: block for block in blocks if isinstance(block, Exhibit)}


def test_case_k_shows_table_1_and_lists_every_row_set_aside(blocks, shared):
    shown = blocks((shared / "data" / "caseK.txt").read_text(), start="1990-06-01", end="1994-09-02")
    assert "397 employees" in shown[0].text
    table_1 = [row[1:5] for row in exhibits(shown)["exits-by-age"].rows]
    assert table_1 == [("79", "47", "88", "214"), ("17", "53", "113", "183"), ("96", "100", "201", "397")]
    assert (exhibits(shown)["set-aside"].frame["Outcome"] == "set aside").sum() == 19


def test_figures_are_valid_and_exhibits_of_individuals_are_marked(blocks):
    shown = exhibits(blocks(simulated_employer(1_500).roster.to_csv(index=False)))
    for block in shown.values():
        if isinstance(block, Figure):
            assert go.Figure(block.figure).data
    assert "1,000 of the 1,500" in shown["lexis"].description
    assert {key for key in shown if shown[key].personal} == {"mapping", "lexis", "records"}


def test_the_template_reads_as_it_is(blocks):
    assert "3 employees" in blocks(TEMPLATE)[0].text


def test_a_reading_that_stops_still_shows_the_guesses_and_names_the_control(blocks):
    shown = blocks("Born,Hired,Left,Reason\n01/02/1960,03/04/2000,05/06/2020,Layoff\n")
    assert isinstance(shown[1], Problem)
    assert "“Date order”" in with_labels(shown[1].text)
    assert ("Birth date", "Born", "01/02/1960") in exhibits(shown)["mapping"].rows


def test_the_history_says_what_changed():
    before = FlowSettings(end=date(2020, 1, 1), involuntary=("A", "B"))
    after = before.replace(end=date(2021, 1, 1), involuntary=("B", "A"), id_column="ID")
    assert history_entry(before, after).endswith("read: last day from 2020-01-01 to 2021-01-01")
