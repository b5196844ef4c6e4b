from playwright.sync_api import expect

from tests.browser.driving import PATIENCE_MS, choose, enter, settle, visit


def test_the_quick_fits_show_at_once_and_the_correction_joins_them(server, demo, page):
    visit(page, server.link(demo, "timing", {"anticipatory.draws": 200, "anticipatory.rounds": 1}))
    expect(page.get_by_text("not run yet")).to_be_visible()
    expect(page.get_by_text("reached their recorded level after their time at risk began")).to_be_visible()

    enter(page, "anticipatory.intervals", "2, 10")
    expect(page.locator(".xtick").get_by_text("10+")).to_be_visible()

    page.get_by_role("button", name="Run the correction").click()
    expect(page.get_by_text("times with its timing corrected")).to_be_visible(timeout=PATIENCE_MS)
    settle(page)
    expect(page.get_by_text("The correction returns")).to_be_visible()
    expect(page.get_by_text("The run has not converged").first).to_be_visible()


def test_levels_are_ordered_as_they_are_chosen(server, demo, page):
    visit(page, server.link(demo, "timing", {"anticipatory.levels": []}))
    expect(page.get_by_role("button", name="Start with this guess")).to_be_visible()
    for level in ("Senior", "Lead", "Associate"):
        choose(page, "anticipatory.levels", level)
    expect(page.get_by_text("lowest first, are “Senior”, “Lead” and “Associate”")).to_be_visible()
