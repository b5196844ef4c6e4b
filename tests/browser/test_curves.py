from playwright.sync_api import expect

from tests.browser.driving import choose, settle, slide, visit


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

    choose(page, "curves.group_by", "Sex")
    expect(page.locator(".problem")).to_contain_text("Choose the values of “Sex”")
    choose(page, "curves.protected_values", "F")
    expect(lead).to_contain_text("employees whose Sex is F")

    regrouped = lead.inner_text()
    page.reload()
    settle(page)
    expect(lead).to_have_text(regrouped)
