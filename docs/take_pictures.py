"""Takes the pictures of the worked case: `python -m docs.take_pictures`. It needs Chromium and pngquant."""

import subprocess
import tempfile
from pathlib import Path

from playwright.sync_api import Page

from benchmarks.surface_page import browser_page, wait_for_3d
from cache.workspace import Workspace
from components.pages.case_list.demo import LAYOFFS, create_demo
from components.ui.needs import LOCAL_USER
from tests.browser.driving import Server, settle, upload, visit

PICTURES = Path(__file__).with_name("pictures")
OPINION = (
    "Among people in the same department, employees aged 40 and over were terminated more often than "
    "chance would explain. The shortfall is {number: whole group, shortfall}."
)
BASIS = "I compared each person who was terminated with those who could have been chosen on the same day."


def take(page: Page, name: str) -> None:
    """Saves what is on the screen, in few enough colours to keep the file small."""
    page.mouse.move(0, 0)
    page.wait_for_timeout(1500)  # figures are drawn once they come into view
    shrink = ["pngquant", "--nofs", "--strip", "128", "-"]
    small = subprocess.run(shrink, input=page.screenshot(), capture_output=True, check=True).stdout
    (PICTURES / f"{name}.png").write_bytes(small)


def scroll_to(page: Page, exhibit: str, room_above: int) -> None:
    """Brings an exhibit to so many pixels under the top of the window."""
    script = "(exhibit, room) => scrollBy(0, exhibit.getBoundingClientRect().top - room)"
    page.locator(f'[data-exhibit="{exhibit}"]').evaluate(script, room_above)


def drop_the_files(page: Page, server: Server, folder: Path) -> None:
    """Starts a new case from the demo's files, and stops before the reading is confirmed."""
    tables, _ = LAYOFFS.make()
    for name, table in tables.items():
        table.to_csv(folder / name, index=False)
    page.goto(server.url)
    upload(page, *(folder / name for name in tables))
    take(page, "files")


def work_the_demo(page: Page, server: Server) -> None:
    """Goes through the other steps on the demo itself."""
    case = create_demo(Workspace(server.data_dir), LOCAL_USER, LAYOFFS)

    visit(page, server.link(case, "data", {"flow.decision_column": ""}))
    scroll_to(page, "exits", room_above=90)
    take(page, "rounds")

    visit(page, server.link(case, "case"))
    take(page, "claim")

    visit(page, server.link(case, "findings"))
    take(page, "findings")

    with page.expect_navigation():
        page.get_by_role("link", name="One unit").click()
    settle(page)
    scroll_to(page, "units", room_above=220)
    take(page, "challenge")

    visit(page, server.link(case, "surface", {"surface.plaintiff": 2, "surface.roughness": 10}))
    wait_for_3d(page)
    take(page, "deposition")

    page.goto(server.link(case, "report"))
    page.get_by_label("Opinion 1", exact=True).fill(OPINION)
    page.get_by_label("Basis and reasons for opinion 1").fill(BASIS)
    page.get_by_role("button", name="Save the report").click()
    page.get_by_text("Not saved yet").wait_for(state="hidden")
    page.locator("body:not(:has(.at-work))").wait_for()
    take(page, "report")


if __name__ == "__main__":
    PICTURES.mkdir(exist_ok=True)
    with (
        tempfile.TemporaryDirectory() as folder,
        Server(Path(folder, "data")) as server,
        browser_page() as page,
    ):
        page.set_default_timeout(600_000)
        drop_the_files(page, server, Path(folder))
        work_the_demo(page, server)
