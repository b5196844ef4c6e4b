"""How long the Findings page of a fitted case takes to open in Chromium, under gunicorn."""

import tempfile
import time
from pathlib import Path
from statistics import median

from playwright.sync_api import Page

from benchmarks.measuring import show
from benchmarks.surface_page import browser_page, create_case_w
from cache.workspace import Workspace
from components.pages.case_list.demo import create_demo
from components.ui.needs import LOCAL_USER
from tests.browser.driving import Server


def seconds_to_open(page: Page, url: str) -> float:
    page.goto("about:blank")
    start = time.perf_counter()
    page.goto(url)
    page.wait_for_function("() => document.querySelector('[data-exhibit=workforce]')", polling=10)
    return time.perf_counter() - start


if __name__ == "__main__":
    with (
        tempfile.TemporaryDirectory() as folder,
        Server(Path(folder, "data")) as server,
        browser_page() as page,
    ):
        workspace = Workspace(server.data_dir)
        for name, case_id in {
            "Case W": create_case_w(workspace),
            "Demo": create_demo(workspace, LOCAL_USER),
        }.items():
            first, *later = (seconds_to_open(page, server.link(case_id, "findings")) for _ in range(8))
            show(f"{name}: the first time, with every fit (s)", first)
            show(f"{name}: once fitted, median (s)", median(later), at_most=1)
