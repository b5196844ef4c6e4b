"""From a simulated roster with notice dates to a plaintiff's comparators."""

import csv

import pandas as pd
from playwright.sync_api import expect

from tests.browser.driving import enter, go_to, upload
from tests.browser.test_whole_case import download, go_on_coarsely, submit


def roster():
    """One layoff of 210 among 420, decided on 1 June 2020, and a hire during the weeks of notice."""
    rows = []
    for number in range(420):
        is_chosen, is_older = number < 210, number % 210 < (140 if number < 210 else 60)
        leaving = ("2020-06-01", f"2020-07-{1 + number // 10:02}", "Layoff") if is_chosen else ("", "", "")
        birth = f"{(1962 if is_older else 1985) + number % 7}-03-15"
        rows.append(
            [f"E{number}", f"Simulated Person{number}", birth, f"{2008 + number % 9}-01-05", *leaving]
        )
    rows.append(["E420", "Simulated Newcomer", "1996-03-15", "2020-06-15", "", "", ""])
    columns = ["Employee ID", "Name", "Birth Date", "Hire Date", "Notice Date", "Termination Date", "Reason"]
    return pd.DataFrame(rows, columns=columns)


def test_from_notice_dates_to_a_plaintiffs_comparators(server, page, tmp_path):
    roster().to_csv(tmp_path / "Simulated notices.csv", index=False)
    page.goto(server.url)
    upload(page, tmp_path / "Simulated notices.csv")
    enter(page, "flow.start", "2020-01-01")
    enter(page, "flow.end", "2020-12-31")
    submit(page, "Confirm")

    go_on_coarsely(page, server)
    page.locator("#plaintiff-pick").click()
    choices = page.locator(".dash-dropdown-content")
    expect(choices).to_contain_text("These are the first 200 of 210.")
    choices.locator("input[type=search]").fill("Person205")
    expect(choices).to_contain_text("Simulated Person205: 21 July 2020")
    choices.locator("input[type=search]").fill("Person139")
    choices.get_by_text("Simulated Person139").click()
    expect(page.get_by_label("Name", exact=True)).to_have_value("Simulated Person139")
    submit(page, "Add plaintiff")

    go_to(page, "findings")
    row = page.locator('[data-exhibit="plaintiffs"] tbody tr')
    expect(row).to_contain_text("Shown")
    row.get_by_role("link", name="150", exact=True).click()
    pool = page.locator('[data-exhibit="comparators-1"]')
    expect(pool).to_be_in_viewport()
    expect(pool).to_contain_text("pool on 1 June 2020")
    expect(pool.locator("tbody tr").first).to_contain_text("Terminated (plaintiff)")
    expect(page.locator('[data-exhibit="newcomers-1"] tbody')).to_contain_text("Simulated Newcomer")
    saved = download(page, pool.get_by_role("button", name="CSV")).read_text("utf-8-sig")
    assert sum(row["That day"] == "Kept (comparator)" for row in csv.DictReader(saved.splitlines())) == 150
