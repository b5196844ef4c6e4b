"""A real server under gunicorn, and the steps that browser tests share."""

import json
import os
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlencode

import psutil

ROOT = Path(__file__).resolve().parents[2]
FAIR_SHARE = Path(__file__).with_name("fair_share")
PATIENCE_MS = 120_000  # a first start compiles the numba kernels


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def is_alive(process):
    """A dead orphan stays listed until the system gets round to it, which may take seconds."""
    try:
        return process.is_running() and (
            process.status() != psutil.STATUS_ZOMBIE or process.num_threads() > 1
        )
    except psutil.NoSuchProcess:
        return False


def survivors(processes):
    """Those that do not end by themselves. They are killed."""
    deadline = time.monotonic() + 20
    while (left := list(filter(is_alive, processes))) and time.monotonic() < deadline:
        time.sleep(0.02)
    for process in left:
        process.kill()
    return left


class Server:
    def __init__(self, data_dir, checkout=ROOT, **environment):
        self.checkout = checkout
        self.data_dir, self.port, self.environment = Path(data_dir), free_port(), environment
        self.url = f"http://127.0.0.1:{self.port}{environment.get('PRIMAFACIE_PATH_PREFIX', '').rstrip('/')}"
        self.log = self.data_dir.with_suffix(".log")

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.kill()

    def start(self):
        command = [
            sys.executable,
            self.checkout / "app.py",
            "serve",
            "--port",
            str(self.port),
            "--data-dir",
            self.data_dir,
        ]
        environment = {
            "WEB_CONCURRENCY": "2",
            **os.environ,
            "PYTHONPATH": str(FAIR_SHARE),
            **self.environment,
        }
        with self.log.open("a") as log:
            self.process = subprocess.Popen(command, env=environment, stdout=log, stderr=log)
        deadline = time.monotonic() + PATIENCE_MS / 1000
        while self.process.poll() is None and time.monotonic() < deadline:
            try:
                urllib.request.urlopen(f"{self.url}/health", timeout=60).close()
                return self
            except OSError:
                time.sleep(0.05)
        self.kill()
        raise AssertionError(f"The server did not start:\n{self.log.read_text()}")

    def kill(self):
        """Like a power cut: the server and everything it started."""
        if self.process.poll() is None:
            family = psutil.Process(self.process.pid).children(recursive=True)
            self.process.kill()
            for process in family:
                with suppress(psutil.NoSuchProcess):
                    process.kill()
            while any(map(is_alive, family)):
                time.sleep(0.02)
        self.process.wait()

    def stop(self, signal):
        """Signals the server alone, and returns those of its descendants that do not end with it."""
        family = psutil.Process(self.process.pid).children(recursive=True)
        self.process.send_signal(signal)
        self.process.wait()
        return survivors(family)

    def link(self, case_id, page, changes=None):
        query = urlencode({name: json.dumps(value) for name, value in (changes or {}).items()})
        return f"{self.url}/cases/{case_id}/{page}?{query}"


def settle(page):
    """Waits until a live page shows the settings in its address, with no job under way."""
    page.wait_for_timeout(100)
    busy = ".job.running, .job.waiting, [data-stale], [data-awaited]"
    page.locator(f"body[data-settled]:not(:has({busy}))").wait_for()


def visit(page, url):
    page.goto(url)
    settle(page)


def go_to(page, slug):
    """Opens another page of the view as the navigation would, in one step where a person may need two."""
    findings = page.locator("nav .entries a").first.evaluate("link => link.href")
    page.goto(findings.replace("/findings", f"/{slug}"))


def upload(page, *paths):
    """On the front page or the Case page. Returns once the browser has moved on to the files' page."""
    before = page.url
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Choose files…").click()
    chooser.value.set_files(paths)
    page.wait_for_url(lambda url: url != before)
    settle(page)


def use_as(page, file, label):
    """Goes to the Case page, and from there to the page of the file's new use."""
    go_to(page, "case")
    page.get_by_role("row", name=file).locator(".dash-dropdown").click()
    with page.expect_navigation():
        page.locator(".dash-dropdown-content").get_by_text(label, exact=True).click()
    settle(page)


def control(page, setting):
    return page.locator(f'[data-setting="{setting}"]')


def slide(page, setting, position):
    """A log slider's position is the value's base-10 logarithm."""
    control(page, setting).locator("input[type=range]").fill(str(position))
    settle(page)


def enter(page, setting, value):
    box = control(page, setting).locator("input:not([type=range])")
    box.fill(str(value))
    box.press("Enter")
    settle(page)


def choose(page, setting, *labels):
    """From a dropdown."""
    control(page, setting).locator(".dash-dropdown").click()
    for label in labels:
        page.locator(".dash-dropdown-content").get_by_text(label, exact=True).click()
    page.keyboard.press("Escape")
    settle(page)


def expose(page, module, name):
    """Makes the page's own instance of a module in assets/scripts/ a global, for `page.evaluate`."""
    script = """async ([module, name]) => {
      window[name] = await import(new URL(module, document.querySelector("script[type=module]").src));
    }"""
    page.evaluate(script, [module, name])
