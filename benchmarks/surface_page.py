"""The Surface page on Case W, in Chromium under gunicorn: how numbers and maps follow a slider."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median

import psutil
from playwright.sync_api import Page, sync_playwright

from analytics.case.analysis import Analysis
from benchmarks.measuring import DATA, IS_TINY, show, sized
from benchmarks.surface import PLAINTIFFS
from cache.workspace import Workspace
from components.ui.needs import LOCAL_USER
from tests.browser.driving import PATIENCE_MS, Server, control, settle, visit
from tests.plain_demo import create_case

# Far enough apart to change the numbers.
POSITIONS: list[float] = sized([1, -1, 1.5, -0.5, 2, 0, 1.2, -2, 0.6], [1, -1])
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
DRAG_SECONDS = sized(4, 1)
# A hand that sweeps the slider to and fro, a step at every frame. It counts what is redrawn meanwhile.
DRAG = """async (slider, seconds) => {
  const maps = [...document.querySelectorAll(".fills .plot")], redraws = maps.map(() => 0);
  const isImage = ({ attributeName }) => attributeName === "href";
  for (const [place, map] of maps.entries()) {
    const counter = new MutationObserver((all) => (redraws[place] += all.some(isImage)));
    counter.observe(map, { subtree: true, attributes: true });
  }
  performance.setResourceTimingBufferSize(1e4);
  performance.clearResourceTimings();
  const set = Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, "value").set;
  slider.dispatchEvent(new PointerEvent("pointerdown", { bubbles: true }));
  for (let step = 0, end = performance.now() + 1000 * seconds; performance.now() < end; step += 1) {
    set.call(slider, Math.abs((step % 120) - 60) / 20 - 1.5);
    slider.dispatchEvent(new Event("input", { bubbles: true }));
    await new Promise(requestAnimationFrame);
  }
  slider.dispatchEvent(new PointerEvent("pointerup", { bubbles: true }));
  const asked = (end) => performance.getEntriesByType("resource").filter(({ name }) => name.endsWith(end));
  return {
    maps: Math.min(...redraws) / seconds,
    numbers: asked("/answer").length / seconds,
    shares: asked("/later").length / seconds,
    bytes: asked("/figures").at(-1).encodedBodySize,
  };
}"""
# The peer: new heights for the same maps at every frame, with no server and nothing else to do.
BARE_LOOP = """async ([count, seconds]) => {
  const maps = [...document.querySelectorAll(".fills .plot > :first-child")].slice(0, count);
  const heights = maps.map((map) => map.data[0].z);
  let frames = 0;
  for (const end = performance.now() + 1000 * seconds; performance.now() < end; frames += 1) {
    for (const [place, map] of maps.entries()) await Plotly.restyle(map, { z: [{ ...heights[place] }] }, [0]);
    await new Promise(requestAnimationFrame);
  }
  return frames / seconds;
}"""


def create_case_w(workspace: Workspace, author: str = LOCAL_USER) -> str:
    flow = {"file": "caseW.txt", "start": "1989-06-07", "end": "1993-11-21"}
    coarser = sized({}, {"surface": {"period_days": 182, "band_years": 5}, "curves": {"resamples": 200}})
    analysis = Analysis.parse({"flow": flow, "plaintiffs": PLAINTIFFS, **coarser})
    return create_case(
        workspace, author, "Case W", analysis, {"caseW.txt": (DATA / "caseW.txt").read_bytes()}
    )


@contextmanager
def browser_page() -> Iterator[Page]:
    quiet = ["--disable-background-networking", "--disable-component-update"]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium-headless-shell") or shutil.which("chromium"), args=quiet
        )
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.set_default_timeout(PATIENCE_MS)
        yield page


def wait_for_3d(page: Page) -> None:
    page.locator(".plot[data-drawn=solid]").nth(1).wait_for()
    page.wait_for_timeout(700)  # software graphics are still repainting


def show_following(page: Page) -> None:
    wait_for_3d(page)
    dragged = control(page, "surface.roughness").locator("input[type=range]").evaluate(DRAG, DRAG_SECONDS)
    visit(page, f"{page.url}&surface.view=flat")
    both, one = (page.evaluate(BARE_LOOP, [count, DRAG_SECONDS]) for count in (2, 1))
    show("In a drag, redraws a second of each of the two maps", dragged["maps"])
    show("  over those of a bare Plotly.restyle loop on both", dragged["maps"] / both, at_least=0.5)
    show("  over those of a bare loop on one map alone", dragged["maps"] / one)
    show("  kilobytes a redraw, for both", dragged["bytes"] / 1000)
    show("  numbers a second", dragged["numbers"])
    show("  chance shares a second", dragged["shares"])


def move_times(page: Page) -> list[float]:
    times = []
    for position in POSITIONS:
        if not IS_TINY:
            wait_for_3d(page)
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
        show("Slider to updated numbers in the browser, median (ms)", median(times), at_most=33)
        show("  slowest (ms)", max(times))
        show("  median over the same positions again (ms)", median(move_times(page)))
        show_following(page)
        workers = psutil.Process(server.process.pid).children()
        show(
            "Memory of the largest worker (MB)", max(w.memory_info().rss for w in workers) / 1e6, at_most=500
        )
