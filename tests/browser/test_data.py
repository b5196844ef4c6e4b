from playwright.sync_api import expect

from analytics.simulation import simulated_employer
from tests.browser.driving import choose, go_to, settle, upload, visit


def test_an_unknown_reason_is_decided_confirmed_and_then_narrowed_to_one_unit(server, page, tmp_path):
    roster = simulated_employer(120).roster.replace("Layoff", "Code 7.1")
    roster.to_csv(tmp_path / "roster.csv", index=False)
    page.goto(server.url)
    upload(page, tmp_path / "roster.csv")
    expect(page.locator(".problem")).to_contain_text("“Code 7.1”")

    page.locator('[aria-label="Code 7.1: Involuntary"], [aria-label="Resigned: Involuntary"]').evaluate_all(
        "buttons => buttons.forEach((button) => button.click())"
    )
    terminated = roster["Termination Reason"].isin(["Code 7.1", "Performance", "Resigned"]).sum()
    expect(page.locator(".lead")).to_contain_text(f"{terminated} involuntary terminations")
    assert "Code" not in page.url
    with page.expect_event("dialog") as asked:
        page.once("dialog", lambda dialog: dialog.dismiss())
        page.evaluate("setTimeout(() => document.querySelector('.brand').click())")
    assert asked.value.type == "beforeunload"
    page.on("dialog", lambda dialog: dialog.dismiss())  # so that the test would stick if confirming asked too
    page.get_by_role("button", name="Confirm", exact=True).click()
    page.wait_for_url("**/case?*")

    go_to(page, "data")
    settle(page)
    page.get_by_text("Who is counted").click()
    choose(page, "flow.filter_column", "Department")
    choose(page, "flow.filter_values", "Sales")
    page.get_by_role("button", name="Save changes").click()
    page.wait_for_url("**/data?v=3*")
    expect(page.locator(".lead")).to_contain_text(f"{(roster['Department'] == 'Sales').sum()} employees")


def test_a_file_without_exits_is_offered_to_the_other_pages(server, page, tmp_path):
    roster = simulated_employer(120).roster
    roster[["Sex", "Salary", "Years of Education", "Date of Birth", "Hire Date"]].to_csv(tmp_path / "pay.csv")
    page.goto(server.url)
    upload(page, tmp_path / "pay.csv")
    page.get_by_role("button", name="Pay file").click()
    page.get_by_role("button", name="Start with this guess").click()
    expect(page.locator(".lead")).to_contain_text("than others with the same Years of Education")
    page.wait_for_url("**pay.pay=Salary*")
    page.get_by_role("link", name="Findings").click()
    expect(page.locator('[data-exhibit="workforce"]')).to_contain_text("Gap in pay")


def test_a_long_table_is_paged_sorted_and_searched_and_outlasts_a_lost_request(server, demo, page):
    visit(page, server.link(demo, "data"))
    records = page.locator('[data-exhibit="records"]')
    ids = records.locator(f"td:nth-child({records.locator('th').all_inner_texts().index('Employee ID') + 1})")
    opening = ids.all_inner_texts()
    records.get_by_role("button", name="Next").click()
    expect(records.get_by_role("status")).to_contain_text("to 200 of")
    assert len({*opening, *ids.all_inner_texts()}) == 200

    page.route("**/rows", lambda route: route.abort(), times=1)
    records.get_by_role("button", name="Employee ID", exact=True).click()
    expect(page.locator("#notice")).to_contain_text("did not arrive")
    records.get_by_role("button", name="Employee ID", exact=True).click()
    expect(records.locator("[aria-sort]")).to_have_text("Employee ID")
    assert ids.all_inner_texts() == sorted(ids.all_inner_texts(), reverse=True)
    assert ids.first.inner_text() > max(opening)

    records.get_by_role("searchbox").fill(opening[41].lower())
    expect(ids).to_have_text([opening[41]])


def test_a_proposed_round_is_named_confirmed_with_the_reading_and_then_changed(server, page, tmp_path):
    roster = simulated_employer(300).with_notice().roster
    roster = roster[roster["Notice Date"].isin(["", "2022-03-18"])].replace("Performance", "Resigned")
    roster.drop(columns="Notice Date").to_csv(tmp_path / "roster.csv", index=False)
    page.goto(server.url)
    upload(page, tmp_path / "roster.csv")
    form = page.locator(".rounds > .row")
    form.get_by_label("Name").fill("Spring layoff")
    form.get_by_role("button", name="Confirm the round").click()
    expect(form.get_by_role("button", name="Remove")).to_be_visible()
    page.get_by_role("button", name="Confirm", exact=True).click()
    page.wait_for_url("**/case?v=2")

    go_to(page, "data")
    settle(page)
    form.get_by_label("Decided on").fill("2023-03-18")
    form.get_by_role("button", name="Change").click()
    expect(page.locator("#notice")).to_contain_text("before the decision")
    form.get_by_label("Decided on").fill("2022-03-18")
    form.get_by_role("button", name="Change").click()
    page.wait_for_url("**/data?v=3")
    laid_off = (roster["Notice Date"] != "").sum()
    expect(page.get_by_text(f"{laid_off} terminations on 18 March 2022")).to_be_visible()
    expect(form.get_by_label("Name")).to_have_value("Spring layoff")
