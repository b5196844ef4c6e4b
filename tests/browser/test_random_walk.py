"""A seeded walk through the controls, with slow replies. At each rest, what is seen and kept agrees."""

import json
import math
import random
from urllib.parse import parse_qsl, urlsplit

import pytest
from playwright.sync_api import expect

from analytics import simulation
from analytics.case.analysis import Analysis
from cache.workspace import Workspace
from components.ui.needs import LOCAL_USER
from tests.browser.driving import control, go_to, settle, visit
from tests.components.web.office import components, text_of
from tests.plain_demo import create_case

SEED = 1
SLOW_REPLIES = """{
  const plain = window.fetch;
  let state = %d;
  window.fetch = async (...request) => {
    const delay = (state = (state * 48271) %% 2147483647) %% 160;
    const response = await plain(...request);
    await new Promise((resume) => setTimeout(resume, delay));
    return response;
  };
}"""
ON_SCREEN = """() => ({
  lead: document.querySelector(".lead").textContent,
  boxes: [...document.querySelectorAll("#controls [data-setting] .dash-input-element")].map((box) => {
    const { setting, scale } = box.closest("[data-setting]").dataset;
    return { setting, scale, type: box.type, value: box.value, step: box.step };
  }),
  choices: [...document.querySelectorAll("#controls [type=radio]:checked")].map(
    (one) => [one.closest("[data-setting]").dataset.setting, one.value]),
  ticked: [...document.querySelectorAll(".ticks [aria-checked=true]")].map((one) => one.textContent),
})"""
TYPED = {"surface.roughness": (0.05, 3, 50, 5000), "surface.tilt": (-1, 0.5, 2, 99)}  # the last are refused
TICKS = ("Department", "Sex", "Tenure")


@pytest.fixture(scope="module")
def case(server):
    employer = simulation.simulated_employer(300)
    flow = {"file": "roster.csv", "involuntary": simulation.INVOLUNTARY_REASONS}
    flow |= {"start": simulation.WINDOW.start, "end": simulation.WINDOW.end}
    quick = {"surface": {"period_days": 366, "band_years": 10, "view": "flat"}, "chance": {"replays": 200}}
    analysis = Analysis.parse({"flow": flow, "plaintiffs": employer.plaintiffs()} | quick)
    roster = employer.roster.drop(columns=["Salary", "Years of Education", "Years of Service"])
    files = {"roster.csv": roster.to_csv(index=False).encode()}
    return create_case(Workspace(server.data_dir), LOCAL_USER, "Walked", analysis, files)


class Walker:
    def __init__(self, page, server, case, slug, seed=SEED):
        self.page, self.server, self.case, self.slug = page, server, case, slug
        self.workspace, self.lots = Workspace(server.data_dir), random.Random(seed)
        self.saved = self.workspace.cases.revision(case, 1).analysis
        self.taken = []
        page.add_init_script(SLOW_REPLIES % (seed + 12345))
        visit(page, server.link(case, slug))

    def box(self, setting):
        return control(self.page, setting).locator("[type=number]")

    def type(self, key="Enter"):
        setting = self.lots.choice(list(TYPED))
        self.box(setting).fill(str(self.lots.choice(TYPED[setting])))
        self.page.keyboard.press(key)

    def type_and_leave(self):
        self.type("Tab")

    def type_and_take_back(self):
        self.type("Control+z")

    def drag(self):
        track = control(self.page, self.lots.choice(list(TYPED))).locator("[type=range]").bounding_box()
        start, end = (track["x"] + track["width"] * self.lots.uniform(0.1, 0.9) for _ in range(2))
        self.page.mouse.move(start, track["y"] + track["height"] / 2)
        self.page.mouse.down()
        self.page.mouse.move(end, track["y"] + track["height"] / 2, steps=3)
        self.page.mouse.up()

    def tick(self, name=None):
        self.page.get_by_role("checkbox", name=name or self.lots.choice(TICKS), exact=True).click()

    def undo(self):
        self.page.keyboard.press("Control+z")

    def redo(self):
        self.page.keyboard.press("Control+y")

    def reset(self):
        self.page.evaluate("document.querySelector('#status [data-changes]')?.click()")

    def back(self):
        """To the settings that the page had when a link within it was followed."""
        self.page.evaluate(f"location.hash = 'step{len(self.taken)}'")
        (self.drag if self.slug == "surface" else self.tick)()
        settle(self.page)
        self.page.go_back()

    def reload(self):
        self.page.reload()
        self.page.locator("#controls > *").first.wait_for()

    def walk(self, steps):
        """Takes the steps in a drawn order, up to three without a pause."""
        steps = self.lots.sample(steps, len(steps))
        while steps:
            for _ in range(min(self.lots.randint(1, 3), len(steps))):
                self.taken.append(steps.pop())
                getattr(self, self.taken[-1])()
            self.check()

    def check(self):
        """Returns the settings in the address bar, once everything else has been held to them."""
        settle(self.page)
        address = self.page.evaluate("location.pathname + location.search")
        query = parse_qsl(urlsplit(address).query)
        analysis = self.saved.changed({name: _decoded(text) for name, text in query if name != "v"})
        screen = self.page.evaluate(ON_SCREEN)
        self._check_controls(screen, analysis)
        assert screen["lead"] == self._lead_at(address), self.taken
        self._check_mark(screen, analysis)
        self._check_download(analysis)
        return analysis

    def _check_controls(self, screen, analysis):
        def held(setting):
            section, name = setting.split(".")
            return getattr(getattr(analysis, section), name)

        assert screen["boxes"]
        for box in screen["boxes"]:
            value, about = held(box["setting"]), (box, self.taken)
            if box["type"] == "number":
                assert (float(box["value"]) if box["value"] else None) == value, about
            elif box["type"] == "range":
                position = math.log10(value) if box["scale"] == "log" else value
                assert abs(float(box["value"]) - position) <= float(box["step"]), about
        assert [value for _, value in screen["choices"]] == [held(name) for name, _ in screen["choices"]]
        if self.slug == "explanations":
            assert set(screen["ticked"]) == _allowed_for(analysis), self.taken

    def _lead_at(self, address):
        url = f"{self.server.url}/cases/{self.case}/answer"
        answer = self.page.request.post(url, form={"address": address}).json()
        return text_of(next(one for one in components(answer) if one.get("className") == "lead")["children"])

    def _check_mark(self, screen, analysis):
        with self.page.expect_response("**/marks") as marked:
            self.page.keyboard.press("Alt+m")
        mark = self.workspace.marks.get(self.case, marked.value.json()["number"])
        assert not self.saved.changed(mark.changes).differences(analysis), self.taken
        assert mark.gist == screen["lead"], self.taken
        expect(self.page.locator("#notice")).to_contain_text(f"Marked as exhibit {mark.number},")

    def _check_download(self, analysis):
        button = self.page.locator("#exhibits figure:has(table) [data-export=csv]").first
        with self.page.expect_download() as download:
            button.dispatch_event("click")  # the keyboard stays where the walk left it
        text = download.value.path().read_text(encoding="utf-8-sig")
        if self.slug == "surface":
            assert f"roughness = {analysis.surface.roughness}" in text, self.taken
            assert f"tilt = {analysis.surface.tilt}" in text, self.taken
        else:
            stated = next(line for line in text.splitlines() if "Comparison: " in line).lower()
            assert {name for name in TICKS if name.lower() in stated} == _allowed_for(analysis), self.taken


def _decoded(text):
    try:
        return json.loads(text)
    except ValueError:
        return text


def _allowed_for(analysis):
    comparison = analysis.comparison
    return {*comparison.within, *comparison.adjust_for, *(["Tenure"] if comparison.tenure_bands else [])}


def test_typing_and_dragging(page, server, case):
    walker = Walker(page, server, case, "surface")
    smoothing = walker.box("surface.roughness")
    for typed in ("50", "5000"):
        smoothing.fill(typed)
        smoothing.press("Enter")
        settle(page)
    expect(control(page, "surface.roughness").get_by_role("alert")).to_contain_text("equal to 100")
    expect(smoothing).to_have_value("50")
    walker.undo()
    assert walker.check().surface.roughness == 1

    steps = ["type", "type_and_leave", "type_and_take_back", "drag", "drag", "undo", "undo", "redo"]
    walker.walk([*steps, "reset", "back", "reload"])


def test_ticking_and_a_page_that_is_drawn_once(page, server, case):
    walker = Walker(page, server, case, "explanations")
    rows = page.get_by_role("checkbox")
    order = rows.all_inner_texts()
    page.evaluate(
        "names => [...document.querySelectorAll('.ticks button')]"
        ".filter((tick) => names.includes(tick.textContent)).forEach((tick) => tick.click())",
        TICKS,
    )
    assert _allowed_for(walker.check()) == set(TICKS)
    assert rows.all_inner_texts() == order
    walker.walk(["tick", "tick", "tick", "undo", "reset"])

    page.goto(server.link(case, "team", {"surface.roughness": 10}))
    page.get_by_role("button", name="Reset", exact=True).click()
    expect(page.locator("#status")).to_be_empty()
    assert page.url.endswith("/team?v=1")


def test_the_line_up_is_revealed_in_full_screen_and_its_mark_opens_on_it(page, server, case):
    visit(page, server.link(case, "chance"))
    line_up = page.locator('[data-exhibit="line-up"]')
    page.get_by_role("button", name="Present", exact=True).click()
    expect(control(page, "surface.plaintiff")).to_be_visible()
    page.get_by_text("Line-up: which map").click()
    line_up.get_by_role("button", name="Full screen").click()
    page.get_by_role("button", name="Reveal the real map").click()
    expect(line_up.locator(".reading")).to_contain_text("Map ")
    settle(page)
    expect(page.get_by_role("button", name="Hide the real map")).to_be_in_viewport(ratio=0.9)
    page.keyboard.press("Alt+m")
    expect(page.locator("#notice")).to_contain_text("Marked as exhibit")

    go_to(page, "marks")
    page.get_by_role("link", name="Open the live view").last.click()
    expect(page.locator("#notice")).to_contain_text("This is the live view")
    expect(line_up.locator(".plot")).to_be_in_viewport(ratio=0.5)
