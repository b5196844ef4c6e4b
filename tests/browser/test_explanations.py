import io
import zipfile

import numpy as np
from playwright.sync_api import expect

from analytics import simulation
from analytics.case.analysis import Analysis
from cache.cases import Revision, new_case_id
from cache.workspace import Workspace
from components.ui.needs import LOCAL_USER
from tests.browser.driving import settle, visit


def confounded_case(workspace):
    """An employer that ignores age, and whose plant is both older and cut harder."""
    employer, case_id = simulation.simulated_employer(300, age_effect=0), new_case_id()
    chance = 0.05 + 0.45 * (employer.flow.age_on(800) >= 40) + 0.45 * (employer.flow.cause == 1)
    department = np.where(np.random.default_rng(1).random(300) < chance, "Plant", "Office")
    content = employer.roster.assign(Department=department).to_csv(index=False).encode()
    window = {"start": simulation.WINDOW.start, "end": simulation.WINDOW.end}
    flow = {"file": "roster.csv", "involuntary": simulation.INVOLUNTARY_REASONS} | window
    analysis = Analysis.parse({"flow": flow, "surface": {"period_days": 366, "band_years": 10}})
    with workspace.files.received(io.BytesIO(content), len(content)) as file:
        first = Revision(analysis, {"roster.csv": file.digest}, confirmed=True)
        workspace.create_case(case_id, "Confounded", first, [file], LOCAL_USER, "Made the case")
    return case_id


def test_an_attorney_takes_the_offer_then_ticks_and_reorders(page, server):
    visit(page, server.link(confounded_case(Workspace(server.data_dir)), "findings"))
    expect(page.locator(".caution").first).to_contain_text("Department is tied to both age")
    page.get_by_role("button", name="Compare within Department").click()
    expect(page.locator(".comparison")).to_contain_text("in the same Department")
    settle(page)

    page.get_by_role("link", name="One unit").click()
    expect(page.locator('[data-exhibit="units"]')).to_be_in_viewport()
    page.get_by_role("checkbox", name="Tenure").click()
    expect(page.locator(".lead")).to_contain_text("Allowing for Department and tenure")
    page.get_by_role("button", name="Move Tenure up").click()
    steps = page.locator('[data-exhibit="steps"] .ytick')
    expect(steps).to_have_text(["Same date only", "+ tenure", "+ same Department"])
    settle(page)
    page.get_by_role("checkbox", name="Department").click()
    expect(steps).to_have_text(["Same date only", "+ tenure"])

    page.get_by_text("The numbers, and how to check them").click()
    with page.expect_download() as download:
        page.get_by_role("button", name="Download the risk sets").click()
    assert zipfile.ZipFile(download.value.path()).namelist() == ["risk-sets.csv", "steps.R"]
