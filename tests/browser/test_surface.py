from playwright.sync_api import expect

from tests.browser.driving import control, settle, slide, visit

CAMERA = "graph => graph._fullLayout.scene._scene.getCamera().eye"
WITHOUT_WEBGL = """const getContext = HTMLCanvasElement.prototype.getContext;
HTMLCanvasElement.prototype.getContext = function (kind, ...rest) {
  return kind.includes("webgl") ? null : getContext.call(this, kind, ...rest);
};"""


def graph(page, key):
    return page.locator(f'[data-exhibit="{key}"] .js-plotly-plot')


def test_a_dragged_prior_moves_numbers_and_surfaces_but_not_the_camera(page, server, demo):
    visit(page, server.link(demo, "surface"))
    odds, lead, reading = (
        graph(page, "odds"),
        page.locator(".lead"),
        page.locator('[data-exhibit="odds"] .reading'),
    )
    odds.scroll_into_view_if_needed()
    first_camera, box = odds.evaluate(CAMERA), odds.bounding_box()
    page.mouse.move(box["x"] + 200, box["y"] + 200)
    page.mouse.down()
    page.mouse.move(box["x"] + 280, box["y"] + 200, steps=4)
    page.wait_for_function(
        f"([graph, x]) => Math.abs(({CAMERA})(graph).x - x) > 0.1",
        arg=[odds.element_handle(), first_camera["x"]],
    )
    page.wait_for_timeout(500)
    page.mouse.up()
    camera, before = odds.evaluate(CAMERA), (lead.inner_text(), reading.inner_text())

    track = control(page, "surface.roughness").locator("input[type=range]").bounding_box()
    middle = track["y"] + track["height"] / 2
    page.mouse.move(track["x"] + track["width"] / 2, middle)
    page.mouse.down()
    page.mouse.move(track["x"] + track["width"], middle, steps=4)
    expect(lead).not_to_have_text(before[0])  # while the button is still down
    page.mouse.up()
    settle(page)
    expect(reading).not_to_have_text(before[1])
    assert all(abs(value - camera[axis]) < 0.01 for axis, value in odds.evaluate(CAMERA).items())
    page.wait_for_url("**/*surface.roughness=100*")


def test_without_webgl_the_maps_take_over_and_a_link_keeps_the_view(page, server, demo):
    page.add_init_script(WITHOUT_WEBGL)
    visit(page, server.link(demo, "surface"))
    lead = page.locator(".lead")
    expect(graph(page, "odds-map")).to_be_visible()
    expect(graph(page, "odds")).to_have_count(0)

    graph(page, "probability-map").locator(".nsewdrag").click(force=True)
    expect(lead).to_contain_text("aged 44–45")
    expect(page.locator(".card.chosen")).to_contain_text("Chosen point")
    page.get_by_role("button", name="Plaintiff B").click()
    expect(lead).to_contain_text("Plaintiff B")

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
