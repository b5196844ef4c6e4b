"""A claim about promotion, from dropped files to its report."""

import re

from playwright.sync_api import expect

from analytics.simulated_promotions import promoting_employer
from components.pages.curves.words import TABLEMAN_STAHEL
from tests.browser.driving import choose, enter, go_to, settle, upload
from tests.browser.test_whole_case import download, go_on_coarsely, submit
from tests.test_toy_outcome import OF_TERMINATIONS


def test_from_a_job_history_to_its_report(server, page, new_page, tmp_path):
    employer = promoting_employer(250, odds_ratio=0.3)
    employer.employees.to_csv(tmp_path / "employees.csv", index=False)
    employer.history.to_csv(tmp_path / "history.csv", index=False)
    page.goto(server.url)
    upload(page, tmp_path / "employees.csv", tmp_path / "history.csv")
    enter(page, "flow.start", "2019-01-01")
    enter(page, "flow.end", "2023-12-31")
    submit(page, "Confirm")

    go_on_coarsely(page, server)
    choose(page, "comparison.outcome", "Promotions")
    expect(page.get_by_role("navigation").get_by_role("link", name="Promotions")).to_be_visible()
    settle(page)
    choose(page, "promotions.column", "Grade")
    enter(page, "promotions.min_days_in_grade", 365)
    page.goto(page.url + '&comparison.protected={"Sex":["F"]}&comparison.within=["Grade"]')
    settle(page)
    go_to(page, "findings")
    settle(page)
    expect(page.locator(".lead")).to_contain_text(re.compile(r"of \d+ promotions.*significant disadvantage"))
    go_to(page, "data")
    expect(page.get_by_role("button", name="Confirm that order")).to_be_visible()

    go_to(page, "report")
    expect(page.locator("#exhibit-list li").first).to_be_visible()
    expect(page.locator(".at-work")).to_have_count(0)
    report = download(page, page.get_by_role("button", name="HTML file")).rename(tmp_path / "report.html")
    reader = new_page(offline=True)
    reader.goto(report.as_uri())
    text = reader.locator("body").inner_text()
    assert "A promotion is a rise in “Grade”" in text
    assert OF_TERMINATIONS.findall(text.replace(TABLEMAN_STAHEL, "")) == []
