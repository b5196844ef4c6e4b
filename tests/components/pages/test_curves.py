import base64
import json
import re
from types import SimpleNamespace

import numpy as np
import plotly.graph_objects as go
import pytest
from hypothesis import given
from pytest import approx

from analytics.case.analysis import Analysis
from analytics.engine import Engine
from analytics.methods.curves.analyse import analyse
from analytics.simulation import NEW_CEO, simulated_employer
from components.pages.curves.page import PAGE
from components.ui.blocks import Cards, Figure, Lead, Link, TableBlock, Text, flattened
from tests.analytics.methods.curves.cases import FIRED, OLD, QUITS, WINDOW, YOUNG, flow_of, flows, staying

EMPLOYER = simulated_employer()


def shown(flow, plaintiffs=(), events=(), **settings):
    analysis = Analysis.parse(
        {"plaintiffs": plaintiffs, "events": events, "curves": {"resamples": 200} | settings}
    )
    result = analyse(flow, analysis.curves, analysis.plaintiffs, Engine())
    study = SimpleNamespace(
        judged_analysis=analysis, judged_plaintiffs=analysis.plaintiffs, result=lambda method: result
    )
    return result, list(flattened([*PAGE.answer(study), *PAGE.exhibits(study)]))


def on_days(*days):
    return [{"name": "Plaintiff A", "date": WINDOW.date(day), "age": 60} for day in days]


def figures(blocks):
    return {block.key: block for block in blocks if isinstance(block, Figure)}


def words(blocks):
    return " ".join(repr((b.description, b.note) if isinstance(b, Figure) else b) for b in blocks)


def values(trace):
    return np.frombuffer(base64.b64decode(trace["y"]["bdata"]), "<f4")


def meaning(blocks):
    return next(block.text for block in blocks if isinstance(block, Text))


def test_every_figure_is_valid_and_gives_the_chosen_plaintiffs_date():
    _, blocks = shown(EMPLOYER.flow, EMPLOYER.plaintiffs(), [NEW_CEO], plaintiff=2)
    assert len(figures(blocks)) == 8
    for block in figures(blocks).values():
        layout = go.Figure(block.figure).layout
        assert {label.text for label in layout.annotations} == {"Plaintiff A", "Plaintiff B", "New CEO"}
        assert "12 June 2020, Plaintiff B’s date" in block.description
        assert " not " in block.note


def test_the_sentence_the_card_and_the_line_show_the_same_ratio():
    result, blocks = shown(EMPLOYER.flow, EMPLOYER.plaintiffs())
    log_ratio = result.summary()["plaintiffs"][0]["log_hazard_ratio"]
    assert f"at {np.exp(log_ratio):.2f} times the rate" in blocks[0].text
    assert next(b for b in blocks if isinstance(b, Cards)).cards[0].value == f"{np.exp(log_ratio):.2f}×"
    line = figures(blocks)["hazard-ratio"].figure["data"][0]
    days_in = (np.datetime64("2022-03-18") - np.datetime64(line["x0"])).astype(int)
    assert values(line)[days_in] == approx(log_ratio)


def test_the_numbers_at_risk_count_those_employed_on_each_date():
    flow = EMPLOYER.flow
    protected = figures(shown(flow)[1])["incidence"].figure["data"][-2]
    days = flow.window.day_numbers(np.array(protected["x"], "datetime64[D]"))
    employed = [((flow.hire <= day) & (day <= flow.exit) & (flow.age_on(day) >= 40)).sum() for day in days]
    assert len(days) > 4 and protected["text"] == [str(number) for number in employed]


def test_the_age_row_scales_the_coefficient_to_the_plaintiff():
    result, blocks = shown(EMPLOYER.flow, EMPLOYER.plaintiffs())
    *_, row = next(b for b in blocks if isinstance(b, TableBlock) and b.key == "cox").rows
    years = EMPLOYER.plaintiffs()[0].age - 40
    assert row[1].value == approx(np.exp(years * result.regressions.age.coefficient))


@pytest.mark.parametrize(("targeted", "spared", "side"), [(OLD, YOUNG, "higher"), (YOUNG, OLD, "lower")])
def test_a_difference_is_worded_for_either_side(targeted, spared, side):
    spells = [(targeted, 1, 50, FIRED)] * 40 + [(spared, 1, 50, FIRED)] * 8
    _, blocks = shown(flow_of(*spells, *staying(OLD, 60), *staying(YOUNG, 60)), on_days(50), bandwidth=10)
    assert "the rates differ significantly" in meaning(blocks)
    assert f"significantly {side} from 10 February 2020 to 28 February 2020" in meaning(blocks)


def test_without_plaintiffs_the_cox_model_leads_even_when_infinite():
    _, blocks = shown(flow_of(*[(OLD, 1, 50, FIRED)] * 9, *staying(OLD, 20), *staying(YOUNG, 30)))
    assert isinstance(blocks[0], Lead)
    assert re.search(r"is infinite \(95% confidence interval [\d.]+ or more; p ", blocks[0].text)


def test_dates_when_only_one_group_was_terminated_are_said_and_marked():
    spells = [(OLD, 1, 20, FIRED), (YOUNG, 1, 20, FIRED), *[(OLD, 1, 70, FIRED)] * 9]
    _, blocks = shown(flow_of(*spells, *staying(OLD, 20), *staying(YOUNG, 30)), bandwidth=10)
    assert "only employees aged 40 and over on 19 dates" in meaning(blocks)
    bar = figures(blocks)["hazard-ratio"].figure["data"][-1]
    assert (bar["name"], bar["x"][:2]) == ("Ratio infinite (top)", ["2020-03-01", "2020-03-19"])


def test_a_refilled_group_is_offered_a_later_start():
    _, blocks = shown(flow_of((OLD, 1, 5, QUITS), (OLD, 30, 50, FIRED), *staying(YOUNG, 3)))
    (link,) = [part for b in blocks if isinstance(b, Text) for part in b.text if isinstance(part, Link)]
    assert link.changes == {"curves.start": "2020-01-30"}


def test_a_columns_text_stays_text_in_figures():
    flow = flow_of((OLD, 1, 5, FIRED), (OLD, 1, 9, FIRED), *staying(OLD, 2), Team=["<b>x", "%{y}"] * 2)
    _, blocks = shown(flow, group_by="Team", protected_values=["<b>x"])
    drawn = json.dumps([block.figure for block in figures(blocks).values()])
    assert "&lt;b&gt;x" in drawn and "<b>x" not in drawn and "%{y}" not in drawn


@given(flows())
def test_thin_data_never_put_nan_or_certainty_on_screen(flow):
    for day in (1, 32, 400):
        _, blocks = shown(flow, on_days(day))
        text = words(blocks).replace("choose=None", "")
        assert not re.search(r"\b(nan|inf|None)\b|100(\.0)?%|p = 0\.0+\b", text)
        json.dumps([block.figure for block in figures(blocks).values()], allow_nan=False)
