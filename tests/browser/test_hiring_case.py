"""From a dropped applicant log to its report."""

import re

import docx
from playwright.sync_api import expect

from analytics.simulated_hiring import simulated_log
from tests.browser.driving import upload, visit
from tests.browser.test_whole_case import download, submit, tab

CLAIM = {"comparison.protected": {"Race": ["Black"]}, "comparison.reference": {"Race": ["White"]}}
OF_TERMINATIONS = (
    r"terminat|involuntar|lay-?off|laid off|employee|\bexits?\b|flow data|workforce|adverse outcome"
)


def test_from_a_dropped_log_to_its_report(server, page, tmp_path):
    simulated_log(900, 9, seed=1, race_effect=2.5).to_csv(tmp_path / "Simulated log.csv", index=False)
    page.goto(server.url)
    upload(page, tmp_path / "Simulated log.csv")
    expect(page.locator(".lead")).to_contain_text("900 applications")
    page.get_by_role("button", name="Withdrew: The employer decided").click()
    expect(page.locator(".lead")).to_contain_text("and 0 withdrawals")
    page.get_by_role("button", name="Withdrew: Withdrew").click()
    expect(page.locator(".lead")).not_to_contain_text("and 0 withdrawals")
    submit(page, "Confirm")

    expect(page.locator(".steps [aria-current]")).to_have_text("Claim")
    expect(page.locator(".comparison")).to_contain_text("in the same Requisition")
    page.locator("#plaintiff-pick").click()
    page.locator(".dash-dropdown-content").get_by_text("Applicant A").first.click()
    expect(page.get_by_label("Date of application")).not_to_have_value("")
    submit(page, "Add plaintiff")
    expect(page.get_by_role("cell", name="by id")).to_be_visible()

    case_id = re.search(r"[0-9a-f]{16}", page.url)[0]
    visit(page, server.link(case_id, "findings", CLAIM))
    expect(page.locator(".lead")).to_contain_text("significant disadvantage")
    expect(page.locator('[data-exhibit="stages"]')).to_contain_text("From Interview to Offer")

    tab(page, "Report")
    expect(page.locator("#report-checks")).to_be_visible()
    expect(page.locator(".at-work")).to_have_count(0)
    report = docx.Document(download(page, page.get_by_role("button", name="Word document")))
    cells = [cell for table in report.tables for row in table.rows for cell in row.cells]
    text = "\n".join(part.text for part in (*report.paragraphs, *cells))
    assert "Where the gap arises" in text
    assert re.findall(rf".{{0,40}}(?:{OF_TERMINATIONS}).{{0,40}}", text, re.IGNORECASE) == []
