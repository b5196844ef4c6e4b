from playwright.sync_api import expect

from tests.browser.driving import choose, enter, settle, slide, visit

COARSE = {"surface.period_days": 182, "surface.band_years": 5}


def test_an_expert_pins_a_prior_moves_it_and_shares_the_comparison(page, server, demo):
    visit(page, server.link(demo, "sensitivity", COARSE))
    expect(page.locator('[data-exhibit="alternatives"] tbody tr')).to_have_count(8)
    page.get_by_role("button", name="Pin the current setting").click()
    difference = page.locator('[data-exhibit="difference"]')
    expect(difference).to_contain_text("there is no difference")

    slide(page, "surface.roughness", 1)
    page.wait_for_url(lambda url: "roughness=10" in url)
    page.reload()
    expect(page.locator('[data-exhibit="pinned"]')).to_contain_text("Roughness: 1.")
    expect(page.locator('[data-exhibit="current"]')).to_contain_text("Roughness: 10.")
    expect(difference).to_contain_text("differs most")

    page.get_by_role("button", name="Go back to the pinned setting").click()
    expect(difference).to_contain_text("there is no difference")
    page.get_by_role("button", name="Unpin").click()
    expect(difference).to_have_count(0)


def test_an_attorney_asks_about_a_class(page, server, demo):
    visit(page, server.link(demo, "questions", COARSE))
    enter(page, "questions.youngest", 52)
    enter(page, "questions.oldest", 59)
    expect(page.locator(".lead")).to_contain_text("employees aged 50–59")
    expect(page.locator("#answer")).to_contain_text("asked for as ages 52–59")
    expect(page.locator('[data-exhibit="class-members"] tbody tr').first).to_contain_text("S00")
    enter(page, "questions.reference_youngest", 55)
    expect(page.locator(".problem")).to_contain_text("share some ages")
    enter(page, "questions.reference_youngest", 60)
    expect(page.locator(".lead")).to_contain_text("than those aged 60–")


def test_an_expert_edits_the_bands_and_allows_a_jump(page, server, demo):
    visit(page, server.link(demo, "bands", COARSE))
    choose(page, "bands.splits", "55")
    expect(page.locator(".lead")).to_contain_text("aged 55 or more")
    page.get_by_role("button", name="New CEO, 1 March 2021").click()
    expect(page.locator('[data-exhibit="band-jumps"] tbody tr')).to_have_count(3)
    settle(page)
    slide(page, "bands.smoothness", 0)
    expect(page.locator('[data-exhibit="band-rivals"]')).to_contain_text("as set (smoothness 1)")
