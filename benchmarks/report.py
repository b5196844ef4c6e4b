"""How long the expert's Word report takes to download in Chromium, under gunicorn."""

import tempfile
import time
from pathlib import Path
from statistics import median

from playwright.sync_api import Page

from benchmarks.measuring import IS_TINY, show, sized
from benchmarks.surface_page import browser_page, create_case_w
from cache.workspace import Workspace
from components.pages.case_list.demo import create_demo
from components.ui.needs import LOCAL_USER
from tests.browser.driving import Server


def seconds_to_download(page: Page) -> float:
    start = time.perf_counter()
    with page.expect_download():
        page.get_by_role("button", name="Word document").click()
    return time.perf_counter() - start


if __name__ == "__main__":
    with (
        tempfile.TemporaryDirectory() as folder,
        Server(Path(folder, "data")) as server,
        browser_page() as page,
    ):
        workspace = Workspace(server.data_dir)
        cases = {"Case W": create_case_w(workspace)}
        if not IS_TINY:
            cases["Demo"] = create_demo(workspace, LOCAL_USER)
        for name, case_id in cases.items():
            page.goto(server.link(case_id, "report"))
            page.locator("#exhibit-list li").first.wait_for()
            first, *later = (seconds_to_download(page) for _ in range(sized(3, 1)))
            show(f"{name}: the first time, once the page lists its exhibits (s)", first, at_most=10)
            if later:
                show(f"{name}: again, median (s)", median(later), at_most=10)
