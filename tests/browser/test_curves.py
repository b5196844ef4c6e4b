from playwright.sync_api import expect

from tests.browser.driving import settle, slide, visit


def test_an_expert_smooths_regroups_and_shares_the_curves(page, server, demo):
    visit(page, server.link(demo, "curves"))
    lead, ratio = page.locator(".lead"), page.locator('[data-exhibit="hazard-ratio"]')
    expect(lead).to_contain_text("Plaintiff A’s date, employees aged 40 and over were terminated at")
    before = lead.inner_text()

    slide(page, "curves.bandwidth", round(0.845098 + 1, 6))
    expect(ratio).to_contain_text("70 days either side")
    expect(lead).not_to_have_text(before)

    page.get_by_role("button", name="Plaintiff B").click()
    expect(ratio).to_contain_text("12 June 2020, Plaintiff B’s date")

    page.get_by_text("The case's comparison", exact=True).click()
    page.locator('[data-rules="comparison.protected"] .dash-dropdown').click()
    page.locator(".dash-dropdown-content").get_by_text("Sex", exact=True).click()
    expect(lead).to_contain_text("employees whose Sex is F")

    regrouped = lead.inner_text()
    page.reload()
    settle(page)
    expect(lead).to_have_text(regrouped)
