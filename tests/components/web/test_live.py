"""What a live page asks for while a slider moves: its answer, the slower words, and the figures in view."""

import json
from dataclasses import replace
from urllib.parse import quote

import pytest

from analytics.engine import Engine
from components.pages.case_list import demo
from components.pages.surface.rows import MOST_ROWS
from components.ui.needs import LOCAL_USER
from tests.components.web.office import components, words
from tests.plain_demo import create_demo

QUICK = "surface.period_days=91&surface.band_years=5&chance.replays=200"
KEPT = Engine()  # works at once, so that no test waits for a job


@pytest.fixture
def office(new_office, monkeypatch):
    monkeypatch.setattr(
        "cache.engine.ServerEngine.compute", lambda _, step, *arguments: KEPT.compute(step, *arguments)
    )
    office = new_office()
    office.case_id = create_demo(office.workspace, LOCAL_USER)
    return office


def post(office, path, query, page="surface", **form):
    url = f"/cases/{office.case_id}/{path}"
    return office.client().post(url, data={"address": office.link(page, f"{query}&{QUICK}")} | form)


def follow(office, query, *asked, held=()):
    return post(office, "answer/figures", query, figures=json.dumps(asked), held=" ".join(held)).json


def test_a_followed_figure_brings_only_what_changed_and_is_the_one_drawn_at_rest(office):
    asked = {"key": "odds", "flat": True}, {"key": "over-age"}
    first = follow(office, "v=1", *asked)
    second = follow(office, "v=1&surface.roughness=10", *asked, held=first["values"])
    cells = second["figures"]["odds"]["data"][0]
    assert second["figures"].keys() == {"odds", "over-age"}
    assert second["values"][cells["x"]["digest"]] is None
    assert second["values"][cells["z"]["digest"]] is not None

    values = {digest: value or first["values"][digest] for digest, value in second["values"].items()}
    address = office.link("surface", f"v=1&surface.roughness=10&{QUICK}")
    exhibits = office.fire(office.client(), address, "exhibits-request").json
    at_rest = next(json.loads(props["data-plot"]) for props in components(exhibits) if "data-plot" in props)
    assert [values[cells[name]["digest"]] for name in "xz"] == [
        at_rest["flat"]["data"][0][name] for name in "xz"
    ]
    assert second["figures"]["odds"]["description"].startswith("For employees aged 40 or more")
    assert second["figures"]["odds"]["frame"] == at_rest["frame"]


def test_a_figure_that_cannot_follow_is_left_out_and_a_bad_request_is_refused(office):
    assert follow(office, "v=1&surface.roughness=-1", {"key": "odds"})["figures"] == {}
    assert follow(office, "v=1", {"key": "no-such-figure"})["figures"] == {}
    assert post(office, "answer/figures", "v=1", figures="{").status_code == 400


def test_the_shares_come_apart_from_the_numbers_and_are_those_of_the_chance_page(office):
    query = "v=1&surface.roughness=10"
    answer, later = post(office, "answer", query).json, post(office, "answer/later", query).json
    gaps = {props["data-later"]: props["children"] for props in components(answer) if "data-later" in props}
    assert gaps == dict.fromkeys(later["texts"], "…") and len(gaps) == 2
    assert later["texts"]["chance-0"] in words(post(office, "answer", query, "chance").json)
    assert post(office, "answer/later", "v=1&chance.seed=-1").json["texts"] == {"*": "not available"}


def test_a_change_is_measured_at_the_same_age_and_date_whatever_the_records_order_of_plaintiffs(office):
    def table(query):
        answer = post(office, "answer", query).json
        body = next(props for props in components(answer) if props.get("className") == "plaintiffs")[
            "children"
        ][1]
        return [[words(cell) for cell in row["props"]["children"]] for row in body["props"]["children"]]

    workspace, case_id = office.workspace, office.case_id
    filed = {"surface.period_days": 91, "surface.band_years": 5, "surface.roughness": 100}
    workspace.scenarios.save(case_id, "As filed", 1, filed, LOCAL_USER)
    workspace.scenarios.mark(case_id, workspace.scenarios.all(case_id)[0].id, None, LOCAL_USER)
    first = workspace.cases.revision(case_id, 1)
    many = [{"name": f"P{age}", "date": "2022-03-18", "age": age} for age in range(41, 50)]
    analysis = first.analysis.replace(plaintiffs=[*many, *reversed(first.analysis.plaintiffs)])
    workspace.cases.save(case_id, replace(first, analysis=analysis), LOCAL_USER, "Added plaintiffs")

    of_record, now = (
        table("v=1&surface.roughness=100"),
        table("v=2&surface.roughness=0.01&surface.plaintiff=11"),
    )
    assert len(now) == MOST_ROWS
    assert "Plaintiff B" in now[-2][0]
    assert now[-2][-1].endswith(f" from {of_record[1][1]}")


def test_rows_past_the_end_give_the_last_and_a_table_that_is_not_there_is_refused(office):
    last = post(office, "rows", "v=1", "data", key="records", first=10**9).json
    assert (len(last["rows"]), last["first"]) == (1, last["count"] - 1)
    none = post(office, "rows", "v=1", "data", key="records", search="(no such text", column=0).json
    assert none == {"rows": [], "first": 0, "count": 0}
    refused = [{"key": "none"}, {"key": "records", "column": 99}, {"key": "records", "first": -1}]
    assert [post(office, "rows", "v=1", "data", **form).status_code for form in refused] == [409, 409, 400]


def test_a_page_for_another_claim_is_listed_only_while_it_is_in_view(office):
    def listed(page):
        address = office.link(page, "v=1&comparison.protected=" + quote(json.dumps({"Sex": "F"})))
        parts = components(office.open(office.client(), address).json)
        return words(next(one for one in parts if one.get("className") == "beneath")["children"])

    assert listed("selection").split() == ["Odds", "over", "time", "Selection", "Curves"]
    assert "Would need a claim about age: Surface" in listed("surface")


def test_a_page_without_its_file_says_what_it_needs_and_offers_no_dead_controls(new_office):
    office = new_office()
    office.case_id = demo.create_demo(office.workspace, LOCAL_USER, demo.DISCLOSURE)
    answer = post(office, "answer", "v=1").json
    assert "birth, hire and exit dates" in words(answer) and "Add the file on the Case page" in words(answer)
    assert "problem" not in [props.get("className") for props in components(answer)]

    def panel(page, query):
        return words(office.fire(office.client(), office.link(page, query), "controls-request").json)

    assert "Smoothing" not in panel("surface", "v=1")
    assert "Typed tables" in panel("selection", "v=1&selection.source=flow")
