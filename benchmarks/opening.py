"""How long people wait for a page, in Chromium under gunicorn.

    python -m benchmarks.opening [start] [visit] [pages]

`start` is the first start of a fresh copy, `visit` a first visit over a slow link, and `pages` every page
of a fitted case. With no argument all three run.
"""

import compileall
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import mean, median

from playwright.sync_api import Browser, Page

from benchmarks.measuring import ARGUMENTS, IS_TINY, median_seconds, show, sized
from benchmarks.surface_page import browser_page
from cache.workspace import Workspace
from components.cli.serve import chosen_workers
from components.pages.case_list.demo import create_demo
from components.pages.site import case_pages
from components.ui.needs import LOCAL_USER
from tests.browser.driving import PATIENCE_MS, ROOT, Server, settle, visit

LIBRARIES = "dash, numba, pandas, scipy.special"
SLOW_LINK = {"offline": False, "latency": 80, "downloadThroughput": 10e6 / 8, "uploadThroughput": 10e6 / 8}
# Notes when the answer has been painted, in milliseconds from the start of the page's navigation.
WATCH_FOR_ANSWER = """new MutationObserver((_, observer) => {
  if (!document.querySelector("#answer .lead, main:not(:has(.job.running, .job.waiting)) h1")) return;
  observer.disconnect();
  requestAnimationFrame(() => setTimeout(() => (window.answeredAt = performance.now())));
}).observe(document, { subtree: true, childList: true })"""


@contextmanager
def new_visitor(browser: Browser) -> Iterator[Page]:
    """A laptop's window with nothing in its cache."""
    with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
        context.set_default_timeout(PATIENCE_MS)
        context.add_init_script(WATCH_FOR_ANSWER)
        yield context.new_page()


def seconds_to_answer(page: Page, url: str) -> float:
    page.goto(url, wait_until="commit")
    return page.wait_for_function("() => window.answeredAt", polling=100).json_value() / 1000


def first_start(browser: Browser, folder: Path) -> None:
    """The copy has bytecode, as pip leaves it, and no kernels. The demo is pressed as soon as it shows."""
    copy = folder / "copy"
    for name in ("analytics", "assets", "cache", "components"):
        shutil.copytree(ROOT / name, copy / name, ignore=sized(shutil.ignore_patterns("__pycache__"), None))
    shutil.copy(ROOT / "app.py", copy)
    compileall.compile_dir(copy, quiet=1)
    peer = median_seconds(
        lambda: subprocess.run([sys.executable, "-c", f"import {LIBRARIES}"], check=True), 3
    )
    show(f"Importing {LIBRARIES} (s)", peer)
    plain = {"PYTHONPATH": "", "NUMBA_CACHE_DIR": ""}
    with new_visitor(browser) as page:
        began = time.time()
        with Server(folder / "first", copy, WEB_CONCURRENCY=str(chosen_workers()), **plain) as server:
            page.goto(server.url)
            button = page.wait_for_function("() => document.getElementById('new-demo')", polling=20)
            show("First start: the front page (s)", time.time() - began)
            button.evaluate("button => button.click()")
            page.wait_for_url("**/cases/**", wait_until="commit")
            page.wait_for_function("() => window.answeredAt", polling=100)
            found = page.evaluate("performance.timeOrigin + window.answeredAt") / 1000
            show("  the demo's first numbers (s)", found - began, at_most=6)
            show("    over that import", (found - began) / peer)
            page.locator("#answer .lead", has_text="significant").wait_for()
            show("  its first finding, once the records are checked (s)", time.time() - began)
            if not IS_TINY:
                page.locator("[data-exhibit=workforce]").wait_for(state="attached")
                show("  every method's (s)", time.time() - began)


def first_visit(browser: Browser, name: str, url: str) -> None:
    with new_visitor(browser) as page:
        wire, sizes = page.context.new_cdp_session(page), []
        wire.on("Network.loadingFinished", lambda event: sizes.append(event["encodedDataLength"]))
        wire.send("Network.enable")
        wire.send("Network.emulateNetworkConditions", SLOW_LINK)
        show(f"First visit to {name}: its answer (s)", seconds_to_answer(page, url), at_most=2)
        if page.locator("#answer").count():
            settle(page)
        page.wait_for_load_state("networkidle")
        show("  all that it fetches (MB)", sum(sizes) / 1e6, at_most=2.5)


def first_visits(browser: Browser, server: Server) -> None:
    case_id = create_demo(Workspace(server.data_dir), LOCAL_USER)
    first_visit(browser, "the front page", server.url)
    for slug in sized(["findings", "surface", "data"], ["case"]):
        with new_visitor(browser) as colleague:
            visit(colleague, server.link(case_id, slug))
        first_visit(browser, f"the demo's {slug}", server.link(case_id, slug))


def fitted_pages(browser: Browser, server: Server) -> None:
    case_id, seconds = create_demo(Workspace(server.data_dir), LOCAL_USER), {}
    with new_visitor(browser) as page:
        for slug in sized(list(case_pages()), ["case"]):
            seconds[slug] = _once_fitted(page, server.link(case_id, slug))
            show(f"The fitted demo's {slug}: its answer (s)", seconds[slug], at_most=0.5)
    show("  the median of these (s)", median(seconds.values()))


def _once_fitted(page: Page, url: str) -> float:
    """The mean of two openings, after one that makes the fits."""
    times = []
    for _ in range(sized(3, 2)):
        times.append(seconds_to_answer(page, url))
        if page.locator("#answer").count():
            settle(page)
    return mean(times[1:])


if __name__ == "__main__":
    parts = ARGUMENTS or ["start", "visit", "pages"]
    with tempfile.TemporaryDirectory() as scratch, browser_page() as blank:
        chromium = blank.context.browser
        assert chromium
        if "start" in parts:
            first_start(chromium, Path(scratch))
        if {"visit", "pages"} & set(parts):
            with Server(Path(scratch, "data")) as running:
                if "visit" in parts:
                    first_visits(chromium, running)
                if "pages" in parts:
                    fitted_pages(chromium, running)
