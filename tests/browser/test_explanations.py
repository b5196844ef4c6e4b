import zipfile

import numpy as np
from playwright.sync_api import expect

from analytics import simulation
from analytics.case.analysis import Analysis
from cache.workspace import Workspace
from components.ui.needs import LOCAL_USER
from tests.browser.driving import settle, visit
from tests.plain_demo import create_case


def confounded_case(workspace):
    """An employer that ignores age, and whose plant is both older and cut harder."""
    employer = simulation.simulated_employer(300, age_effect=0)
    chance = 0.05 + 0.45 * (employer.flow.age_on(800) >= 40) + 0.45 * (employer.flow.cause == 1)
    department = np.where(np.random.default_rng(1).random(300) < chance, "Plant", "Office")
    content = employer.roster.assign(Department=department).to_csv(index=False).encode()
    window = {"start": simulation.WINDOW.start, "end": simulation.WINDOW.end}
    flow = {"file": "roster.csv", "involuntary": simulation.INVOLUNTARY_REASONS} | window
    analysis = Analysis.parse({"flow": flow, "surface": {"period_days": 366, "band_years": 10}})
    return create_case(workspace, LOCAL_USER, "Confounded", analysis, {"roster.csv": content})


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


COLUMNS_FIT = """() => {
  const plot = document.querySelector('[data-exhibit="steps"] .plot'), room = plot.getBoundingClientRect();
  const heads = [...plot.querySelectorAll(".annotation")].filter((one) => /Odds|Plain/.test(one.textContent));
  const boxes = heads.map((head) => head.getBoundingClientRect());
  const edges = [...boxes.flatMap(({ left, right }) => [left, right]), room.right];
  const isDrawn = plot.querySelector("svg")?.clientWidth === Math.floor(room.width);
  return isDrawn && heads.length === 3 && edges.every((edge, place) => !place || edge >= edges[place - 1]);
}"""


def test_the_figures_columns_stay_apart_and_in_sight_on_a_tablet_and_a_projector(server, demo, page):
    page.set_viewport_size({"width": 820, "height": 1180})
    visit(page, server.link(demo, "explanations", {"surface.period_days": 56}))
    page.wait_for_function(COLUMNS_FIT)
    page.get_by_role("button", name="Present", exact=True).click()
    page.set_viewport_size({"width": 1920, "height": 1080})
    page.wait_for_function(COLUMNS_FIT)
    expect(page.get_by_role("checkbox", name="Tenure")).to_be_visible()
