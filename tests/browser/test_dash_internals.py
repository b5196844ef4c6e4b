"""Each of these fails when Dash or Plotly changes a part that assets/_dash_internals.js uses."""

import re

import pytest
from dash import dcc
from playwright.sync_api import expect

from components.ui.packing import packed
from tests.browser.driving import ROOT, control, settle, visit

TRUE_CAMERA = "graph => graph._fullLayout.scene._scene.getCamera().eye"
FIRST_EYE = {"x": 1, "y": 1, "z": 1}
NO_MARGIN = dict.fromkeys("lrtb", 0)
TWO_FRAMES = "new Promise(drawn => requestAnimationFrame(() => requestAnimationFrame(drawn)))"


def test_a_failed_callback_is_told_and_tried_again(page, server, demo):
    def is_for_exhibits(request):
        return "exhibits-request" in (request.post_data or "")

    page.route("**/*", lambda route: route.abort() if is_for_exhibits(route.request) else route.fallback())
    page.goto(server.link(demo, "pay"))
    expect(page.locator("#notice")).to_contain_text("The server is not answering")
    expect(page.locator("#exhibits")).to_have_attribute("data-stale", "")
    page.unroute("**/*")
    settle(page)
    expect(page.locator("#notice")).to_be_empty()


def test_dashs_controls_are_read_mended_and_styled(page, server, demo):
    with page.expect_response(lambda one: "controls-request" in (one.request.post_data or "")) as reply:
        visit(page, server.link(demo, "curves"))
    tree = reply.value.json()["response"]["controls-reply"]["data"]["children"]
    settings = page.evaluate("tree => primafacie.propsIn(tree).map(props => props.id?.setting)", tree)
    assert "comparison.within" in settings

    dropdown = control(page, "comparison.within")
    page.get_by_text("The case's comparison", exact=True).click()
    expect(dropdown.locator("[aria-roledescription=dropdown]")).to_have_accessible_name(re.compile(r"\w: \w"))

    options = [{"label": "First", "value": "a"}, {"label": "Second", "value": "b"}]
    choices = [dcc.RadioItems(options, "b", id="one"), dcc.Checklist(options, ["a", "b"], id="many")]
    page.evaluate("children => dash_clientside.set_props('answer', { children })", packed(choices))
    expect(page.locator("#answer input")).to_have_count(4)
    expect(page.locator("#answer :is([role], [aria-selected])")).to_have_count(0)
    assert page.evaluate("['#one', '#many'].map(id => primafacie.chosenIn(id))") == [["b"], ["a", "b"]]

    styles = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "assets").glob("*.css"))
    styled = set(re.findall(r"\.(?:dash|modebar)-[\w-]+", styles))
    assert styled
    assert [name for name in styled if not page.locator(name).count()] == []


def draw_surface(page, height):
    """As a callback would, but without `uirevision`, so that only our script can keep the camera.

    The surface is tiny, since 3D is slow to draw without a graphics card.
    """
    figure = {
        "data": [{"type": "surface", "z": [[0, 1], [1, height]], "showscale": False}],
        "layout": {"scene": {"camera": {"eye": FIRST_EYE}}, "width": 300, "height": 300, "margin": NO_MARGIN},
    }
    page.evaluate("figure => dash_clientside.set_props('solid', { figure })", figure)
    page.wait_for_function(
        "z => document.querySelector('#solid .js-plotly-plot')?.data?.[0]?.z[1][1] === z", arg=height
    )
    page.evaluate(TWO_FRAMES)


def turn(page, graph):
    """Returns where the camera comes to rest."""
    before, box = graph.evaluate(TRUE_CAMERA), graph.bounding_box()
    page.mouse.move(box["x"] + 20, box["y"] + 150)
    page.mouse.down()
    for x in range(30, 290, 10):  # Plotly drops some moves while it is busy drawing
        page.mouse.move(box["x"] + x, box["y"] + 150)
        page.evaluate(TWO_FRAMES)
        if graph.evaluate(TRUE_CAMERA) != pytest.approx(before, abs=0.2):
            break
    page.wait_for_timeout(500)
    page.mouse.up()
    after = graph.evaluate(TRUE_CAMERA)
    assert after != pytest.approx(before, abs=0.1)
    return pytest.approx(after, abs=0.01)


def test_a_turned_camera_outlasts_redraws_and_is_found_for_a_download(page, server, demo):
    page.goto(server.link(demo, "report"))
    page.locator("h1").wait_for()
    page.evaluate(
        "children => dash_clientside.set_props('root', { children })", packed(dcc.Graph(id="solid"))
    )
    assert page.evaluate("primafacie.plotly().then(plotly => typeof plotly.toImage)") == "function"
    graph = page.locator("#solid .js-plotly-plot")
    draw_surface(page, 1)
    draw_surface(page, 2)
    for height in (3, 4):
        camera = turn(page, graph)
        assert page.locator("#root").evaluate("root => primafacie.cameraIn(root)?.eye") == camera
        draw_surface(page, height)
        assert graph.evaluate(TRUE_CAMERA) == camera
