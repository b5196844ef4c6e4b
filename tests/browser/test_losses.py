"""From an empty Losses page to a cited total, which a moved rate then flags."""

import openpyxl
from playwright.sync_api import expect

from cache.workspace import Workspace
from components.ui.needs import LOCAL_USER
from tests.analytics.methods.losses.employers import ROSTER, layoff
from tests.browser.driving import enter, settle, slide, visit
from tests.plain_demo import create_case


def test_a_moved_rate_flags_a_cited_total(server, page, tmp_path):
    analysis = layoff(tmp_path, through=None).analysis
    case = create_case(
        Workspace(server.data_dir), LOCAL_USER, "Losses", analysis, {"records.csv": ROSTER.encode()}
    )
    visit(page, server.link(case, "losses"))
    expect(page.locator("#answer")).to_contain_text("still need “Back pay through”")
    enter(page, "losses.through", "2022-12-31")
    expect(page.locator(".lead")).to_contain_text("A has lost 73,000")
    page.get_by_label("A: earnings since").fill("2022-01-01 = 18262.5")
    with page.expect_navigation(url=lambda url: "v=2" in url):
        page.get_by_role("button", name="Save pay and earnings").click()
    settle(page)
    expect(page.locator(".lead")).to_contain_text("A has lost 54,750")
    with page.expect_download() as started:
        page.get_by_role("button", name="Download the workbook").click()
    with started.value.path().open("rb") as file:
        assert round(openpyxl.load_workbook(file)["Totals"]["F2"].value) == 54750

    losses = page.url
    page.goto(losses.replace("/losses?", "/report?"))
    page.get_by_label("Opinion 1", exact=True).fill("The loss is ")
    page.get_by_label("Cite at the cursor").select_option(label="A, loss, total: 54,750")
    page.get_by_role("button", name="Cite", exact=True).click()
    page.get_by_role("button", name="Save the report").click()
    checks = page.locator("#report-checks")
    expect(checks).to_contain_text("basis for opinion 1")
    expect(checks).not_to_contain_text("to review")

    visit(page, losses)
    slide(page, "losses.benefits", 0.1)
    expect(page.locator(".lead")).to_contain_text("A has lost 62,050")
    page.goto(page.url.replace("/losses?", "/report?"))
    expect(checks).to_contain_text("was 54,750, now 62,050")
