"""The Surface page as a room sees it: on one screen, and worked from the keyboard alone."""

from dataclasses import replace

import numpy as np
import pytest
from playwright.sync_api import expect

from analytics.claim.parties import Plaintiff
from analytics.records.flow import INVOLUNTARY
from analytics.simulation import WINDOW, simulated_employer
from cache.workspace import Workspace
from components.ui.needs import LOCAL_USER
from tests.browser.driving import control, settle, visit
from tests.plain_demo import create_demo

LAPTOP, PROJECTOR = {"width": 1366, "height": 768}, {"width": 1920, "height": 1080}
WHOLE = ".lead, .plaintiffs tr, .fills .plot, .fills .reading"


@pytest.fixture
def case(server):
    """Five plaintiffs, compared within departments, with an opinion of record."""
    workspace, flow = Workspace(server.data_dir), simulated_employer().flow
    case_id = create_demo(workspace, LOCAL_USER)
    laid_off = [
        row for row in np.flatnonzero(flow.cause == INVOLUNTARY) if flow.age_on(flow.exit[row])[row] > 45
    ]
    plaintiffs = [
        Plaintiff(name=f"Plaintiff {name}", date=WINDOW.date(day), age=int(flow.age_on(day)[row]))
        for name, row, day in zip("ABCDE", laid_off, flow.exit[laid_off], strict=False)
    ]
    quick = {"surface.band_years": 5, "surface.view": "flat"}
    first = workspace.cases.revision(case_id, 1)
    analysis = first.analysis.replace(plaintiffs=plaintiffs).changed(
        quick | {"comparison.within": ["Department"]}
    )
    revision = workspace.cases.save(case_id, replace(first, analysis=analysis), LOCAL_USER, "Set up")
    workspace.scenarios.save(case_id, "As filed", revision, {}, LOCAL_USER)
    workspace.scenarios.mark(case_id, workspace.scenarios.all(case_id)[0].id, None, LOCAL_USER)
    return case_id


def slider(page, name):
    return page.get_by_role("slider", name=name, exact=True)


def expect_one_screen(page, least_plot):
    settle(page)
    expect(page.locator(WHOLE)).to_have_count(1 + 6 + 2 + 2)
    for part in [*page.locator(WHOLE).all(), slider(page, "Smoothing"), slider(page, "Anisotropy")]:
        expect(part).to_be_in_viewport(ratio=0.99)
    assert page.evaluate("[scrollY, document.documentElement.scrollWidth - innerWidth]") == [0, 0]
    assert min(plot.bounding_box()["height"] for plot in page.locator(".fills .plot").all()) >= least_plot
    assert not set("λρ") & set(page.locator("aside").inner_text().replace("Weights, λ and ρ", ""))


def tab_to(page, target, key="Tab"):
    element = target.element_handle()
    for _ in range(60):
        page.keyboard.press(key)
        if element.evaluate("element => element === document.activeElement"):
            return
    raise AssertionError(f"The keyboard does not reach {target}")


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)
    settle(page)


def column(page, place):
    return page.locator(f".plaintiffs td:nth-child({place})").all_inner_texts()


def test_a_deposition_is_walked_by_keyboard_on_one_screen(server, case, new_page):
    page = new_page(viewport=LAPTOP)
    visit(page, server.link(case, "surface"))
    expect_one_screen(page, 220)
    filed, shares = column(page, 2), column(page, 5)
    assert column(page, 6) == ["none"] * 5
    assert all("time" in share or "replays" in share for share in shares)

    tab_to(page, slider(page, "Smoothing"))
    press(page, "End", "ArrowLeft")
    expect(slider(page, "Smoothing")).to_have_attribute("aria-valuetext", "89.1")
    rough = column(page, 2)
    assert rough != filed and column(page, 5) != shares
    for was, now, change in zip(filed, rough, column(page, 6), strict=True):
        if was[:-1].isdigit() and now[:-1].isdigit():
            points = int(now[:-1]) - int(was[:-1])
            assert change == (
                f"{'up' if points > 0 else 'down'} {abs(points)} from {was}" if points else "none"
            )
    expect_one_screen(page, 220)

    press(page, "Control+z", "Control+z")
    assert (column(page, 2), column(page, 5)) == (filed, shares)
    expect(slider(page, "Smoothing")).to_have_value("0")
    press(page, "Control+Shift+z", "Control+y")
    assert column(page, 2) == rough

    tab_to(page, page.get_by_role("button", name="Plaintiff C"))
    press(page, "Enter")
    expect(page.locator(".lead")).to_contain_text("Plaintiff C")
    expect(page.get_by_role("button", name="Plaintiff C")).to_be_focused()

    page.set_viewport_size(PROJECTOR)
    tab_to(page, page.get_by_role("button", name="Present", exact=True), "Shift+Tab")
    press(page, "Enter")
    expect(slider(page, "Smoothing")).to_be_focused()
    tab_to(page, slider(page, "Anisotropy"))
    press(page, "ArrowRight", "ArrowRight")
    expect(control(page, "surface.tilt").locator("[type=number]")).to_have_value("0.2")
    expect_one_screen(page, 400)
    last = page.locator(".fills .reading").last.bounding_box()
    assert last["y"] + last["height"] > 0.97 * PROJECTOR["height"]

    figure = page.locator('[data-exhibit="probability-map"]')
    tab_to(page, figure.get_by_role("button", name="Full screen"))
    press(page, "Enter")
    page.wait_for_function("() => document.querySelector('[data-enlarged] svg').clientWidth > 1800")
    for part in (figure.locator(".plot"), page.locator(".lead"), slider(page, "Smoothing")):
        expect(part).to_be_in_viewport(ratio=0.99)
    tab_to(page, figure.get_by_role("button", name="Mark"))
    press(page, "Enter")
    expect(page.locator("#notice")).to_contain_text("Marked as exhibit 1")
    press(page, "Escape", "Alt+m")
    expect(page.locator("#notice")).to_contain_text("Marked as exhibit 2")
    expect(page.locator("header")).to_be_hidden()

    tab_to(page, page.get_by_role("link", name="Back to “As filed”"), "Shift+Tab")
    with page.expect_navigation():
        page.keyboard.press("Enter")
    settle(page)
    assert column(page, 2) == filed
    press(page, "Control+z", "Escape")
    expect(slider(page, "Anisotropy")).to_have_value("0.2")
    expect(page.locator("header")).to_be_visible()
