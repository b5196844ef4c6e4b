"""Each of these fails when Dash or Plotly changes a part that scripts/core/dash_internals.js uses."""

import re

import numpy as np
import pytest
from dash import dcc, html
from playwright.sync_api import expect

from components.ui.packing import packed
from components.ui.plotting.common import DIVERGING, figure
from components.ui.plotting.common import packed as packed_array
from tests.browser.driving import ROOT, control, expose, settle, visit

PAINTED_AND_DRAWN = """async ([first, second]) => {
  const graph = document.body.appendChild(document.createElement("div"));
  async function pixels() {
    const image = Object.assign(new Image(), { src: graph.querySelector(".hm image").href.baseVal });
    await image.decode();
    const pen = new OffscreenCanvas(image.width, image.height).getContext("2d");
    pen.drawImage(image, 0, 0);
    return [...pen.getImageData(0, 0, image.width, image.height).data];
  }
  await Plotly.react(graph, structuredClone(first));
  const painted = internals.repaintMap(graph, first, second) ? await pixels() : [];
  await Plotly.react(graph, structuredClone(first));
  const back = await pixels();
  await Plotly.react(graph, second);
  return [painted, back, await pixels()];
}"""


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
    expose(page, "core/dash_internals.js", "internals")
    tree = reply.value.json()["response"]["controls-reply"]["data"]["children"]
    settings = page.evaluate("tree => internals.propsIn(tree).map(props => props.id?.setting)", tree)
    assert "comparison.within" in settings

    dropdown = control(page, "comparison.within")
    page.get_by_text("The case's comparison", exact=True).click()
    expect(dropdown.locator("[aria-roledescription=dropdown]")).to_have_accessible_name(re.compile(r"\w: \w"))

    options = [{"label": "First", "value": "a"}, {"label": "Second", "value": "b"}]
    choices = [dcc.RadioItems(options, "b", id="one"), dcc.Checklist(options, ["a", "b"], id="many")]
    page.evaluate("children => dash_clientside.set_props('answer', { children })", packed(choices))
    expect(page.locator("#answer input")).to_have_count(4)
    expect(page.locator("#answer :is([role], [aria-selected])")).to_have_count(0)
    assert page.evaluate("['#one', '#many'].map(id => internals.chosenIn(id))") == [["b"], ["a", "b"]]

    styles = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "assets").rglob("*.css"))
    styled = set(re.findall(r"\.(?:dash|modebar)-[\w-]+", styles))
    assert styled
    assert [name for name in styled if not page.locator(name).count()] == []


def test_what_is_written_past_dash_and_painted_past_plotly_is_what_they_would_draw(page, server, demo):
    def shown(word, tag=html.P, more=()):
        """Whether the element that shows the word is the one that was there before."""
        tree = packed([tag(["It is ", html.A(word, href=f"#{word}")]), *more])
        page.evaluate("window.kept = document.querySelector('#status > *')")
        page.evaluate("tree => internals.setChildren('status', tree)", tree)
        expect(page.locator("#status > :first-child")).to_have_text(f"It is {word}")
        expect(page.locator("#status a")).to_have_attribute("href", f"#{word}")
        expect(page.locator("#status > *")).to_have_count(1 + len(more))
        return page.evaluate("kept === document.querySelector('#status > *')")

    page.goto(server.link(demo, "report"))
    page.locator("h1").wait_for()
    expose(page, "core/dash_internals.js", "internals")
    shown("first")
    assert shown("second")
    shown("first", more=[html.Hr()])  # to React, which last drew "first", the word has not changed
    assert not shown("third", html.Div, [html.Hr()])
    assert page.evaluate("window.Plotly") is None
    assert page.evaluate("internals.loadPlotly().then(plotly => typeof plotly.toImage)") == "function"

    scale = {"type": "heatmap", "colorscale": DIVERGING, "zmin": -1, "zmax": 2}
    heights = np.random.default_rng(1).normal(0.5, 1.2, (2, 3, 5))
    heights[1, 0, 1] = np.nan
    maps = [figure([scale | {"z": packed_array(z)}], xaxis={}, yaxis={}) for z in heights]
    ours, back, plotlys = page.evaluate(PAINTED_AND_DRAWN, maps)
    assert len(ours) == 4 * 15 and ours == pytest.approx(plotlys, abs=1)
    assert back != ours
