"""Marked exhibits, through the server's own routes, on two typed tables that need no fit."""

import io
import json
import re
import zipfile
from dataclasses import replace

import pytest
from dash import html

from analytics.case.analysis import Analysis
from analytics.errors import InputError
from cache.archive import packed, unpack
from cache.cases import Revision
from cache.marks import Mark
from components.pages.marks.frozen import blocks_of, frozen
from components.pages.marks.marking import answer_on_screen
from components.ui import blocks as b
from components.ui import wording
from components.ui.address import Address
from components.ui.page import LivePage
from components.ui.plotting.common import figure
from components.ui.view import View
from tests.cache.making import everything_saved
from tests.components.web.office import words

# The odds ratio of the one table is (30 / 70) / (10 / 90) = 3.86.
COUNTS = {"protected_adverse": 30, "protected_spared": 70, "others_adverse": 10, "others_spared": 90}
CAMERA = {"eye": {"x": 0.5, "y": -2.0, "z": 1.0}}
DRAFT = Mark(0, "Surface", "surface", None, 1, {}, {"odds": CAMERA}, "expert", "")


@pytest.fixture
def office(office):
    analysis = Analysis.parse({"selection": {"tables": [COUNTS]}})
    office.workspace.cases.save(office.case_id, Revision(analysis, number=1), "expert", "Typed a table")
    return office


def view_of(workspace, case_id):
    return View(workspace, "expert", "expert", workspace.cases.get(case_id), Address("marks", case_id))


def shown(office, client, address):
    """The text that the browser would have for a live page."""
    answer = client.post(office.link("answer", ""), data={"address": address}).json
    return words([answer, office.fire(client, address, "exhibits-request").json])


def mark(office, client, query="v=2", page="selection", screen=None, **sight):
    text = shown(office, client, office.link(page, screen or query))
    sight = {"numbers": re.findall(r"\d+(?:[.,]\d+)*", text)} | sight
    form = {"address": office.link(page, query), "sight": json.dumps(sight)}
    return client.post(office.link("marks", ""), data=form)


def test_a_mark_is_numbered_timed_and_logged_and_says_the_same_whatever_is_computed_later(
    office, monkeypatch
):
    attorney = office.client("attorney")
    query = "v=2&selection.sides=one&selection.level=0.95&marks.shown=7"  # that level is the saved one
    assert mark(office, attorney, query).json["number"] == 1
    [one] = office.workspace.marks.all(office.case_id)
    assert (one.page, one.exhibit, one.revision, one.author) == ("selection", None, 2, "attorney")
    assert one.changes == {"selection.sides": "one"}
    assert any("sides = one" in line for line in one.stamp)
    entry = office.workspace.cases.history(office.case_id)[0]
    assert entry.action.startswith("Marked exhibit 1") and entry.at >= one.at > "2025"

    monkeypatch.setattr("analytics.case.study.Study.result", None)
    text = shown(office, attorney, office.link("marks", "v=1&marks.shown=1"))
    assert "Exhibit 1. Selection" in text and "3.86" in text and "30 adverse outcomes" in one.gist
    link = f"/cases/{office.case_id}/selection?v=2&selection.sides=one#exhibit-1"
    assert link in json.dumps(office.open(attorney, office.link("marks")).json)


def test_nothing_is_marked_unless_the_numbers_are_those_on_the_screen(office):
    expert, before = office.client("expert"), everything_saved(office.workspace, ("sessions",))
    other = "v=2&selection.tables=" + json.dumps([COUNTS | {"protected_adverse": 41}])
    refusals = {
        "numbers changed": mark(office, expert, other, screen="v=2"),
        "changed just as": mark(office, expert, exhibit="no-such-figure"),
        "no result": mark(office, expert, page="pay"),
        "not saved": mark(office, expert, "v=2&flow.start=2020-01-01"),
        "Reload": mark(office, expert, cameras={"odds": {"eye": {"x": "far"}}}),
        "already": mark(office, expert, page="marks"),
    }
    for cause, response in refusals.items():
        assert response.status_code == 400 and cause in response.json["error"], cause
    assert everything_saved(office.workspace, ("sessions",)) == before


def test_a_withdrawn_mark_keeps_its_number_and_only_an_expert_withdraws_one(office):
    expert, marks, address = office.client("expert"), office.workspace.marks, office.link("marks", "v=2")
    mark(office, expert)
    address += "&marks.shown=1"
    assert office.fire(office.client("attorney"), address, "withdraw-mark").status_code == 403
    office.fire(expert, address, "retitle-mark", {"mark-title": "As  asked"})
    office.fire(expert, address, "withdraw-mark")
    assert mark(office, expert).json["number"] == 2
    assert [one.number for one in marks.all(office.case_id)] == [2]
    assert "has been withdrawn" in shown(office, expert, address)
    office.fire(expert, address, "reinstate-mark")
    assert [one.title for one in marks.all(office.case_id)] == ["As asked", "Selection"]


def test_marks_travel_in_the_archive_with_their_cameras_and_go_with_the_case(office):
    workspace, case_id = office.workspace, office.case_id
    plot = figure([{"type": "surface", "z": [[1, 2], [3, 4]]}], scene={"aspectmode": "cube"})
    table = b.TableBlock(
        "t", "Table", ["Who", "Chance"], [[b.Link("A", "case"), wording.probability(0.7912)]]
    )
    workspace.marks.add(case_id, DRAFT, frozen([b.Figure("odds", "Odds", plot, "Up to 4."), table]))
    workspace.marks.add(case_id, DRAFT, frozen([]))
    workspace.marks.withdraw(case_id, 2, "expert")
    archive = b"".join(packed(workspace, case_id))
    copy = unpack(workspace, io.BytesIO(archive), "expert")
    assert workspace.marks.all(copy, withdrawn_too=True) == workspace.marks.all(case_id, withdrawn_too=True)
    drawn, listed = blocks_of(view_of(workspace, copy), workspace.marks.get(copy, 1))
    assert drawn.figure["layout"]["scene"] == {"aspectmode": "cube", "camera": CAMERA}
    assert drawn.figure["data"] == plot["data"]
    assert listed.rows == [["A", "79%"]] and listed.rows[0][1].value == 0.7912
    assert workspace.marks.add(copy, DRAFT, b"[]").number == 3

    cut = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(archive)) as whole, zipfile.ZipFile(cut, "w") as target:
        for name in set(whole.namelist()) - {"marks/1.json"}:
            target.writestr(name, whole.read(name))
    with pytest.raises(InputError, match="damaged"):
        unpack(workspace, io.BytesIO(cut.getvalue()), "expert")
    for one in (case_id, copy):
        workspace.delete_case(one)
    assert workspace.database.rows("SELECT * FROM marks") == []


def test_a_copy_from_elsewhere_fetches_nothing_and_a_damaged_one_says_so(office):
    workspace, case_id = office.workspace, office.case_id
    traces = [{"type": "scattermap"}, {"type": "heatmap", "name": '<a href="https://example.invalid">x</a>'}]
    plot = figure(traces, images=[{"source": "https://example.invalid/x.png"}])
    stored = workspace.marks.add(case_id, DRAFT, frozen([b.Figure("map", "Map", plot, "")]))
    [drawn] = blocks_of(view_of(workspace, case_id), stored)
    assert "images" not in drawn.figure["layout"]
    assert [(one["type"], one["name"][:5]) for one in drawn.figure["data"]] == [("heatmap", "&lt;a")]
    damaged = workspace.marks.add(case_id, replace(DRAFT, cameras={}), b'[{"kind": "figure"}]')
    assert [type(block) for block in blocks_of(view_of(workspace, case_id), damaged)] == [b.Problem]


def test_a_table_drawn_for_the_screen_is_kept_with_only_the_slower_words_that_had_arrived(office):
    gaps = [html.Td(html.Span("…", **{"data-later": name})) for name in "ab"]
    rows = [html.Tr([html.Th(name) for name in "ABC"]), html.Tr([html.Th([html.B("7"), "%"]), *gaps])]
    page = LivePage(
        slug="page",
        title="Page",
        sections=(),
        answer=lambda _: [],
        on_screen=lambda _: [b.Widget(html.Table(html.Tbody(rows)))],
        later=lambda _: {"a": "1 in 5", "b": "1 in 9"},
    )
    [table] = answer_on_screen(view_of(office.workspace, office.case_id), page, {"a": "1 in 5", "b": "…"})
    assert (table.columns, table.rows) == (["A", "B", "C"], [["7%", "1 in 5", "not worked out when marked"]])
