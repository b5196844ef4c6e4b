import numpy as np
import statsmodels.api as sm
from playwright.sync_api import expect

from analytics.simulation import simulated_employer
from tests.browser.driving import choose, settle, slide, upload, use_as

PASTE = """(cell, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text", text);
    cell.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
}"""


def add_rule(page, setting, column):
    editor = page.locator(f'[data-rules="{setting}"]')
    editor.locator(".dash-dropdown").last.click()
    page.locator(".dash-dropdown-content").get_by_text(column, exact=True).click()
    expect(editor.locator(".rule-head", has_text=column)).to_be_visible()
    settle(page)


def test_pay_from_upload_to_result(server, page, tmp_path):
    roster = simulated_employer(200).roster.drop(columns=["Grade", "Grade Date"])
    roster.to_csv(tmp_path / "payroll.csv", index=False)
    columns = (
        roster[["Years of Education", "Years of Service"]]
        .astype(float)
        .assign(female=1.0 * (roster.Sex == "F"))
    )
    gap = np.expm1(
        sm.OLS(np.log(roster.Salary.astype(float)), sm.add_constant(columns)).fit().params["female"]
    )

    page.goto(server.url)
    upload(page, tmp_path / "payroll.csv")
    use_as(page, "payroll.csv", "Pay file")
    page.get_by_role("button", name="Start with this guess").click()
    expect(page.locator(".lead")).to_contain_text(f"whose Sex is F were paid {-gap:.1%} less")
    settle(page)
    page.locator("summary", has_text="Direct, reverse and orthogonal").click()
    page.locator("[data-exhibit=scatter]").scroll_into_view_if_needed()
    expect(page.locator("[data-exhibit=scatter] .point").first).to_be_attached()

    page.locator("summary", has_text="Employees").click()
    page.locator("[data-exhibit=employees]").scroll_into_view_if_needed()
    expect(page.locator("[data-exhibit=employees]")).to_contain_text("S00001")

    slide(page, "pay.variance_ratio", 3)
    expect(page.locator(".card")).to_contain_text(f"Orthogonal, at ratio 1000: −{-gap:.1%}")

    add_rule(page, "pay.protected", "Date of Birth")
    page.get_by_label("Years of age on").fill("2023-06-30")
    older = (roster["Date of Birth"] <= "1983-06-30").sum()
    expect(page.locator(".card").last).to_contain_text(f"Age on 30 June 2023: 40 or more ({older} of 200)")


def test_selection_from_upload_to_result_and_from_a_paste(server, page, tmp_path):
    # 19 of 28 against 9 of 22, for which R's fisher.test gives 0.0857, and 0.0525 one-sided.
    people = ["55,Laid off"] * 19 + ["61,Kept"] * 9 + ["45,Laid off"] * 9 + ["30,Kept"] * 13
    rows = [f"{person},{'AB'[number % 2]}" for number, person in enumerate(people)]
    (tmp_path / "layoff.csv").write_text("\n".join(["Age,Fate,Team", *rows, ""]))
    lead = page.locator(".lead")

    page.goto(server.url)
    upload(page, tmp_path / "layoff.csv")
    use_as(page, "layoff.csv", "List of decisions")
    add_rule(page, "selection.adverse", "Fate")
    add_rule(page, "selection.protected", "Age")
    page.get_by_label("At least").fill("50")
    page.get_by_label("At least").press("Enter")
    expect(lead).to_contain_text("two-sided p = 0.0857")
    settle(page)
    page.get_by_label("One-sided").click()
    expect(lead).to_contain_text("one-sided p = 0.0525")
    settle(page)
    choose(page, "selection.strata", "Team")
    expect(page.locator("[data-exhibit=strata]")).to_contain_text("Team B")
    expect(page.locator(".caution")).to_contain_text(["own level or sides", "Trying"])

    page.get_by_role("button", name="Typed tables").click()
    first = page.get_by_label("Row 1: Stratum")
    first.evaluate(PASTE, "A\t8\t17\t207\t353\nB\t391\t202\t205\t120\nC\t317\t24\t351\t22")
    expect(page.locator(".card-value")).to_have_text(["1.04", "2.8", "1.91"])
    expect(page.locator(".caution")).to_contain_text(["Simpson's paradox"])
    settle(page)
    page.get_by_label("Row 1: Protected, adverse").fill("9")
    page.get_by_role("button", name="Analyse these tables").click()
    expect(page.locator("[data-exhibit=strata]")).to_contain_text("9 of 26")
