"""Every page can be used by anyone, whatever the case's names hold."""

import io
from dataclasses import replace

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from analytics import simulation
from cache.workspace import Workspace
from components.pages.site import case_pages
from components.ui.needs import LOCAL_USER
from tests.browser.driving import control, settle, visit
from tests.plain_demo import create_demo

HOSTILE = '<img src=x id=hostile><a href="/hostile">a</a><script>hostile=1</script>'
MARKUP = "document.querySelectorAll('img[src=x], a[*|href=\"/hostile\"], #root script').length"
HIDE = "all => all.forEach(one => one.style.display = 'none')"
COLOURFUL = ("findings", "surface", "data", "report")  # the pages whose contrast is checked
TABLET = {"width": 820, "height": 1180}
ALIKE = "tbody tr:nth-child(n+8), .scatterlayer, .barlayer"  # and slow to scan


def hostile_case(workspace):
    """The demo, with markup in every name, in a header, in a reason and in a category."""
    case_id, roster = create_demo(workspace, LOCAL_USER), simulation.simulated_employer().roster
    reason, name = simulation.INVOLUNTARY_REASONS[0], f"{HOSTILE}.csv"
    roster = roster.replace({reason: f"{reason} {HOSTILE}", "F": HOSTILE})
    roster = roster.rename(columns={"Years of Education": HOSTILE})
    digest = workspace.files.copy_in(case_id, io.BytesIO(roster.to_csv(index=False).encode()))
    revision = workspace.cases.revision(case_id, 1)
    parties = {
        part: [one.replace(name=HOSTILE) for one in getattr(revision.analysis, part)[:1]]
        for part in ("plaintiffs", "events")
    }
    changes = {
        "surface.period_days": 182,
        "surface.band_years": 5,
        "surface.view": "flat",
        "flow.file": name,
        "flow.involuntary": [f"{reason} {HOSTILE}", *simulation.INVOLUNTARY_REASONS[1:]],
        "pay.qualifications": [HOSTILE],
        "pay.protected": {"Sex": HOSTILE},
    }
    edited = replace(
        revision, analysis=revision.analysis.replace(**parties).changed(changes), files={name: digest}
    )
    number = workspace.cases.save(case_id, edited, HOSTILE, HOSTILE)
    workspace.cases.rename(workspace.cases.get(case_id), HOSTILE, LOCAL_USER)
    workspace.scenarios.save(case_id, HOSTILE, number, {}, LOCAL_USER)
    workspace.scenarios.mark(case_id, workspace.scenarios.all(case_id)[0].id, None, LOCAL_USER)
    return case_id


def serious_faults(page, with_contrast):
    rules = {"color-contrast": {"enabled": with_contrast}}  # by far the slowest
    found = Axe().run(page, options={"resultTypes": ["violations"], "rules": rules}).response["violations"]
    return [
        (fault["id"], [node["html"][:160] for node in fault["nodes"][:3]])
        for fault in found
        if fault["impact"] in ("serious", "critical")
    ]


def test_every_page_passes_axe_fits_a_tablet_and_keeps_hostile_text_as_text(server, new_page):
    page, asked = new_page(viewport=TABLET), []
    page.on("request", lambda request: asked.append(request.url))
    case_id = hostile_case(Workspace(server.data_dir))
    for link in [server.url, *(server.link(case_id, slug) for slug in case_pages())]:
        page.goto(link)
        page.locator("h1").wait_for()
        if page.locator("#answer").count():
            settle(page)
        page.locator("details .plot").evaluate_all(HIDE)  # or each would be drawn
        page.locator("main details, aside details").evaluate_all("all => all.forEach(one => one.open = true)")
        expect(page.locator("main")).to_contain_text(HOSTILE)
        assert page.locator(".problem").all_inner_texts() == [], link
        assert page.evaluate(MARKUP) == 0, link
        assert page.evaluate("document.documentElement.scrollWidth") <= TABLET["width"], link
        page.locator(ALIKE).evaluate_all(HIDE)
        assert serious_faults(page, link.rstrip("?").endswith(COLOURFUL)) == [], link
    assert [url for url in asked if not url.startswith((f"{server.url}/", "data:", "blob:"))] == []


def test_a_slider_moves_with_the_arrow_keys(server, demo, page):
    visit(page, server.link(demo, "bands"))
    control(page, "bands.smoothness").locator("input[type=range]").focus()
    for _ in range(3):
        page.keyboard.press("ArrowRight")
    settle(page)
    expect(page.locator("#status")).to_contain_text("1 setting changed")
    expect(control(page, "bands.smoothness").locator("input[type=range]")).to_be_focused()
