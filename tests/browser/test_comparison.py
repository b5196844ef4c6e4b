"""The comparison is changed once, and is then on every page and in the report."""

import html
import json
import re

from playwright.sync_api import expect

from cache.workspace import Workspace
from components.pages.site import case_pages
from components.ui.needs import LOCAL_USER
from components.ui.page import LivePage, ViewPage
from tests.browser.driving import choose, enter, go_to, settle, visit
from tests.browser.wire import Wire
from tests.components.web.office import text_of
from tests.plain_demo import create_demo

QUICK = {
    "surface.view": "flat",
    "surface.period_days": 182,
    "surface.band_years": 5,
    "bands.period_days": 182,
    "selection.sweep_to": 41,
}
BY_AGE = "Employees aged 50 and over against employees under 40, in the same Department"
BY_SEX = "Employees whose Sex is F against other employees, in the same Department"


def on_every_page(page, server, statement):
    """Each page's answer, as the server gives it to the browser. The browser ends on the Report page."""
    go_to(page, "report")
    expect(page.locator(".comparison")).to_contain_text(statement)
    wire, answers = Wire(server), {}
    for slug, content in case_pages().items():
        # A ViewPage shows another analysis, and says whom that compares.
        if isinstance(content, LivePage) and not isinstance(content, ViewPage):
            address = page.url.removeprefix(server.url).replace("/report", f"/{slug}")
            while re.search(rb'"job (running|waiting)', reply := wire.answer(address)):
                page.wait_for_timeout(200)
            assert b'"problem"' not in reply, slug
            answers[slug] = text_of(json.loads(reply)["answer"])
            assert statement in answers[slug], slug
    return answers


def stamps_in_the_report(page):
    page.get_by_text("Every page in full").click()
    page.locator("#report-pages").get_by_label("Data").uncheck()
    with page.expect_download() as started:
        page.get_by_role("button", name="All as HTML").click()
    return [
        html.unescape(text)
        for text in re.findall(r'<p class="stamp">(.*?)</p>', started.value.path().read_text())
    ]


def test_a_comparison_by_age_and_then_by_sex_reaches_every_page_and_the_report(server, page):
    case_id = create_demo(Workspace(server.data_dir), LOCAL_USER)
    visit(page, server.link(case_id, "case", QUICK))
    enter(page, "comparison.protected_age", 50)
    enter(page, "comparison.reference_under", 40)
    choose(page, "comparison.within", "Department")
    page.get_by_role("button", name="Use the case's comparison for Pay").click()
    expect(page.locator(".departure")).to_have_count(0)
    with page.expect_navigation(url="**/case?v=2"):
        page.get_by_role("button", name="Save for the case").click()

    answers = on_every_page(page, server, BY_AGE)
    assert [slug for slug, text in answers.items() if "departs" in text or "40 and over" in text] == []
    for slug, words in {
        "surface": "Among employees in the same Department",
        "questions": "employees aged 50–",
        "bands": "aged 50 or more faced higher odds of termination than those under 40",
        "curves": "employees aged 50 and over were terminated at",
        "selection": "employees aged 50 and over had",
        "pay": "Employees aged 50 and over were paid",
        "timing": "employees aged 50 and over had",
    }.items():
        assert words in answers[slug], slug
    stamps = stamps_in_the_report(page)
    assert len(stamps) > 30
    assert all(BY_AGE.partition(",")[0] in stamp for stamp in stamps)

    # Not saved: a view of one's own goes from tab to tab in the address.
    visit(page, server.link(case_id, "case"))
    page.locator('[data-rules="comparison.protected"] .dash-dropdown').click()
    page.locator(".dash-dropdown-content").get_by_text("Sex", exact=True).click()
    page.wait_for_url("**comparison.protected=*")
    settle(page)
    answers = on_every_page(page, server, BY_SEX)
    for slug in ("surface", "sensitivity", "questions"):
        assert "concerns age alone" in answers[slug]
    assert "employees whose Sex is F faced higher odds of termination than" in answers["bands"]
    assert "Employees whose Sex is F had" in answers["findings"]
    assert [slug for slug, text in answers.items() if "under 40" in text] == []
    stamps = stamps_in_the_report(page)
    assert len(stamps) > 20
    assert all(BY_SEX.partition(",")[0] in stamp for stamp in stamps)
    assert Workspace(server.data_dir).cases.get(case_id).latest == 2


def test_a_picked_plaintiff_keeps_their_id_and_a_mistyped_age_is_named(server, page):
    visit(page, server.link(create_demo(Workspace(server.data_dir), LOCAL_USER), "case"))
    page.locator("#plaintiff-pick").click()
    page.locator(".dash-dropdown-content input[type=search]").fill("15 November 2019")
    page.locator(".dash-dropdown-content").get_by_text("15 November 2019").first.click()
    expect(page.get_by_label("Date of termination")).to_have_value("2019-11-15")
    page.get_by_label("Name", exact=True).fill("Plaintiff C")
    page.get_by_label("Age on that date").fill("99")
    page.get_by_role("button", name="Add plaintiff").click()
    expect(page.get_by_role("row", name="Plaintiff C")).to_contain_text("by id")
    warning = page.locator(".caution", has_text="Plaintiff C")
    expect(warning).to_contain_text("but the numbers are for age 99")
    go_to(page, "team")
    expect(page.get_by_role("heading", name="Members")).to_be_visible()
    expect(warning).to_contain_text("but the numbers are for age 99")
