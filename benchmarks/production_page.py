"""Paging and searching the Data page of a simulated history of a million actions, in Chromium."""

import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median

from playwright.sync_api import Locator

from analytics.case.analysis import Analysis
from benchmarks.measuring import show, sized
from benchmarks.production import FILES, LARGE, write_production
from benchmarks.surface_page import browser_page
from cache.cases import Revision, new_case_id
from cache.workspace import Workspace
from components.ui.needs import LOCAL_USER
from tests.browser.driving import Server

IDS = [str(100_001 + (LARGE // 10 - 27) * step) for step in range(1, sized(10, 2))]


def create_case(workspace: Workspace, folder: Path) -> str:
    write_production(folder, LARGE)
    case_id, digests = new_case_id(), {}
    for name in FILES:
        with (folder / name).open("rb") as content:
            digests[name] = workspace.files.copy_in(case_id, content)
    first = Revision(Analysis.parse({"flow": {"files": FILES}}), digests)
    workspace.create_case(case_id, "Simulated history", first, [], LOCAL_USER, "Made for a benchmark")
    return case_id


def seconds_until(shown: Locator, act: Callable[[], object]) -> float:
    start = time.perf_counter()
    act()
    while not shown.count():
        shown.page.wait_for_timeout(10)
    return time.perf_counter() - start


def main() -> None:
    with tempfile.TemporaryDirectory() as name, Server(Path(name, "data")) as server, browser_page() as page:
        url = server.link(create_case(Workspace(server.data_dir), Path(name, "files")), "data")
        records = page.locator('[data-exhibit="records"]')
        show(
            "Opening the page, with the reading (s)",
            seconds_until(records.locator("td"), partial(page.goto, url)),
        )
        records.scroll_into_view_if_needed()
        times = {}

        def go_to_row(row: int) -> None:
            records.get_by_role("spinbutton").fill(str(row))
            page.keyboard.press("Enter")

        times["Going to other rows"] = [
            seconds_until(records.get_by_text(f"to {row + 99:,} of"), partial(go_to_row, row))
            for row in sized(range(5_000, 95_000, 10_000), range(500, 501))
        ]
        # These two include the 0.3 s for which a box waits for more typing.
        only_row = records.get_by_text("that match")
        times["Searching the records"] = []
        for employee in IDS:
            times["Searching the records"].append(
                seconds_until(only_row, partial(records.get_by_role("searchbox").fill, employee))
            )
            seconds_until(
                records.get_by_text("to 100 of"),
                partial(records.get_by_role("searchbox").fill, ""),
            )
        times["Finding one career"] = [
            seconds_until(
                page.locator("#career", has_text=employee), partial(page.locator("#career-id").fill, employee)
            )
            for employee in IDS
        ]
        for task, seconds in times.items():
            show(f"{task}, median (s)", median(seconds), at_most=1)
            show(f"{task}, slowest (s)", max(seconds))


if __name__ == "__main__":
    main()
