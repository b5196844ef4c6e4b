import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from cache.workspace import Workspace
from components.ui.needs import LOCAL_USER
from tests.browser.driving import PATIENCE_MS, Server
from tests.plain_demo import create_demo
from tests.prerequisites import missing

# The first has no windows or toolbars to set up, which saves a second or two on each new page.
CHROMIUMS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
QUIET = ["--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update"]
# The pages are short-lived, so optimising their scripts and collecting their garbage only costs time.
ROOMY = "--js-flags=--no-turbofan --no-maglev --min-semi-space-size=64 --initial-old-space-size=500"
expect.set_options(timeout=60_000)


@pytest.fixture(scope="session")
def browser():
    chromium = next(filter(None, map(shutil.which, CHROMIUMS)), None)
    if chromium is None:
        missing("BROWSER TESTS DID NOT RUN: there is no Chromium on PATH")
    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(
            executable_path=chromium, args=[*QUIET, "--disable-sync", ROOMY]
        )
        yield launched
        launched.close()


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    with Server(tmp_path_factory.mktemp("server") / "data") as running:
        yield running
    assert 'File "' not in running.log.read_text(), "the server logged an unexpected error"


@pytest.fixture(scope="session")
def demo(server):
    """The id of a demo case that tests share, and so must not change."""
    return create_demo(Workspace(server.data_dir), LOCAL_USER)


@pytest.fixture
def new_page(browser):
    """Opens a browser of someone new. A console error or a request to another host fails the test."""
    contexts, faults = [], []

    def note_error(message):
        # A refused request is the server doing its job, and the test checks what the page then says.
        if message.type == "error" and "Failed to load resource" not in message.text:
            faults.append(message.text)

    def note_request(request):
        if not request.url.startswith(("http://127.0.0.1:", "https://127.0.0.1:", "data:", "blob:", "file:")):
            faults.append(f"an outside request to {request.url}")

    def open_page(**options):
        contexts.append(browser.new_context(**{"viewport": {"width": 1440, "height": 900}} | options))
        contexts[-1].set_default_timeout(PATIENCE_MS)
        contexts[-1].on("request", note_request)
        page = contexts[-1].new_page()
        page.on("console", note_error)
        page.on("pageerror", lambda error: faults.append(str(error)))
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []


@pytest.fixture
def page(new_page):
    return new_page()
