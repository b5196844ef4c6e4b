"""The page that compares two analyses, and the other side's bundles, through the server's own routes."""

import io
import json
import zipfile
from dataclasses import replace
from urllib.parse import quote

import pytest

from analytics.case.analysis import Analysis
from cache.archive import packed, unpack
from cache.cases import Revision
from tests.cache.making import everything_saved, files_holding
from tests.components.web.office import components, order
from tests.components.web.test_marks import COUNTS, mark, shown

THEIR_DATA = "Sex,Out,Note\n" + "F,yes,Telling\n" * 4 + "F,no,\n" * 4 + "M,yes,\n" * 2 + "M,no,\n" * 4
THEIR_ANALYSIS = """title = "<b>Defence</b>"
[selection]
file = "{}"
adverse = {{ Out = "yes" }}
protected = {{ Sex = "F" }}
"""


@pytest.fixture
def office(office):
    """Revision 2 has an odds ratio of 3.86, and its scenario one of (15 / 70) / (10 / 90) = 1.93."""
    workspace, analysis = office.workspace, Analysis.parse({"selection": {"tables": [COUNTS]}})
    workspace.cases.save(office.case_id, Revision(analysis, number=1), "expert", "Typed a table")
    changes = {"selection.tables": [COUNTS | {"protected_adverse": 15}]}
    workspace.scenarios.save(office.case_id, "Fewer", 2, changes, "expert")
    return office


def upload(office, client, name="data/d.csv"):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr(zipfile.ZipInfo("analysis.toml"), THEIR_ANALYSIS.format(name))
        archive.writestr(zipfile.ZipInfo("data/d.csv"), THEIR_DATA)
    return client.post(office.link("upload-bundle", "v=2"), data=content.getvalue())


def said(office, client, address):
    return " ".join(shown(office, client, address).split())


def test_a_scenario_is_compared_by_a_link_that_outlives_it_and_can_be_exported_and_marked(office):
    attorney, scenarios = office.client("attorney"), office.workspace.scenarios
    opened = office.open(attorney, office.link("compare", "v=2")).json
    offered = {one["children"]: one["data-changes"] for one in components(opened) if "data-changes" in one}
    query = "v=2&compare.theirs=" + quote(json.loads(offered["Scenario “Fewer”"])["compare.theirs"])
    scenarios.delete(office.case_id, scenarios.all(office.case_id)[0].id, "expert")
    address = office.link("compare", query)
    assert "is 1.93 in theirs and 3.86 in ours" in said(office, attorney, address)

    form = {"address": address, "key": "steps", "format": "csv"}
    with attorney.post(office.link("exports/exhibit", ""), data=form) as table:
        assert "1. The records,2" in table.text and "Ours: Revision 2, as saved" in table.text
    assert mark(office, attorney, query, "compare", exhibit="bridge").json["number"] == 1
    assert list(office.workspace.marks.get(office.case_id, 1).changes) == ["compare.theirs"]
    for wrong in ("revision 9", "bundle 123", "revision 2 {nonsense}", "[]"):
        assert "does not have" in said(office, attorney, office.link("compare", f"compare.theirs={wrong}"))


def test_an_uploaded_bundle_is_compared_archived_and_removed(office):
    expert, workspace = office.client("expert"), office.workspace
    assert upload(office, office.client("attorney")).status_code == 403
    before = everything_saved(workspace, ("sessions",))
    assert "only its own files" in upload(office, expert, "../primafacie.sqlite3").json["error"]
    assert "not a reproduction" in expert.post(office.link("upload-bundle"), data=b"x").json["error"]
    assert everything_saved(workspace, ("sessions",)) == before

    address = upload(office, expert).json["go"]
    assert upload(office, expert).json["go"] == address
    [bundle] = workspace.bundles.all(office.case_id)
    text = said(office, expert, address)
    assert "is 2.00 in theirs and 3.86 in ours" in text and "<b>Defence</b>" in text
    assert workspace.cases.get(office.case_id).latest == 2

    copy = unpack(workspace, io.BytesIO(b"".join(packed(workspace, office.case_id))), "expert")
    [copied] = workspace.bundles.all(copy)
    assert copied.analysis.given() == bundle.analysis.given()
    assert replace(copied, analysis=bundle.analysis) == bundle
    assert len(files_holding(workspace.data_dir / "cases", "Telling")) == 2
    assert "removed" in order(office.fire(expert, address, {"remove-bundle": bundle.digest}))["notice"]
    workspace.delete_case(copy, "expert")
    assert files_holding(workspace.data_dir / "cases", "Telling") == []
    assert workspace.database.rows("SELECT * FROM bundles") == []
