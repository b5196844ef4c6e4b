"""The life of an MCMC job, under gunicorn with two workers."""

import re
import signal
import time

import numpy as np
import pandas as pd
import psutil
import pytest
from playwright.sync_api import expect

from cache.workspace import Workspace
from components.ui.needs import LOCAL_USER
from tests.browser.driving import PATIENCE_MS, Server, control, settle, slide, visit
from tests.plain_demo import create_demo

LONG = {"surface.view": "flat", "surface.draws": 200_000, "surface.period_days": 28}
SHORT = {"surface.view": "flat", "surface.draws": 1500}


@pytest.fixture
def own_server(browser, tmp_path):
    """Not the shared one, since it gets killed."""
    with Server(tmp_path / "data") as running:
        yield running


def press(page, label):
    page.get_by_role("button", name=label).click()


def job_in(page, state):
    panel = page.locator(f"#answer .job.{state}").filter(has_text=re.compile("MCMC|cancelled"))
    panel.wait_for()
    return panel


def sampler_process(page, workspace):
    key = job_in(page, "running").get_attribute("data-job")
    while not (process := workspace.jobs.get(key).process):
        page.wait_for_timeout(20)
    return psutil.Process(process.pid)


def has_ended(process):
    deadline = time.monotonic() + PATIENCE_MS / 1000
    while process.is_running() and time.monotonic() < deadline:
        time.sleep(0.1)
    return not process.is_running()


def expect_method(page, name):
    expect(page.locator('[data-exhibit="plaintiffs"] .note')).to_contain_text(name)


def test_a_job_outlasts_a_reload_and_ends_by_cancel_kill_or_restart(own_server, new_page):
    workspace, page = Workspace(own_server.data_dir), new_page()
    visit(page, own_server.link(create_demo(workspace, LOCAL_USER), "surface", LONG))
    press(page, "Confirm with MCMC")
    first, link = sampler_process(page, workspace), page.url
    key = job_in(page, "running").get_attribute("data-job")
    page.get_by_text(re.compile(r"\d+% done, about .* left")).wait_for()
    expect_method(page, "Live approximation")
    assert first.nice() == min(first.parent().nice() + 1, 19)  # by one step only: see fair_share/
    first.suspend()  # which leaves the processor to the browsers

    with page.expect_response("**/presenting"):
        page.get_by_role("button", name="Present", exact=True).click()
    assert list(workspace.jobs.presenters()) == [LOCAL_USER]
    page.keyboard.press("Escape")

    control(page, "surface.roughness").locator("[type=range]").fill("1")
    expect(page.locator("#other-runs")).to_contain_text("is still going")
    press(page, "Go back to it")
    expect(page.locator("#other-runs")).to_be_empty()
    page.wait_for_url(link)

    page.reload()
    assert sampler_process(page, workspace) == first
    colleague = new_page()
    colleague.goto(link)
    assert sampler_process(colleague, workspace) == first

    first.resume()
    press(colleague, "Cancel")
    job_in(page, "cancelled")
    assert has_ended(first)
    colleague.close()

    press(page, "Confirm with MCMC")
    sampler_process(page, workspace).kill()
    expect(job_in(page, "failed")).to_contain_text("stopped before it finished")

    press(page, "Try again")
    sampler_process(page, workspace)
    page.goto("about:blank")
    assert own_server.stop(signal.SIGKILL) == []
    own_server.start()
    page.goto(link)
    expect(job_in(page, "failed").get_by_role("button", name="Try again")).to_be_visible()
    expect_method(page, "Live approximation")
    assert not workspace.results.holds(key)


def test_a_finished_run_labels_its_own_settings_only(server, demo, new_page):
    page = new_page()
    visit(page, server.link(demo, "surface", SHORT))
    press(page, "Confirm with MCMC")
    page.get_by_text("from an exact MCMC run, which converged").wait_for()
    expect_method(page, "Exact MCMC run")
    link = page.url

    slide(page, "surface.roughness", 1)
    job_in(page, "idle")
    expect_method(page, "Live approximation")
    expect(page.get_by_text(re.compile("exact MCMC run|Checks of the MCMC run", re.I))).to_have_count(0)
    page.close()

    colleague = new_page()
    visit(colleague, link)
    colleague.get_by_text("Checks of the MCMC run").click()
    expect(colleague.get_by_text("The chains agree with each other")).to_be_visible()
    with colleague.expect_download() as table:
        press(colleague, "Download the draws (CSV)")
    draws = pd.read_csv(table.value.path(), nrows=6000)["log odds ratio, plaintiff 1 (Plaintiff A)"]
    expect(colleague.locator(".card-value").first).to_have_text(f"{(draws > 0).mean():.0%}")
    with colleague.expect_download() as archive:
        press(colleague, "Download every coefficient")
    assert np.load(archive.value.path())["model"].shape == (4, 1500)

    press(colleague, "Show the live fit")
    settle(colleague)
    expect_method(colleague, "Live approximation")
    expect(colleague.get_by_role("button", name="Show the MCMC result")).to_be_visible()
