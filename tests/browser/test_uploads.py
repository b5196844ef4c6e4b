"""From what an employer hands over to Findings."""

import pandas as pd
from playwright.sync_api import expect

from analytics.simulation import simulated_employer

DROPPED = """files => {
    const transfer = new DataTransfer();
    for (const [name, text] of Object.entries(files)) transfer.items.add(new File([text], name));
    return transfer;
}"""


def production(roster):
    """One roster as three files: people, their dated actions newest first, and their reviews."""
    leavers = roster[roster["Termination Date"] != ""]
    hires = {"Effective Date": roster["Hire Date"], "Action": "Hire", "Reason": ""}
    exits = {
        "Effective Date": leavers["Termination Date"],
        "Action": "Termination",
        "Reason": leavers["Termination Reason"],
    }
    actions = pd.concat([roster[["Employee ID"]].assign(**hires), leavers[["Employee ID"]].assign(**exits)])
    tables = {
        "people.csv": roster[["Employee ID", "Date of Birth", "Sex"]],
        "job actions.csv": actions.sort_values("Effective Date", ascending=False),
        "reviews.csv": roster[["Employee ID"]].assign(**{"Review Date": roster["Hire Date"], "Rating": 3}),
    }
    return {name: table.to_csv(index=False) for name, table in tables.items()}


def test_three_dropped_files_are_confirmed_and_give_findings(server, page):
    roster = simulated_employer(120).roster
    terminated = roster["Termination Reason"].isin(["Layoff", "Performance"]).sum()
    page.goto(server.url)
    files = page.evaluate_handle(DROPPED, production(roster) | {"letter.pdf": "%PDF-1.7"})
    page.locator("section:has(.paste) .dropzone").dispatch_event("drop", {"dataTransfer": files})
    page.wait_for_url("**/data?v=1")
    expect(page.locator("#notice")).to_contain_text("“reviews.csv” as flow data")
    expect(page.locator("#notice")).to_contain_text("Left out “letter.pdf”")
    expect(page.locator(".lead")).to_contain_text("120 employees")
    expect(page.locator(".lead")).to_contain_text(f"{terminated} involuntary terminations")

    with page.expect_navigation():
        page.get_by_role("button", name="Confirm", exact=True).first.click()
    expect(page.get_by_role("row", name="job actions.csv")).to_contain_text("Flow data")
    page.get_by_role("button", name="Save the claim and see the findings").first.click()
    expect(page.locator('[data-exhibit="workforce"]')).to_contain_text("40 and over")


def test_a_pasted_disclosure_opens_on_findings(server, page):
    page.goto(server.url)
    page.get_by_text("Or paste a table").click()
    # 19 of 28 against 9 of 22, for which R's fisher.test gives 0.0857.
    page.locator("textarea").fill(
        "Job Title Age Selected Not Selected\nSales Clerk 55 19 9\nSales Clerk 30 9 13"
    )
    page.get_by_role("button", name="Read this table").click()
    page.wait_for_url("**/findings?v=1")
    expect(page.locator("#notice")).to_contain_text("as a disclosure list")
    expect(page.locator('[data-exhibit="workforce"]')).to_contain_text("p = 0.0857")


def test_an_expert_changes_a_tables_part_classes_an_action_and_reads_a_career(server, page):
    roster = simulated_employer(60).roster
    page.goto(server.url)
    files = page.evaluate_handle(DROPPED, production(roster))
    page.locator("section:has(.paste) .dropzone").dispatch_event("drop", {"dataTransfer": files})
    reviews = page.locator(".production li", has_text="reviews.csv")
    expect(reviews).to_contain_text("60 of 60 ids match")
    page.locator("#career-id").fill(employee := roster["Employee ID"].iloc[7])
    expect(page.locator("#career")).to_contain_text(f"Employee ID: {employee}; Review Date")

    reviews.get_by_text("Dated rows").click()
    page.get_by_role("option", name="Not used").click()
    expect(reviews).to_have_class("unused")
    exits = page.get_by_role("row", name="Termination").first
    exits.get_by_role("button", name="Change").click()
    expect(page.locator(".lead")).to_contain_text("0 involuntary terminations")
    expect(page.locator("#answer")).to_contain_text("Nobody left during the window")
    expect(reviews).to_have_class("unused")
