"""The documented nginx set-up, for real."""

import re
from dataclasses import replace

from playwright.sync_api import expect

from cache.workspace import Workspace
from components.ui.needs import LOCAL_USER
from tests.browser.driving import Server, go_to, settle, slide
from tests.cache.making import PASSWORD
from tests.nginx import nginx
from tests.plain_demo import create_demo


def flat_case(workspace):
    """The demo, with maps in its second revision: 3D is slow to draw without a graphics card."""
    case_id = create_demo(workspace, LOCAL_USER)
    first = workspace.cases.revision(case_id, 1)
    flat = replace(first, analysis=first.analysis.changed({"surface.view": "flat"}))
    workspace.cases.save(case_id, flat, LOCAL_USER, "Chose the flat view")
    return case_id


def test_behind_nginx_from_the_first_account_to_signing_out(new_page, tmp_path):
    server = Server(tmp_path / "data", PRIMAFACIE_PATH_PREFIX="/evidence", WEB_CONCURRENCY="1")
    case_id = flat_case(Workspace(server.data_dir))
    with nginx(tmp_path, server.port) as origin, server:
        page, asked = new_page(ignore_https_errors=True), []
        page.on("request", lambda request: asked.append(request.url))
        page.goto(f"{origin}/evidence/cases/{case_id}/surface?v=2&surface.roughness=10")
        page.get_by_label("Set-up token").fill(re.search(r"token is (\w+)", server.log.read_text())[1])
        page.get_by_label("Account name").fill("first")
        for box in page.locator("[type=password]").all():
            box.fill(PASSWORD)
        page.keyboard.press("Enter")
        settle(page)
        assert page.url.endswith("surface?v=2&surface.roughness=10")
        slide(page, "surface.roughness", 0)
        [cookie] = page.context.cookies()
        assert (cookie["secure"], cookie["httpOnly"], cookie["path"]) == (True, True, "/evidence/")
        numbers = page.locator(".card-value").all_inner_texts()

        go_to(page, "team")
        with page.expect_download() as download:
            page.get_by_role("button", name="Download the archive").click()
        download.value.save_as(tmp_path / "Telltale.zip")
        page.get_by_role("link", name="Prima Facie").click()
        with page.expect_file_chooser() as chooser:
            page.locator("[data-upload$='/import'] button").click()
        chooser.value.set_files(tmp_path / "Telltale.zip")
        page.get_by_role("link", name="Terminations", exact=True).click()
        page.wait_for_url("**/surface?*")
        settle(page)
        assert case_id not in page.url
        assert page.locator(".card-value").all_inner_texts() == numbers != []

        page.locator("summary", has_text="first").click()
        page.get_by_role("button", name="Sign out").click()
        expect(page.get_by_role("heading", name="Sign in")).to_be_visible()
        assert [url for url in asked if not url.startswith((f"{origin}/evidence/", "data:", "blob:"))] == []
        server.kill()
        assert page.request.get(f"{origin}/evidence/cases/{case_id}").status == 502
    assert (tmp_path / "access.log").read_text() == ""
    logs = server.log.read_text() + (tmp_path / "error.log").read_text()
    assert not re.search(f'Telltale|Plaintiff|{PASSWORD}|{case_id}|File "', logs)
