"""An expert and an attorney, each in a browser of their own."""

import re

import pytest
from playwright.sync_api import expect

from cache.workspace import Workspace
from tests.browser.driving import Server, control, go_to, settle, slide
from tests.cache.making import PASSWORD
from tests.plain_demo import create_demo

ROUGHNESS = "surface.roughness"


@pytest.fixture(scope="module")
def firm(browser, tmp_path_factory):
    workspace = Workspace(tmp_path_factory.mktemp("firm") / "data")
    for name in ("expert", "attorney"):
        workspace.accounts.add(name, PASSWORD)
    with Server(workspace.data_dir) as server:
        server.workspace, server.case_id = workspace, create_demo(workspace, "expert")
        workspace.members.change(server.case_id, "attorney", "attorney", "expert")
        yield server
    assert 'File "' not in server.log.read_text(), "the server logged an unexpected error"


def signed_in(page, url, name, password=PASSWORD):
    page.goto(url)
    page.get_by_label("Account name").fill(name)
    page.get_by_label("Password").fill(password)
    page.keyboard.press("Enter")
    page.locator("#root main").wait_for()
    return page


def open_menu(page, title):
    page.locator(".menu summary", has_text=title).click()


def on_flat_surface(page, firm, name):
    settle(signed_in(page, firm.link(firm.case_id, "surface", {"surface.view": "flat"}), name))
    return page


def roughness(page):
    return control(page, ROUGHNESS).locator("input:not([type=range])")


def test_a_colleague_moves_a_screen_only_while_it_follows(firm, new_page):
    expert, attorney = (on_flat_surface(new_page(), firm, name) for name in ("expert", "attorney"))
    history = firm.workspace.cases.history(firm.case_id)
    slide(expert, ROUGHNESS, 1)
    expect(roughness(attorney)).to_have_value("1")

    open_menu(attorney, "Follow")
    attorney.get_by_role("button", name="expert").click()
    expect(roughness(attorney)).to_have_value("10")
    expect(expert.locator("#following")).to_contain_text("Following your screen: attorney")
    expect(attorney.locator(".card-value")).to_have_text(expert.locator(".card-value").all_inner_texts())
    settle(attorney)
    slide(attorney, ROUGHNESS, -1)
    expect(attorney.locator("#following")).to_be_hidden()
    expect(expert.locator("#following")).to_be_hidden()
    expect(roughness(attorney)).to_have_value("0.1")
    expect(roughness(expert)).to_have_value("10")

    open_menu(attorney, "Follow")
    attorney.get_by_role("button", name="expert").click()
    go_to(expert, "team")
    expect(attorney.get_by_role("heading", name="History")).to_be_visible()
    attorney.get_by_role("button", name="Stop", exact=True).click()
    expect(expert.locator("#following")).to_be_hidden()
    assert firm.workspace.cases.history(firm.case_id) == history


def test_a_scenario_becomes_the_opinion_of_record_and_is_presented(firm, page):
    slide(on_flat_surface(page, firm, "expert"), ROUGHNESS, 1)
    open_menu(page, "Scenarios")
    page.get_by_label("Save this view under a name").fill("As filed")
    page.keyboard.press("Enter")
    expect(page.locator("#status")).to_have_text("Scenario: As filed")
    go_to(page, "team")
    page.get_by_role("button", name="Make opinion of record").click()
    expect(page.locator(".history")).to_contain_text("Made “As filed” the opinion of record")

    page.goto(f"{firm.url}/cases/{firm.case_id}/surface")
    settle(page)
    expect(page.locator("#status")).to_have_text("Opinion of record: As filed")
    page.get_by_role("button", name="Present", exact=True).click()
    expect(page.locator("header")).to_be_hidden()
    slide(page, ROUGHNESS, 0)
    expect(page.locator("#status")).to_contain_text("Differs from the opinion of record")
    page.get_by_role("link", name="Back to “As filed”").click()
    expect(roughness(page)).to_have_value("10")
    expect(page.locator("header")).to_be_hidden()
    page.keyboard.press("Escape")
    expect(page.locator("header")).to_be_visible()


def test_a_newcomer_is_added_let_in_and_shut_out(firm, new_page):
    admin, team = signed_in(new_page(), f"{firm.url}/accounts", "expert"), firm.link(firm.case_id, "team")
    admin.get_by_label("Name or e-mail address").fill("newcomer")
    admin.get_by_role("button", name="Add account").dblclick(delay=30)
    newcomer = signed_in(new_page(), firm.url, "newcomer", admin.locator("#new-password code").inner_text())
    expect(newcomer.locator("main")).to_contain_text("You have no cases yet")
    assert newcomer.goto(team).status == 404

    admin.goto(team)
    admin.locator("#member-account").click()
    admin.get_by_role("option", name="newcomer").click()
    admin.get_by_role("button", name="Add member").click()
    expect(admin.locator(".history")).to_contain_text("Made newcomer an attorney")
    newcomer.reload()
    expect(newcomer.get_by_role("heading", name="Members")).to_be_visible()
    expect(newcomer.locator("main").get_by_role("button")).to_have_text(["Download the archive"])

    admin.goto(f"{firm.url}/accounts")
    admin.get_by_role("row", name=re.compile("newcomer")).get_by_role("button", name="Disable").click()
    expect(admin.get_by_role("button", name="Enable")).to_be_visible()
    newcomer.reload()
    expect(newcomer.get_by_role("heading", name="Sign in")).to_be_visible()
