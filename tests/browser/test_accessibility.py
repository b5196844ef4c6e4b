import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from components.pages.site import case_pages
from components.ui.page import LivePage
from tests.browser.driving import control, settle, visit


def serious_faults(page):
    found = Axe().run(page).response["violations"]
    return [
        (fault["id"], [node["html"][:160] for node in fault["nodes"][:3]])
        for fault in found
        if fault["impact"] in ("serious", "critical")
    ]


@pytest.mark.parametrize("slug", case_pages())
def test_a_page_passes_axe_and_fits_a_tablet(server, demo, new_page, slug):
    page = new_page(viewport={"width": 820, "height": 1180})
    page.goto(server.link(demo, slug, {"surface.period_days": 56, "surface.view": "flat"}))
    page.locator("h1").wait_for()
    if isinstance(case_pages()[slug], LivePage):
        settle(page)
        page.locator("main details, aside details").evaluate_all("all => all.forEach(one => one.open = true)")
        alike = page.locator(".listing tbody tr:nth-child(n+16)")  # and slow to scan
        alike.evaluate_all("all => all.forEach(one => one.remove())")
    assert page.locator(".problem").all_inner_texts() == []
    assert serious_faults(page) == []
    assert page.evaluate("document.documentElement.scrollWidth") <= 820


def test_the_front_page_passes_axe(server, demo, page):
    page.goto(server.url)
    page.locator("h1").wait_for()
    assert serious_faults(page) == []


def test_a_slider_moves_with_the_arrow_keys(server, demo, page):
    visit(page, server.link(demo, "bands"))
    control(page, "bands.smoothness").locator("input[type=range]").focus()
    for _ in range(3):
        page.keyboard.press("ArrowRight")
    settle(page)
    expect(page.locator("#status")).to_contain_text("1 setting changed")
    expect(control(page, "bands.smoothness").locator("input[type=range]")).to_be_focused()
