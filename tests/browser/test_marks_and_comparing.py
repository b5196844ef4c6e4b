"""From the other side's bundle to a marked bridge, on typed tables that need no fit."""

import zipfile

from playwright.sync_api import expect

from analytics.case.analysis import Analysis
from cache.cases import Revision, new_case_id
from cache.workspace import Workspace
from components.ui.needs import LOCAL_USER
from tests.browser.driving import settle, visit


def typed(adverse):
    """An analysis whose odds ratio is a fifth of `adverse`."""
    counts = {"protected_adverse": adverse, "protected_spared": 10, "others_adverse": 5, "others_spared": 10}
    return Analysis.parse({"selection": {"tables": [counts]}})


def test_a_bridge_to_their_bundle_is_marked_while_presenting_and_found_again(page, server, tmp_path):
    workspace, case_id = Workspace(server.data_dir), new_case_id()
    workspace.create_case(case_id, "Typed", Revision(typed(20)), [], LOCAL_USER, "Typed a table")
    with zipfile.ZipFile(tmp_path / "bundle.zip", "w") as bundle:
        bundle.writestr("analysis.toml", typed(10).to_toml())
    visit(page, server.link(case_id, "compare"))
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Choose a file…").click()
    with page.expect_navigation():
        chooser.value.set_files(tmp_path / "bundle.zip")
    settle(page)
    expect(page.locator(".lead")).to_contain_text("2.00 in theirs and 4.00 in ours")

    page.get_by_role("button", name="Present").click()
    page.get_by_role("button", name="Mark as exhibit").click()
    expect(page.locator("#notice")).to_contain_text("Marked as exhibit 1")
    page.keyboard.press("Escape")
    page.keyboard.press("Alt+m")
    expect(page.locator("#notice")).to_contain_text("Marked as exhibit 2")

    visit(page, server.link(case_id, "marks", {"marks.shown": 2}))
    expect(page.locator(".lead")).to_contain_text("2.00 in theirs and 4.00 in ours")
    expect(page.locator('[data-exhibit="2-bridge"]')).to_contain_text("×2.00")
