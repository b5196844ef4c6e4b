"""From what an employer hands over to Findings."""

from playwright.sync_api import expect


def test_a_pasted_disclosure_opens_on_findings(server, page):
    page.goto(server.url)
    page.get_by_text("Or paste a table").click()
    # 19 of 28 against 9 of 22, for which R's fisher.test gives 0.0857.
    page.locator("textarea").fill(
        "Job Title\tAge\tSelected\tNot Selected\nClerk\t55\t19\t9\nClerk\t30\t9\t13"
    )
    page.get_by_role("button", name="Read this table").click()
    page.wait_for_url("**/findings?v=1")
    expect(page.locator("#notice")).to_contain_text("as a disclosure list")
    expect(page.locator('[data-exhibit="workforce"]')).to_contain_text("p = 0.0857")
