import pytest
from playwright.sync_api import expect

from cache.workspace import Workspace
from tests.browser.driving import control, expose, settle, slide, visit

CAMERA = "graph => graph._fullLayout.scene._scene.getCamera().eye"
REACH = "graph => graph.data[0].cmax ?? graph.data[0].zmax"
WITHOUT_WEBGL = """const getContext = HTMLCanvasElement.prototype.getContext;
HTMLCanvasElement.prototype.getContext = function (kind, ...rest) {
  return kind.includes("webgl") ? null : getContext.call(this, kind, ...rest);
};"""


def graph(page, key):
    """The picture that a figure shows now: its own, or the flat one that stands in for it."""
    return page.locator(f'[data-exhibit="{key}"] .js-plotly-plot:not([data-behind])')


def grab(page, setting):
    """Presses on the middle of a slider, and returns the place of its right end."""
    track = control(page, setting).locator("input[type=range]").bounding_box()
    middle = track["y"] + track["height"] / 2
    page.mouse.move(track["x"] + track["width"] / 2, middle)
    page.mouse.down()
    return track["x"] + track["width"], middle


def test_figures_follow_a_drag_on_still_scales_and_keep_the_camera(new_page, server, demo):
    page = new_page(viewport={"width": 900, "height": 640})  # one small surface, since 3D is slow to draw
    visit(page, server.link(demo, "surface"))
    odds, plot = graph(page, "odds"), page.locator('[data-exhibit="odds"] .plot')
    lead, reading = page.locator(".lead"), page.locator('[data-exhibit="odds"] [class^=reading]:visible')
    expect(plot).to_have_attribute("data-drawn", "solid")
    first_camera, box = odds.evaluate(CAMERA), odds.bounding_box()
    page.mouse.move(box["x"] + 200, box["y"] + 60)
    page.mouse.down()
    page.mouse.move(box["x"] + 280, box["y"] + 60, steps=4)
    page.wait_for_function(
        f"([graph, x]) => Math.abs(({CAMERA})(graph).x - x) > 0.1",
        arg=[odds.element_handle(), first_camera["x"]],
    )
    page.wait_for_timeout(500)
    page.mouse.up()
    camera = pytest.approx(odds.evaluate(CAMERA), abs=0.01)
    before, reach = (lead.inner_text(), reading.inner_text()), odds.evaluate(REACH)

    expose(page, "figures/graphics.js", "browser")
    expose(page, "figures/drawing.js", "drawing")
    page.evaluate("() => { browser.graphics.isQuickIn3D = () => false; }")
    page.mouse.move(*grab(page, "surface.roughness"), steps=4)
    page.wait_for_url("**/*surface.roughness=100*")
    expect(lead).not_to_have_text(before[0])  # while the button is still down
    expect(reading).not_to_have_text(before[1])
    expect(plot).to_have_attribute("data-drawn", "flat")
    assert odds.evaluate(REACH) == reach
    page.mouse.up()
    settle(page)
    expect(plot).to_have_attribute("data-drawn", "solid")
    assert (rough_reach := odds.evaluate(REACH)) > reach
    assert odds.evaluate(CAMERA) == camera
    assert plot.evaluate("plot => drawing.cameraIn(plot.parentElement).eye") == camera

    page.evaluate("() => { browser.graphics.isQuickIn3D = () => true; }")
    grab(page, "surface.roughness")
    expect(reading).to_have_text(before[1])
    assert (plot.get_attribute("data-drawn"), odds.evaluate(REACH)) == ("solid", rough_reach)
    assert odds.evaluate(CAMERA) == camera

    page.mouse.up()
    page.keyboard.press("Alt+m")
    expect(page.locator("#notice")).to_contain_text("Marked as exhibit")
    mark = Workspace(server.data_dir).marks.all(demo)[-1]
    assert mark.cameras["odds"]["eye"] == camera
    page.goto(f"{server.link(demo, 'surface', mark.changes)}&v=1#exhibit-{mark.number}")
    expect(page.locator("#notice")).to_contain_text("This is the live view of exhibit")
    expose(page, "figures/drawing.js", "drawing")
    assert plot.evaluate("plot => drawing.cameraIn(plot.parentElement).eye") == camera


def test_without_webgl_the_maps_take_over_and_a_link_keeps_the_view(page, server, demo):
    page.add_init_script(WITHOUT_WEBGL)
    visit(page, server.link(demo, "surface"))
    lead = page.locator(".lead")
    expect(graph(page, "odds-map")).to_be_visible()
    expect(graph(page, "odds")).to_have_count(0)

    graph(page, "probability-map").locator(".nsewdrag").click(force=True)
    expect(lead).to_contain_text("aged 44–45")
    expect(page.locator(".plaintiffs .chosen")).to_contain_text("Chosen point")
    page.get_by_role("button", name="Plaintiff B").click()
    expect(lead).to_contain_text("Plaintiff B")

    page.get_by_text("Weights, λ and ρ").click()
    for label in ("ρ = 8", "ρ = 4"):
        page.get_by_label(label).fill("4.62")
        page.keyboard.press("Tab")
    expect(page.get_by_text("scaled to sum to 1: 0.46, 0.46, 0.03")).to_be_visible()
    slide(page, "surface.tilt", -1)
    page.get_by_role("button", name="Hold λ fixed").click()
    expect(control(page, "surface.smoothness")).to_be_visible()
    settle(page)
    answer = page.locator("#answer").inner_text()
    page.reload()
    settle(page)
    assert page.locator("#answer").inner_text() == answer

    page.get_by_role("button", name="Reset to the defaults").click()
    expect(lead).to_contain_text("Plaintiff A")
    expect(page.get_by_label("ρ = 8")).to_have_value("0.08")
    expect(graph(page, "odds-map")).to_be_visible()


def test_a_remedy_is_carried_out_by_its_button(page, server, demo):
    changes = {"surface.view": "flat", "surface.step_age": 80}
    page.goto(server.link(demo, "surface", changes))
    problem = page.locator("#answer .problem")
    expect(problem).to_contain_text("A step at age 80")
    expect(problem).not_to_contain_text("`")
    problem.get_by_role("button").click()
    page.wait_for_url("**/*surface.step_age=null*")
    expect(page.locator(".lead")).to_contain_text("probability")
