"""The Surface page on Case W, in Chromium under gunicorn: slider to numbers, and a worker's memory."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median

import psutil
from playwright.sync_api import Page, sync_playwright

from analytics.case.analysis import Analysis
from analytics.records.formats.limits import MAX_BYTES
from benchmarks.measuring import DATA, show
from benchmarks.surface import PLAINTIFFS
from cache.cases import Revision, new_case_id
from cache.workspace import Workspace
from components.ui.needs import LOCAL_USER
from tests.browser.driving import PATIENCE_MS, Server, control, settle, visit

POSITIONS = (1, -1, 1.5, -0.5, 2, 0, 1.2, -2, 0.6, -1.5, 1.8)  # far enough apart to change the numbers
TIME_ONE_MOVE = """(slider, position) => new Promise((done) => {
  const answer = document.getElementById("answer"), before = answer.textContent, start = performance.now();
  new MutationObserver((_, observer) => {
    if (answer.textContent === before) return;
    observer.disconnect();
    done(performance.now() - start);
  }).observe(answer, { subtree: true, childList: true, characterData: true });
  Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, "value").set.call(slider, position);
  slider.dispatchEvent(new Event("input", { bubbles: true }));
})"""


def create_case_w(workspace: Workspace) -> str:
    flow = {"file": "caseW.txt", "start": "1989-06-07", "end": "1993-11-21"}
    analysis, case_id = Analysis.parse({"flow": flow, "plaintiffs": PLAINTIFFS}), new_case_id()
    with (DATA / "caseW.txt").open("rb") as content, workspace.files.received(content, MAX_BYTES) as file:
        first = Revision(analysis, {"caseW.txt": file.digest}, confirmed=True)
        workspace.create_case(case_id, "Case W", first, [file], LOCAL_USER, "Made for a benchmark")
    return case_id


@contextmanager
def browser_page() -> Iterator[Page]:
    quiet = ["--disable-background-networking", "--disable-component-update"]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=quiet)
        page = browser.new_page(viewport={"width": 1440, "height": 900})
        page.set_default_timeout(PATIENCE_MS)
        yield page


def move_times(page: Page) -> list[float]:
    times = []
    for position in POSITIONS:
        page.wait_for_timeout(1500)  # software graphics are still repainting after the page settles
        slider = control(page, "surface.roughness").locator("input[type=range]")
        times.append(slider.evaluate(TIME_ONE_MOVE, position))
        settle(page)
    return times


if __name__ == "__main__":
    with (
        tempfile.TemporaryDirectory() as folder,
        Server(Path(folder, "data")) as server,
        browser_page() as page,
    ):
        visit(page, server.link(create_case_w(Workspace(server.data_dir)), "surface"))
        times = move_times(page)
        show("Slider to updated numbers in the browser, median (ms)", median(times), at_most=100)
        show("  slowest (ms)", max(times))
        workers = psutil.Process(server.process.pid).children()
        show(
            "Memory of the largest worker (MB)", max(w.memory_info().rss for w in workers) / 1e6, at_most=500
        )
